import type { CheckTagCall, DescribedTag } from "../model/check-record.js";
import type {
  Aspect,
  Choices,
  Cluster,
  ClusterActivity,
  CurrentFleet,
  CurrentHost,
  Deployment,
  Device,
  Directory,
  EngineEvent,
  EngineInfo,
  Named,
  Permission,
  PinnedVm,
  Statistic,
  SwitchPort,
  Volume,
} from "../model/current.js";
import type { CurrentDefinitions, DefinedFleet, Release } from "../model/definitions/current.js";
import type { Dependent } from "../model/definitions/dependent.js";
import type { Level, PolicyProperties } from "../model/definitions/level.js";
import type { DefinitionOperation } from "../model/definitions/operation.js";
import type { NetworkCalls } from "../model/desired.js";
import type { Diagnostic } from "../model/diagnostic.js";
import type { LogExcerpt, OwnEvent } from "../model/event-log.js";
import type { LockTag } from "../model/lock.js";
import type { Call, ManualOperation, Operation } from "../model/operation.js";
import type { SecretReader } from "../model/secret.js";
import type { HostLun, StorageDomain, StorageReply, StorageSending } from "../model/storage-domain.js";
import type { PlacedVm, RunningVm } from "../model/vm.js";

export interface ConnectOptions {
  /** The engine's address, or the full URL of its API. */
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
  /** An SSO token (API v4). It is used as it is and never logged out. */
  readonly token?: string;
  readonly caFile?: string;
  /** Skips TLS verification, and allows plain http beyond loopback. */
  readonly insecure?: boolean;
  /** Detected by default, preferring 4. */
  readonly apiVersion?: 3 | 4;
  /** API v3 only. Default `auto`. */
  readonly networkCalls?: NetworkCalls;
  /** Reads in flight at once. Default 16. */
  readonly concurrency?: number;
  /** Deadline of one read. Default 2 minutes. */
  readonly readTimeoutMs?: number;
  /** Deadline of one write. Default 10 minutes, since the engine answers only when the host has. */
  readonly writeTimeoutMs?: number;
  /** The first pause before a failed read is tried again; it doubles. Default 250. */
  readonly retryDelayMs?: number;
  /** The largest answer, before and after inflating. Default 128 MiB. */
  readonly maxResponseBytes?: number;
  /** Where proxy variables are read. Default `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly onWarning?: (message: string, code: string) => void;
}

/** Says what to read besides every host's own fields and every cluster. */
export interface FleetScope {
  readonly aspectsOf: (host: CurrentHost, cluster: Cluster) => readonly Aspect[];
  /** All that `aspectsOf` can answer. */
  readonly aspects: readonly Aspect[];
  /** An engine that can do so more quickly may list only these hosts, and then says that the fleet is partial. */
  readonly names?: readonly string[];
  /** How many hosts an aspect will be read of, at least. What nearly all need can come with the list. */
  readonly countWith?: (aspect: Aspect) => number;
}

export interface ListedFleet extends CurrentFleet {
  /** What the clusters' capabilities follow from. On API v3 the hosts may show a newer one than the version does. */
  readonly release: Release;
}

/** What names are resolved against when an operation becomes a request. */
export interface CallContext {
  readonly hostName: string;
  /** Undefined while the host does not exist. */
  readonly host?: CurrentHost;
  /** The cluster that the host is in when the call is made. */
  readonly cluster: Cluster;
  readonly fleet: Pick<CurrentFleet, "clusters" | "tags" | "directory">;
}

export interface DefinitionCall extends Call {
  /** What has no id yet, and so stands in the call by its name. */
  readonly unknown: readonly string[];
}

/** The kinds to read among those that belong to no data center: some by name, or all that this user is shown. */
export type WantedKinds = readonly string[] | "served";

export interface HostEvent extends Pick<EngineEvent, "id" | "code"> {
  readonly hostId: string;
}

export interface Reply {
  /** Of a host or tag that was created. */
  readonly id?: string;
  readonly power?: string;
  readonly targets?: readonly string[];
}

export interface LockTags {
  readLocks(): Promise<LockTag[]>;
  createLock(name: string, description: string): Promise<void>;
  renewLock(tag: Named, description: string, timeoutMs?: number): Promise<void>;
  removeLock(tag: Named): Promise<void>;
  /** The engine's clock, in milliseconds since 1970. Undefined when it does not show it. */
  readTime(): Promise<number | undefined>;
}

export interface EventLog {
  /** The latest events with one of these codes. Undefined where there is no log, as in a snapshot. */
  searchEvents(codes: readonly number[]): Promise<LogExcerpt | undefined>;
  addEvent(event: OwnEvent): Promise<void>;
}

export interface CheckTags {
  /** The tags that record an owed check, and any lock of release 0.2.0 that does. Empty when this user may not list tags. */
  readCheckTags(): Promise<DescribedTag[]>;
  sendCheckTag(call: CheckTagCall): Promise<Reply>;
}

/** A logged-in session. Reads retry by themselves; a write is sent once. Failures are `EngineError`s. */
export interface Engine extends LockTags, CheckTags, EventLog {
  readonly info: EngineInfo;
  /** Sent with every request, and stored by the engine with the events that they cause. */
  readonly correlationId: string;
  /** What is unsafe about the connection. */
  readonly warnings?: readonly Diagnostic[];

