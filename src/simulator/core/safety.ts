import { brickSets, quorumOf, volumesOn } from "./gluster.js";
import type { Host } from "./model.js";

/** A moment at which a replica or disperse set fell, or fell further, below quorum. */
export interface QuorumLoss {
  readonly cluster: string;
  readonly volume: string;
  /** Counted from 0, in brick order. */
  readonly set: number;
  readonly needed: number;
  readonly up: number;
  readonly hostsDown: readonly string[];
}

/** What the simulator saw of a rollout, whatever the client believes. */
export interface SafetyRecord {
  /** Per cluster, the most hosts that were in a disruptive step at once. */
  readonly peakDisrupted: Readonly<Record<string, number>>;
  readonly quorumLosses: readonly QuorumLoss[];
  /** The hosts that a change cut off from the engine without a rollback. */
  readonly managementLost: readonly string[];
}

export class SafetyMonitor {
  /** A host counts against the cluster in which its disruption began. */
  private readonly disrupted = new Map<Host, string>();
  private readonly current = new Map<string, number>();
  readonly peaks = new Map<string, number>();
  readonly quorumLosses: QuorumLoss[] = [];
  readonly managementLost = new Set<string>();

  /** Returns false if the host was already counted. */
  begin(host: Host): boolean {
    if (this.disrupted.has(host)) return false;
    const cluster = host.cluster.name;
    const count = (this.current.get(cluster) ?? 0) + 1;
    this.disrupted.set(host, cluster);
    this.current.set(cluster, count);
    this.peaks.set(cluster, Math.max(count, this.peaks.get(cluster) ?? 0));
    return true;
  }

  end(host: Host): void {
    const cluster = this.disrupted.get(host);
    if (cluster === undefined) return;
    this.disrupted.delete(host);
    this.current.set(cluster, (this.current.get(cluster) ?? 1) - 1);
  }

  endIfRecovered(host: Host): void {
    if (host.status === "up" && host.bricksUp && !host.networkLocked) this.end(host);
  }

  bricksWentDown(host: Host): void {
    for (const volume of volumesOn(host).filter(({ started }) => started)) {
      const needed = quorumOf(volume);
      brickSets(volume).forEach((bricks, set) => {
        const down = bricks.map((brick) => brick.host).filter(({ bricksUp }) => !bricksUp);
        const up = bricks.length - down.length;
        if (up >= needed || !down.includes(host)) return;
        const hostsDown = down.map(({ name }) => name);
        this.quorumLosses.push({ cluster: host.cluster.name, volume: volume.name, set, needed, up, hostsDown });
      });
    }
  }
}
