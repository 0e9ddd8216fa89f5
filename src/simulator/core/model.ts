import type { ClusterSettings } from "./cluster-settings.js";
import type { DomainStatus, StorageDomain } from "./storage-domains/model.js";

export type HostStatus =
  | "up"
  | "maintenance"
  | "preparing_for_maintenance"
  | "installing"
  | "install_failed"
  | "pending_approval"
  | "initializing"
  | "unassigned"
  | "connecting"
  | "non_responsive"
  | "non_operational"
  | "reboot"
  | "down"
  | "error";

export type NetworkRole = "management" | "display" | "migration" | "gluster" | "default_route";
export type BootMethod = "none" | "dhcp" | "static" | "autoconf" | "poly_dhcp_autoconf";
export type Settings = Readonly<Record<string, string>>;

export interface Named {
  readonly id: string;
  readonly name: string;
}

/** How a request names another object. */
export interface Reference {
  readonly id?: string;
  readonly name?: string;
}

/** An object that the API can edit. Others hold on to it, so it is edited in place. */
export interface Definition {
  readonly id: string;
  name: string;
  description?: string;
  comment?: string;
}

export interface Qos extends Named {
  /** `hostnetwork` is for networks, and `network` for vNIC profiles. */
  readonly type: "hostnetwork" | "network";
  /** By element name. */
  readonly limits: Settings;
}

/** The networks over which a data center's hosts reach iSCSI storage. It is no bond of NICs. */
export interface IscsiBond extends Named {
  readonly description?: string;
  readonly networks: readonly Network[];
}

export interface MacRange {
  readonly from: string;
  readonly to: string;
}

export interface MacPool extends Definition {
  allowDuplicates: boolean;
  isDefault: boolean;
  ranges: readonly MacRange[];
}

export interface DataCenter extends Definition {
  local: boolean;
  quota: string;
  level: number;
  /** The storage domains that are attached to it. */
  readonly domains: Map<StorageDomain, DomainStatus>;
  readonly qoss: Qos[];
  readonly iscsiBonds: IscsiBond[];
  /** Counts only on engines whose clusters have none. */
  macPool?: MacPool;
  spm?: Host;
}

export interface Network extends Definition {
  readonly dataCenter: DataCenter;
  vlan?: number;
  /** 0 means the default. */
  mtu: number;
  vm: boolean;
  stp: boolean;
  portIsolation: boolean;
  dns: readonly string[];
  qos?: Qos;
  label?: string;
  /** Set on an external network, which no host carries. */
  provider?: Named;
  physicalNetwork?: Network;
  readonly profiles: VnicProfile[];
}

export interface VnicProfile extends Definition {
  readonly network: Network;
  portMirroring: boolean;
  passThrough: boolean;
  migratable: boolean;
  filter?: Named;
  qos?: Qos;
  properties: Settings;
}

export interface ClusterNetwork {
  readonly network: Network;
  required: boolean;
  roles: readonly NetworkRole[];
  /** False while a required network has yet to reach every running host; until then no host is faulted for it. */
  operational: boolean;
}

export interface Cluster extends Definition {
  /** Absent once the data center has been removed. */
  dataCenter?: DataCenter;
  level: number;
  virt: boolean;
  gluster: boolean;
  cpuType?: string;
  /** From 4.1. */
  macPool?: MacPool;
  settings: ClusterSettings;
  managementNetwork: string;
  readonly networks: Map<string, ClusterNetwork>;
  readonly hosts: Set<Host>;
  volumes: readonly Volume[];
  /** Someone has announced an upgrade of its hosts. The engine guards nothing by it but a second announcement. */
  upgradeInProgress?: boolean;
}

export interface IpConfig {
  readonly method: BootMethod;
  readonly address?: string;
  readonly netmask?: string;
  readonly gateway?: string;
}

/** What the engine was told about a network on a host. */
export interface AttachmentSettings {
  readonly network: string;
  /** The NIC or bond, also when the network is tagged. */
  readonly base: string;
  readonly ipv4: IpConfig;
  readonly ipv6: IpConfig;
  readonly dns: readonly string[];
  readonly properties: Settings;
  /** The host's own override of the network's QoS, by element name. */
  readonly qos?: Settings;
}

