/** Turns the differences of hosts into keys. What cannot become a key is given a reason. */
import type { Value } from "../config/checks/check-data.js";
import { ABSENT } from "../config/schema/file-format.js";
import { NOT_INSTALLED } from "../import/fleet-file.js";
import { AGENTS_PATH, hostKey } from "../import/host-keys.js";
import { distinctKeys, isKey, type Key, NO_KEY, type Obstacle, startsWith } from "../import/keys.js";
import type { CurrentFleet, CurrentHost } from "../model/current.js";
import type { HostState } from "../model/host-state.js";
import { isTransitional } from "../model/host-status.js";
import type { Change } from "../model/plan.js";
import { clusterFinder, holdsGrant, isSync, liveFields, runningLayout } from "../plan/index.js";
import { agentList } from "./agent-list.js";
import { type HostDifference, RENAMED } from "./differences.js";
import { type Spelled, spelled } from "./spelling.js";
import { type Spot, topmost } from "./spots.js";
import { writtenValue } from "./values.js";

const UNFINISHED: Obstacle = { reason: "An installation or a change of the host has not ended." };
const OUT_OF_SYNC: Obstacle = {
  reason: "The machine does not run what the engine has on record. Only an apply ends that.",
};

/** The comparison has each host as the definitions would leave it, and the fleet has it as it is. */
export class LiveHosts {
  readonly #fleet: CurrentFleet;
  readonly #byId: ReadonlyMap<string, CurrentHost>;
  readonly #clusterOf: ReturnType<typeof clusterFinder>;

  constructor(fleet: CurrentFleet) {
    this.#fleet = fleet;
    this.#byId = new Map(fleet.hosts.map((host) => [host.id, host]));
    this.#clusterOf = clusterFinder(fleet);
  }

  /** Whether the host is there, and in which cluster. The other keys are judged once these are right. */
  presenceKeys({ desired, current }: HostDifference, stack: readonly Spot[]): Key[] {
    const live = this.#byId.get(current?.id ?? "");
    const cluster = live && this.#clusterOf(live);
    if (!live || !cluster) return desired.state === "absent" ? [] : [{ path: ["state"], value: ABSENT }];
    if (isBusy(live)) return [];
    if (desired.state !== "absent") {
      return (desired.cluster ?? cluster.name) === cluster.name ? [] : [{ path: ["cluster"], value: cluster.name }];
    }
    if (topmost(stack, ["state"]))
      return [{ path: ["state"], value: live.status === "maintenance" ? live.status : "up" }];
    // Only `prune` removes a host that has no entry, so an entry is all that it lacks.
    return [
      { path: ["address"], value: live.address },
      { path: ["cluster"], value: cluster.name },
    ];
  }

  keys(host: HostDifference, stack: readonly Spot[]): Spelled[] {
    return distinctKeys(host.changes.map((change) => this.keyOf(change, host, stack)));
  }

  keyOf(change: Change, { desired, current, changes }: HostDifference, stack: readonly Spot[]): Spelled | Obstacle {
    const { path } = change;
    const recorded = this.#byId.get(current?.id ?? "");
    const live = recorded && asRunning(recorded, changes);
    if (!live || desired.state === "absent") return NO_KEY;
    if (isBusy(live)) return UNFINISHED;
    if (path[0] === "name") return RENAMED;
    if (isSync(change)) return OUT_OF_SYNC;
    const writtenList = (at: readonly string[]): Value[] => {
      const node = topmost(stack, at);
      return node?.kind === "list" ? node.items.map(writtenValue) : [];
    };
    if (path[0] === "permissions") {
      const isHeld = (desired.permissions ?? []).map((grant) => holdsGrant(live, grant, this.#fleet.directory));
      return { path: ["permissions"], value: writtenList(["permissions"]).filter((_, index) => isHeld[index]) };
    }
    const key = hostKey(path, this.#stateOf(live));
    if (!isKey(key)) return key;
    if (!startsWith(key.path, AGENTS_PATH)) return spelled(key, { desired, live, stack });
    const declared = desired.powerManagement?.agents;
    return declared ? { ...key, value: agentList(writtenList(AGENTS_PATH), declared, live.fenceAgents ?? []) } : NO_KEY;
  }

  #stateOf(host: CurrentHost): HostState {
    return {
      fields: liveFields(host),
      cluster: this.#clusterOf(host)?.name ?? "",
      port: host.port,
      status: host.status,
      hostedEngine: this.#fleet.deployments?.some(({ hostId }) => hostId === host.id),
      power: host.powerManagement,
      markers: [],
      layout: host.networking?.layout,
      agents: host.fenceAgents,
      tags: host.tags?.map(({ name }) => name),
    };
  }
}

/** What such a host is like now is nobody's intention. */
const isBusy = ({ markers, status }: CurrentHost): boolean =>
  markers.length > 0 || isTransitional(status) || NOT_INSTALLED.includes(status);

/** Where a plan would apply a network again, what is live is what the machine runs, and not the engine's record. */
function asRunning(host: CurrentHost, changes: readonly Change[]): CurrentHost {
  const { networking } = host;
  const isSynced = (network: string): boolean => changes.some((change) => isSync(change) && change.path[1] === network);
  return networking ? { ...host, networking: { ...networking, layout: runningLayout(networking, isSynced) } } : host;
}
