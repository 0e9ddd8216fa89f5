import type { DesiredFleet, MaxUnavailable } from "../../model/desired.js";
import { parseDuration } from "../../model/duration.js";
import type { RolloutEntry } from "../schema/file-format.js";

const readMaxUnavailable = (value: number | string = 1): MaxUnavailable =>
  typeof value === "number" ? { count: value } : { percent: Number.parseInt(value, 10) };

export const readRollout = ({
  maxUnavailable,
  drain,
  checks,
  settle,
}: RolloutEntry): Pick<DesiredFleet, "maxUnavailable" | "drain" | "checks" | "settleMs"> => ({
  maxUnavailable: readMaxUnavailable(maxUnavailable),
  ...(drain && { drain }),
  ...(checks && { checks }),
  ...(settle !== undefined && { settleMs: parseDuration(String(settle)) }),
});
