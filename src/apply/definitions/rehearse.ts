/** Holds the definitions' steps against the live engine: each must do what its plan says, and no more. */
import { canonicalJson } from "../../model/checksum.js";
import { sorted } from "../../model/compare.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { type DefinitionPlan, type DefinitionStep, describeDefinition } from "../../model/definitions/plan.js";
import type { Diagnostic } from "../../model/diagnostic.js";
import { groupBy } from "../../model/group-by.js";
import type { Change, Plan } from "../../model/plan.js";
import { sameValue, showChange } from "../../plan/changes.js";
import { type Consequences, consequencesOf } from "../../plan/definitions/consequences.js";
import { factsOf, staleDefinitionFacts } from "../../plan/definitions/facts.js";
import { diffOf, formerly } from "../../plan/definitions/plan-definitions.js";
import { fleetAfter } from "../../plan/definitions/pushes.js";
import { inOrder } from "../../plan/definitions/schedule.js";
import { throwAll } from "../preflight.js";

export interface PlannedStep extends DefinitionStep {
  readonly definition: DefinitionPlan;
}

export interface ProjectedStep extends PlannedStep {
  /** The fleet that it meets. */
  readonly fleet: DefinedFleet;
  readonly consequences: Consequences;
}

export interface Rehearsal {
  readonly steps: readonly ProjectedStep[];
  readonly after: DefinedFleet;
}

export const stepsOf = ({ definitions = [] }: Plan): PlannedStep[] =>
  inOrder(definitions.flatMap((definition) => definition.steps.map((step) => ({ ...step, definition }))));

export const staleDefinitions = ({ definitions = [] }: Plan, fleet: DefinedFleet): Diagnostic[] =>
  definitions.flatMap((definition) => {
    const moved = staleDefinitionFacts(definition.observed, factsOf(formerly(definition, definition.steps), fleet));
    return moved.length > 0
      ? [{ message: `The plan is stale for ${describeDefinition(definition)}: ${moved.join("; ")}.` }]
      : [];
  });

function unreviewedEffects({ definition, hazards, reconfigures = [], consequences }: ProjectedStep): string[] {
  const unshown = consequences.changes.filter(
    ({ field, after }) => !definition.changes.some((shown) => shown.field === field && sameValue(shown.after, after)),
  );
  return [
    ...consequences.problems.map(({ message }) => message.replace(/\.$/, "")),
    ...consequences.reconfigures
      .filter((host) => !reconfigures.includes(host))
      .map((host) => `it would reconfigure ${host}`),
    ...consequences.hazards
      .filter((hazard) => !hazards.includes(hazard))
      .map((hazard) => `it has the hazard ${hazard}`),
    ...unshown.map((change) => `it would change ${showChange(change)}`),
  ];
}

/** Throws unless all of these steps can go ahead, one after the other. */
export function rehearse(planned: readonly PlannedStep[], start: DefinedFleet): Rehearsal {
  const steps: ProjectedStep[] = [];
  const after = planned.reduce((fleet, step) => {
    steps.push({ ...step, fleet, consequences: consequencesOf(step.operation, fleet) });
    return fleetAfter(fleet, step.operation);
  }, start);
  throwAll(
    steps.flatMap((step) => {
      const found = unreviewedEffects(step);
      return found.length > 0
        ? [{ message: `The plan is stale for ${describeDefinition(step.definition)}: ${found.join("; ")}.` }]
        : [];
    }),
  );
  return { steps, after };
}

/** The lines in which a definition's diff is not what its steps make of the live engine. */
export const misstatedDefinitions = (
  steps: readonly ProjectedStep[],
  first: DefinedFleet,
  last: DefinedFleet,
): Diagnostic[] =>
  [...groupBy(steps, ({ definition }) => definition)].flatMap(([definition, own]) => {
    const [shown, real] = [
      definition.changes.filter(({ path }) => path[0] !== "hosts"),
      diffOf(definition, own, first, last).changes,
    ];
    const lacking = (some: readonly Change[], others: readonly Change[]): string[] =>
      some
        .filter((one) => !others.some((other) => canonicalJson(other) === canonicalJson(one)))
        .map(({ field }) => field);
    const fields = sorted(new Set([...lacking(shown, real), ...lacking(real, shown)]));
    return fields.length > 0
      ? { message: `The plan does not say what becomes of ${fields.join(", ")} in ${describeDefinition(definition)}.` }
      : [];
  });
