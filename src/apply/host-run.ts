import type { CurrentHost } from "../model/current.js";
import { HostformError } from "../model/diagnostic.js";
import { MARKERS } from "../model/marker.js";
import type { HostOutcome } from "../model/outcome.js";
import type { HostPlan, Step } from "../model/plan.js";
import { isMarked } from "../plan/host/markers.js";
import { affectsService, changesNetworks, installs, isDisruptive, revealsState } from "../plan/operations.js";
import { troublesSince } from "./events.js";
import type { Gate } from "./gate.js";
import { awaitBricks, breachWithout, readQuorum } from "./gluster.js";
import type { HostProgress } from "./host-progress.js";
import { awaitDeployment, engineStrandedBy, readEngineHomes } from "./hosted-engine.js";
import { LinkFaultError } from "./link-health/check-links.js";
import { goBack, LinkGuard } from "./link-health/link-guard.js";
import type { LiveHost } from "./live-host.js";
import { perform } from "./perform.js";
import { type PlannedHost, staleness } from "./preflight.js";
import { needsRefresh, refresh, refreshBefore } from "./refresh.js";
import { reviseSteps } from "./replan.js";
import { send } from "./send.js";
import type { TagKeeper } from "./tag-keeper.js";
import { reportSurprises, verifyHost, verifyLayout } from "./verify.js";
import { windDown } from "./wind-down.js";

export interface Shared {
  readonly gate: Gate;
  readonly tags: TagKeeper;
  /** The newest event before the run. */
  readonly afterEvent: number | undefined;
}

const STOPPED = "The run stopped before its turn.";

/** Takes one host through its steps. */
export class HostRun {
  readonly plan: HostPlan;
  readonly #host: LiveHost;
  readonly #shared: Shared;
  readonly #clusters: readonly string[];
  readonly #wasServing: boolean;
  /** An earlier run took it out of service, and did not see it back. */
  readonly #isReturning: boolean;
  readonly #trail: HostProgress;
  readonly #wire: LinkGuard;
  /** Undefined stands for a step that has turned out needless. */
  readonly #steps: (Step | undefined)[];
  /** The host before the first step. */
  #before: CurrentHost | undefined;
  #inGate = false;
  #cleared = false;
  #bricksAwaited = false;
  /** It has waited, for its turn or for maintenance, since its networks were read. */
  #hasWaited = false;
  #hasBadWire = false;
  #doing = "";

  constructor({ plan, host, revised }: PlannedHost, shared: Shared) {
    this.plan = plan;
    this.#host = host;
    this.#shared = shared;
    this.#clusters = [host.cluster.name, host.destination.name];
    this.#isReturning = isMarked(host.current, "activate");
    this.#wasServing = host.current?.status === "up" && !this.#isReturning;
    this.#steps = [...(revised ?? plan.steps)];
    // Whoever got ahead of the plan may not have saved.
    const unsaved = isMarked(host.current, "unsaved") || revised !== undefined;
    this.#trail = { wrote: false, deactivated: false, unsaved, touched: new Set() };
    this.#wire = new LinkGuard(plan, host);
  }

  /** Takes its place at the gate now, unless a long and harmless wait comes before anything disruptive. */
  tryStart(): boolean {
    const first = this.plan.steps.find(
      ({ operation }) => isDisruptive(operation) || installs(operation) || operation.kind === "wait",
    );
    if (!first || !isDisruptive(first.operation)) return true;
    this.#inGate = this.#shared.gate.tryEnter(this.#clusters, this.#isReturning);
    return this.#inGate;
  }

