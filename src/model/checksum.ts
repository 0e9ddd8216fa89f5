import { createHash } from "node:crypto";
import type { Plan } from "./plan.js";

/** JSON with sorted keys and no spacing, so that only a change of content changes it. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(",")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, member]) => `${JSON.stringify(key)}:${canonicalJson(member)}`);
  return `{${members.join(",")}}`;
}

/** SHA-256 of a plan, leaving out the checksum that it may already have. */
export const checksumOf = (plan: Omit<Plan, "checksum">): string =>
  createHash("sha256")
    .update(canonicalJson({ ...plan, checksum: undefined }))
    .digest("hex");
