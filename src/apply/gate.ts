import type { Plan } from "../model/plan.js";

interface ClusterGate {
  readonly limit: number;
  /** One host has come through well; until then each goes alone. */
  proven: boolean;
  working: number;
  /** Hosts that failed and were left out of service. They keep their place. */
  stranded: number;
  /** Hosts that an earlier run left out of service, and that this one is bringing back. They keep their place too. */
  returning: number;
}

export type GateResult = "healthy" | "failed" | "stranded";

/** Bounds, per cluster, the hosts that are in a disruptive step at once. */
export class Gate {
  /** The ids of hosts that have been cleared to go down, and are not back yet. */
  readonly leaving = new Set<string>();
  /** Counts the hosts that have left the gate, so that a reading taken meanwhile can be known as old. */
  passages = 0;
  /** No further host may start. */
  closed = false;
  readonly #clusters: ReadonlyMap<string, ClusterGate>;
  #waiters: (() => void)[] = [];

  /** `parked` has the cluster of each host that another run has left out of service. */
  constructor(rollout: Plan["rollout"], parked: readonly string[] = []) {
    this.#clusters = new Map(
      rollout.map(({ cluster, maxUnavailable }) => {
        const stranded = parked.filter((one) => one === cluster).length;
        return [cluster, { limit: maxUnavailable, proven: false, working: 0, stranded, returning: 0 }];
      }),
    );
  }

  #gatesOf(clusters: readonly string[]): ClusterGate[] {
    return [...new Set(clusters)].flatMap((name) => this.#clusters.get(name) ?? []);
  }

  /** Hosts that are returning do not wait for each other, or none of them would ever start. */
  tryEnter(clusters: readonly string[], isReturning: boolean): boolean {
    const gates = this.#gatesOf(clusters);
    const hasRoom = ({ limit, proven, working, stranded, returning }: ClusterGate): boolean =>
      working + stranded + (isReturning ? 0 : returning) < limit && (proven || working === 0);
    if (this.closed || !gates.every(hasRoom)) return false;
    for (const gate of gates) gate.working++;
    return true;
  }

  /** False when no turn will come. */
  async enter(clusters: readonly string[], isReturning: boolean): Promise<boolean> {
    const isIdle = ({ working, returning }: ClusterGate): boolean => working === 0 && (isReturning || returning === 0);
    while (!this.tryEnter(clusters, isReturning)) {
      if (this.closed || this.#gatesOf(clusters).every(isIdle)) return false;
      await this.nextChange();
    }
    return true;
  }

  beginReturn(clusters: readonly string[]): void {
    for (const gate of this.#gatesOf(clusters)) gate.returning++;
  }

  endReturn(clusters: readonly string[], isStranded: boolean): void {
    for (const gate of this.#gatesOf(clusters)) {
      gate.returning--;
      if (isStranded) gate.stranded++;
    }
    this.wake();
  }

  leave(clusters: readonly string[], hostId: string | undefined, passage: GateResult): void {
    for (const gate of this.#gatesOf(clusters)) {
      gate.working--;
      gate.proven ||= passage === "healthy";
      if (passage === "stranded") gate.stranded++;
    }
    if (hostId !== undefined) this.leaving.delete(hostId);
    this.passages++;
    this.wake();
  }

  close(): void {
    this.closed = true;
    this.wake();
  }

  wake(): void {
    const waiters = this.#waiters;
    this.#waiters = [];
    for (const resume of waiters) resume();
  }

  nextChange(): Promise<void> {
    return new Promise((resume) => this.#waiters.push(resume));
  }
}
