/**
 * The description of a lock's tag says who holds the lock, on what, and for how long. It is a stored format.
 *
 * Version 2 keeps the sentence of version 1, and adds a JSON object to the holder. Release 0.2.0 therefore reads its
 * times and names its holder, and takes it for a lock on the whole engine.
 */
import { describeScope, type LockScope, type LockTag } from "../../model/lock.js";

const VERSION = 2;

/** An engine stores 4,000 characters. These two leave room for the rest. */
const MAX_SCOPE = 2000;
const MAX_WORK = 250;

/** What a run locks, and why. */
export interface LockRequest {
  readonly scope: LockScope;
  /** For people, such as `upgrading node1`. */
  readonly work: string;
}

/** Times are the engine's, in milliseconds since 1970. */
export interface LockNote extends LockRequest {
  readonly version: number;
  /** It ends in a bracket, such as `ci (pid 5310, run hostform-0ab0ff5fa1a8)`. */
  readonly holder: string;
  readonly since: number;
  readonly renewed: number;
  readonly leaseMs: number;
}

/** Version 1 may end in the checks that its run owed. */
const NOTE = /^Held by (.+?)(?:, (\{.*\})\))? since (\S+)\. Renewed (\S+) for (\d+) ms\.(?: Unchecked .*)?$/s;

/** Any engine's XML and database can carry ASCII. */
const toJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** A scope with too many names for a description becomes the whole engine. */
export const storable = ({ scope, work }: LockRequest): LockRequest => ({
  scope: toJson(scope).length > MAX_SCOPE ? "engine" : scope,
  work: work.length > MAX_WORK ? `${work.slice(0, MAX_WORK)}...` : work,
});

export function encodeNote({ holder, scope, work, since, renewed, leaseMs }: Omit<LockNote, "version">): string {
  const details = toJson({ version: VERSION, scope, work });
  const timeOf = (time: number): string => new Date(time).toISOString();
  return `Held by ${holder.slice(0, -1)}, ${details}) since ${timeOf(since)}. Renewed ${timeOf(renewed)} for ${leaseMs} ms.`;
}

const isNames = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((name) => typeof name === "string");

/** A scope that is damaged, or of a version that this release does not know, may cover anything. */
function readDetails(json: string): Pick<LockNote, "version" | "scope" | "work"> {
  try {
    const { version, scope, work } = JSON.parse(json);
    const isKnown = version === VERSION && isNames(scope?.clusters) && isNames(scope.dataCenters);
    return {
      version: Number(version),
      scope: isKnown ? { clusters: scope.clusters, dataCenters: scope.dataCenters } : "engine",
      work: typeof work === "string" ? work : "",
    };
  } catch {
    return { version: 1, scope: "engine", work: "" };
  }
}

/** Undefined for a description that hostform did not write. */
export function readNote({ description }: LockTag): LockNote | undefined {
  const [, holder, details = "", since = "", renewed = "", leaseMs] = NOTE.exec(description) ?? [];
  const times = { since: Date.parse(since), renewed: Date.parse(renewed) };
  if (holder === undefined || Number.isNaN(times.since + times.renewed)) return undefined;
  return { holder: details ? `${holder})` : holder, ...readDetails(details), ...times, leaseMs: Number(leaseMs) };
}

export const scopeOfTag = (tag: LockTag): LockScope => readNote(tag)?.scope ?? "engine";

export function describeHolder(tag: LockTag): string {
  const note = readNote(tag);
  return note
    ? `${note.holder}, since ${new Date(note.since).toISOString().replace(/\.\d+/, "")}`
    : `the tag ${tag.name}`;
}

/** Who holds it, on what, and for which work. */
export function describeLock(tag: LockTag): string {
  const work = readNote(tag)?.work;
  return `${describeHolder(tag)}, which has locked ${describeScope(scopeOfTag(tag))}${work ? ` for ${work}` : ""}`;
}
