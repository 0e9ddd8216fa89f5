/** An apply in three parts: the definitions that hosts need, the hosts, and the definitions that need the hosts. */

import { named } from "../../model/compare.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { ApplyResult, HostOutcome } from "../../model/outcome.js";
import type { Plan } from "../../model/plan.js";
import { comesBeforeHosts, definitionsAfter, type PlannedStep, stepsOf } from "../../plan/index.js";
import { failureOf } from "../failure.js";
import { preflight } from "../preflight.js";
import type { RunBasis } from "../run.js";
import { runHosts } from "../run-hosts.js";
import { whyStopped } from "../schedule.js";
import { awaitStorage } from "./await-storage.js";
import { checkSteps, type ProjectedStep } from "./check-steps.js";
import { DefinitionSender } from "./definition-sender.js";
import { prepare, readFleetFor } from "./preflight.js";
import { checkRoles, clusterWithRolesAtStake } from "./role-guard.js";
import { StepLog } from "./step-log.js";
import { takeStep } from "./take-step.js";

class DefinitionRun {
  readonly log = new StepLog();
  readonly #plan: Plan;
  readonly #basis: RunBasis;
  readonly #sender: DefinitionSender;
  /** As it was before any step. */
  readonly #start: DefinedFleet;
  /** As the steps so far have left it, if nobody else was at work. */
  #foreseen: DefinedFleet;

  constructor(plan: Plan, basis: RunBasis, sender: DefinitionSender, start: DefinedFleet) {
    this.#plan = plan;
    this.#basis = basis;
    this.#sender = sender;
    this.#start = start;
    this.#foreseen = start;
  }

  /** One at a time, and no further after a failure, since each step counts on those before it. */
  async take(steps: readonly ProjectedStep[]): Promise<void> {
    for (const step of steps) {
      if (this.#basis.settings.signal.aborted) return;
      try {
        // A step with hazards was accepted on the strength of those before it, so they must have had their effect.
        const needsCheck = step.hazards.length > 0 && this.log.hasUncheckedFields;
        if (needsCheck && !this.log.check(this.#start, await this.#sender.reread())) return;
        const hasRoles = named(this.#start.clusters, clusterWithRolesAtStake(step.operation)) !== undefined;
        if (hasRoles) checkRoles(step.operation, this.#foreseen, await this.#sender.reread());
        await takeStep(step, this.#plan, this.#sender, this.#basis);
        this.log.noteTaken(step);
        this.#foreseen = definitionsAfter(this.#foreseen, step.operation);
      } catch (error) {
        this.log.noteFailure(step.definition, failureOf(error, `The step to ${step.reason} failed.`));
        return;
      }
    }
  }

  async runHosts(): Promise<HostOutcome[]> {
    try {
      return await runHosts(this.#plan, await preflight(this.#plan, this.#basis));
    } catch (error) {
      if (!this.log.hasWritten) throw error;
      const failure = failureOf(error);
      return this.#plan.hosts.map(({ name }) => ({ name, outcome: "not-attempted", ...failure }));
    }
  }

  /** The hosts have changed since the preflight, and may have taken long, so these steps are checked again. */
  async takeLast(steps: readonly PlannedStep[]): Promise<void> {
    if (steps.length === 0) return;
    try {
      await awaitStorage(steps, this.#start, this.#basis);
      const fleet = await readFleetFor(steps, { ...this.#plan, hosts: [] }, this.#basis);
      await this.take((await checkSteps(steps, fleet, this.#basis.engine)).steps);
    } catch (error) {
      for (const { definition } of steps) this.log.noteFailure(definition, failureOf(error));
    }
  }
}

export async function runWithDefinitions(
  plan: Plan,
  basis: RunBasis,
): Promise<Pick<ApplyResult, "hosts" | "definitions">> {
  const { fleet, steps: first } = await prepare(plan, basis);
  const sender = new DefinitionSender(basis, fleet);
  const run = new DefinitionRun(plan, basis, sender, fleet);
  const { log } = run;

  await run.take(first);
  const isPrepared = log.hasTaken(first.length);
  const hosts = isPrepared
    ? await run.runHosts()
    : plan.hosts.map(({ name }): HostOutcome => ({ name, outcome: "not-attempted", ...whyStopped(basis.settings) }));
  if (isPrepared && hosts.every(({ outcome }) => outcome === "changed")) {
    await run.takeLast(stepsOf(plan).filter((step) => !comesBeforeHosts(step)));
  }

  const { definitions = [] } = plan;
  try {
    if (log.hasWritten) log.verify(fleet, await sender.reread(), basis);
  } catch (error) {
    for (const definition of definitions) log.noteFailure(definition, failureOf(error, "It could not be verified."));
  }
  return {
    hosts,
    definitions: definitions.map((definition) => log.outcomeOf(definition, whyStopped(basis.settings))),
  };
}
