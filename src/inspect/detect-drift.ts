import type { Engine } from "../engine/engine.js";
import type { Config } from "../model/config.js";
import type { DriftReport } from "../model/drift.js";
import type { Selection } from "../model/plan.js";
import { driftReport } from "../plan/drift.js";
import { compareFleet, refuse } from "./compare-fleet.js";

/** Compares declared with live, field by field. It never writes. */
export async function detectDrift(config: Config, engine: Engine, selection: Selection = {}): Promise<DriftReport> {
  const { targets, clusters } = selection;
  const { fleet, draft } = await compareFleet(config, engine, { targets, clusters });
  refuse(
    draft.refusals.filter(({ incomparable }) => incomparable),
    config,
  );
  return driftReport(draft, fleet, selection, engine.info);
}
