/** Undoing a plan and adopting drift both import a state, cut down to the keys that a list of changes touches. */
import type { Value } from "../config/checks/check-data.js";
import { networkKey } from "../config/merge/network-ranges.js";
import { ABSENT } from "../config/schema/file-format.js";
import { MASK, namesSecret, redact } from "../config/text/redact.js";
import type { Change } from "../model/change.js";
import { describeValue } from "../report/wording.js";

/** One key of a file, with the value that says how the state is. */
export interface Key {
  readonly path: readonly string[];
  /** Undefined where the state has no value, and a file has no word for that. */
  readonly value: Value | undefined;
  /** The state lacks the entry. The value is the word that removes it. */
  readonly isAbsent?: true;
  /** The value is a mapping, of which a file manages only the entries that it writes. */
  readonly isPartial?: true;
}

/** Why no key can say how the state is. */
export interface Obstacle {
  readonly reason: string;
}

/** One side of a change, for a message. */
export function shownSide(change: Change, side: "before" | "after"): string {
  const isSecret = change[side] !== null && namesSecret(change.path.at(-1) ?? "");
  return isSecret ? MASK : redact(describeValue(change[side]));
}

export const NO_KEY: Obstacle = { reason: "No key sets it." };

export const isKey = <T extends Key>(found: T | Obstacle): found is T => "path" in found;

/** Several changes can be about one key, as the fields of a network that is gone are. */
export const distinctKeys = <T extends Key>(found: readonly (T | Obstacle)[]): T[] => [
  ...new Map(found.filter(isKey).map((key) => [JSON.stringify(key.path), key])).values(),
];

export const absentAt = (...path: string[]): Key => ({ path, value: ABSENT, isAbsent: true });

/** For a path from the top of a file, where a network's name that reads as a range must be escaped. */
export const withNetworkKey = (path: readonly string[]): string[] =>
  path.map((key, depth) => (depth === 3 && path[2] === "networks" ? networkKey(key) : key));

export const startsWith = (path: readonly string[], start: readonly string[]): boolean =>
  start.every((key, index) => key === path[index]);
