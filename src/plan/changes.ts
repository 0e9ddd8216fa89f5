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
  const [before, after] = [fieldValue(from), fieldValue(to)];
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

/** The changes of the fields that `shown` has no line for. */
export const missingFromDiff = (changes: readonly Change[], shown: readonly Change[]): Change[] =>
  changes.filter(({ field }) => !shown.some((other) => other.field === field));

/** A network gets the very address that a device loses. Plans of the first release show only the former. */
export const isTakenOver = ({ path, before }: Change, shown: readonly Change[]): boolean =>
  path[0] === "interfaces" && shown.some((other) => other.path[0] === "networks" && sameValue(other.after, before));
