import { usualSettings } from "../cluster-settings.js";
import { merged } from "../inventory.js";
import type { Cluster, DataCenter, Network } from "../model.js";
import { refused } from "../refusal.js";
import { lookUp, type World } from "../world.js";
import { initialRoles } from "./assignments.js";
import { checkLevel, checkNameFree, checkUnused, isManagement, remove } from "./common.js";
import { isCpuTypeOf, vendorOf } from "./cpu-types.js";
import { allVms } from "./guests.js";
import { clustersOwnMacPools, macPoolFor } from "./mac-pools.js";
import { type SettingsRequest, settingsAfter } from "./policies.js";
import { checkHostsFit, cpuTypeAtNewLevel } from "./upgrades.js";

export interface ClusterFields
  extends Partial<Pick<Cluster, "name" | "description" | "comment" | "level" | "virt" | "gluster" | "cpuType">> {
  /** An id. It counts only when the cluster joins a data center. */
  readonly management?: string;
  readonly macPoolId?: string;
  readonly settings?: SettingsRequest;
}

export const newCluster = (world: World, name: string, dataCenter: DataCenter | undefined): Cluster => ({
  id: world.newId(),
  name,
  dataCenter,
  level: dataCenter?.level ?? world.release.clusterLevel,
  virt: true,
  gluster: false,
  macPool: clustersOwnMacPools(world) ? world.macPools[0] : undefined,
  settings: usualSettings(world.release.version),
  managementNetwork: world.managementName,
  networks: new Map(),
  hosts: new Set(),
  volumes: [],
});

function checkName(world: World, name: string): void {
  if (!/^[\p{L}\d._-]{1,40}$/u.test(name))
    throw refused(400, "A Cluster's name has up to 40 letters, digits, '-', '_' and '.'.");
  checkNameFree("Cluster", name, world.clusters, world.release.version >= 3.5);
}

const isBeneathDataCenter = (world: World, { dataCenter, level, virt }: Cluster): boolean =>
  dataCenter !== undefined && level < dataCenter.level && (virt || world.release.version < 3.6);

function checkRoom(world: World, dataCenter: DataCenter): void {
  if (dataCenter.local && world.clustersOf(dataCenter).length > 0)
    throw refused(400, "A local Data Center can have only one Cluster.");
}

function checkServices({ virt, gluster }: Cluster): void {
  if (!virt && !gluster) throw refused(400, "At least one of the Virt and Gluster services must be enabled.");
}

/** The network with the default name, or else the only network, or else the only one that manages a cluster. */
function managementFor(world: World, dataCenter: DataCenter, id: string | undefined): Network {
  const networks = world.networksOf(dataCenter);
  const managing = networks.filter((network) => isManagement(world, network));
  const [only] = [networks, managing].find(({ length }) => length === 1) ?? [];
  const network = id ? lookUp(networks, { id }) : (lookUp(networks, { name: world.managementName }) ?? only);
  if (!network) throw refused(400, "The management network was not found in the Data Center.");
  if (network.provider) throw refused(400, "An external network cannot be the management network.");
  return network;
}

function manageThrough(world: World, cluster: Cluster, network: Network): void {
  cluster.managementNetwork = network.name;
  const roles = ["management" as const, ...initialRoles(world)];
  cluster.networks.set(network.name, { network, required: true, roles, operational: true });
}

/** The new cluster gets its management network and no other. Engines from 4.2.1 need no CPU type. */
export function addCluster(
  world: World,
  dataCenter: DataCenter,
  { management, macPoolId, settings = {}, ...fields }: ClusterFields,
): Cluster {
  const cluster = merged(newCluster(world, "", dataCenter), fields);
  const { virt, cpuType, level } = cluster;
  if (virt && !cpuType && world.release.version < 4.2) throw refused(400, "CPU type must be specified");
  checkName(world, cluster.name);
  if (virt && cpuType && !isCpuTypeOf(level, cpuType)) throw refused(400, "The chosen CPU is not supported.");
  checkLevel(world, level);
  if (isBeneathDataCenter(world, cluster))
    throw refused(400, "The Cluster's Compatibility Version is lower than that of its Data Center.");
  checkRoom(world, dataCenter);
  checkServices(cluster);
  cluster.settings = settingsAfter(world, { ...cluster.settings, hugePages: false }, settings, true);
  if (macPoolId) cluster.macPool = macPoolFor(world, macPoolId, []);
  manageThrough(world, cluster, managementFor(world, dataCenter, management));
  world.clusters.push(cluster);
  return cluster;
}

