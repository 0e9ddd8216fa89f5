/** One host's run, in phases: wait for its turn, check that its plan still holds, take the steps, verify, and tidy up. */
import type { CurrentHost } from "../model/current.js";
import type { HostformError } from "../model/diagnostic.js";
import type { HostOutcome } from "../model/outcome.js";
import { isMarked } from "../plan/index.js";
import { troublesSince } from "./events.js";
import { expected, failureOf, problem } from "./failure.js";
import type { Gate } from "./gate.js";
import type { HostWork } from "./host-work.js";
import { awaitDeployment } from "./hosted-engine.js";
import { LinkFaultError } from "./link-health/check-links.js";
import { LinkGuard } from "./link-health/link-guard.js";
import { type PlannedHost, staleness } from "./preflight.js";
import { needsRefresh, refreshBefore } from "./refresh.js";
import { RolloutSlot, RunStoppedError } from "./rollout-slot.js";
import type { TagKeeper } from "./tag-keeper.js";
import { StepError, takeSteps } from "./take-steps.js";
import { reportSurprises, verifyHost } from "./verify.js";
import { windDown } from "./wind-down.js";

interface Shared {
  readonly gate: Gate;
  readonly tags: TagKeeper;
  /** The newest event before the run. */
  readonly afterEvent: number | undefined;
}

export class HostRun {
  readonly slot: RolloutSlot;
  readonly #work: HostWork;
  readonly #revised: PlannedHost["revised"];
  readonly #shared: Shared;
  readonly #links: LinkGuard;

  constructor({ plan, host, revised }: PlannedHost, shared: Shared) {
    // Whoever got ahead of the plan may not have saved.
    const unsaved = isMarked(host.current, "unsaved") || revised !== undefined;
    const progress = { wrote: false, deactivated: false, unsaved, touched: new Set<string>() };
    this.#work = { plan, host, tags: shared.tags, progress };
    this.#revised = revised;
    this.#shared = shared;
    this.slot = new RolloutSlot(plan, host, shared.gate);
    this.#links = new LinkGuard(this.#work);
  }

  async run(): Promise<HostOutcome> {
    const { plan, host, progress } = this.#work;
    const { name, run } = host;
    let outcome: HostOutcome | undefined;
    try {
      run.settings.onEvent({ type: "host-started", host: name });
      outcome = await this.#runPhases();
      if (progress.wrote) await run.changeLog?.add(run, plan, outcome, host.current?.id);
      run.settings.onEvent({ type: "host-finished", host: name, outcome });
      return outcome;
    } finally {
      this.slot.release(outcome?.outcome === "changed");
    }
  }

  async #runPhases(): Promise<HostOutcome> {
    const { plan, host } = this.#work;
    let before: CurrentHost | undefined;
    try {
      if (this.slot.state === "inside") await this.slot.awaitClearance();
      before = await this.#checkFresh();
      await takeSteps(this.#work, this.#revised ?? plan.steps, this.slot, this.#links);
      await this.#links.finish();
      await awaitDeployment(host, plan);
      await verifyHost(this.#work);
    } catch (error) {
      return error instanceof StepError
        ? this.#fail(error.cause, before, error.context)
        : this.#fail(expected(error), before);
    }
    const lost = reportSurprises(this.#work, before);
    if (lost) return this.#fail(problem("unplanned-loss", lost, "Declare it to get it back."));
    return { name: plan.name, outcome: "changed" };
  }

  /** Gives the host as it is before its first step. */
  async #checkFresh(): Promise<CurrentHost | undefined> {
    const { plan, host } = this.#work;
    await host.rereadAll();
    const isOld = this.#shared.gate.departures > 0 || host.refreshState === "unasked";
    if (isOld && host.current && needsRefresh(plan)) await refreshBefore(plan, host);
    const stale = await staleness(plan, host);
    if (stale.length > 0) throw problem("stale-plan", `It changed during the run: ${stale.join("; ")}.`, "Plan again.");
    if (host.run.settings.signal.aborted) throw new RunStoppedError();
    return host.current;
  }

  /** With `before`, the outcome also says what the host has lost since then. */
  async #fail(error: HostformError, before?: CurrentHost, context?: string): Promise<HostOutcome> {
    const { host, progress } = this.#work;
    const { gate, afterEvent } = this.#shared;
    if (error instanceof RunStoppedError && !progress.wrote)
      return { name: host.name, outcome: "not-attempted", ...failureOf(error) };
    if (!host.run.settings.keepGoing) gate.close();
    const cause = await this.#links.causeOf(error);
    // The next host would most likely be cut off in the same way.
    if (cause instanceof LinkFaultError) gate.close();
    const leftAs = [await this.#tidyUp(cause, before), await this.#links.afterFailure()];
    return {
      name: host.name,
      outcome: "failed",
      ...failureOf(cause, context),
      leftAs: leftAs.filter(Boolean).join(" "),
      events: await troublesSince(host, afterEvent),
    };
  }

  /** Says how the host is left. */
  async #tidyUp(cause: HostformError, before: CurrentHost | undefined): Promise<string> {
    const rollback = cause instanceof LinkFaultError ? await this.#links.rollBack() : undefined;
    if (rollback?.isBack) return rollback.leftAs;
    if (!rollback && !this.#work.progress.wrote) return "Nothing was written to it.";
    const left = await windDown(this.#work, cause);
    return [rollback?.leftAs, left, reportSurprises(this.#work, before)].filter(Boolean).join(" ");
  }
}
