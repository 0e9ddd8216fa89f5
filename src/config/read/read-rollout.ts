import type { DesiredFleet, MaxUnavailable } from "../../model/desired.js";
import type { RolloutEntry } from "../schema/file-format.js";

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

function readDuration(value: number | string): number {
  const unit = /[a-z]+$/.exec(String(value))?.[0] ?? "s";
  return Math.round(Number.parseFloat(String(value)) * (MILLISECONDS[unit] ?? 0));
}

const readMaxUnavailable = (value: number | string = 1): MaxUnavailable =>
  typeof value === "number" ? { count: value } : { percent: Number.parseInt(value, 10) };

export const readRollout = ({
  maxUnavailable,
  checks,
  settle,
}: RolloutEntry): Pick<DesiredFleet, "maxUnavailable" | "checks" | "settleMs"> => ({
  maxUnavailable: readMaxUnavailable(maxUnavailable),
  ...(checks && { checks: { ...checks } }),
  ...(settle !== undefined && { settleMs: readDuration(settle) }),
});
