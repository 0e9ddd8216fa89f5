/**
 * A fleet, told as its differences from the default one. Maps are keyed by name and merged with the
 * default; `null` drops an entry. `schemas/simulator-fleet.schema.json` describes the same shape.
 */

import type { HostBehaviour } from "../core/behaviour.js";
import type { ClusterSettings, FencingPolicy, SchedulingPolicy } from "../core/cluster-settings.js";
import type { Announcement, HaAgent, HostStatus, InstalledSettings, MacRange, NetworkRole } from "../core/model.js";
import type { LunsDescription, StorageDomainDescription, StorageServerDescription } from "./storage-description.js";

export type ByName<T> = Readonly<Record<string, T | null>>;
export type ScalarMap = Readonly<Record<string, string | number | boolean>>;

export interface FleetDescription {
  /** Starts from a fresh engine: the data center and cluster `Default`, the management network, and no host. */
  readonly empty?: boolean;
  /** How many hosts `node1`, `node2`, ... exist, unless the `hosts` option says. */
  readonly hostCount?: number;
  /** Replaces the name `ovirtmgmt` everywhere. */
  readonly managementNetwork?: string;
  /** Whether the data centers have an active storage domain, without which no host can be made SPM. */
  readonly storage?: boolean;
  /** The storage domains of the data center `Default`. */
  readonly storageDomains?: DataCenterDescription["storageDomains"];
  /** By address. A server that is not listed exports any path to every host, and has no iSCSI target. */
  readonly storageServers?: Readonly<Record<string, StorageServerDescription>>;
  /** The LUNs that every host sees. */
  readonly fibreChannelLuns?: LunsDescription;
  /** The networks of the data center `Default`. */
  readonly networks?: ByName<NetworkDescription>;
  /** Further data centers. Each has a management network and the networks it lists. */
  readonly dataCenters?: Readonly<Record<string, DataCenterDescription>>;
  /** The QoS of the data center `Default`. */
  readonly qos?: DataCenterDescription["qos"];
  /** The iSCSI bonds of the data center `Default`. */
  readonly iscsiBonds?: DataCenterDescription["iscsiBonds"];
  /** From 3.6. The pool `Default` always exists. */
  readonly macPools?: Readonly<Record<string, MacPoolDescription>>;
  /** Scheduling policies besides the built-in ones, or in their place. */
  readonly schedulingPolicies?: Readonly<Record<string, Partial<Pick<SchedulingPolicy, "defaults" | "accepts">>>>;
  /** Filters that exist besides the built-in ones. */
  readonly networkFilters?: readonly string[];
  /** Properties that a vNIC profile may have, besides `SecurityGroups` and those that a described profile has. */
  readonly profileProperties?: readonly string[];
  /** VMs that are down. Running ones are listed under their host. */
  readonly vms?: Readonly<Record<string, GuestDescription>>;
  readonly templates?: Readonly<Record<string, GuestDescription>>;
  readonly clusters?: ByName<ClusterDescription>;
  /** Merged into every host of the description. A host added through the API takes only its `nics`. */
  readonly hostDefaults?: HostDescription;
  readonly hosts?: ByName<HostDescription>;
  readonly volumes?: Readonly<Record<string, VolumeDescription>>;
  /** Tags, users, groups and roles that exist even though nothing uses them. Users are written `name@domain`. */
  readonly tags?: readonly string[];
  readonly users?: readonly string[];
  readonly groups?: readonly string[];
  readonly roles?: readonly string[];
  /** Grants on the whole system. */
  readonly permissions?: readonly PermissionDescription[];
  /** Network properties that are enabled, besides `bridge_opts` and those that a described host has. */
  readonly customProperties?: readonly string[];
}

export interface MacPoolDescription {
  readonly description?: string;
  readonly allowDuplicates?: boolean;
  readonly ranges?: readonly MacRange[];
}

export interface DataCenterDescription {
  /** From 4.1 this is the pool of those of its clusters that name none. */
  readonly macPool?: string;
  readonly description?: string;
  /** The default is the engine's, or that of the data center's oldest cluster. */
  readonly level?: string | number;
  readonly comment?: string;
  readonly local?: boolean;
  readonly quota?: "disabled" | "audit" | "enabled";
  readonly storage?: boolean;
  readonly storageDomains?: Readonly<Record<string, StorageDomainDescription>>;
  readonly networks?: ByName<NetworkDescription>;
  /** `hostnetwork` is for networks, and `network` for vNIC profiles. Limits go by element name. */
  readonly qos?: Readonly<Record<string, { readonly type: "hostnetwork" | "network"; readonly limits?: ScalarMap }>>;
  /** An iSCSI bond keeps its networks from being removed. */
  readonly iscsiBonds?: Readonly<
    Record<string, { readonly description?: string; readonly networks: readonly string[] }>
  >;
}

