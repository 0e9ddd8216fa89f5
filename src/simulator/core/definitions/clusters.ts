import { merged } from "../inventory.js";
import type { Cluster, DataCenter, Network, Reference } from "../model.js";
import { refused } from "../refusal.js";
import { lookUp, type World } from "../world.js";
import { FALLBACK_ROLES } from "./assignments.js";
import { checkLevel, checkName, checkUnused, remove } from "./common.js";
import { allVms } from "./guests.js";

export type ClusterFields = Partial<
  Pick<Cluster, "name" | "description" | "comment" | "level" | "virt" | "gluster" | "cpuType" | "dataCenter">
>;

const CPU_TYPE = /^(Secure )?(Intel .+ Family|AMD (Opteron G\d|EPYC).*|IBM .+)$/;
const RETIRED_CPU_TYPE = /Conroe|Penryn|Opteron G[123]/;

export const newCluster = (world: World, name: string, dataCenter: DataCenter | undefined): Cluster => ({
  id: world.newId(),
  name,
  dataCenter,
  level: dataCenter?.level ?? world.release.clusterLevel,
  virt: true,
  gluster: false,
  managementNetwork: world.managementName,
  networks: new Map(),
  hosts: new Set(),
  volumes: [],
});

/** Engines from 4.3 take a missing type from the first host. */
function checkCpuType(world: World, { cpuType, virt, level }: Cluster): void {
  if (!virt) return;
  if (!cpuType && world.release.version < 4.3) throw refused(400, "CPU type must be specified");
  if (cpuType && (!CPU_TYPE.test(cpuType) || (level >= 4.3 && RETIRED_CPU_TYPE.test(cpuType))))
    throw refused(400, "The chosen CPU is not supported.");
}

function check(world: World, cluster: Cluster): void {
  const { id, name, level, virt, gluster, dataCenter } = cluster;
  const others = world.clusters.filter((other) => other.id !== id);
  checkName("Cluster", name, others);
  checkLevel(world, level);
  if (dataCenter && level < dataCenter.level && (virt || world.release.version < 3.6))
    throw refused(400, "The Cluster's Compatibility Version is lower than that of its Data Center.");
  if (dataCenter?.local && others.some((other) => other.dataCenter === dataCenter))
    throw refused(409, "A local Data Center can have only one Cluster.");
  if (!virt && !gluster) throw refused(400, "At least one of the Virt and Gluster services must be enabled.");
}

/** The network with the default name, or else the only one that manages a cluster of the data center. */
function managementFor(world: World, dataCenter: DataCenter, wanted: Reference | undefined): Network {
  const networks = world.networksOf(dataCenter);
  const inUse = new Set(world.clustersOf(dataCenter).map(({ managementNetwork }) => managementNetwork));
  const byDefault =
    lookUp(networks, { name: world.managementName })?.name ?? (inUse.size === 1 ? [...inUse][0] : undefined);
  const network = lookUp(networks, wanted ?? { name: byDefault });
  if (!network) throw refused(400, "The management network was not found in the Data Center.");
  if (network.provider) throw refused(400, "An external network cannot be the management network.");
  return network;
}

function manageThrough(cluster: Cluster, network: Network): void {
  cluster.managementNetwork = network.name;
  const roles = ["management" as const, ...FALLBACK_ROLES];
  cluster.networks.set(network.name, { network, required: true, roles, operational: true });
}

/** The new cluster gets its management network and no other. */
export function addCluster(
  world: World,
  dataCenter: DataCenter,
  fields: ClusterFields,
  management?: Reference,
): Cluster {
  const cluster = merged(newCluster(world, "", dataCenter), fields);
  check(world, cluster);
  checkCpuType(world, cluster);
  manageThrough(cluster, managementFor(world, dataCenter, management));
  world.clusters.push(cluster);
  return cluster;
}

/** `management` counts only when a cluster without a data center is given one. */
export function editCluster(world: World, cluster: Cluster, fields: ClusterFields, management?: Reference): void {
  const edited = merged(cluster, fields);
  check(world, edited);
  if (fields.cpuType !== undefined || (edited.virt && !cluster.virt)) checkCpuType(world, edited);
  if (edited.level < cluster.level && cluster.hosts.size > 0)
    throw refused(400, "Cannot edit Cluster. The compatibility version of a Cluster with Hosts cannot be decreased.");
  if (cluster.dataCenter && edited.dataCenter !== cluster.dataCenter)
    throw refused(400, "Cannot edit Cluster. Its Data Center cannot be changed.");
  if (!edited.gluster) checkUnused("disable the Gluster service", "volumes", cluster.volumes);
  if (cluster.virt && !edited.virt)
    checkUnused(
      "disable the Virt service",
      "VMs",
      allVms(world).filter((vm) => vm.cluster === cluster),
    );
  if (edited.dataCenter && !cluster.dataCenter)
    manageThrough(edited, managementFor(world, edited.dataCenter, management));
  Object.assign(cluster, edited);
}

export function removeCluster(world: World, cluster: Cluster): void {
  if (cluster.hosts.size > 0) throw refused(409, "Cannot remove Cluster. Cluster contains one or more Hosts");
  checkUnused(
    "remove Cluster",
    "VMs or templates",
    [...world.stoppedVms, ...world.templates].filter((guest) => guest.cluster === cluster),
  );
  remove(world.clusters, cluster);
}
