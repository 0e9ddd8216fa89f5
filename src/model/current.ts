/** What the engine reports, in one shape for every API version. */

import type { Ipv4 } from "./address.js";
import type { Capabilities } from "./capabilities.js";
import type { Settings } from "./compare.js";
import type { Dependent } from "./definitions/dependent.js";
import type { Service } from "./definitions/desired.js";
import type { Level, PolicyProperties } from "./definitions/level.js";
import type { Layout } from "./layout.js";
import type { HostFields } from "./operation.js";
import type { StorageDomain } from "./storage-domain.js";
import type { PlacedVm, RunningVm } from "./vm.js";

/** Parts of a host that cost requests of their own, and are read only when needed. `labels` needs `networks`. */
export type Aspect = "networks" | "labels" | "tags" | "fenceAgents" | "permissions";

export interface Named {
  readonly id: string;
  readonly name: string;
}

export interface ClusterNetwork extends Named {
  /** Undefined when untagged; 0 is a valid tag. */
  readonly vlan?: number;
  /** 0 means the default. */
  readonly mtu: number;
  readonly vm: boolean;
  readonly required: boolean;
  readonly operational: boolean;
  /** Set on every engine, also where the API does not flag it. */
  readonly management: boolean;
  /** `display`, `migration`, `gluster`, `default_route`. */
  readonly roles: readonly string[];
  /** Belongs to an external provider, and cannot be attached. */
  readonly external: boolean;
  /** Known only after the cluster's network labels are read. */
  readonly label?: string;
  readonly hasQos?: boolean;
  /** Undefined for a network without name servers. */
  readonly dns?: readonly string[];

  /** The files unassign or remove it, so a declared host must give it up. */
  readonly leaving?: true;
  /** What the files declare of it, by their keys. A host that runs something else has it applied again. */
  readonly declared?: readonly string[];
}

export interface Brick {
  readonly hostId: string;
  /** `address:/directory`. */
  readonly name: string;
  readonly up: boolean;
}

export interface Volume {
  readonly name: string;
  readonly up: boolean;
  /** Such as `distributed_replicate`, in lower case. */
  readonly type: string;
  readonly replicaCount: number;
  readonly disperseCount: number;
  readonly redundancyCount: number;
  readonly options: Settings;
  /** In the engine's order, which decides the sets. */
  readonly bricks: readonly Brick[];
}

/** What the engine is configured to accept in a cluster. Undefined stands for a list that it does not show. */
export interface Choices {
  /** The custom properties of a network attachment, each with the pattern that its value must match. */
  readonly properties?: Settings;
  readonly fenceTypes?: readonly string[];
}

export interface Cluster extends Named {
  readonly dataCenterId?: string;
  /** The cluster's compatibility version, such as `4.7`. */
  readonly level: string;
  readonly comment: string;
  readonly cpuType?: string;
  readonly services: readonly Service[];
  readonly virt: boolean;
  readonly gluster: boolean;
  readonly capabilities: Capabilities;
  readonly networks: readonly ClusterNetwork[];
  /** The engine's own upgrade of the cluster is under way. */
  readonly upgrading?: true;
  /** The engine would not list the cluster's own networks, so these are its data center's, without roles. */
  readonly networksIncomplete?: true;
  /** The roles that a plan has granted on it, in words. */
  readonly granted?: readonly string[];
  /** The labelled networks that the files declare absent from it, and that have left. */
  readonly unassigned?: readonly { readonly name: string; readonly label: string }[];

  /** Each of these is undefined until read. Rules ask for them through `unread.ts`. */
  readonly labelsRead?: true;
  readonly volumes?: readonly Volume[];
  /** What every host of the cluster inherits. */
  readonly permissions?: readonly Permission[];
}

