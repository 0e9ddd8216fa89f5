/** The fleet as it would stand partway through a plan: who is in which cluster, and who is up. */

import type { Cluster, CurrentFleet } from "../../model/current.js";
import type { Several } from "../../model/group-by.js";
import type { Problem } from "../../model/problem.js";
import { need, needVolumes } from "../../model/unread.js";
import type { RunningVm } from "../../model/vm.js";
import type { HostDraft } from "../draft.js";
import { endsDeployed } from "../host/hosted-engine.js";
import { isMarked } from "../host/markers.js";
import { migrationsOf } from "../host/workload.js";
import { quorumBreach, setsOf } from "../quorum.js";
import { canRun, groupAlike, nowhereToGo, type Refuge } from "./refuges.js";

const has = ({ steps }: HostDraft, ...kinds: string[]): boolean =>
  steps.some(({ operation }) => kinds.includes(operation.kind));

export const stops = (draft: HostDraft): boolean => has(draft, "deactivate");

/** A host that does not exist yet goes by its name. */
export const keyOf = ({ input }: HostDraft): string => input.current?.id ?? `new ${input.desired.name}`;

/** A host that is up with its activation still marked as owed may be waiting for its bricks. */
export const wasUp = ({ input: { current } }: HostDraft): boolean =>
  current?.status === "up" && !isMarked(current, "activate");

export const endsUp = ({ goal, input }: HostDraft): boolean => (goal ?? input.current?.status) === "up";

/** The Gluster clusters whose pool it leaves or joins, each of which takes a peer that is up. */
export function poolsOf(draft: HostDraft): Cluster[] {
  const { currentCluster, targetCluster } = draft.input;
  // An approval for another cluster is a move too.
  const moves = currentCluster.id !== targetCluster.id && has(draft, "move-host", "approve");
  const leaves = moves || has(draft, "remove-host") ? [currentCluster] : [];
  const joins = moves || has(draft, "add-host") ? [targetCluster] : [];
  return [...new Set([...leaves, ...joins])].filter(({ gluster }) => gluster);
}

export class Availability {
  readonly #members = new Map<string, Set<string>>();
  readonly #up = new Map<string, Set<string>>();
  /** Hosts that the plan brings up, and whose bricks return with them. */
  readonly #revived = new Set<string>();

  /** Hosts that could run a hosted engine. That matters only to a plan that stops a host. */
  readonly #engineHomes: Set<string>;
  /** The engine's VM moves only within this cluster. */
  readonly #engineCluster: string | undefined;
  readonly #stopsHosts: boolean;

  /** Each host that could take VMs if it is up, with the layout that the plan has given it by now. */
  readonly #refuges: Map<string, Refuge>;
  /** The VMs of the hosts that were emptied, in groups of alike ones. Each may now be on any host that can run it. */
  #displaced: readonly Several<RunningVm>[] = [];

