import { canonicalJson } from "../../model/checksum.js";

/** Those of these fields that are written, and that the live object does not have yet. */
export const unmet = <T extends object>(fields: T, live: T | undefined): T =>
  Object.fromEntries(
    Object.entries(fields).filter(
      ([key, value]) =>
        value !== undefined &&
        (!live || !(key in live) || canonicalJson(value) !== canonicalJson(live[key as keyof T])),
    ),
  ) as T;

export const isEmpty = (fields: object): boolean => Object.keys(fields).length === 0;
