/** A snapshot may come from anywhere, so it is used only when it is whole and has the schema's shape. */
import { describeBreach, isNewerRelease } from "../config/breach.js";
import { describeLimit, MAX_SNAPSHOT_BYTES, MAX_SNAPSHOT_VALUES } from "../config/limits.js";
import { checkSize, hasMoreValues, readText } from "../config/text/read-text.js";
import { quote } from "../config/text/redact.js";
import { HostformError } from "../model/diagnostic.js";
import { RELEASE } from "../model/release.js";
import { checksumOfSnapshot } from "./checksum.js";
import { SNAPSHOT_FORMAT_VERSION, type Snapshot } from "./format.js";
import { snapshotErrors } from "./snapshot-validator.js";

const notASnapshot = (fileName: string): HostformError =>
  new HostformError({
    code: "not-a-snapshot",
    message: `${fileName} is not a snapshot.`,
    hint: 'Take one with "hostform snapshot > FILE".',
  });

const damaged = (fileName: string, cause: string): HostformError =>
  new HostformError({
    code: "damaged-snapshot",
    message: `The snapshot ${fileName} is damaged: ${cause}.`,
    hint: "A snapshot cannot be edited or merged. Take a new one.",
  });

const tooNew = (message: string): HostformError =>
  new HostformError({ code: "newer-snapshot", message, hint: "Upgrade hostform, or take the snapshot with this one." });

/** Throws for a text that would not fit in memory. `name` is what the message calls it. */
export function checkSnapshotSize(text: string, name: string): void {
  checkSize(Buffer.byteLength(text), name, MAX_SNAPSHOT_BYTES);
  if (!hasMoreValues(text, MAX_SNAPSHOT_VALUES)) return;
  throw new HostformError({
    code: "too-large",
    message: `${name} has more than ${describeLimit(MAX_SNAPSHOT_VALUES)} values, which is the limit.`,
    hint: "A fleet of this size is planned against its engine.",
  });
}

/** The parser's own message quotes the text, which may be a secret file named by mistake. */
function parseJson(text: string, fileName: string): unknown {
  if (text.trim() === "") throw damaged(fileName, "the file is empty");
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    if (!/^\s*\{\s*"formatVersion"/.test(text)) throw notASnapshot(fileName);
    throw damaged(fileName, "it is not valid JSON, and may be cut off");
  }
}

/** What the schema cannot say. The URL goes into saved plans, and from there to a login. */
function flawOf({ taken, engine, facts: { fleet } }: Snapshot): string | undefined {
  if (Number.isNaN(Date.parse(taken.at))) return "its time is no date";
  if (!/^https?:\/\/[^@\s]+$/.test(engine.url) || !URL.canParse(engine.url)) return "its engine has no valid URL";
  if (!fleet) return "it has no fleet";
  const clusters = new Set(fleet.clusters.map(({ id }) => id));
  if (clusters.size < fleet.clusters.length) return "two clusters have one id";
  if (new Set(fleet.hosts.map(({ id }) => id)).size < fleet.hosts.length) return "two hosts have one id";
  const stray = fleet.hosts.find(({ clusterId }) => !clusters.has(clusterId));
  return stray && `it lacks the cluster of host ${quote(stray.name)}`;
}

/** Throws a `HostformError` for a text that is no snapshot, or one that is too large, too new or damaged. */
export function parseSnapshot(text: string, fileName: string): Snapshot {
  checkSnapshotSize(text, fileName);
  const data = parseJson(text, fileName);
  // Plans and reports state a format version too.
  const isSnapshot = typeof data === "object" && data !== null && "formatVersion" in data;
  if (!isSnapshot || !("facts" in data || "taken" in data)) throw notASnapshot(fileName);
  if (typeof data.formatVersion === "number" && data.formatVersion > SNAPSHOT_FORMAT_VERSION) {
    throw tooNew(
      `${fileName} is in format ${data.formatVersion}, and this hostform reads snapshots in format ${SNAPSHOT_FORMAT_VERSION}.`,
    );
  }
  const snapshot = data as unknown as Snapshot;
  const [breach] = snapshotErrors(data);
  if (breach && isNewerRelease(snapshot.writtenBy)) {
    throw tooNew(
      `The snapshot ${fileName} needs hostform ${snapshot.writtenBy}, and this is ${RELEASE}: ${describeBreach(breach)}.`,
    );
  }
  const flaw = breach ? describeBreach(breach) : flawOf(snapshot);
  if (flaw) throw damaged(fileName, flaw);
  if (checksumOfSnapshot(snapshot) !== snapshot.checksum)
    throw damaged(fileName, "its content does not match its checksum");
  return snapshot;
}

export const readSnapshot = (path: string): Snapshot => parseSnapshot(readText(path, path, MAX_SNAPSHOT_BYTES), path);
