/** One host's place at the gate, which it holds from before its first disruptive step until it is verified. */
import { HostformError } from "../model/diagnostic.js";
import type { HostPlan } from "../model/plan.js";
import { installs, isDisruptive, isMarked } from "../plan/index.js";
import type { Gate } from "./gate.js";
import { quorumLoss, readQuorum } from "./gluster.js";
import { engineLoss, readEngineHomes } from "./hosted-engine.js";
import type { LiveHost } from "./live-host.js";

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

  /** Waits for a place at the gate, and then until Gluster and a hosted engine can do without this host. */
  async awaitClearance(): Promise<void> {
    const gate = this.#gate;
    const host = this.#host;
    const plan = this.#plan;
    if (this.state === "outside" && !(await gate.enter(this.#clusters, this.#isReturning))) throw new RunStoppedError();
    this.state = "inside";
    // A host that is rolled back is as good as down already, so quorum does not hold it up.
    const interrupts = plan.interrupts && host.run.purpose !== "rollback";
    while (interrupts && host.current) {
      const { departures } = gate;
      const homes = await readEngineHomes(host, plan);
      const reading = await readQuorum(host);
      if (departures !== gate.departures && reading.sets.length + homes.length > 0) continue;
      const loss = quorumLoss(host, reading, gate.leaving) ?? engineLoss(host, homes, gate.leaving);
      if (!loss) break;
      if (gate.leaving.size === 0) throw new HostformError(loss);
      if (gate.closed) throw new RunStoppedError();
      host.progress("waiting for other hosts, to keep quorum");
      await gate.nextChange();
    }
    if (interrupts && plan.id !== null) gate.leaving.add(plan.id);
    this.state = "cleared";
  }

  release(isChanged: boolean): void {
    const isLost = !isChanged && this.#host.current?.status !== "up";
    const result = isChanged ? "healthy" : isLost && this.wasServing ? "stranded" : "failed";
    if (this.state !== "outside") this.#gate.leave(this.#clusters, this.#plan.id, result);
    if (this.#isReturning) this.#gate.endReturn(this.#clusters, isLost);
  }
}