export interface NetworkDescription {
  readonly description?: string;
  readonly comment?: string;
  readonly vlan?: number | null;
  readonly mtu?: number;
  readonly vm?: boolean;
  readonly stp?: boolean;
  readonly portIsolation?: boolean;
  readonly dns?: readonly string[];
  readonly qos?: string;
  readonly label?: string;
  /** The provider of an external network, such as `ovirt-provider-ovn`. */
  readonly provider?: string;
  /** The network that an external one runs on. */
  readonly physicalNetwork?: string;
  /** A VM network has a profile of its own name, unless that is `null` here. */
  readonly profiles?: ByName<ProfileDescription>;
}

export interface ProfileDescription {
  readonly description?: string;
  readonly portMirroring?: boolean;
  readonly passThrough?: boolean;
  readonly migratable?: boolean;
  readonly filter?: string | null;
  readonly qos?: string;
  readonly properties?: ScalarMap;
}

export interface GuestDescription {
  readonly cluster?: string;
  /** The addresses that a VM holds in its MAC pool. */
  readonly macs?: readonly string[];
  /** The host that a VM is set to run on. With it, `pinned` is true by default. */
  readonly host?: string;
  readonly pinned?: boolean | "user_migratable";
  /** The devices of that host which the VM holds. */
  readonly hostDevices?: readonly string[];
  /** One NIC each: `NETWORK/PROFILE`, or `NETWORK` for the profile of that name. */
  readonly networks?: readonly string[];
}

export interface ClusterDescription {
  readonly description?: string;
  readonly comment?: string;
  /** `null` describes a cluster whose data center was removed. */
  readonly dataCenter?: string | null;
  /** The compatibility level, such as `"3.5"`. */
  readonly level?: string | number;
  /** From 4.1. */
  readonly macPool?: string;
  readonly cpuType?: string | null;
  readonly virt?: boolean;
  readonly gluster?: boolean;
  readonly managementNetwork?: string;
  /** Its policies, where they are not those of a new cluster. */
  readonly settings?: Partial<Omit<ClusterSettings, "fencing">> & { readonly fencing?: Partial<FencingPolicy> };
  /** Engine 4.5 shows it as `upgrade_in_progress`. */
  readonly upgradeInProgress?: boolean;
  /** A cluster has every network of its data center that is not `null` here. */
  readonly networks?: ByName<{
    readonly required?: boolean;
    /** True has hosts faulted for lacking a required network even though it has not reached every running host. */
    readonly operational?: boolean;
    readonly roles?: readonly Exclude<NetworkRole, "management">[];
  }>;
  readonly permissions?: readonly PermissionDescription[];
}

/** `dhcp`, `none`, `autoconf`, `poly_dhcp_autoconf`, `ADDRESS/MASK`, or the parts. `10.0.0.0+n` adds the host's number. */
export type IpDescription =
  string | { readonly address: string; readonly netmask?: string | number; readonly gateway?: string };

export interface AttachmentDescription {
  readonly interface?: string;
  readonly ipv4?: IpDescription;
  readonly ipv6?: IpDescription;
  readonly dns?: readonly string[];
  readonly properties?: ScalarMap;
  /** The host's own QoS, such as `outbound_average_linkshare`. */
  readonly qos?: ScalarMap;
  /** The address that DHCP gives this network on this host, or `none`. Alone, it does not attach the network. */
  readonly lease?: string;
  /** What the machine runs where that is not what the engine defines, which puts the network out of sync. */
  readonly running?: {
    readonly mtu?: number;
    readonly vlan?: number;
    readonly bridged?: boolean;
    readonly ipv4?: IpDescription;
    /** Further addresses, which the engine does not show and which go when the network is applied again. */
    readonly secondaryAddresses?: readonly string[];
  };
}

/** Addresses that were set outside the engine, on a device without a network. `none` takes one away. */
export interface OutsideAddresses {
  readonly ipv4?: IpDescription;
  readonly ipv6?: IpDescription;
}

interface BondDescription extends OutsideAddresses {
  readonly slaves?: readonly string[];
  /** `mode` among them. The default is mode 1 with `miimon` 100. */
  readonly options?: ScalarMap;
}