/** From 3.6 the engine compares the old level with the data center's, so the first step beneath it passes. */
function checkLowering(world: World, cluster: Cluster, edited: Cluster): void {
  if (cluster.hosts.size > 0)
    throw refused(400, "Cannot edit Cluster. The compatibility version of a Cluster with Hosts cannot be decreased.");
  if (isBeneathDataCenter(world, world.release.version < 3.6 ? edited : cluster))
    throw refused(400, "Cannot edit Cluster. Its compatibility version cannot go beneath that of its Data Center.");
  if (edited.level < 4.5 && [...cluster.networks.values()].some(({ network }) => network.portIsolation))
    throw refused(400, "Cannot edit Cluster. Port isolation is not supported at this level.");
}

function checkNewCpuType(world: World, { cpuType: old, hosts }: Cluster, { cpuType = "", level }: Cluster): void {
  const detects = world.release.version >= 4.3;
  if (detects && cpuType === "") {
    if (old && hosts.size > 0) throw refused(409, "Cannot edit Cluster. With Hosts it must keep a CPU type.");
  } else if (!isCpuTypeOf(level, cpuType)) throw refused(detects ? 409 : 400, "The chosen CPU is not supported.");
  else if (old && vendorOf(old) !== vendorOf(cpuType) && [...hosts].some(({ status }) => status !== "maintenance"))
    throw refused(409, "Cannot edit Cluster. Another CPU vendor needs all of its Hosts in maintenance.");
}

function checkJoining(world: World, cluster: Cluster, dataCenterId: string): DataCenter {
  const dataCenter = lookUp(world.dataCenters, { id: dataCenterId });
  if (cluster.dataCenter) throw refused(409, "Cannot edit Cluster. Its Data Center cannot be changed.");
  if (!dataCenter) throw refused(400, "Data Center doesn't exist.");
  if ([...cluster.hosts].some(({ status }) => status === "up"))
    throw refused(409, "Cannot edit Cluster. It cannot join a Data Center while one of its Hosts is up.");
  checkRoom(world, dataCenter);
  return dataCenter;
}

export function editCluster(
  world: World,
  cluster: Cluster,
  { management, macPoolId, settings = {}, ...fields }: ClusterFields,
  dataCenterId = cluster.dataCenter?.id,
): void {
  const edited = merged(cluster, fields);
  if (edited.name !== cluster.name) checkName(world, edited.name);
  checkLevel(world, edited.level);
  if (edited.level < cluster.level) checkLowering(world, cluster, edited);
  if (dataCenterId && dataCenterId !== cluster.dataCenter?.id)
    edited.dataCenter = checkJoining(world, cluster, dataCenterId);
  const cpuType = cpuTypeAtNewLevel(world, cluster, edited);
  if (edited.virt && edited.cpuType !== cluster.cpuType && cpuType === edited.cpuType)
    checkNewCpuType(world, cluster, edited);
  edited.cpuType = cpuType;
  checkHostsFit(cluster, edited);
  edited.settings = settingsAfter(world, cluster.settings, settings, false);
  checkServices(edited);
  if (!edited.gluster) checkUnused("disable the Gluster service", "volumes", cluster.volumes);
  if (cluster.virt && !edited.virt)
    checkUnused(
      "disable the Virt service",
      "VMs",
      allVms(world).filter((vm) => vm.cluster === cluster),
    );
  if (macPoolId) edited.macPool = macPoolFor(world, macPoolId, [cluster]);
  if (edited.dataCenter && !cluster.dataCenter)
    manageThrough(world, edited, managementFor(world, edited.dataCenter, management));
  if (edited.settings.firewall !== cluster.settings.firewall) {
    for (const host of cluster.hosts) host.reinstallationRequired = true;
  }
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