/** Address fields letter for letter as the engine gave them: an empty one differs from a missing one. */
export interface ReportedIp {
  readonly protocol?: string;
  readonly address?: string;
  readonly netmask?: string;
  readonly gateway?: string;
  /** In a snapshot, this stands for the address and netmask of a lease. */
  readonly leased?: true;
}

/** One entry of the host's NIC list, as observed. Leases and link state live here, and are never compared. */
export interface Device extends Named {
  readonly kind: "nic" | "bond" | "vlan";
  /** The bond of a slave. */
  readonly master?: string;
  /** The NIC or bond under a VLAN device. */
  readonly base?: string;
  readonly vlan?: number;
  readonly network?: string;
  /** The name by which the engine knows an unmanaged network, where that is not its logical one. */
  readonly networkOnHost?: string;
  readonly mac?: string;
  readonly link?: string;
  /** Of an 802.3ad bond: the switch that answers LACP, or zeros for none. */
  readonly partnerMac?: string;
  /** Of such a bond and of its slaves. A slave with another one than its bond carries nothing. */
  readonly aggregatorId?: number;
  /** Bits per second. */
  readonly speed?: number;
  readonly mtu?: number;
  readonly bridged?: boolean;
  readonly ipv4: ReportedIp;
  readonly ipv6?: ReportedIp;
  /** Address settings found on a device that carries no network. */
  readonly strayIpv4?: Ipv4;
  /** The limits of its QoS, by the engine's names. */
  readonly qos?: Settings;
}

export interface Mismatch {
  readonly property: string;
  readonly expected: string | null;
  readonly actual: string | null;
}

export interface OutOfSync {
  readonly network: string;
  /** Empty when the engine does not say what differs and it cannot be worked out. */
  readonly mismatches: readonly Mismatch[];
  /** A step of the plan brings this about, and the engine may word it differently. */
  readonly isForeseen?: true;
}

export interface Networking {
  readonly layout: Layout;
  readonly devices: readonly Device[];
  /** Managed networks only. */
  readonly outOfSync: readonly OutOfSync[];
  /** The engine's attachment ids, by network name, where the API has them. */
  readonly attachmentIds: readonly Named[];
  /** By network, where the host overrides the network's QoS: whether its own sets any limit. */
  readonly ownQos?: ReadonlyMap<string, boolean>;
  /** Those that the machine uses, whoever set them, in the engine's own order. Only a host that is read by itself has them. */
  readonly nameServers?: readonly string[];
  /** The engine would not list the attachments, so the layout was read off the devices. */
  readonly incomplete?: true;
  /** Without this, the layout shows no labels, whether or not the host has any. */
  readonly labelsRead?: true;
}

export interface FenceAgent {
  readonly id?: string;
  readonly type: string;
  readonly address: string;
  readonly username: string;
  readonly order: number;
  readonly options: Settings;
  /** Options that have no value. A file cannot declare them, so they are carried along. */
  readonly flags?: readonly string[];
}

export interface PowerManagement {
  readonly enabled: boolean;
  readonly kdump?: boolean;
  readonly proxies: readonly string[];
}

export interface Permission {
  readonly roleId: string;
  readonly userId?: string;
  readonly groupId?: string;
}

/** Facts for people to read; no plan changes them. */
export interface Hardware {
  readonly cpuName?: string;
  /** The best CPU type of its cluster's level that it has. API v3 does not show it. */
  readonly cpuType?: string;
  readonly cpuSockets?: number;
  readonly cpuCores?: number;
  readonly cpuThreads?: number;
  readonly cpuMhz?: number;
  readonly memoryBytes?: number;
  readonly os?: string;
  readonly osMajor?: number;
  readonly agentVersion?: string;
  readonly libvirtVersion?: string;
  readonly iscsiInitiator?: string;
}

