import type { Engine } from "../engine/engine.js";
import type { Config } from "../model/config.js";
import type { DriftReport } from "../model/drift.js";
import type { ReadOptions } from "../model/plan.js";
import { definitionDrift, driftReport } from "../plan/index.js";
import { compareFleet, refuse } from "./compare-fleet.js";

/** Compares declared with live, field by field. Beyond a refresh that is asked for, it never writes. */
export async function detectDrift(config: Config, engine: Engine, options: ReadOptions = {}): Promise<DriftReport> {
  const { targets, clusters, exclude, refresh = false } = options;
  const { fleet, draft, unrefreshed } = await compareFleet(config, engine, { targets, clusters, exclude, refresh });
  refuse(
    draft.refusals.filter(({ incomparable }) => incomparable),
    config,
  );
  const report = driftReport(draft, fleet, options, engine.info);
  const ofHosts = { ...report, refreshed: refresh, notes: [...unrefreshed, ...report.notes] };
  if (!("definitions" in draft)) return ofHosts;

  const definitions = definitionDrift(draft);
  const all = [...report.hosts, ...definitions];
  return {
    ...ofHosts,
    notes: [...draft.unmanagedNotes, ...ofHosts.notes],
    summary: { checked: all.length, drifted: all.filter(({ drifted }) => drifted).length },
    definitions,
  };
}
