/** Plays a whole apply on the live engine, as the planner did, before the first write. */

import type { DefinedFleet } from "../../model/definitions/current.js";
import { OutdatedRecordError, StalePlanError } from "../../model/diagnostic.js";
import type { Plan } from "../../model/plan.js";
import { readAffectedHosts, readDefinedFleet } from "../../operations/defined-fleet.js";
import {
  afterHosts,
  comesBeforeHosts,
  endStateProblems,
  misstatedDefinitions,
  type PlannedStep,
  stepsOf,
} from "../../plan/index.js";
import { checkHosts, readPlannedContext, scopeOf, throwAll } from "../preflight.js";
import { replan } from "../replan.js";
import type { RunBasis } from "../run.js";
import { checkSteps, kindsIn, type Projection, staleDefinitions } from "./check-steps.js";
import { refreshAll } from "./take-step.js";

/** The planned hosts, and all that these steps can reach. */
export async function readFleetFor(
  steps: readonly PlannedStep[],
  plan: Plan,
  { engine }: RunBasis,
): Promise<DefinedFleet> {
  const scope = scopeOf(plan);
  const operations = steps.map(({ operation }) => operation);
  const defined = await readDefinedFleet(engine, scope, kindsIn(plan));
  const { fleet } = await readAffectedHosts(engine, defined, scope, operations);
  return readPlannedContext(plan, engine, fleet);
}

export interface Prepared extends Projection {
  /** As it is before any step. */
  readonly fleet: DefinedFleet;
}

async function checkWhole(plan: Plan, basis: RunBasis): Promise<Prepared> {
  const steps = stepsOf(plan);
  const fleet = await readFleetFor(steps, plan, basis);
  throwAll(staleDefinitions(plan, fleet));

  const first = await checkSteps(steps.filter(comesBeforeHosts), fleet, basis.engine);
  const { hosts, tags } = await checkHosts(plan, basis, first.after);
  const drafts = await Promise.all(
    hosts.map((planned) => replan(planned.plan, planned.host, tags, planned.plan.steps)),
  );
  const last = await checkSteps(
    steps.filter((step) => !comesBeforeHosts(step)),
    afterHosts(first.after, drafts),
    basis.engine,
  );
  const whole = { first: fleet, last: last.after, planned: new Set(plan.hosts.map(({ id }) => id)) };
  const lasting = first.steps.flatMap(({ operation, consequences }) =>
    endStateProblems(operation, consequences.pushes, whole),
  );
  throwAll(
    lasting.map(({ host, message }) => ({ code: "stale-plan", host, message: `The plan is stale: ${message}` })),
  );
  const misstated = misstatedDefinitions([...first.steps, ...last.steps], fleet, last.after);
  throwAll(misstated.map((what) => ({ code: "stale-plan", message: `The plan does not say ${what}.` })));
  return { ...first, fleet };
}

/** The steps that come before the hosts. A host that the engine will reconfigure is judged by its machine. */
export async function prepare(plan: Plan, basis: RunBasis): Promise<Prepared> {
  const prepared = await checkWhole(plan, basis);
  const { fleet, steps } = prepared;
  const pushed = new Set(steps.flatMap(({ consequences }) => consequences.reconfigures));
  if (pushed.size === 0) return prepared;

  await refreshAll(
    fleet.hosts.filter(({ name }) => pushed.has(name)),
    { ...basis, fleet },
  );
  return checkWhole(plan, basis).catch((error: unknown) => {
    throw error instanceof StalePlanError ? new OutdatedRecordError(error.diagnostics) : error;
  });
}
