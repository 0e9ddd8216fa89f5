/** The host's own fields, as the file spells them and as a request does. */

import { canonicalAddress } from "../../model/address.js";
import type { CurrentHost } from "../../model/current.js";
import { HOST_DEFAULTS } from "../../model/defaults.js";
import type { DesiredHost } from "../../model/desired.js";
import type { HostFields } from "../../model/operation.js";
import type { Change } from "../../model/plan.js";
import { diffField } from "../changes.js";

type Key = keyof HostFields;

export const PATHS: Readonly<Record<Key, readonly string[]>> = {
  name: ["name"],
  address: ["address"],
  comment: ["comment"],
  spmPriority: ["spmPriority"],
  sshPort: ["ssh", "port"],
  sshFingerprint: ["ssh", "fingerprint"],
  sshPublicKey: ["ssh", "publicKey"],
  kernelParameters: ["kernelParameters"],
  consoleAddress: ["consoleAddress"],
};
const KEYS = Object.keys(PATHS) as readonly Key[];

const declaredFields = (desired: DesiredHost): HostFields => ({
  name: desired.name,
  address: desired.address,
  comment: desired.comment,
  spmPriority: desired.spmPriority,
  sshPort: desired.ssh?.port,
  sshFingerprint: desired.ssh?.fingerprint,
  sshPublicKey: desired.ssh?.publicKey,
  kernelParameters: desired.kernelParameters,
  consoleAddress: desired.consoleAddress,
});

/** A field that an engine leaves out has its default. */
export const liveFields = (current: CurrentHost): Required<HostFields> => ({
  name: current.name,
  address: current.address,
  comment: current.comment,
  spmPriority: current.spmPriority ?? HOST_DEFAULTS.spmPriority,
  sshPort: current.sshPort ?? HOST_DEFAULTS.sshPort,
  sshFingerprint: current.sshFingerprint ?? "",
  sshPublicKey: current.sshPublicKey ?? "",
  kernelParameters: current.kernelParameters ?? "",
  consoleAddress: current.consoleAddress ?? "",
});

/** Names in DNS know no case, and an IPv6 address has many spellings. */
export const addressKey = (address: string): string => canonicalAddress(address).toLowerCase();

const pick = (fields: HostFields, isWanted: (key: Key) => boolean): HostFields =>
  Object.fromEntries(KEYS.filter((key) => fields[key] !== undefined && isWanted(key)).map((key) => [key, fields[key]]));

/** Those of these fields that the host does not have yet. */
export function unmetFields(fields: HostFields, current: CurrentHost | undefined): HostFields {
  const live = current && liveFields(current);
  return pick(fields, (key) =>
    key === "address" && live
      ? addressKey(fields.address ?? "") !== addressKey(live.address)
      : fields[key] !== live?.[key],
  );
}

export const fieldsToSet = (desired: DesiredHost, current: CurrentHost | undefined): HostFields =>
  unmetFields(declaredFields(desired), current);

/** The lines for those fields of `to` that are new. */
export const fieldsBetween = (from: HostFields, to: HostFields): Change[] =>
  KEYS.filter((key) => to[key] !== undefined).flatMap((key) => diffField(PATHS[key], from[key], to[key]));

export const fieldChanges = (fields: HostFields, current: CurrentHost | undefined): Change[] =>
  fieldsBetween(current ? liveFields(current) : {}, fields);

/** The live value of each field that the file declares. */
export function managedFields(desired: DesiredHost, current: CurrentHost): [string, string][] {
  const [declared, live] = [declaredFields(desired), liveFields(current)];
  return KEYS.filter((key) => declared[key] !== undefined).map((key) => [PATHS[key].join("."), String(live[key])]);
}

export function updateReason(fields: HostFields, current: CurrentHost): string {
  const others = KEYS.filter((key) => key !== "name" && fields[key] !== undefined).map((key) => PATHS[key].join("."));
  const parts = [fields.name && `rename from ${current.name}`, others.length > 0 && `set ${others.join(", ")}`];
  return parts.filter(Boolean).join("; ");
}
