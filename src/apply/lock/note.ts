/** The description of a lock's tag says who holds the lock. It is a stored format. */
import type { LockTag } from "../../model/lock.js";

/** Times are the engine's, in milliseconds since 1970. */
interface LockNote {
  readonly holder: string;
  readonly since: number;
  readonly renewed: number;
  readonly leaseMs: number;
}

const NOTE = /^Held by (.+?) since (\S+)\. Renewed (\S+) for (\d+) ms\.(?: Unchecked .*)?$/s;

export function encodeNote({ holder, since, renewed, leaseMs }: LockNote): string {
  const [from, last] = [since, renewed].map((time) => new Date(time).toISOString());
  return `Held by ${holder} since ${from}. Renewed ${last} for ${leaseMs} ms.`;
}

/** Undefined for a description that hostform did not write. */
export function readNote({ description }: LockTag): LockNote | undefined {
  const [, holder, since = "", renewed = "", leaseMs] = NOTE.exec(description) ?? [];
  const times = { since: Date.parse(since), renewed: Date.parse(renewed) };
  if (holder === undefined || Number.isNaN(times.since + times.renewed)) return undefined;
  return { holder, ...times, leaseMs: Number(leaseMs) };
}

export function describeHolder(tag: LockTag): string {
  const note = readNote(tag);
  return note
    ? `${note.holder}, since ${new Date(note.since).toISOString().replace(/\.\d+/, "")}`
    : `the tag ${tag.name}`;
}
