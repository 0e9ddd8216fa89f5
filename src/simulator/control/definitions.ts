/** Copies of data centers, clusters and networks as plain data, with names in place of links. */
import type { ClusterSettings } from "../core/cluster-settings.js";
import { macPoolShownBy } from "../core/definitions/mac-pools.js";
import type {
  Cluster,
  DataCenter,
  MacPool,
  MacRange,
  Network,
  NetworkRole,
  Settings,
  VnicProfile,
} from "../core/model.js";
import type { World } from "../core/world.js";

export interface MacPoolSnapshot {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly allowDuplicates: boolean;
  readonly isDefault: boolean;
  /** As they were sent. */
  readonly ranges: readonly MacRange[];
}

export interface DataCenterSnapshot {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly comment: string;
  readonly local: boolean;
  readonly quota: string;
  /** The compatibility level, such as `"4.7"`. */
  readonly level: string;
  readonly qos: readonly string[];
  /** From 4.1 it is the pool that all of its clusters have, if there is one. */
  readonly macPool?: string;
}

export interface AssignmentSnapshot {
  readonly required: boolean;
  /** Whether a host that lacks the required network is taken out of service. */
  readonly operational: boolean;
  /** Sorted. It includes roles that the engine's API does not show. */
  readonly roles: readonly NetworkRole[];
}

export interface ClusterSnapshot {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly comment: string;
  /** Absent once the data center has been removed. */
  readonly dataCenter?: string;
  readonly level: string;
  readonly virt: boolean;
  readonly gluster: boolean;
  readonly cpuType?: string;
  /** From 4.1. */
  readonly macPool?: string;
  readonly settings: ClusterSettings;
  readonly managementNetwork: string;
  readonly networks: Readonly<Record<string, AssignmentSnapshot>>;
  readonly hosts: readonly string[];
}

export interface ProfileSnapshot {
  readonly id: string;
  readonly description: string;
  readonly portMirroring: boolean;
  readonly passThrough: boolean;
  readonly migratable: boolean;
  readonly filter?: string;
  readonly qos?: string;
  readonly properties: Settings;
}

export interface LogicalNetworkSnapshot {
  readonly id: string;
  readonly name: string;
  readonly dataCenter: string;
  readonly description: string;
  readonly comment: string;
  readonly vlan?: number;
  /** 0 means the default. */
  readonly mtu: number;
  readonly vm: boolean;
  readonly stp: boolean;
  readonly portIsolation: boolean;
  readonly dns: readonly string[];
  readonly qos?: string;
  readonly label?: string;
  readonly provider?: string;
  readonly profiles: Readonly<Record<string, ProfileSnapshot>>;
}

/** Through JSON, so that the copy has no key whose value is undefined. */
export const plainCopy = <T>(value: T): T => JSON.parse(JSON.stringify(value));

export const macPoolSnapshot = (pool: MacPool): MacPoolSnapshot =>
  plainCopy({ ...pool, description: pool.description ?? "" });

export function dataCenterSnapshot(world: World, dataCenter: DataCenter): DataCenterSnapshot {
  const { id, name, description = "", comment = "", local, level, qoss } = dataCenter;
  const macPool = macPoolShownBy(world, dataCenter)?.name;
  return plainCopy({
    id,
    name,
    description,
    comment,
    local,
    quota: dataCenter.quota,
    level: level.toFixed(1),
    qos: qoss.map((qos) => qos.name),
    macPool,
  });
}

export function clusterSnapshot(cluster: Cluster): ClusterSnapshot {
  const { id, name, description = "", comment = "", virt, gluster, cpuType, managementNetwork } = cluster;
  const networks = [...cluster.networks].map(([key, { required, operational, roles }]) => [
    key,
    { required, operational, roles: roles.toSorted() },
  ]);
  return plainCopy({
    id,
    name,
    description,
    comment,
    virt,
    gluster,
    cpuType,
    managementNetwork,
    settings: cluster.settings,
    macPool: cluster.macPool?.name,
    dataCenter: cluster.dataCenter?.name,
    level: cluster.level.toFixed(1),
    networks: Object.fromEntries(networks),
    hosts: [...cluster.hosts].map((host) => host.name).sort(),
  });
}

function profileSnapshot(profile: VnicProfile): ProfileSnapshot {
  const { id, description = "", portMirroring, passThrough, migratable, filter, qos, properties } = profile;
  return { id, description, portMirroring, passThrough, migratable, filter: filter?.name, qos: qos?.name, properties };
}

export function networkSnapshot(network: Network): LogicalNetworkSnapshot {
  const { id, name, description = "", comment = "", vlan, mtu, vm, stp, portIsolation, dns, label } = network;
  return plainCopy({
    id,
    name,
    description,
    comment,
    vlan,
    mtu,
    vm,
    stp,
    portIsolation,
    dns,
    label,
    dataCenter: network.dataCenter.name,
    qos: network.qos?.name,
    provider: network.provider?.name,
    profiles: Object.fromEntries(network.profiles.map((profile) => [profile.name, profileSnapshot(profile)])),
  });
}
