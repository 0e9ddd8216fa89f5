/**
 * The record of a check that a host is owed. It is the description of a tag on that host, since every engine has tags,
 * stores 4,000 characters in one, and lets it be set in any status without touching the machine. It is a stored format.
 */
import { gunzipSync, gzipSync } from "node:zlib";
import type { Named } from "./current.js";
import { checksOwed, type RollbackPoint } from "./rollback-point.js";

export const CHECK_PREFIX = "hostform-check-";

const FORMAT_VERSION = 1;
const MAX_DESCRIPTION = 4000;
const MAX_UNPACKED = 1 << 20;
const RECORD = new RegExp(`^Owed: [^.]*\\. Format ${FORMAT_VERSION}: (\\S+)$`);
/** Release 0.2.0 kept the rollback points of all hosts at the end of its lock's description. */
const LOCK_NOTE = /^Held by .* ms\. Unchecked (\S+)$/s;

export interface DescribedTag extends Named {
  readonly description: string;
}

/** A tag's name has at most 50 characters. The host's id fits without its dashes, and outlasts a renaming. */
export const checkTagOf = ({ id }: Pick<Named, "id">): string => CHECK_PREFIX + id.replaceAll("-", "");

export const isCheckTag = (name: string): boolean => name.startsWith(CHECK_PREFIX);

export const hostIdOf = ({ name }: Named): string =>
  name.slice(CHECK_PREFIX.length).replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, "$1-$2-$3-$4-$5");

/** Undefined for a damaged text, which gzip's checksum finds. It is not a signature. */
function unpack(packed: string | undefined): unknown {
  try {
    return JSON.parse(gunzipSync(Buffer.from(packed ?? "", "base64"), { maxOutputLength: MAX_UNPACKED }).toString());
  } catch {
    return undefined;
  }
}

type Fields = Readonly<Record<string, unknown>>;

const fieldsOf = (value: unknown): Fields => ({ ...(typeof value === "object" ? value : undefined) });
const isText = (value: unknown): boolean => typeof value === "string";
const isListOf = (value: unknown, isItem: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(isItem);
const hasName = (value: unknown): boolean => isText(fieldsOf(value).name);

function isRollbackPoint(value: unknown): value is RollbackPoint {
  const { previous, carriers, known, checks, networks: probed = [] } = fieldsOf(value);
  const { state = "up", bonds = [], networks = [], labels = [] } = fieldsOf(previous);
  return (
    hasName(previous) &&
    (state === "up" || state === "maintenance") &&
    isListOf(bonds, (bond) => hasName(bond) && isListOf(fieldsOf(bond).slaves ?? [], isText)) &&
    isListOf(networks, hasName) &&
    isListOf(labels, (entry) => isListOf(fieldsOf(entry).names, isText)) &&
    isListOf(carriers, isText) &&
    isListOf(known, isText) &&
    isListOf(probed, isText) &&
    typeof fieldsOf(checks).settleMs === "number"
  );
}

function encode(point: RollbackPoint): string {
  const packed = gzipSync(JSON.stringify(point)).toString("base64");
  return `Owed: ${checksOwed(point).join(", ")}. Format ${FORMAT_VERSION}: ${packed}`;
}

/** A layout that does not fit is left out, so that the check at least is not forgotten. */
export function encodeRecord(point: RollbackPoint): string {
  const whole = encode(point);
  if (whole.length <= MAX_DESCRIPTION) return whole;
  const { name, state } = point.previous;
  return encode({ ...point, previous: { name, state }, lacksLayout: true });
}

/** Undefined for a record that is damaged, or of a later format. */
export function decodeRecord(description: string): RollbackPoint | undefined {
  const point = unpack(RECORD.exec(description)?.[1]);
  return isRollbackPoint(point) ? point : undefined;
}

export function pointsInLockNote({ description }: DescribedTag): RollbackPoint[] {
  const points = unpack(LOCK_NOTE.exec(description)?.[1]);
  return Array.isArray(points) ? points.filter(isRollbackPoint) : [];
}

export const uncheckedHostsOf = (lock: DescribedTag): string[] =>
  pointsInLockNote(lock).map(({ previous }) => previous.name);

export type CheckTagCall =
  | { readonly kind: "create"; readonly name: string; readonly description: string }
  | { readonly kind: "assign"; readonly name: string; readonly host: Named }
  | { readonly kind: "rewrite"; readonly tag: Named; readonly description: string }
  /** Deleting a tag also takes it off its host. */
  | { readonly kind: "delete"; readonly tag: Named };