export interface Attachment extends AttachmentSettings {
  /** The name that the machine reports, which is all that the engine knows of an unmanaged network. */
  readonly nameOnHost?: string;
  /** What the machine runs; where it differs from the settings or the network, the attachment is out of sync. */
  readonly running: {
    readonly vlan?: number;
    readonly mtu: number;
    readonly bridged: boolean;
    readonly ipv4: IpConfig;
    readonly ipv6: IpConfig;
    readonly dns: readonly string[];
    readonly defaultRoute?: boolean;
    /** Absent means `legacy`. */
    readonly switchType?: string;
    /** DHCP has left the device a routing table of its own, in which a static default route is lost. */
    readonly ownRouteTable?: boolean;
    /** The IPv6 gateway that a router advertises. */
    readonly advertisedGateway?: string;
    /** Set outside the engine, which shows one address for a device. */
    readonly secondaryAddresses?: readonly string[];
    readonly qos?: Settings;
  };
}

export interface Bond {
  readonly name: string;
  readonly slaves: readonly string[];
  /** What the kernel runs, spelled and ordered as it was configured. */
  readonly options: Settings;
  /** What NetworkManager has stored, once the agent has changed the bond. */
  readonly profile?: Settings;
  /** What the kernel holds, and shows only in another mode or with another slave. */
  readonly hidden?: Settings;
}

/** A VLAN device that was made outside the engine and carries no network. */
export interface Vlan {
  readonly name: string;
  readonly base: string;
  readonly tag: number;
}

export interface Addresses {
  readonly ipv4?: IpConfig;
  readonly ipv6?: IpConfig;
}

/** Never edited in place: a bond or attachment that is a new object has been rebuilt on the machine. */
export interface Layout {
  readonly bonds: readonly Bond[];
  readonly attachments: readonly Attachment[];
  readonly vlans: readonly Vlan[];
  /** Addresses that were set outside the engine, by the network-less device that has them. */
  readonly outside: ReadonlyMap<string, Addresses>;
}

/** Label to the NIC or bond that bears it. */
export type Labels = ReadonlyMap<string, string>;

/** What a switch port says of itself over LLDP. What is left out is not announced. */
export interface Announcement {
  readonly switch?: string;
  readonly port?: string;
  readonly vlans?: readonly number[];
  readonly nativeVlan?: number;
  readonly mtu?: number;
}

/** A NIC, and the switch port at the other end of its cable. */
export interface Nic {
  readonly name: string;
  readonly mac: string;
  readonly speed: number;
  readonly linkUp: boolean;
  readonly lacp: boolean;
  readonly switchMac: string;
  readonly portGroup?: number;
  readonly lldp?: Announcement;
  /** The VLANs that the port carries, if not all. */
  readonly trunk?: readonly number[];
  /** Addresses that do not answer ARP through this port. */
  readonly silentAddresses?: readonly string[];
  readonly statistics: Readonly<Record<string, number>>;
}

/** What one connection adds to the counters of a device. */
export interface Transfer {
  readonly device: string;
  /** The engine shows the bytes once it has polled the host after this poll. */
  readonly afterPoll: number;
  readonly bytes: Readonly<Record<string, number>>;
}

export interface FenceAgent {
  readonly id: string;
  readonly type: string;
  readonly address: string;
  readonly username: string;
  readonly password: string;
  readonly order: number;
  readonly port?: number;
  readonly encryptOptions: boolean;
  readonly options: Settings;
}

export interface PowerManagement {
  readonly enabled: boolean;
  readonly kdumpDetection: boolean;
  readonly automatic: boolean;
  readonly proxies: readonly string[];
  readonly agents: readonly FenceAgent[];
}

export interface Ssh {
  readonly port: number;
  readonly fingerprint: string;
  /** Present once a request has given one. */
  readonly publicKey?: string;
  readonly user: string;
  readonly authentication: "password" | "publickey";
}

export interface GuestNic extends Named {
  readonly network?: Network;
  readonly profile?: VnicProfile;
  readonly mac?: string;
}

/** A VM or a template. */
export interface Guest extends Named {
  readonly cluster?: Cluster;
  /** The addresses that it holds in its MAC pool, in lower case. */
  readonly macs?: readonly string[];
  /** The host that a stopped VM is set to run on. */
  readonly placement?: { readonly host: Host; readonly pinned: Vm["pinned"]; readonly hostDevices: readonly Named[] };
  readonly nics: readonly GuestNic[];
}

/** A running VM, whose cluster is that of its host. */
export interface Vm extends Named {
  readonly nics: readonly GuestNic[];
  /** The networks that a host needs to run it. */
  readonly networks: readonly string[];
  /** Either kind of pinning keeps the engine from moving it. */
  readonly pinned: boolean | "user_migratable";
}

/** The VM in which a hosted engine itself runs. */
export interface EngineVm extends Named {
  readonly cluster: Cluster;
  host: Host;
}

/** The high-availability agent of a host with a hosted-engine deployment. */
export interface HaAgent {
  readonly active: boolean;
  readonly score: number;
  readonly localMaintenance: boolean;
  readonly globalMaintenance: boolean;
}

