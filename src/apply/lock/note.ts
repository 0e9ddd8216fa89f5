/** The description of a lock's tag says who holds the lock, and all that a successor must know. It is a stored format. */
import { gunzipSync, gzipSync } from "node:zlib";
import type { LockTag } from "../../model/lock.js";
import type { RollbackPoint } from "../../model/rollback-point.js";

/** The most that an engine stores in a description. */
export const MAX_DESCRIPTION = 4000;

/** Times are the engine's, in milliseconds since 1970. */
interface LockNote {
  readonly holder: string;
  readonly since: number;
  readonly renewed: number;
  readonly leaseMs: number;
  /** One for each host whose networks were changed, and whose links are not checked yet. */
  readonly rollbackPoints: readonly RollbackPoint[];
}

const NOTE = /^Held by (.+?) since (\S+)\. Renewed (\S+) for (\d+) ms\.(?: Unchecked (.*))?$/s;

/** Uncompressed, the rollback points of four or five hosts would fill a description. */
const pack = (rollbackPoints: readonly RollbackPoint[]): string =>
  gzipSync(JSON.stringify(rollbackPoints)).toString("base64");

/** Nothing from a damaged text, which gzip's checksum finds. It is not a signature. */
function unpack(packed: string): RollbackPoint[] {
  try {
    return JSON.parse(gunzipSync(Buffer.from(packed, "base64")).toString());
  } catch {
    return [];
  }
}

export function encodeNote({ holder, since, renewed, leaseMs, rollbackPoints }: LockNote): string {
  const [from, last] = [since, renewed].map((time) => new Date(time).toISOString());
  const unchecked = rollbackPoints.length > 0 ? ` Unchecked ${pack(rollbackPoints)}` : "";
  return `Held by ${holder} since ${from}. Renewed ${last} for ${leaseMs} ms.${unchecked}`;
}

/** Undefined for a description that hostform did not write. */
export function readNote({ description }: LockTag): LockNote | undefined {
  const [, holder, since = "", renewed = "", leaseMs, packed] = NOTE.exec(description) ?? [];
  const times = { since: Date.parse(since), renewed: Date.parse(renewed) };
  if (holder === undefined || Number.isNaN(times.since + times.renewed)) return undefined;
  return { holder, ...times, leaseMs: Number(leaseMs), rollbackPoints: packed ? unpack(packed) : [] };
}

export function describeHolder(tag: LockTag): string {
  const note = readNote(tag);
  return note
    ? `${note.holder}, since ${new Date(note.since).toISOString().replace(/\.\d+/, "")}`
    : `the tag ${tag.name}`;
}
