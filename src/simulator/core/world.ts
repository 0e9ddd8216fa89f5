import type { HostBehaviour } from "./behaviour.js";
import { Clock } from "./clock.js";
import { BUILT_IN_POLICIES, type SchedulingPolicy } from "./cluster-settings.js";
import { Journal } from "./journal.js";
import type {
  Cluster,
  DataCenter,
  EngineVm,
  Guest,
  Host,
  Machine,
  MacPool,
  Named,
  Network,
  Nic,
  Permission,
  Reference,
  Tag,
  Transfer,
} from "./model.js";
import type { Release } from "./release.js";
import { SafetyMonitor } from "./safety.js";
import { Storage } from "./storage-domains/model.js";

/** Switches that concern the whole engine. */
export interface EngineBehaviour {
  /** Creating, assigning and removing tags is not permitted. */
  denyTagging?: boolean;
  /** A refresh is refused as it is for a login without the right. */
  denyRefresh?: boolean;
  /** On 3.4, this many requests find that another client's plain Basic login has ended their session. */
  lostLogins?: number;
  /** How old the engine lets its Gluster heal figures get. The default is ten minutes. */
  healRenewalMs?: number;
  /** The time between the check that a tag's name is free and the tag's creation. The default is 20. */
  tagCreationMs?: number;
  /** How long a host takes over a change that the engine pushes in the background. The default is one transition. */
  pushMs?: number;
  /** How long after a change the engine sees a link's state. The default is one transition; a real engine takes 15 s. */
  statisticsPollMs?: number;
  /** For how long the engine drops further failures of a host's agent. The default is one transition; a real engine takes 30 s. */
  eventFloodMs?: number;
  /** The engine attaches a storage domain, fails to activate it, and answers with a success. */
  attachLeavesMaintenance?: boolean;
  /** How far the engine's clock is ahead of this machine's. */
  clockSkewMs?: number;
  /** `follow` is ignored, as on engines 4.0 and 4.1, or fails with 500. By default it works. */
  follow?: "works" | "ignored" | "fails";
}

const hex = (value: number, digits: number): string => (value >>> 0).toString(16).padStart(digits, "0");

function idOf(serial: number): string {
  const scrambled = hex(Math.imul(serial, 0x9e3779b1), 8);
  return `${scrambled}-${scrambled.slice(2, 6)}-4000-8000-${hex(serial, 12)}`;
}

/** An id wins over a name. */
export const lookUp = <T extends Named>(items: readonly T[], reference: Reference): T | undefined =>
  items.find((item) => (reference.id === undefined ? item.name === reference.name : item.id === reference.id));

/** Everything that one simulated engine knows. */
export class World {
  readonly clock: Clock;
  readonly safety = new SafetyMonitor();
  readonly behaviour: EngineBehaviour = {};
  readonly journal = new Journal(() => this.now());
  readonly dataCenters: DataCenter[] = [];
  readonly clusters: Cluster[] = [];
  readonly networks: Network[] = [];
  /** The default pool is the first. */
  readonly macPools: MacPool[] = [];
  /** The default policy is the first. */
  schedulingPolicies: readonly SchedulingPolicy[] = BUILT_IN_POLICIES;
  readonly providers: Named[] = [];
  readonly storage = new Storage();
  readonly networkFilters: Named[] = [];
  /** The custom properties that a vNIC profile may have. */
  readonly profileProperties = new Set(["SecurityGroups"]);
  stoppedVms: readonly Guest[] = [];
  templates: readonly Guest[] = [];
  /** The name of the network that every new data center comes with. */
  managementName = "ovirtmgmt";
  /** Raised by every write to a definition, which can change what any host shows. */
  revision = 0;
  readonly roles: Named[] = [];
  readonly users: Named[] = [];
  readonly groups: Named[] = [];
  readonly customProperties = new Set<string>();
  /** By address: machines that are not, or no longer, known to the engine. */
  readonly spareMachines = new Map<string, Machine>();
  readonly pollsDue = new Set<Host>();
  readonly lastPolls = new WeakMap<Host, { readonly count: number; readonly at: number }>();
  readonly transfers = new WeakMap<Host, readonly Transfer[]>();
  /** Absent unless the engine is a hosted one. */
  engineVm: EngineVm | undefined;
  tags: readonly Tag[] = [];
  /** Grants on a cluster or on the whole system, which hosts inherit. */
  inheritedPermissions: readonly Permission[] = [];
  /** The NICs of a machine that no fleet description mentions. */
  stockNics: (serial: number) => readonly Nic[] = () => [];
  /** The ids of a snapshot, which nothing new may get. */
  takenIds: ReadonlySet<string> = new Set();

