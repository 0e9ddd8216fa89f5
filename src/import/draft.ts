import type { Fields, Value } from "../config/checks/check-data.js";
import { namesSecret, redact } from "../config/text/redact.js";
import { naturalOrder, type Settings } from "../model/compare.js";

/** A host or a profile as the file will have it, with the comments above it. */
export interface Draft {
  readonly name: string;
  readonly fields: Fields;
  readonly notes: string[];
}

/** Keeps the fields that have a value, in the order given. */
export const fieldsOf = (record: Readonly<Record<string, Value | undefined>>): Fields =>
  new Map(Object.entries(record).filter((entry): entry is [string, Value] => entry[1] !== undefined));

export const sortedFields = (entries: readonly (readonly [string, Value])[]): Fields =>
  new Map(entries.toSorted(([a], [b]) => naturalOrder(a, b)));

export const valueAt = (value: Value | undefined, path: readonly string[]): Value | undefined =>
  path.reduce((owner, key) => (owner instanceof Map ? owner.get(key) : undefined), value);

/** A copy with the value at a path. What is in its way becomes a mapping. */
export function withValueAt(fields: Value | undefined, [key = "", ...below]: readonly string[], value: Value): Fields {
  const copy: Fields = new Map(fields instanceof Map ? fields : []);
  return copy.set(key, below.length > 0 ? withValueAt(copy.get(key), below, value) : value);
}

export const unlessEmpty = <T extends Fields | Value[]>(value: T): T | undefined =>
  ("size" in value ? value.size : value.length) > 0 ? value : undefined;

/** `miimon: 100` reads better than `miimon: "100"`, and loads as the same text. */
export const settingFields = (settings: Settings): Fields =>
  sortedFields(
    Object.entries(settings).map(([name, text]) => [name, /^(?:0|[1-9]\d{0,8})$/.test(text) ? Number(text) : text]),
  );

export const mayHoldSecret = (text: string): boolean => redact(text) !== text;

export const settingsMayHoldSecret = (settings: Settings): boolean =>
  Object.entries(settings).some(([name, value]) => namesSecret(name) || mayHoldSecret(value));

/** Notes why a field is not written. It gives undefined, to stand in for the field. */
export function leaveOut(notes: string[], field: string, reason: string): undefined {
  notes.push(`Not managed: ${field}. ${reason}`);
}

export const SECRET_REASON = "It may hold a secret.";