  constructor(drafts: readonly HostDraft[], fleet: CurrentFleet) {
    const { hosts, clusters } = fleet;
    this.#refuges = new Map(hosts.map((host) => [host.id, { host }]));
    this.#stopsHosts = drafts.some((draft) => draft.input.current && stops(draft));
    const deployments = this.#stopsHosts ? need(fleet, "deployments") : [];
    this.#engineCluster = deployments.find(({ runsEngine }) => runsEngine)?.clusterId;
    const homes = deployments.filter((one) => (one.ready || one.runsEngine) && this.#canTakeEngine(one.clusterId));
    this.#engineHomes = new Set(homes.map(({ hostId }) => hostId));
    for (const { id } of clusters) {
      this.#members.set(id, new Set());
      this.#up.set(id, new Set());
    }
    for (const { id, clusterId, status } of hosts) {
      this.#members.get(clusterId)?.add(id);
      if (status === "up") this.#up.get(clusterId)?.add(id);
    }
  }

  #canTakeEngine(clusterId: string): boolean {
    return (this.#engineCluster ?? clusterId) === clusterId;
  }

  upPeers(draft: HostDraft, cluster: Cluster): string[] {
    const own = keyOf(draft);
    return [...(this.#up.get(cluster.id) ?? [])].filter((key) => key !== own);
  }

  #hasOthers(sets: ReadonlyMap<string, ReadonlySet<string>>, draft: HostDraft, cluster: Cluster): boolean {
    const keys = sets.get(cluster.id);
    return keys !== undefined && keys.size > Number(keys.has(keyOf(draft)));
  }

  /** The hosts besides this one that could run the engine now. */
  otherEngineHomes(draft: HostDraft): string[] {
    return [...this.#engineHomes].filter((key) => key !== keyOf(draft));
  }

  /** The VMs that the host must hand over if its turn comes now. */
  evicted(draft: HostDraft): Several<RunningVm>[] {
    const { current, currentCluster } = draft.input;
    if (!current || !stops(draft)) return [];
    const mayHaveCome = ([vm]: Several<RunningVm>): boolean =>
      current.status === "up" && vm.clusterId === currentCluster.id && canRun(vm, { host: current }, currentCluster);
    return [...groupAlike(migrationsOf(draft)), ...this.#displaced.filter(mayHaveCome)];
  }

  refugeAt(key: string): Refuge {
    return this.#refuges.get(key) ?? {};
  }

  /** What would stop this host if its turn came now. */
  obstacle(draft: HostDraft): Problem | undefined {
    const { desired, current, currentCluster } = draft.input;
    const hasPeer = (cluster: Cluster): boolean => this.#hasOthers(this.#up, draft, cluster);
    const lonely = poolsOf(draft).find((pool) => this.#hasOthers(this.#members, draft, pool) && !hasPeer(pool));
    if (lonely) {
      const message = `${desired.name} cannot join or leave the Gluster cluster ${lonely.name} while none of its other hosts is up.`;
      return {
        code: "no-gluster-peer",
        path: [draft.action === "remove" ? "state" : "cluster"],
        message,
        hint: "Bring one up first.",
      };
    }
    if (this.#engineHomes.has(keyOf(draft)) && stops(draft) && this.otherEngineHomes(draft).length === 0) {
      const message = `${desired.name} would go down while it is the last host that could run the engine.`;
      return {
        code: "last-engine-host",
        message,
        hint: 'Bring another hosted-engine host up, or give one "hostedEngine: true".',
      };
    }
    const evicted = this.evicted(draft);
    const refuges = evicted.length > 0 ? this.upPeers(draft, currentCluster).map((key) => this.refugeAt(key)) : [];
    const stranded = nowhereToGo(desired.name, evicted, refuges, currentCluster);
    if (stranded) return { ...stranded, path: desired.state ? ["state"] : [] };
    if (current && current.runningVms > 0 && has(draft, "deactivate") && !hasPeer(currentCluster)) {
      const message = `${desired.name} runs VMs, and no other host of cluster ${currentCluster.name} would be up to take them.`;
      return { code: "no-host-for-vms", path: ["state"], message, hint: "Stop the VMs, or bring another host up." };
    }
    if (!current || !draft.interrupts) return undefined;
    const isServing = (hostId: string): boolean => this.#up.get(currentCluster.id)?.has(hostId) ?? false;
    const breach = quorumBreach(current.id, setsOf(current.id, needVolumes(currentCluster)), isServing, this.#revived);
    const hint = "Bring the other bricks back first, or leave this host out with --target.";
    return breach === undefined
      ? undefined
      : { code: "loses-quorum", message: `Without ${desired.name}, ${breach}.`, hint };
  }

  finish(draft: HostDraft): void {
    const { currentCluster, targetCluster } = draft.input;
    const key = keyOf(draft);
    const migrated = migrationsOf(draft);
    if (migrated.length > 0) this.#displaced = groupAlike([...this.#displaced.flat(), ...migrated]);
    this.#refuges.set(key, { host: draft.input.current, layout: draft.layout });
    this.#members.get(currentCluster.id)?.delete(key);
    this.#up.get(currentCluster.id)?.delete(key);
    const isHome = this.#stopsHosts && endsUp(draft) && endsDeployed(draft.input, draft.steps);
    if (!isHome || !this.#canTakeEngine(targetCluster.id)) this.#engineHomes.delete(key);
    else if (has(draft, "activate", "add-host")) this.#engineHomes.add(key);
    if (draft.action === "remove") return;
    this.#members.get(targetCluster.id)?.add(key);
    if (endsUp(draft)) this.#up.get(targetCluster.id)?.add(key);
    if (endsUp(draft) && !wasUp(draft)) this.#revived.add(key);
  }
}