/** What only an installation sets up on a machine, whatever the engine is told later. */
export interface InstalledSettings {
  readonly kdump: boolean;
  readonly kernelParameters: string;
  /** Whether the installation replaced the firewall's rules. */
  readonly firewall: boolean;
}

export interface Tag extends Named {
  readonly description?: string;
}

export interface Permission {
  readonly id: string;
  readonly role: Named;
  readonly user?: Named;
  readonly group?: Named;
  /** Absent for a grant on the whole system. */
  readonly target?: Host | Cluster;
}

/** The part of a host that outlives its removal from the engine. */
export interface Machine {
  readonly serial: number;
  nics: readonly Nic[];
  /** What the machine runs. */
  layout: Layout;
  savedLayout: Layout;
  installed?: InstalledSettings;
  haAgent?: HaAgent;
  /** Whether its repositories have newer packages. */
  updatesPending: boolean;
  readonly leases: Map<string, string>;
  /** By network, what a snapshot says of its leases. That lies over what the simulated DHCP server would give. */
  knownLeases?: ReadonlyMap<string, { readonly ipv4?: Partial<IpConfig>; readonly ipv6?: Partial<IpConfig> }>;
}

export interface Host extends Machine {
  readonly id: string;
  name: string;
  address: string;
  comment: string;
  cluster: Cluster;
  port: number;
  ssh: Ssh;
  spmPriority: number;
  overrideIptables: boolean;
  kernelParameters: string;
  displayAddress?: string;
  vgpuPlacement: string;
  reinstallationRequired: boolean;
  /** The best CPU type whose flags it has. Without this it fits every type. */
  cpuType?: string;
  /** Such as `4.30.46`, where the agent is not that of the engine's release. */
  agentVersion?: string;
  /** What the last check for updates found. */
  updateAvailable: boolean;
  power: PowerManagement;
  status: HostStatus;
  statusDetail?: string;
  /** Raised by every status change, which cancels the step that was due. */
  statusEpoch: number;
  /** False until the agent has first reported; until then the engine knows no NIC and no hardware. */
  reported: boolean;
  reachable: boolean;
  /** The machine runs and answers SSH although it is not `reachable`, as when its certificate has expired. */
  agentSilent: boolean;
  /** The job that set the status `installing` has died, and holds no lock. */
  abandoned: boolean;
  /** The engine's copy of the layout: what the API shows, and what requests are judged against. */
  record: Layout;
  recordedNics: readonly Nic[];
  /** By device, as of the last statistics poll. A device that is newer has no entry. */
  links: ReadonlyMap<string, boolean>;
  /** The engine's copy of whether the bricks have entries to heal. */
  healFigures?: { readonly unsynced: boolean; readonly takenAt: number };
  labels: Labels;
  networkLocked: boolean;
  /** The network call under way will change the machine, and the engine will not hear of it. */
  losesAnswer: boolean;
  deviceIds: ReadonlyMap<string, string>;
  /** By network id, so that a move to another data center gives new ones. */
  attachmentIds: ReadonlyMap<string, string>;
  readonly tags: Set<Tag>;
  permissions: readonly Permission[];
  vms: readonly Vm[];
  statistics: Readonly<Record<string, number>>;
  bricksUp: boolean;
  /** The engine has the bricks on record as up, whatever they are. */
  bricksSeemUp: boolean;
  brickEpoch: number;
  /** Of the last write, for the events that it causes. */
  correlationId?: string;
  readonly history: HostHistory;
}

export interface HostHistory {
  installs: number;
  /** Upgrades and enrolments that reached the machine, whatever came of them. */
  upgrades: number;
  enrollments: number;
  reboots: number;
  rollbacks: number;
  readonly rebuiltNetworks: string[];
  readonly rebuiltBonds: string[];
  readonly iscsiLogins: string[];
}

export interface Brick {
  readonly id: string;
  readonly host: Host;
  readonly directory: string;
}

export interface Volume extends Named {
  readonly cluster: Cluster;
  readonly replica: number;
  readonly disperse: number;
  readonly redundancy: number;
  readonly started: boolean;
  /** The network whose addresses the bricks were created on, if not the hosts' own addresses. */
  readonly network?: string;
  readonly options: Settings;
  readonly bricks: readonly Brick[];
}

export interface EngineEvent {
  readonly id: string;
  readonly code: number;
  readonly severity: "normal" | "warning" | "error" | "alert";
  readonly description: string;
  readonly time: Date;
  readonly host?: Named;
  readonly correlationId?: string;
}

export interface Job {
  readonly id: string;
  readonly description: string;
  readonly time: Date;
  readonly correlationId?: string;
}
