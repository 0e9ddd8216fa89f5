/** Holds the definitions of a saved plan against their operations, on the live engine or on the plan's `before`. */

import { editOf } from "../../kinds/edits.js";
import { isSame } from "../../kinds/field.js";
import { describeDefinition } from "../../kinds/index.js";
import { sorted } from "../../model/compare.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { isOn, OPERATIONS, placeOf } from "../../model/definitions/operation.js";
import type { DefinitionPlan, DefinitionStep } from "../../model/definitions/plan.js";
import { groupBy } from "../../model/group-by.js";
import type { Change, Plan } from "../../model/plan.js";
import { storageHazard } from "../storage/rules.js";
import { levelHazard } from "./cluster-effects.js";
import { removalHazard } from "./consequences.js";
import { diffOf } from "./plan-definitions.js";
import { play } from "./pushes.js";
import { inOrder } from "./schedule.js";

export interface PlannedStep extends DefinitionStep {
  readonly definition: DefinitionPlan;
}

export interface PlayedStep extends PlannedStep {
  /** The fleet that the step meets. */
  readonly fleet: DefinedFleet;
}

/** In the order in which they are taken. */
export const stepsOf = ({ definitions = [] }: Pick<Plan, "definitions">): PlannedStep[] =>
  inOrder(definitions.flatMap((definition) => definition.steps.map((step) => ({ ...step, definition }))));

const lacking = (some: readonly Change[], others: readonly Change[]): string[] =>
  some.filter((one) => !others.some((other) => isSame(one, other))).map(({ field }) => field);

/** For each definition whose diff is not what its steps make of `first`, the fields that differ, in words. */
export const misstatedDefinitions = (steps: readonly PlayedStep[], first: DefinedFleet, last: DefinedFleet): string[] =>
  [...groupBy(steps, ({ definition }) => definition)].flatMap(([definition, own]) => {
    const shown = definition.changes.filter(({ path }) => path[0] !== "hosts");
    const real = diffOf(definition, own, first, last, definition.observed).changes;
    const fields = sorted(new Set([...lacking(shown, real), ...lacking(real, shown)]));
    return fields.length > 0 ? `what becomes of ${fields.join(", ")} in ${describeDefinition(definition)}` : [];
  });

/** A vNIC profile is part of its network's plan. */
function actsOnOwnDefinition({ operation, definition }: PlannedStep): boolean {
  const place = placeOf(operation);
  const { kind, name } = isOn(operation, "vnicProfile") ? { kind: "network", name: operation.network } : place;
  const { dataCenter = definition.dataCenter } = place;
  return kind === definition.kind && name === definition.name && dataCenter === definition.dataCenter;
}

function stepContradictions(step: PlayedStep): string[] {
  const { operation, stage, hazards, reconfigures = [], fleet } = step;
  const own = removalHazard(operation, fleet) ?? storageHazard(operation) ?? levelHazard(operation);
  const found = [
    !actsOnOwnDefinition(step) && "acts on something else",
    !OPERATIONS[operation.kind].stages.includes(stage) && `stands in the stage ${stage}`,
    own && !hazards.includes(own) && `lacks the hazard ${own}`,
    reconfigures.length > 0 !== hazards.includes("all-hosts-at-once") && "has hosts and hazards that disagree",
  ];
  return found.flatMap((one) =>
    one ? `for ${describeDefinition(step.definition)}, its step ${operation.kind} ${one}` : [],
  );
}

function frameContradictions(definition: DefinitionPlan): string[] {
  const { kind, action, changes, steps } = definition;
  const edits = steps.flatMap(({ operation }) => editOf(operation) ?? []);
  const verb = edits.find((edit) => edit.kind === kind && edit.verb !== "update")?.verb ?? "change";
  const mislabelled = changes.filter(({ field, path }) => field !== path.join("."));
  return [
    ...(verb === action ? [] : [`its steps do not ${action} it`]),
    ...mislabelled.map(({ field }) => `its line ${field} is about another field`),
  ].map((one) => `for ${describeDefinition(definition)}, ${one}`);
}

/** Plays the steps on what the plan says that the definitions were. A plan that does not say gets no check of its diffs. */
export function playSaved(
  definitions: readonly DefinitionPlan[],
  first: DefinedFleet,
): { steps: PlayedStep[]; contradictions: string[] } {
  const { steps, after } = play(stepsOf({ definitions }), first);
  const misstated = definitions.every(({ before }) => before) ? misstatedDefinitions(steps, first, after) : [];
  const contradictions = [
    ...steps.flatMap(stepContradictions),
    ...definitions.flatMap(frameContradictions),
    ...misstated.map((what) => `its diff does not say ${what}`),
  ];
  return { steps, contradictions };
}
