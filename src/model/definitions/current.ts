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
  /** The ids of all that it links to. Older engines give a data center some of what newer ones give a cluster. */
  readonly linkedIds?: readonly string[];
}

/** What an engine can do with definitions. */
export interface DefinitionCapabilities {
  /** Network names of any length, and with any characters. */
  readonly freeNames: boolean;
  readonly freeProfileNames: boolean;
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
  /** A network with a role gets DHCP on the hosts that a label brings it to. */
  readonly labelsBringDhcp: boolean;
  readonly clearsProfileQos: boolean;
  readonly glusterRole: boolean;
  /** The engine has that role, which its API does not show, and clears with any edit of a cluster's network. */
  readonly clearsGlusterRole: boolean;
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

/** Both are versions such as `4.5.6` or `4.3.6.1`. */
export interface Release {
  /** What the API in use can do. On API v3 it is never above the last 3.6. */
  readonly generation: string;
  /** The engine behind the API, whose rules hold. */
  readonly product: string;
}

export interface CurrentDefinitions {
  readonly release: Release;
  /** The kinds that belong to no data center, by name. A kind is missing until it is read. */
  readonly engineWide: Readonly<Record<string, readonly Named[]>>;
  /** The name that the engine gives the management network of a new data center. */
  readonly managementName: string;
  readonly dataCenters: readonly DataCenter[];
  readonly filters: readonly Named[];
  readonly capabilities: DefinitionCapabilities;
  /** The level that a new data center gets, and what a new cluster of some level can do. */
  readonly newestLevel: string;
  readonly clusterCapabilities: (level: string) => Capabilities;
}

/** A fleet with its definitions. What a plan has yet to create has its name in braces for an id. */
export interface DefinedFleet extends CurrentFleet {
  readonly definitions: CurrentDefinitions;
}
