import type { Cluster } from "../model/current.js";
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

type GateResult = "healthy" | "failed" | "stranded";

/** Bounds, per cluster, the hosts that are in a disruptive step at once. */
export class Gate {
  /** The ids of hosts that have been cleared to go down, and are not back yet. */
  readonly leaving = new Set<string>();
  /** The ids of hosts that were up when the run last knew of them, and that it is not working on. */
  readonly inService = new Set<string>();
  /** Counts the hosts that have left the gate, so that a reading taken meanwhile can be known as old. */
  departures = 0;
  /** No further host may start. */
  closed = false;
  readonly #clusters: ReadonlyMap<string, ClusterGate>;
  /** The cluster of each host that is leaving. */
  readonly #leftFrom = new Map<string, string>();
  #waiters: (() => void)[] = [];

  constructor(rollout: Plan["rollout"]) {
    this.#clusters = new Map(
      rollout.map(({ cluster, maxUnavailable: limit }) => [
        cluster,
        { limit, proven: false, working: 0, stranded: 0, returning: 0 },
      ]),
    );
  }

  /** `clusters` has the cluster of each host that is left out of service. */
  setStranded(clusters: readonly string[]): void {
    for (const [name, gate] of this.#clusters) gate.stranded = clusters.filter((one) => one === name).length;
  }

  #gatesOf(clusters: readonly string[]): ClusterGate[] {
    return [...new Set(clusters)].flatMap((name) => this.#clusters.get(name) ?? []);
  }

  /** Hosts that are returning do not wait for each other, or none of them would ever start. */
  hasRoom(clusters: readonly string[], isReturning = false): boolean {
    return this.#gatesOf(clusters).every(
      ({ limit, proven, working, stranded, returning }) =>
        working + stranded + (isReturning ? 0 : returning) < limit && (proven || working === 0),
    );
  }

  tryEnter(clusters: readonly string[], isReturning = false): boolean {
    if (this.closed || !this.hasRoom(clusters, isReturning)) return false;
    for (const gate of this.#gatesOf(clusters)) gate.working++;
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

  /** How many more hosts of the cluster may go down, as far as this run has taken any. */
  roomIn({ name }: Cluster): number {
    const gate = this.#clusters.get(name);
    const leaving = [...this.leaving].filter((id) => this.#leftFrom.get(id) === name).length;
    return gate ? gate.limit - gate.stranded - leaving : Infinity;
  }

  letGoDown(hostId: string, { name }: Cluster): void {
    this.leaving.add(hostId);
    this.#leftFrom.set(hostId, name);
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

  leave(clusters: readonly string[], hostId: string | null, result: GateResult): void {
    for (const gate of this.#gatesOf(clusters)) {
      gate.working--;
      gate.proven ||= result === "healthy";
      if (result === "stranded") gate.stranded++;
    }
    if (hostId !== null) this.leaving.delete(hostId);
    this.departures++;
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
