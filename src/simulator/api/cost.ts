/** The time that engine 4.5 was measured to spend on each host. It does not shrink when `follow` saves requests. */
import type { Call } from "./call.js";
import { followPaths } from "./follow.js";

const LISTING_MS = 0.5;
const PART_MS = new Map([
  ["nics", 25],
  ["networkattachments", 12],
]);
export const REFRESH_MS = 190;

/** Notes the work of a GET that covers this many hosts, be it the list, one host or one of its collections. */
export function chargeForHosts(call: Call, count: number): void {
  if (call.segments.length > 3) return;
  const followed = followPaths(call).map(([member = ""]) => member.replaceAll("_", ""));
  const parts = call.segments.length === 3 ? call.segments.slice(2) : [...new Set(followed)];
  const own = call.segments.length === 3 ? 0 : LISTING_MS;
  call.work.ms += count * parts.reduce((sum, part) => sum + (PART_MS.get(part) ?? 0), own);
}
