/** What the readers of stored JSON share, for a file that breaks its schema. */
import type { ErrorObject } from "ajv";
import { naturalOrder } from "../model/compare.js";
import { RELEASE } from "../model/release.js";
import { quote } from "./text/redact.js";

export function describeBreach({ instancePath, params, message }: ErrorObject): string {
  const where = instancePath === "" ? "it" : quote(instancePath);
  if (params.additionalProperty === undefined) return `${where} ${message}`;
  return `${where} has the field ${quote(params.additionalProperty)}, which this hostform does not know`;
}

export const isNewerRelease = (release: unknown): boolean =>
  typeof release === "string" && /^\d[\w.+-]{0,40}$/.test(release) && naturalOrder(release, RELEASE) > 0;
