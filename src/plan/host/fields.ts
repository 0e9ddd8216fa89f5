/** Compares the host's own fields, which are the rows of `kinds/host.ts`. */

import { declaredFields, HOST_ROWS, type HostRow, hostFieldsBy } from "../../kinds/host.js";
import { canonicalAddress } from "../../model/address.js";
import type { CurrentHost } from "../../model/current.js";
import type { DesiredHost } from "../../model/desired.js";
import type { HostFields } from "../../model/operation.js";
import type { Change } from "../../model/plan.js";
import { diffField } from "../changes.js";

/** A field that an engine leaves out has its default. */
const liveValue = ({ name, default: usual = "" }: HostRow, current: CurrentHost): string | number =>
  current[name] ?? (usual as string | number);

export const liveFields = (current: CurrentHost): HostFields => hostFieldsBy((row) => liveValue(row, current));

export const rowsWith = (fields: HostFields): HostRow[] => HOST_ROWS.filter(({ name }) => fields[name] !== undefined);

/** Names in DNS know no case, and an IPv6 address has many spellings. */
export const addressKey = (address: string): string => canonicalAddress(address).toLowerCase();

function isMet(row: HostRow, value: unknown, current: CurrentHost): boolean {
  if (value === undefined) return true;
  return row.name === "address"
    ? addressKey(String(value)) === addressKey(current.address)
    : value === liveValue(row, current);
}

/** The given fields that the host does not have yet. */
export const unmetFields = (fields: HostFields, current: CurrentHost | undefined): HostFields =>
  hostFieldsBy((row) => (current && isMet(row, fields[row.name], current) ? undefined : fields[row.name]));

export const fieldsToSet = (desired: DesiredHost, current: CurrentHost | undefined): HostFields =>
  unmetFields(declaredFields(desired), current);

/** The lines for those fields of `to` that are new. */
export const fieldsBetween = (from: HostFields, to: HostFields): Change[] =>
  rowsWith(to).flatMap(({ name, path }) => diffField(path, from[name], to[name]));

export const fieldChanges = (fields: HostFields, current: CurrentHost | undefined): Change[] =>
  fieldsBetween(current ? liveFields(current) : {}, fields);

/** The live value of each field that the file declares. */
export const managedFields = (desired: DesiredHost, current: CurrentHost): [string, string][] =>
  rowsWith(declaredFields(desired)).map((row) => [row.path.join("."), String(liveValue(row, current))]);

export function updateReason({ name, ...fields }: HostFields, current: CurrentHost): string {
  const others = rowsWith(fields).map(({ path }) => path.join("."));
  const parts = [name && `rename from ${current.name}`, others.length > 0 && `set ${others.join(", ")}`];
  return parts.filter(Boolean).join("; ");
}
