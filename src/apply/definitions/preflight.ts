/** Rehearses a whole apply on the live engine, as the planner did, before the first write. */

import type { DefinedFleet } from "../../model/definitions/current.js";
import { OutdatedRecordError, StalePlanError } from "../../model/diagnostic.js";
import type { Plan } from "../../model/plan.js";
import { readAffectedHosts, readDefinedFleet } from "../../operations/defined-fleet.js";
import { afterHosts } from "../../plan/definitions/plan-definitions.js";
import { comesBeforeHosts } from "../../plan/definitions/schedule.js";
import { checkHosts, readPlannedContext, scopeOf, throwAll } from "../preflight.js";
import { replan } from "../replan.js";
import type { RunBasis } from "../run.js";
import {
  misstatedDefinitions,
  type PlannedStep,
  type Rehearsal,
  rehearse,
  staleDefinitions,
  stepsOf,
} from "./rehearse.js";
import { refreshAll } from "./take-step.js";

/** The planned hosts, and all that these steps can reach. */
export async function readFleetFor(
  steps: readonly PlannedStep[],
  plan: Plan,
  { engine }: RunBasis,
): Promise<DefinedFleet> {
  const scope = scopeOf(plan);
  const operations = steps.map(({ operation }) => operation);
  const { fleet } = await readAffectedHosts(engine, await readDefinedFleet(engine, scope), scope, operations);
  return readPlannedContext(plan, engine, fleet);
}

export interface Prepared extends Rehearsal {
  /** As it is before any step. */
  readonly fleet: DefinedFleet;
}

async function rehearseWhole(plan: Plan, basis: RunBasis): Promise<Prepared> {
  const steps = stepsOf(plan);
  const fleet = await readFleetFor(steps, plan, basis);
  throwAll(staleDefinitions(plan, fleet));

  const first = rehearse(steps.filter(comesBeforeHosts), fleet);
  const { hosts, tags } = await checkHosts(plan, basis, first.after);
  const drafts = await Promise.all(
    hosts.map((planned) => replan(planned.plan, planned.host, tags, planned.plan.steps)),
  );
  const last = rehearse(
    steps.filter((step) => !comesBeforeHosts(step)),
    afterHosts(first.after, drafts),
  );
  throwAll(misstatedDefinitions([...first.steps, ...last.steps], fleet, last.after));
  return { ...first, fleet };
}

/** The steps that come before the hosts. A host that the engine will reconfigure is judged by its machine. */
export async function prepare(plan: Plan, basis: RunBasis): Promise<Prepared> {
  const prepared = await rehearseWhole(plan, basis);
  const { fleet, steps } = prepared;
  const pushed = new Set(steps.flatMap(({ consequences }) => consequences.reconfigures));
  if (pushed.size === 0) return prepared;

  await refreshAll(
    fleet.hosts.filter(({ name }) => pushed.has(name)),
    { ...basis, fleet },
  );
  return rehearseWhole(plan, basis).catch((error: unknown) => {
    throw error instanceof StalePlanError ? new OutdatedRecordError(error.diagnostics) : error;
  });
}
