/** The lock is a tag on the engine. Its description says who holds it, and all that a successor must know. */
import { createHash } from "node:crypto";
import type { Named } from "./current.js";
import type { Fallback } from "./fallback.js";

export const LOCK_PREFIX = "hostform-lock";

/** The most that an engine stores in a description. */
export const MAX_DESCRIPTION = 4000;

export interface LockTag extends Named {
  readonly description: string;
}

/** Times are the engine's, in milliseconds since 1970. */
export interface LockNote {
  readonly holder: string;
  readonly since: number;
  readonly renewed: number;
  readonly leaseMs: number;
  /** Of the hosts whose networks were changed, and whose wire is not checked yet. */
  readonly fallbacks: readonly Fallback[];
}

export interface UnlockResult {
  readonly formatVersion: 1;
  /** `uncheckedHosts` had a network change whose wire the holder had yet to check. */
  readonly removed: readonly {
    readonly tag: string;
    readonly holder: string;
    readonly uncheckedHosts: readonly string[];
  }[];
}

const NOTE = /^Held by (.+?) since (\S+)\. Renewed (\S+) for (\d+) ms\.(?: Unchecked ([\da-f]{8}) (\[.*\]))?$/s;

const sealOf = (json: string): string => createHash("sha256").update(json).digest("hex").slice(0, 8);

const inAscii = (json: string): string =>
  json.replace(/[^ -~]/g, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, "0")}`);

export function spellNote({ holder, since, renewed, leaseMs, fallbacks }: LockNote): string {
  const [from, last] = [since, renewed].map((time) => new Date(time).toISOString());
  const json = inAscii(JSON.stringify(fallbacks));
  return `Held by ${holder} since ${from}. Renewed ${last} for ${leaseMs} ms.${fallbacks.length > 0 ? ` Unchecked ${sealOf(json)} ${json}` : ""}`;
}

/** Undefined for a description that hostform did not write. The seal finds damage; it is not a signature. */
export function readNote({ description }: LockTag): LockNote | undefined {
  const [, holder, since = "", renewed = "", leaseMs, seal, json = ""] = NOTE.exec(description) ?? [];
  const times = { since: Date.parse(since), renewed: Date.parse(renewed) };
  if (holder === undefined || Number.isNaN(times.since + times.renewed)) return undefined;
  return { holder, ...times, leaseMs: Number(leaseMs), fallbacks: seal === sealOf(json) ? JSON.parse(json) : [] };
}

export function describeHolder(tag: LockTag): string {
  const note = readNote(tag);
  return note
    ? `${note.holder}, since ${new Date(note.since).toISOString().replace(/\.\d+/, "")}`
    : `the tag ${tag.name}`;
}
