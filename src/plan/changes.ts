import { type Settings, sameList, setting, sorted } from "../model/compare.js";
import type { Change, FieldValue } from "../model/plan.js";

type Value = FieldValue | number | boolean | null | undefined;

function fieldValue(value: Value): FieldValue | null {
  if (typeof value === "object") return value?.length ? value : null;
  return value === undefined || value === "" ? null : String(value);
}

export const sameValue = (a: FieldValue | null, b: FieldValue | null): boolean =>
  sameList([a ?? []].flat(), [b ?? []].flat());

/** The change of one field, or none when both sides agree. An empty text or list is a field that is not there. */
export function diffField(path: readonly string[], from: Value, to: Value): Change[] {
  const before = fieldValue(from);
  const after = fieldValue(to);
  return sameValue(before, after) ? [] : [{ field: path.join("."), path, before, after }];
}

export const changedSettings = (path: readonly string[], from: Settings = {}, to: Settings = {}): Change[] =>
  sorted(Object.keys({ ...from, ...to })).flatMap((name) =>
    diffField([...path, name], setting(from, name), setting(to, name)),
  );

const showValue = (value: FieldValue | null): string => [value ?? "none"].flat().join(", ");

export const showChange = ({ field, before, after }: Change): string =>
  `${field} is ${showValue(before)}, not ${showValue(after)}`;

export const showOutcome = ({ field, before, after }: Change): string =>
  `${field} was ${showValue(before)} and is now ${showValue(after)}`;

export const isAboutLayout = ({ path }: Pick<Change, "path">): boolean =>
  ["bonds", "networks", "labels"].includes(path[0] ?? "");

export const isAboutSlaves = ({ path }: Change): boolean => path[0] === "bonds" && path[2] === "slaves";

export const isAboutAgents = ({ path }: Change): boolean => path[0] === "powerManagement" && path[1] === "agents";

/** An address on a device that carries no network, or the gateway of a lease. */
export const isAboutInterfaces = ({ path }: Change): boolean => path[0] === "interfaces";

/** An out-of-sync network is applied again. */
export const isSync = ({ path }: Change): boolean => path[0] === "networks" && path[2] === "sync";

export const sendsPassword = (change: Change): boolean => isAboutAgents(change) && change.path[3] === "password";

/** The changes of the fields that `shown` has no line for. */
export const missingFromDiff = (changes: readonly Change[], shown: readonly Change[]): Change[] =>
  changes.filter(({ field }) => !shown.some((other) => other.field === field));

/** A network gets the very address that a device loses. Plans of the first release show only the former. */
export const isTakenOver = (change: Change, shown: readonly Change[]): boolean =>
  isAboutInterfaces(change) &&
  shown.some(({ path, after }) => path[0] === "networks" && sameValue(after, change.before));
