import type { HostBehaviour } from "../core/behaviour.js";
import { DAY_MS } from "../core/journal.js";
import { isPhysical } from "../core/layout.js";
import type { Host } from "../core/model.js";
import type { SafetyRecord } from "../core/safety.js";
import { boot, initialize, reboot } from "../core/status.js";
import type { EngineBehaviour } from "../core/world.js";
import { buildHost } from "../fleet/build-hosts.js";
import type { HostDescription, HostEdit, PortDescription } from "../fleet/description.js";
import { editHost, editMachine } from "../fleet/edit-host.js";
import { FleetError, required } from "../fleet/error.js";
import type { Site } from "../http/exchange.js";
import type { Session } from "../http/sessions.js";
import {
  type ClusterSnapshot,
  clusterSnapshot,
  type DataCenterSnapshot,
  dataCenterSnapshot,
  type LogicalNetworkSnapshot,
  type MacPoolSnapshot,
  macPoolSnapshot,
  networkSnapshot,
} from "./definitions.js";
import type { Fault, InjectedFault, RequestHook } from "./faults.js";
import { type LoggedRequest, matches, type RequestFilter } from "./requests.js";
import { type HostSnapshot, snapshotOf } from "./snapshot.js";
import { type StorageControls, storageControls } from "./storage.js";

/** Looks into a running simulator and changes it from outside the API. Hosts go by name; an unknown one is a `FleetError`. */
export interface SimulatorControls extends StorageControls {
  host(name: string): HostSnapshot;
  /** Ordered by name. */
  hosts(): HostSnapshot[];
  /** These four are in the order of creation. */
  dataCenters(): DataCenterSnapshot[];
  clusters(): ClusterSnapshot[];
  networks(): LogicalNetworkSnapshot[];
  macPools(): MacPoolSnapshot[];
  /** The names of the engine's tags, without its root tag. */
  tags(): string[];
  /** Oldest first. */
  requests(filter?: RequestFilter): LoggedRequest[];
  writes(): LoggedRequest[];
  clearRequests(): void;
  /** Logins that have neither ended nor expired. */
  sessions(): Session[];
  expireSessions(): void;
  safety(): SafetyRecord;
  /** Merges into the host's behaviour. The host need not exist yet. */
  setBehaviour(name: string, behaviour: HostBehaviour): void;
  setEngineBehaviour(behaviour: EngineBehaviour): void;
  /** Changes to bonds and networks are saved unless the edit says `saved: false`. */
  editHost(name: string, edit: HostEdit): void;
  /** As `editHost`, but the engine's record stays as it is until it is renewed. Keys that no machine has are refused. */
  editMachine(name: string, edit: HostEdit): void;
  /** Changes the switch port of a NIC. The engine sees its link at the next poll, and its LACP at the next refresh. */
  setPort(name: string, nic: string, port: PortDescription): void;
  addHost(name: string, description?: HostDescription): void;
  removeHost(name: string): void;
  /** The unsaved network configuration is lost at once. A host in maintenance stays there; any other comes up again. */
  reboot(name: string): void;
  inject(fault: Fault): InjectedFault;
  /** Returns a function that removes the hook. */
  afterRequest(hook: RequestHook): () => void;
  /** Puts the engine's clock forward. Events that are then more than 30 days old are dropped. */
  passDays(days: number): void;
  /** Finishes every pending transition now. */
  settle(): Promise<void>;
}

export function controlsOf({ world, sessions, faults, log }: Site, hostDefaults: HostDescription): SimulatorControls {
  const find = (name: string): Host | undefined => world.hosts.find((host) => host.name === name);
  const named = (name: string): Host => required(find(name), `There is no host ${name}.`);
  return {
    ...storageControls(world),
    host: (name) => snapshotOf(world, named(name)),
    hosts: () => world.hosts.map((host) => snapshotOf(world, host)),
    dataCenters: () => world.dataCenters.map((dataCenter) => dataCenterSnapshot(world, dataCenter)),
    clusters: () => world.clusters.map(clusterSnapshot),
    networks: () => world.networks.map(networkSnapshot),
    macPools: () => world.macPools.map(macPoolSnapshot),
    tags: () => world.tags.slice(1).map(({ name }) => name),
    requests: (filter = {}) => log.filter((request) => matches(filter, request)),
    writes: () => log.filter(({ write }) => write),
    clearRequests: () => void log.splice(0),
    sessions: () => sessions.open,
    expireSessions: () => sessions.expireAll(),
    safety: () => ({
      peakDisrupted: Object.fromEntries(world.safety.peaks),
      quorumLosses: [...world.safety.quorumLosses],
      managementLost: [...world.safety.managementLost],
    }),
    setBehaviour: (name, behaviour) => void Object.assign(world.behaviourOf(name), behaviour),
    setEngineBehaviour: (behaviour) => void Object.assign(world.behaviour, behaviour),
    editHost: (name, edit) => editHost(world, named(name), edit),
    editMachine: (name, edit) => editMachine(world, named(name), edit),
    setPort(name, nic, port) {
      const host = named(name);
      if (!isPhysical(host.nics, nic)) throw new FleetError(`Host ${name} has no NIC ${nic}.`);
      editMachine(world, host, { nics: { [nic]: port } });
    },
    addHost(name, description = {}) {
      if (find(name)) throw new FleetError(`There is a host ${name} already.`);
      buildHost(world, name, hostDefaults, description);
    },
    removeHost(name) {
      const host = named(name);
      world.safety.end(host);
      world.unregister(host);
      if (world.engineVm?.host === host) world.engineVm = undefined;
    },
    reboot(name) {
      const host = named(name);
      if (host.status === "maintenance") boot(world, host);
      else reboot(world, host, () => initialize(world, host));
    },
    inject: (fault) => faults.inject(fault),
    afterRequest(hook) {
      faults.hooks.add(hook);
      return () => void faults.hooks.delete(hook);
    },
    passDays(days) {
      for (let day = 0; day < days; day += 1) {
        world.behaviour.clockSkewMs = (world.behaviour.clockSkewMs ?? 0) + DAY_MS;
        world.journal.endDay();
      }
    },
    settle: () => world.clock.settle(),
  };
}
