/** One host's place at the gate, which it holds from before its first disruptive step until it is verified. */
import { HostformError } from "../model/diagnostic.js";
import type { HostPlan } from "../model/plan.js";
import type { RunningVm } from "../model/vm.js";
import { installs, isDisruptive, isMarked } from "../plan/index.js";
import type { Gate } from "./gate.js";
import { quorumLoss, readQuorum } from "./gluster.js";
import { engineLoss, readEngineHomes } from "./hosted-engine.js";
import type { LiveHost } from "./live-host.js";
import { crowding, readDropouts } from "./others-at-work.js";
import { checkVms, readOwnVms, strandedVms } from "./vm-guard.js";

/** Nothing is wrong with the host: the run has stopped before the host could go on. */
export class RunStoppedError extends HostformError {
  constructor() {
    super({ code: "run-stopped", message: "The run stopped before its turn." });
  }
}

export class RolloutSlot {
  /** The host was in service when the run began. */
  readonly wasServing: boolean;
  readonly #plan: HostPlan;
  readonly #host: LiveHost;
  readonly #gate: Gate;
  readonly #clusters: readonly string[];
  /** An earlier run took the host out of service, and did not see it back. */
  readonly #isReturning: boolean;
  /** A host that is inside counts against `maxUnavailable`. One that is cleared may go down. */
  state: "outside" | "inside" | "cleared" = "outside";

  constructor(plan: HostPlan, host: LiveHost, gate: Gate) {
    this.#plan = plan;
    this.#host = host;
    this.#gate = gate;
    this.#clusters = [host.cluster.name, host.destination.name];
    this.#isReturning = isMarked(host.current, "activate");
    this.wasServing = host.current?.status === "up" && !this.#isReturning;
  }

  /** The host enters the gate as it starts, unless a long and harmless wait comes before anything disruptive. */
  tryStart(): boolean {
    const first = this.#plan.steps.find(
      ({ operation }) => isDisruptive(operation) || installs(operation) || operation.kind === "wait",
    );
    if (first && isDisruptive(first.operation)) {
      if (!this.#gate.tryEnter(this.#clusters, this.#isReturning)) return false;
      this.state = "inside";
    }
    if (this.#isReturning) this.#gate.beginReturn(this.#clusters);
    return true;
  }

  /** Waits for a place at the gate, and then until the cluster can do without this host. */
  async awaitClearance(): Promise<void> {
    const gate = this.#gate;
    const host = this.#host;
    if (this.state === "outside" && !(await gate.enter(this.#clusters, this.#isReturning))) throw new RunStoppedError();
    this.state = "inside";
    // A host that is rolled back is as good as down already, so nothing holds it up.
    if (host.current && host.run.purpose !== "rollback") await checkVms(this.#plan, host, await this.#awaitSpared());
    this.state = "cleared";
  }

  /** Waits until Gluster, a hosted engine, the host's VMs and others at work all let it go. Gives those VMs. */
  async #awaitSpared(): Promise<readonly RunningVm[]> {
    const gate = this.#gate;
    const host = this.#host;
    const plan = this.#plan;
    for (;;) {
      const { departures } = gate;
      const homes = plan.interrupts ? await readEngineHomes(host, plan) : [];
      const dropouts = this.#isReturning ? [] : await readDropouts(host, gate);
      const reading = plan.interrupts ? await readQuorum(host) : { sets: [], peers: [] };
      const vms = plan.interrupts ? await readOwnVms(plan, host) : [];
      const leaving = new Set(gate.leaving);
      const stranded = await strandedVms(plan, host, vms, leaving);
      const restsOnOthers = reading.sets.length + homes.length + vms.length > 0;
      const hasMoved = departures !== gate.departures || gate.leaving.size !== leaving.size;
      if (restsOnOthers && hasMoved) continue;
      const loss = plan.interrupts
        ? (quorumLoss(host, reading, leaving) ??
          engineLoss(host, homes, leaving) ??
          stranded ??
          crowding(host, dropouts, gate))
        : undefined;
      if (!loss) {
        gate.inService.delete(host.existing().id);
        if (plan.interrupts && plan.id !== null) gate.letGoDown(plan.id, host.cluster);
        return vms;
      }
      if (gate.leaving.size === 0) throw new HostformError(loss);
      if (gate.closed) throw new RunStoppedError();
      host.progress(
        `waiting for other hosts, to keep ${loss.code === "loses-quorum" ? "quorum" : "enough of them up"}`,
      );
      await gate.nextChange();
    }
  }

  release(isChanged: boolean): void {
    const { current } = this.#host;
    if (current?.status === "up") this.#gate.inService.add(current.id);
    const isLost = !isChanged && current?.status !== "up";
    const result = isChanged ? "healthy" : isLost && this.wasServing ? "stranded" : "failed";
    if (this.state !== "outside") this.#gate.leave(this.#clusters, this.#plan.id, result);
    if (this.#isReturning) this.#gate.endReturn(this.#clusters, isLost);
  }
}
