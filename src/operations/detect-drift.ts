import type { Engine } from "../engine/engine.js";
import type { Config } from "../model/config.js";
import type { DriftOptions, DriftReport } from "../model/drift.js";
import { refuseWithheld } from "../model/withheld.js";
import { definitionDrift, driftReport } from "../plan/index.js";
import { compareFleet, refuse } from "./compare-fleet.js";
import { DriftHistory } from "./drift-history.js";
import { owedChecksOf, readWithChecks, withOwedChecks } from "./owed-checks.js";

/** Compares declared with live, field by field. Beyond a refresh that is asked for, it never writes. */
export async function detectDrift(config: Config, engine: Engine, options: DriftOptions = {}): Promise<DriftReport> {
  const { targets, clusters, exclude, failOn, refresh = false } = options;
  const [stored, { fleet, draft, unrefreshed }] = await readWithChecks(engine, () =>
    compareFleet(config, engine, { targets, clusters, exclude, refresh }),
  );
  refuse(
    draft.refusals.filter(({ incomparable }) => incomparable),
    config,
  );
  const report = withOwedChecks(driftReport(draft, fleet, options, engine.info), owedChecksOf(stored, fleet.clusters));
  const history = new DriftHistory(engine, draft.compared);
  const isWhole = "definitions" in draft;
  const hosts = await Promise.all(report.hosts.map((host) => history.ofHost(host)));
  const definitions = await Promise.all(
    (isWhole ? definitionDrift(draft) : []).map((one) => history.ofDefinition(one)),
  );
  const all = [...hosts, ...definitions];
  refuseWithheld(all);
  const notes = [...(isWhole ? draft.unmanagedNotes : []), ...unrefreshed, ...report.notes];
  return {
    ...report,
    refreshed: refresh,
    summary: { checked: all.length, drifted: all.filter(({ drifted }) => drifted).length },
    hosts,
    ...(isWhole && { definitions }),
    notes,
    ...(failOn && { failures: notes.filter(({ code }) => failOn.some((check) => check === code)) }),
  };
}
