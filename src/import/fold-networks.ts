/** Folds networks with consecutive numbers into ranges, where they differ in nothing but their name and number. */
import type { Fields, Value } from "../config/checks/check-data.js";
import { networkKey } from "../config/merge/network-ranges.js";
import { hasFields, isSum } from "../config/merge/patterns.js";
import { groupBy } from "../model/group-by.js";
import { FEWEST_IN_A_RANGE, type NumberedName, numberedName, rangeOf, runsOf } from "../model/name-range.js";
import type { Draft } from "./draft.js";
import { mapAt, textOf } from "./layers.js";

interface Member extends NumberedName {
  readonly name: string;
  /** What a range would have to say to give this network its entry. */
  readonly pattern: Value;
}

const FREE_TEXT = ["description", "comment"];

/** A range would fill such a text in. */
function looksLikePattern(value: Value): boolean {
  if (typeof value !== "object") return hasFields(String(value)) || isSum(String(value));
  return [...value].flat().some(looksLikePattern);
}

function patternOf(value: Value, key: string, name: string, n: bigint): Value {
  if (value instanceof Map) {
    const entries = [...value].map(([own, inner]): [string, Value] => [
      key === "vnicProfiles" && own === name ? "{name}" : own,
      patternOf(inner, own, name, n),
    ]);
    return new Map(entries);
  }
  if (key === "vlan" && typeof value === "number" && value >= n) {
    return BigInt(value) === n ? "{n}" : `${BigInt(value) - n}+n`;
  }
  if (!FREE_TEXT.includes(key) || typeof value !== "string") return value;
  const wordFor = (word: string): string => (word === name ? "{name}" : word === String(n) ? "{n}" : word);
  return value.split(" ").map(wordFor).join(" ");
}

function rangesAmong(networks: Fields): Map<string, readonly [key: string, pattern: Value]> {
  const members = [...networks].flatMap(([name, value]): Member[] => {
    const numbered = /^[\w.-]+$/.test(name) && !looksLikePattern(value) ? numberedName(name) : undefined;
    return numbered ? [{ ...numbered, name, pattern: patternOf(value, "", name, numbered.n) }] : [];
  });
  const runs = [...groupBy(members, ({ pattern }) => textOf(pattern)).values()].flatMap(runsOf);
  const ranges = new Map<string, readonly [string, Value]>();
  for (const run of runs.filter(({ length }) => length >= FEWEST_IN_A_RANGE)) {
    const [first] = run;
    for (const { name } of run) ranges.set(name, [rangeOf(first, run.at(-1) ?? first), first.pattern]);
  }
  return ranges;
}

/** The draft with its networks under the keys that a file has for them. `folds` asks for ranges. */
export function withNetworkKeys(draft: Draft, folds: boolean): Draft {
  const networks = mapAt(draft.fields, "networks");
  if (networks.size === 0) return draft;
  const ranges = folds ? rangesAmong(networks) : undefined;
  const entries = [...networks].map(([name, value]) => ranges?.get(name) ?? ([networkKey(name), value] as const));
  return { ...draft, fields: new Map(draft.fields).set("networks", new Map(entries)) };
}
