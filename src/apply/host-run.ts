import { EngineError } from "../engine/engine-error.js";
import { HostformError } from "../model/diagnostic.js";
import { MARKERS } from "../model/marker.js";
import type { HostOutcome } from "../model/outcome.js";
import type { HostPlan, Step } from "../model/plan.js";
import { isMarked } from "../plan/host/markers.js";
import { affectsService, changesNetworks, installs, isDisruptive, revealsState } from "../plan/operations.js";
import { troublesSince } from "./events.js";
import type { Gate } from "./gate.js";
import { awaitBricks, breachWithout, readQuorum } from "./gluster.js";
import type { LiveHost } from "./live-host.js";
import { perform, type Trail } from "./perform.js";
import { type PlannedHost, staleness } from "./preflight.js";
import { reviseSteps, verifyHost, verifyLayout } from "./replan.js";
import type { TagKeeper } from "./tag-keeper.js";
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
  readonly #trail: Trail;
  #inGate = false;
  #cleared = false;
  #bricksAwaited = false;
  /** It has waited, for its turn or for maintenance, since its networks were read. */
  #hasWaited = false;
  #doing = "";

  constructor({ plan, host }: PlannedHost, shared: Shared) {
    this.plan = plan;
    this.#host = host;
    this.#shared = shared;
    this.#clusters = [host.cluster.name, host.destination.name];
    this.#wasServing = host.current?.status === "up" && !isMarked(host.current, "activate");
    this.#trail = { wrote: false, deactivated: false, unsaved: isMarked(host.current, "unsaved") };
  }

  /** Takes its place at the gate now, unless a long and harmless wait comes before anything disruptive. */
  tryStart(): boolean {
    const first = this.plan.steps.find(
      ({ operation }) => isDisruptive(operation) || installs(operation) || operation.kind === "wait",
    );
    if (!first || !isDisruptive(first.operation)) return true;
    this.#inGate = this.#shared.gate.tryEnter(this.#clusters);
    return this.#inGate;
  }

  /** Waits for a place at the gate, and then until Gluster can do without this host. */
  async #clear(): Promise<void> {
    const { gate } = this.#shared;
    const host = this.#host;
    this.#inGate ||= await gate.enter(this.#clusters);
    if (!this.#inGate) throw new HostformError({ message: STOPPED });
    while (this.plan.interrupts && host.current && !this.#cleared) {
      const passages = gate.passages;
      const reading = await readQuorum(host);
      if (passages !== gate.passages && reading.sets.length > 0) continue;
      const breach = breachWithout(host, reading, gate.leaving);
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
    const moved = await staleness(this.plan, this.#host);
    if (moved.length > 0)
      throw new HostformError({ message: `It changed during the run: ${moved.join("; ")}.`, hint: "Plan again." });
  }

  async #recheckNetworks(): Promise<void> {
    const { layout } = this.#host;
    await this.#host.rereadAll();
    this.#host.checkUndisturbed(layout);
    this.#hasWaited = false;
  }

  async #awaitBricks(): Promise<void> {
    if (this.#bricksAwaited) return;
    await awaitBricks(this.#host, this.#wasServing);
    this.#bricksAwaited = true;
  }

  /** False when there was nothing to send. */
  async #take(step: Step): Promise<boolean> {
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
    this.#hasWaited ||= operation.kind === "deactivate";
    try {
      await perform(step, host, this.plan, this.#trail);
    } catch (error) {
      const isInDoubt = error instanceof EngineError && ["unknown-outcome", "unavailable"].includes(error.failure);
      const savesItself = operation.kind === "set-networks" && operation.save;
      this.#trail.unsaved ||= isInDoubt && changesNetworks(operation) && !savesItself;
      throw error;
    }
    return true;
  }

  async #work(): Promise<void> {
    const [host, { tags }] = [this.#host, this.#shared];
    const { onEvent, allow, signal } = host.run.settings;
    if (this.#inGate) await this.#clear();
    await this.#checkFresh();
    if (signal.aborted) throw new HostformError({ message: STOPPED });
    const steps: (Step | undefined)[] = [...this.plan.steps];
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
      onEvent({ type: step && (await this.#take(step)) ? "step-finished" : "step-skipped", ...event });
      this.#doing = "";
      if (!step || !revealsState(step.operation) || index === steps.length - 1) continue;
      await host.rereadAll();
      const remainder = { steps: this.plan.steps.slice(index + 1), allowed: allow };
      steps.splice(index + 1, Infinity, ...reviseSteps(this.plan, host, tags, remainder));
    }
    if (this.plan.steps.some(({ operation }) => affectsService(operation))) await this.#awaitBricks();
    if (host.current) await host.rereadAll();
    verifyHost(this.plan, host, tags);
  }

  async #fail(error: HostformError): Promise<HostOutcome> {
    const { name } = this.plan;
    const [host, { gate, tags, afterEvent }] = [this.#host, this.#shared];
    if (error.message === STOPPED && !this.#trail.wrote) return { name, outcome: "not-attempted", reason: STOPPED };
    if (!host.run.settings.keepGoing) gate.close();
    const reason = this.#doing + error.message;
    const leftAs = this.#trail.wrote ? await windDown(host, this.#trail, tags) : "Nothing was written to it.";
    return { name, outcome: "failed", reason, leftAs, events: await troublesSince(host, afterEvent) };
  }

  async finish(): Promise<HostOutcome> {
    const { name, id } = this.plan;
    const { onEvent } = this.#host.run.settings;
    let outcome: HostOutcome | undefined;
    try {
      onEvent({ type: "host-started", host: name });
      await this.#work();
      outcome = { name, outcome: "changed" };
    } catch (error) {
      if (!(error instanceof HostformError)) throw error;
      outcome = await this.#fail(error);
    } finally {
      const isLost = this.#wasServing && this.#host.current?.status !== "up";
      const passage = outcome?.outcome === "changed" ? "healthy" : isLost ? "stranded" : "failed";
      if (this.#inGate) this.#shared.gate.leave(this.#clusters, id ?? undefined, passage);
    }
    onEvent({ type: "host-finished", host: name, outcome });
    return outcome;
  }
}