export interface CurrentHost extends Named, Omit<HostFields, "name"> {
  readonly address: string;
  readonly clusterId: string;
  /** The engine's word in lower case, such as `up` or `non_operational`. */
  readonly status: string;
  readonly statusDetail?: string;
  /** The job whose failure has left it in that status. Only a host that is planned has this. */
  readonly failedJob?: LongJob;
  readonly comment: string;
  readonly port: number;
  /** Holds the storage pool manager role now. */
  readonly spm: boolean;
  /** Each of these is undefined where the engine does not say. */
  readonly updateAvailable?: boolean;
  readonly reinstallationRequired?: boolean;
  readonly runningVms: number;
  readonly powerManagement: PowerManagement;
  readonly hardware: Hardware;
  /** Marker tags, known whether or not `tags` is read. */
  readonly markers: readonly Named[];

  /** Each of these is undefined until its aspect is read, and stays so when the engine has no such list. */
  readonly networking?: Networking;
  /** Without the markers. */
  readonly tags?: readonly Named[];
  readonly fenceAgents?: readonly FenceAgent[];
  readonly permissions?: readonly Permission[];
  /** The aspects that were read, and for which the engine has no list. */
  readonly notListed?: readonly Aspect[];
}

export interface Principal extends Named {
  /** Other spellings that name it, such as the login name without its domain. */
  readonly aliases: readonly string[];
}

export interface Directory {
  readonly roles: readonly Named[];
  /** `name` is the full login name, such as `admin@internal`. */
  readonly users: readonly Principal[];
  readonly groups: readonly Principal[];
}

/** A host with a hosted-engine deployment, which lets it run the engine's own VM. */
export interface Deployment {
  readonly hostId: string;
  readonly clusterId: string;
  /** The host could take the engine's VM now. */
  readonly ready: boolean;
  readonly runsEngine: boolean;
}

export interface CurrentFleet {
  readonly hosts: readonly CurrentHost[];
  readonly clusters: readonly Cluster[];
  /** The hosts come from a search for some names, which may also have failed in silence. */
  readonly isPartial?: boolean;

  /** Each of these is undefined until read. Rules ask for them through `unread.ts`. */
  readonly tags?: readonly Named[];
  readonly directory?: Directory;
  /** The names of the networks of every data center. */
  readonly networkNames?: readonly string[];
  readonly deployments?: readonly Deployment[];
  readonly storageDomains?: readonly StorageDomain[];
  readonly vms?: readonly RunningVm[];
  readonly placedVms?: readonly PlacedVm[];
  readonly dependents?: readonly Dependent[];
  /** Empty when the engine does not say. */
  readonly levels?: readonly Level[];
  readonly policyProperties?: readonly PolicyProperties[];
  /** By the level of a cluster. */
  readonly choices?: ReadonlyMap<string, Choices>;
}

/** What others may be doing in a cluster at this moment. */
export interface ClusterActivity {
  readonly upgrading: boolean;
  readonly notUp: readonly CurrentHost[];
}

/** A running VM that the engine will not migrate, and which so keeps its host out of maintenance. */
export interface PinnedVm {
  readonly name: string;
  readonly hostId: string;
}

/** What a switch announces about one port. Any of it may be missing, and all of it is untrusted text. */
export interface SwitchPort {
  readonly switch: string | null;
  readonly port: string | null;
  readonly vlans: readonly number[];
  readonly nativeVlan: number | null;
  readonly mtu: number | null;
  readonly portGroup: number | null;
}

export type LongJob = "install" | "upgrade" | "enroll-certificate";

export interface EngineEvent {
  readonly id: number;
  readonly code: number;
  readonly severity: string;
  readonly description: string;
}

export interface Statistic {
  readonly name: string;
  /** Null when the engine has no value yet. */
  readonly value: number | null;
  /** In lower case, such as `bytes`, `percent` or `bytes_per_second`. */
  readonly unit: string;
  readonly kind: "gauge" | "counter";
}

export interface EngineInfo {
  /** The API's URL. */
  readonly url: string;
  readonly apiVersion: 3 | 4;
  readonly product: string;
  readonly version: string;
}