  /** Waits for a place at the gate, and then until Gluster and a hosted engine can do without this host. */
  async #clear(): Promise<void> {
    const { gate } = this.#shared;
    const host = this.#host;
    this.#inGate ||= await gate.enter(this.#clusters, this.#isReturning);
    if (!this.#inGate) throw new HostformError({ message: STOPPED });
    while (this.plan.interrupts && host.current && !this.#cleared) {
      const passages = gate.passages;
      const homes = await readEngineHomes(host, this.plan);
      const reading = await readQuorum(host);
      if (passages !== gate.passages && reading.sets.length + homes.length > 0) continue;
      const breach = breachWithout(host, reading, gate.leaving) ?? engineStrandedBy(host, homes, gate.leaving);
      if (!breach) break;
      if (gate.leaving.size === 0) throw new HostformError({ message: breach });
      if (gate.closed) throw new HostformError({ message: STOPPED });
      host.progress("waiting for other hosts, to keep quorum");
      await gate.nextChange();
    }
    if (this.plan.interrupts && this.plan.id !== null) gate.leaving.add(this.plan.id);
    this.#cleared = true;
  }

  async #checkFresh(): Promise<void> {
    await this.#host.rereadAll();
    const isOld = this.#shared.gate.passages > 0 || this.#host.refreshState === "unasked";
    if (isOld && this.#host.current && needsRefresh(this.plan)) await refreshBefore(this.plan, this.#host);
    this.#before = this.#host.current;
    const moved = await staleness(this.plan, this.#host);
    if (moved.length > 0)
      throw new HostformError({ message: `It changed during the run: ${moved.join("; ")}.`, hint: "Plan again." });
  }

  async #recheckNetworks(): Promise<void> {
    const { layout } = this.#host;
    await this.#host.rereadAll();
    if (needsRefresh(this.plan)) await refresh(this.#host);
    this.#host.checkUndisturbed(layout);
    this.#hasWaited = false;
  }

  async #awaitBricks(): Promise<void> {
    if (this.#bricksAwaited) return;
    await awaitBricks(this.#host, this.#wasServing);
    this.#bricksAwaited = true;
  }

  /** False when there was nothing to send. */
  async #take(step: Step, index: number): Promise<boolean> {
    const { operation } = step;
    const [host, { tags }] = [this.#host, this.#shared];
    if ("tag" in operation) {
      // Until its bricks are back, a host is not what it was.
      if (operation.kind === "unassign-tag" && operation.tag === MARKERS.activate) await this.#awaitBricks();
      this.#trail.wrote = true;
      return tags.perform(operation, host);
    }
    if (operation.kind === "save-networks") verifyLayout(this.plan, host, tags);
    if (this.#hasWaited && changesNetworks(operation)) await this.#recheckNetworks();
    if (changesNetworks(operation)) await this.#wire.arm(this.plan.steps.slice(index), tags);
    this.#hasWaited ||= operation.kind === "deactivate";
    await perform(step, host, this.plan, this.#trail, tags);
    return true;
  }

  /** A call that was to save by itself has failed but landed, or was needless, so the plan has no step for this save. */
  async #saveIfOwed(from: number): Promise<void> {
    const [host, { tags }] = [this.#host, this.#shared];
    const isPlanned = this.#steps
      .slice(from)
      .some((step) => step && (changesNetworks(step.operation) || step.operation.kind === "save-networks"));
    if (isPlanned || !host.current) return;
    if (this.#trail.unsaved) {
      this.#trail.wrote = true;
      await tags.mark(host, "unsaved");
      verifyLayout(this.plan, host, tags);
      await send({ kind: "save-networks" }, host);
      this.#trail.unsaved = false;
    }
    await tags.perform({ kind: "unassign-tag", tag: MARKERS.unsaved }, host);
  }

  async #takeSteps(): Promise<void> {
    const [host, steps] = [this.#host, this.#steps];
    const { onEvent } = host.run.settings;
    for (const [index, planned] of this.plan.steps.entries()) {
      const step = steps[index];
      const event = { host: host.name, index, step: step ?? planned };
      // The marker that announces a disruptive step waits with it.
      const next = steps.slice(index).find((one) => one && !("tag" in one.operation));
      if (step && next && isDisruptive(next.operation) && !this.#cleared) {
        await this.#clear();
        this.#hasWaited = true;
      }
      this.#doing = `Step ${index + 1} (${planned.reason}) failed. `;
      if (step) onEvent({ type: "step-started", ...event });
      const wasSent = step !== undefined && (await this.#take(step, index));
      if (changesNetworks(planned.operation)) await this.#saveIfOwed(index + 1);
      onEvent({ type: wasSent ? "step-finished" : "step-skipped", ...event });
      this.#doing = "";
      const remaining = this.plan.steps.slice(index + 1);
      await this.#wire.checkAfter(planned, remaining);
      const looksAgain = step && (revealsState(step.operation) || steps[index + 1]?.tentative);
      if (!looksAgain || remaining.length === 0) continue;
      await host.rereadAll();
      steps.splice(index + 1, Infinity, ...reviseSteps(this.plan, host, this.#shared.tags, remaining));
    }
  }

  /** Once only, since it warns. */
  #lostUnseen(): string | undefined {
    const before = this.#before;
    this.#before = undefined;
    return reportSurprises(this.plan, before, this.#host);
  }

  async #work(): Promise<void> {
    const host = this.#host;
    if (this.#inGate) await this.#clear();
    await this.#checkFresh();
    if (host.run.settings.signal.aborted) throw new HostformError({ message: STOPPED });
    await this.#takeSteps();
    if (this.plan.steps.some(({ operation }) => affectsService(operation))) await this.#awaitBricks();
    await awaitDeployment(host, this.plan);
    if (host.current) await host.rereadAll();
    verifyHost(this.plan, host, this.#shared.tags, this.#trail);
    const lost = this.#lostUnseen();
    if (lost) throw new HostformError({ message: lost, hint: "Declare it to get it back." });
  }

  /** How the host is left after a failure, in sentences. */
  async #tidyUp(cause: HostformError): Promise<(string | undefined)[]> {
    const [host, { fallback }] = [this.#host, this.#wire];
    const back = cause instanceof LinkFaultError && fallback ? await goBack(host, fallback) : undefined;
    if (!this.#trail.wrote && !back?.said) return ["Nothing was written to it."];
    if (back?.isBack) return [back.said];
    const left = await windDown(host, this.#trail, this.#shared.tags, cause.message === STOPPED ? undefined : cause);
    return [back?.said, left, this.#lostUnseen()];
  }

  async #fail(error: HostformError): Promise<HostOutcome> {
    const { name } = this.plan;
    const [host, { gate, afterEvent }] = [this.#host, this.#shared];
    if (error.message === STOPPED && !this.#trail.wrote) return { name, outcome: "not-attempted", reason: STOPPED };
    if (!host.run.settings.keepGoing) gate.close();

    const cause = await this.#wire.causeOf(error);
    // The next host would most likely be cut off in the same way.
    this.#hasBadWire = cause instanceof LinkFaultError;
    if (this.#hasBadWire) gate.close();
    const reason = this.#doing + cause.message;
    const state = await this.#tidyUp(cause);
    return {
      name,
      outcome: "failed",
      reason,
      leftAs: state.filter(Boolean).join(" "),
      events: await troublesSince(host, afterEvent),
    };
  }

  async #attempt(): Promise<HostOutcome> {
    try {
      await this.#work();
      return { name: this.plan.name, outcome: "changed" };
    } catch (error) {
      if (!(error instanceof HostformError)) throw error;
      return this.#fail(error);
    }
  }

  #giveUpPlace(isChanged: boolean): void {
    const { gate } = this.#shared;
    const isLost = !isChanged && this.#host.current?.status !== "up";
    const passage = isChanged ? "healthy" : isLost && this.#wasServing ? "stranded" : "failed";
    if (this.#inGate) gate.leave(this.#clusters, this.plan.id ?? undefined, passage);
    if (this.#isReturning) gate.endReturn(this.#clusters, isLost);
  }

  async finish(): Promise<HostOutcome> {
    const { name } = this.plan;
    const { onEvent } = this.#host.run.settings;
    let outcome: HostOutcome | undefined;
    if (this.#isReturning) this.#shared.gate.beginReturn(this.#clusters);
    try {
      onEvent({ type: "host-started", host: name });
      outcome = await this.#attempt();
      await this.#wire.end(outcome.outcome === "changed" || this.#hasBadWire);
      onEvent({ type: "host-finished", host: name, outcome });
      return outcome;
    } finally {
      this.#giveUpPlace(outcome?.outcome === "changed");
    }
  }
}