/** The switch port that a NIC is plugged into. By default it has link, runs LACP, and is silent on LLDP. */
export interface PortDescription {
  readonly link?: "up" | "down";
  readonly lacp?: boolean;
  /** The switch's identity in LACP and LLDP. */
  readonly switchMac?: string;
  /** Ports in different groups, or on different switches, end up in different aggregators. `null` is the default group. */
  readonly portGroup?: number | null;
  /** The VLANs that the port really carries, whatever it announces. `null` is the default, which is all. */
  readonly trunk?: readonly number[] | null;
  /** Addresses that do not answer ARP through this port. */
  readonly silentAddresses?: readonly string[];
  /** Replaces what the port announces. `null` makes it silent. */
  readonly lldp?: Announcement | null;
}

interface NicDescription extends OutsideAddresses, PortDescription {
  readonly mac?: string;
  /** In bits per second. */
  readonly speed?: number;
  readonly statistics?: Readonly<Record<string, number>>;
}

export interface FenceAgentDescription {
  readonly type: string;
  readonly address: string;
  readonly username?: string;
  readonly password?: string;
  readonly order?: number;
  readonly options?: ScalarMap;
}

export interface PermissionDescription {
  readonly role: string;
  readonly user?: string;
  readonly group?: string;
}

/** Everything about a host that can also be edited later. Maps merge by name, and lists replace. */
export interface HostEdit {
  readonly name?: string;
  readonly address?: string;
  readonly cluster?: string;
  readonly status?: HostStatus;
  readonly statusDetail?: string;
  readonly comment?: string;
  readonly port?: number;
  readonly spmPriority?: number;
  readonly kernelParameters?: string;
  /** An empty one removes it. */
  readonly consoleAddress?: string;
  readonly reinstallationRequired?: boolean;
  /** The best CPU type whose flags it has. Without this it fits every type. */
  readonly cpuType?: string;
  /** Such as `4.30.46`. It decides the highest cluster level that the host supports. */
  readonly agentVersion?: string;
  /** The engine knows of updates. True implies `updatesPending`, unless that says otherwise. */
  readonly updateAvailable?: boolean;
  /** The machine has updates, which a check would find. */
  readonly updatesPending?: boolean;
  readonly ssh?: { readonly port?: number; readonly fingerprint?: string };
  /** A list of names replaces the NICs; a map edits them. */
  readonly nics?: readonly string[] | ByName<NicDescription>;
  readonly bonds?: ByName<BondDescription>;
  /** VLAN devices that carry no network, named `BASE.TAG`. */
  readonly vlans?: ByName<OutsideAddresses>;
  /** A network that the cluster lacks is unmanaged, whether or not some data center defines it. */
  readonly networks?: ByName<AttachmentDescription>;
  /** Interface to its labels, which bring their networks. */
  readonly labels?: ByName<readonly string[]>;
  /** False leaves the changes to bonds and networks unsaved. */
  readonly saved?: boolean;
  readonly vms?: readonly {
    readonly name: string;
    readonly networks?: readonly string[];
    readonly pinned?: boolean | "user_migratable";
  }[];
  readonly powerManagement?: {
    readonly enabled?: boolean;
    readonly kdumpDetection?: boolean;
    readonly proxies?: readonly string[];
    readonly agents?: readonly FenceAgentDescription[];
  };
  readonly tags?: readonly string[];
  readonly permissions?: readonly PermissionDescription[];
  /** What the last installation set up. A described host starts with what its other keys say. */
  readonly installed?: Partial<InstalledSettings>;
  /** Whether the host has a hosted-engine deployment, or the state of its agent where that is not healthy. */
  readonly hostedEngine?: boolean | Partial<HaAgent>;
  /** The engine's own VM runs here. It implies `hostedEngine`. */
  readonly runsEngine?: boolean;
  /** Values by statistic name, such as `memory.used`. */
  readonly statistics?: Readonly<Record<string, number>>;
}

export interface HostDescription extends HostEdit {
  /** False describes a machine that the engine does not know yet; adding its address finds its NICs and networks. */
  readonly registered?: boolean;
  readonly behaviour?: HostBehaviour;
}

export interface VolumeDescription {
  /** `HOST` or `HOST:/DIRECTORY`, in order, all in one Gluster cluster. */
  readonly bricks: readonly string[];
  readonly replica?: number;
  readonly disperse?: number;
  readonly redundancy?: number;
  readonly status?: "up" | "down";
  /** The network that the bricks use. The default is the cluster's network with the role `gluster`, if any. */
  readonly network?: string;
  /** The default for a replicated volume is `cluster.quorum-type: auto`. */
  readonly options?: ScalarMap;
}