  private readonly hostsById = new Map<string, Host>();
  private readonly hostBehaviours = new Map<string, HostBehaviour>();
  private sortedHosts: readonly Host[] | undefined;
  private lastId = 0;
  private lastSideId = 0x4000_0000;
  private lastMacPoolId = 0x5000_0000;
  private lastStorageId = 0x7000_0000;
  private lastSerial = 0;

  constructor(
    readonly release: Release,
    transitionMs: number,
  ) {
    this.clock = new Clock(transitionMs);
  }

  now(): Date {
    return new Date(Date.now() + (this.behaviour.clockSkewMs ?? 0));
  }

  private freeAfter(last: number): number {
    let serial = last + 1;
    while (this.takenIds.has(idOf(serial))) serial += 1;
    return serial;
  }

  /** The same fleet gets the same ids on every start, in an order that says nothing. */
  newId(): string {
    this.lastId = this.freeAfter(this.lastId);
    return idOf(this.lastId);
  }

  /** For profiles, filters, providers, QoS and guests. Saved plans hold the ids of hosts, which these must not shift. */
  newSideId(): string {
    this.lastSideId = this.freeAfter(this.lastSideId);
    return idOf(this.lastSideId);
  }

  /** Saved plans also hold the ids of profiles, which those of MAC pools must not shift. */
  newMacPoolId(): string {
    this.lastMacPoolId = this.freeAfter(this.lastMacPoolId);
    return idOf(this.lastMacPoolId);
  }

  /** The ids of storage domains shift no others. */
  newStorageId(): string {
    this.lastStorageId = this.freeAfter(this.lastStorageId);
    return idOf(this.lastStorageId);
  }

  newSerial(): number {
    this.lastSerial += 1;
    return this.lastSerial;
  }

  /** Ordered by name. */
  get hosts(): readonly Host[] {
    this.sortedHosts ??= [...this.hostsById.values()].sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
    return this.sortedHosts;
  }

  clustersOf(dataCenter: DataCenter): Cluster[] {
    return this.clusters.filter((cluster) => cluster.dataCenter === dataCenter);
  }

  networksOf(dataCenter: DataCenter | undefined): Network[] {
    return this.networks.filter((network) => network.dataCenter === dataCenter);
  }

  clustersWith(network: Network): Cluster[] {
    return this.clusters.filter(({ networks }) => networks.get(network.name)?.network === network);
  }

  host(id: string): Host | undefined {
    return this.hostsById.get(id);
  }

  register(host: Host): void {
    this.hostsById.set(host.id, host);
    host.cluster.hosts.add(host);
    this.sortedHosts = undefined;
  }

  unregister(host: Host): void {
    this.hostsById.delete(host.id);
    host.cluster.hosts.delete(host);
    this.sortedHosts = undefined;
  }

  rename(host: Host, name: string): void {
    if (name === host.name) return;
    this.hostBehaviours.set(name, { ...this.behaviourOf(host.name), ...this.behaviourOf(name) });
    this.hostBehaviours.delete(host.name);
    host.name = name;
    this.sortedHosts = undefined;
  }

  /** Kept by name, so that a host can be given a behaviour before it is added. */
  behaviourOf(name: string): HostBehaviour {
    const behaviour = this.hostBehaviours.get(name) ?? {};
    this.hostBehaviours.set(name, behaviour);
    return behaviour;
  }
}
