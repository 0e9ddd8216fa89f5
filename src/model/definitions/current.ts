/** Data centers and their logical networks as the engine reports them. Assignments are part of a `Cluster`. */
import type { Capabilities } from "../capabilities.js";
import type { CurrentFleet, Named } from "../current.js";
import type { NetworkFields, ProfileFields } from "./desired.js";

export interface VnicProfile extends Named, Required<ProfileFields> {}

export interface LogicalNetwork extends Named, Required<NetworkFields> {
  /** Belongs to an external provider, such as OVN. */
  readonly external: boolean;
  /** The network that an external one runs over. */
  readonly physicalNetworkId?: string;
  readonly label: string | null;
  readonly vnicProfiles: readonly VnicProfile[];
}

export interface Qos extends Named {
  readonly kind: "host" | "vm";
}

export interface DataCenter extends Named {
  /** Its compatibility version, such as `4.7`. */
  readonly level: string;
  /** Its storage is a host's own, so it takes one cluster with one host. */
  readonly local?: boolean;
  readonly networks: readonly LogicalNetwork[];
  readonly qos: readonly Qos[];
}

/** What an engine can do with definitions. */
export interface DefinitionCapabilities {
  /** Network names of any length, and with any characters. */
  readonly freeNames: boolean;
  /** Network names may have a dash. */
  readonly dashedNames: boolean;
  /** A new name collides with one that differs only in case, or where the new one has an underscore. */
  readonly looseClusterNames: boolean;
  readonly looseDataCenterNames: boolean;
  /** Two networks of a data center may have one VLAN tag. */
  readonly sharedVlans: boolean;
  /** A network can be edited while running VMs use it. */
  readonly editsUnderVms: boolean;
  /** The vNIC profile of a network's name is renamed with the network. */
  readonly renamesProfile: boolean;
  readonly labels: boolean;
  /** A network with a role gets DHCP on the hosts that a label brings it to. */
  readonly labelsBringDhcp: boolean;
  readonly portIsolation: boolean;
  readonly dns: boolean;
  readonly networkQos: boolean;
  readonly profileQos: boolean;
  readonly clearsProfileQos: boolean;
  readonly filters: boolean;
  readonly passThrough: boolean;
  readonly migratable: boolean;
  readonly glusterRole: boolean;
  readonly defaultRouteRole: boolean;
  /** A new cluster can be given its management network. */
  readonly managementRole: boolean;
  /** Hosts follow when a network goes back to the default MTU. */
  readonly resetsMtu: boolean;
  /** That of the management network which comes with a new data center. */
  readonly managementDescription: string;
  /** A cluster without VMs may have a lower level than its data center. */
  readonly lowGlusterLevels: boolean;
  /** A new cluster's management network comes with the display and migration roles. */
  readonly startsWithRoles: boolean;
  /** A new virtualization cluster needs a CPU type. */
  readonly needsCpuType: boolean;
}

export interface CurrentDefinitions {
  readonly dataCenters: readonly DataCenter[];
  readonly filters: readonly Named[];
  readonly capabilities: DefinitionCapabilities;
  /** The level that a new data center gets, and what a new cluster of some level can do. */
  readonly newestLevel: string;
  readonly clusterCapabilities: (level: string) => Capabilities;
}

/** A compatibility level that the engine supports. */
export interface Level {
  /** Such as `4.7`. */
  readonly name: string;
  /** Undefined when the engine does not show them to this user. */
  readonly cpuTypes?: readonly string[];
}

/** A VM or a template holds on to its cluster and the vNIC profiles of its interfaces, and an iSCSI bond to networks. */
export interface Dependent {
  readonly kind: "VM" | "template" | "iSCSI bond";
  readonly name: string;
  readonly clusterId?: string;
  readonly profileIds: readonly string[];
  readonly networkIds?: readonly string[];
  readonly running: boolean;
}

/** A fleet with its definitions. What a plan has yet to create has its name in braces for an id. */
export interface DefinedFleet extends CurrentFleet {
  readonly definitions: CurrentDefinitions;
  /** Undefined until read. */
  readonly guests?: readonly Dependent[];
  /** Undefined until read, and when the engine does not say. */
  readonly levels?: readonly Level[];
}
