/** What stands between the files and an empty plan. The planner alone judges whether two values are the same. */
import type { Obstacle } from "../import/keys.js";
import { describeDefinition } from "../kinds/index.js";
import type { EngineInfo } from "../model/current.js";
import type { Difference } from "../model/drift.js";
import type { Change } from "../model/plan.js";
import type { Comparison } from "../operations/compare-fleet.js";
import { type DefinitionDraft, definitionDrift, driftReport, isSync } from "../plan/index.js";

export const RENAMED: Obstacle = { reason: "Give the entry its live name, and remove renamedFrom." };

export type ComparedHost = Comparison["draft"]["compared"][number];

export interface HostDifference extends ComparedHost {
  /** Those that are drift, and those that apply a network again. What merely follows from them is left out. */
  readonly changes: readonly Change[];
}

const among = (changes: readonly Change[], differences: readonly Difference[] = []): Change[] =>
  changes.filter((change) => isSync(change) || differences.some(({ field }) => field === change.field));

export const hostSubject = (name: string): string => `host ${name}`;

export function hostDifferences({ draft, fleet }: Comparison, engine: EngineInfo): HostDifference[] {
  const drift = new Map(driftReport(draft, fleet, {}, engine).hosts.map((host) => [host.name, host.differences]));
  return draft.compared.map((host) => ({
    ...host,
    changes: among(host.draft?.changes ?? [], drift.get(host.desired.name)),
  }));
}

/** With only the changes that are drift. */
export function definitionDifferences({ draft }: Comparison): DefinitionDraft[] {
  if (!("definitions" in draft)) return [];
  const drift = definitionDrift(draft);
  return draft.definitions.flatMap((definition) => {
    const own = drift.find(
      (one) =>
        describeDefinition(one) === describeDefinition(definition) &&
        (one.dataCenter ?? definition.dataCenter) === definition.dataCenter,
    );
    return own?.drifted ? [{ ...definition, changes: among(definition.changes, own.differences) }] : [];
  });
}
