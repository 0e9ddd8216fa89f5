/** Holds the definitions' steps against the live engine: each must do what its plan says, and no more. */
import type { Engine } from "../../engine/engine.js";
import { editOf, kindsLinkedFrom } from "../../kinds/edits.js";
import { isSame } from "../../kinds/field.js";
import { describeDefinition } from "../../kinds/index.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { Diagnostic } from "../../model/diagnostic.js";
import type { Change, Plan } from "../../model/plan.js";
import { withReads } from "../../operations/read-context.js";
import {
  type Consequences,
  consequencesOf,
  factsOf,
  formerly,
  type PlannedStep,
  type PlayedStep,
  play,
  showChange,
  staleDefinitionFacts,
} from "../../plan/index.js";
import { throwAll } from "../preflight.js";

export interface ProjectedStep extends PlayedStep {
  readonly consequences: Consequences;
}

export interface Projection {
  readonly steps: readonly ProjectedStep[];
  readonly after: DefinedFleet;
}

/** The kinds that a plan changes or rests on. */
export const kindsIn = ({ definitions = [] }: Plan): string[] =>
  definitions.flatMap(({ kind, before, steps }) => [
    kind,
    ...kindsLinkedFrom(kind, before?.fields ?? {}),
    ...steps
      .flatMap(({ operation }) => editOf(operation) ?? [])
      .flatMap((edit) => kindsLinkedFrom(edit.kind, edit.fields)),
  ]);

const staleFor = (definition: PlannedStep["definition"], causes: readonly string[]): Diagnostic[] =>
  causes.length > 0
    ? [
        {
          code: "stale-plan",
          message: `The plan is stale for ${describeDefinition(definition)}: ${causes.join("; ")}.`,
        },
      ]
    : [];

export const staleDefinitions = ({ definitions = [] }: Plan, fleet: DefinedFleet): Diagnostic[] =>
  definitions.flatMap((definition) =>
    staleFor(
      definition,
      staleDefinitionFacts(definition.observed, factsOf(formerly(definition, definition.steps), fleet)),
    ),
  );

function unreviewedEffects({ definition, hazards, reconfigures = [], consequences }: ProjectedStep): string[] {
  // Release 0.2.0, whose plans have no `before`, showed less of what follows a new default route.
  const isOwed = (change: Change): boolean =>
    definition.before !== undefined ||
    !consequences.reroute ||
    change.path[2] === "defaultRoute" ||
    change.path[2] === "defaultGateway";
  const missing = consequences.changes
    .filter(isOwed)
    .filter(
      ({ path, after }) => !definition.changes.some((shown) => isSame(shown.path, path) && isSame(shown.after, after)),
    );
  return [
    ...consequences.problems.map(({ message }) => message.replace(/\.$/, "")),
    ...consequences.reconfigures
      .filter((host) => !reconfigures.includes(host))
      .map((host) => `it would reconfigure ${host}`),
    ...consequences.hazards
      .filter((hazard) => !hazards.includes(hazard))
      .map((hazard) => `it has the hazard ${hazard}`),
    ...missing.map((change) => `it would change ${showChange(change)}`),
  ];
}

function project(planned: readonly PlannedStep[], start: DefinedFleet): Projection {
  const { steps, after } = play(planned, start);
  return { steps: steps.map((step) => ({ ...step, consequences: consequencesOf(step.operation, step.fleet) })), after };
}

/** Throws unless all of these steps can go ahead, one after the other. */
export async function checkSteps(
  planned: readonly PlannedStep[],
  start: DefinedFleet,
  engine: Engine,
): Promise<Projection> {
  const { result } = await withReads(engine, start, (fleet) => project(planned, fleet));
  throwAll(result.steps.flatMap((step) => staleFor(step.definition, unreviewedEffects(step))));
  return result;
}