  /** Every host with its markers, every cluster with its networks, and the aspects in scope. */
  readFleet(scope: FleetScope): Promise<ListedFleet>;
  /** One request: the host's own fields, without markers or aspects. Undefined when it is gone. */
  readHost(id: string): Promise<CurrentHost | undefined>;
  /** Hosts with exactly this name, as `readHost` gives them. */
  findHosts(name: string): Promise<CurrentHost[]>;
  /** Reads these aspects afresh and keeps the others. `tags` renews the markers too. */
  readAspects(host: CurrentHost, cluster: Cluster, aspects: readonly Aspect[]): Promise<CurrentHost>;

  /** The same clusters, with the label of each network filled in. */
  readNetworkLabels(clusters: readonly Cluster[]): Promise<Cluster[]>;
  readVolumes(cluster: Cluster): Promise<Volume[]>;
  /** What every host of the cluster inherits. Undefined when the engine has no such list. */
  readClusterPermissions(cluster: Cluster): Promise<Permission[] | undefined>;
  /** What every cluster of the data center inherits. Undefined when the engine has no such list. */
  readDataCenterPermissions(id: string): Promise<Permission[] | undefined>;
  /** What the engine accepts in clusters of this level. */
  readChoices(level: string): Promise<Choices>;
  /** Empty unless the engine is a hosted one. */
  readDeployments(): Promise<Deployment[]>;
  /** The VMs that run, on any host or on this one. Empty when this user may not list VMs. */
  readVms(host?: Named): Promise<RunningVm[]>;
  /** Those of the running VMs that the engine will not migrate. */
  readPinnedVms(): Promise<PinnedVm[]>;
  readPlacedVms(): Promise<PlacedVm[]>;
  readClusterActivity(cluster: Cluster): Promise<ClusterActivity>;
  /** Has the engine count the unsynced entries of the cluster's bricks anew. It answers when that is done. */
  renewHealFigures(cluster: Cluster): Promise<void>;
  /** Undefined when the switch is silent, or the host cannot ask it. */
  readSwitchPort(host: Named, nic: Device): Promise<SwitchPort | undefined>;
  readNetworkNames(): Promise<string[]>;
  /** Markers included. Empty when this user may not list tags. */
  readTags(): Promise<Named[]>;
  readDirectory(): Promise<Directory>;
  /** 0 when there is no event. */
  newestEventId(): Promise<number>;
  /** 0 when there is no event. The engine drops events after 30 days. */
  oldestEventId(): Promise<number>;
  /** The latest events about exactly this host that are newer than `afterId`, oldest first; with `code`, only those. */
  readEvents(host: Named, afterId: number, code?: number): Promise<EngineEvent[]>;
  /** Every event of this code that is about a host. */
  readHostEvents(code: number): Promise<HostEvent[]>;
  /** Of the host, or of one of its devices. */
  readStatistics(host: Named, device?: Device): Promise<Statistic[]>;

  /** The request that `send` would make, for people to read. It does no I/O, and needs no id or secret. */
  describe(operation: Operation | ManualOperation, context: CallContext): Call;
  send(operation: Operation | ManualOperation, context: CallContext, secrets: SecretReader): Promise<Reply>;

  readDefinitions(kinds?: WantedKinds): Promise<CurrentDefinitions>;
  /** Every VM and template. */
  readDependents(): Promise<Dependent[]>;
  readStorageDomains(): Promise<StorageDomain[]>;
  /** The host scans for them, which can take a while. */
  readLuns(host: Named): Promise<HostLun[]>;
  readDataCenterStatus(dataCenter: Named): Promise<string | undefined>;
  /** The levels that a new cluster can have. Undefined when the engine does not say, or the read fails. */
  readLevels(): Promise<Level[] | undefined>;
  /** Empty when the engine does not show them. */
  readPolicyProperties(): Promise<PolicyProperties[]>;
  /** Whether the engine is at work on the host's networks. False where it does not say, as before 4.2.6. */
  isChangingNetworks(host: Named): Promise<boolean>;
  /** As `describe` and `send`, for a definition. */
  describeDefinition(operation: DefinitionOperation, fleet: DefinedFleet): DefinitionCall;
  sendDefinition(operation: DefinitionOperation, fleet: DefinedFleet, sending?: StorageSending): Promise<StorageReply>;

  /** Logs out and closes the connections. It never throws. */
  close(): Promise<void>;
}
