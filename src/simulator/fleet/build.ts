import { MANAGEMENT_DEFAULT_ROLES } from "../core/definitions/assignments.js";
import { newCluster } from "../core/definitions/clusters.js";
import { clustersOwnMacPools } from "../core/definitions/mac-pools.js";
import { merged } from "../core/inventory.js";
import type { ClusterNetwork, Network, NetworkRole, Volume } from "../core/model.js";
import { updateNetworkStatus } from "../core/status.js";
import { lookUp, type World } from "../core/world.js";
import { buildHosts } from "./build-hosts.js";
import { buildMacPools, macPoolNamed } from "./build-mac-pools.js";
import { buildDataCenters } from "./build-networks.js";
import { buildStorage } from "./build-storage.js";
import type { ClusterDescription, FleetDescription, VolumeDescription } from "./description.js";
import { FleetError, required } from "./error.js";
import { guestsOf } from "./guests.js";
import { ensureNamed, ensureTag, overlay, permissionOf, settingsOf } from "./values.js";

const DEFAULT_HOST_COUNT = 3;
const FRESH_CLUSTER: ClusterDescription = { description: "The default server cluster" };
const BUILT_IN_ROLES = [
  "SuperUser",
  "ClusterAdmin",
  "DataCenterAdmin",
  "HostAdmin",
  "NetworkAdmin",
  "GlusterAdmin",
  "UserRole",
];

function assignNetworks(
  available: readonly Network[],
  management: string,
  changes: ClusterDescription["networks"] = {},
): Map<string, ClusterNetwork> {
  const taken: readonly NetworkRole[] = Object.values(changes).flatMap((change) => change?.roles ?? []);
  const managementRoles: NetworkRole[] = [
    "management",
    ...MANAGEMENT_DEFAULT_ROLES.filter((role) => !taken.includes(role)),
  ];
  const assigned = available.filter(({ name }) => changes[name] !== null);
  return new Map(
    assigned.map((network) => {
      const {
        required = network.name === management,
        operational = !required || network.name === management,
        roles = [],
      } = changes[network.name] ?? {};
      const allRoles = [...(network.name === management ? managementRoles : []), ...roles];
      return [network.name, { network, required, roles: allRoles, operational }];
    }),
  );
}

function buildCluster(world: World, name: string, description: ClusterDescription): void {
  const {
    dataCenter: home = "Default",
    level,
    macPool,
    cpuType = world.release.version < 4 ? "Intel Conroe Family" : "Intel Nehalem Family",
    networks = {},
    permissions = [],
    settings = {},
    ...plain
  } = description;
  const dataCenter =
    home === null
      ? undefined
      : required(lookUp(world.dataCenters, { name: home }), `Cluster ${name}: there is no data center ${home}.`);
  const available = world.networksOf(dataCenter);
  for (const network of Object.keys(networks)) {
    required(
      lookUp(available, { name: network }),
      `Cluster ${name}: the data center ${home} has no network ${network}.`,
    );
  }
  const cluster = merged(newCluster(world, name, dataCenter), {
    ...plain,
    cpuType: cpuType ?? undefined,
    level: level === undefined ? undefined : Number(level),
  });
  const fencing = merged(cluster.settings.fencing, settings.fencing ?? {});
  cluster.settings = merged(cluster.settings, { ...settings, fencing });
  const { schedulingPolicy } = cluster.settings;
  required(
    lookUp(world.schedulingPolicies, { name: schedulingPolicy }),
    `Cluster ${name}: there is no scheduling policy ${schedulingPolicy}.`,
  );
  if (clustersOwnMacPools(world))
    cluster.macPool = macPoolNamed(world, macPool) ?? dataCenter?.macPool ?? cluster.macPool;
  else if (macPool !== undefined)
    throw new FleetError(`Cluster ${name}: before 4.1, only a data center has a macPool.`);
  const { managementNetwork } = cluster;
  for (const [key, assigned] of assignNetworks(available, managementNetwork, networks))
    cluster.networks.set(key, assigned);
  if (dataCenter) {
    required(
      cluster.networks.get(managementNetwork),
      `Cluster ${name} lacks its management network ${managementNetwork}.`,
    );
    // No engine has a cluster below the level of its data center.
    if (cluster.virt) dataCenter.level = Math.min(dataCenter.level, cluster.level);
  }
  world.clusters.push(cluster);
  const grants = permissions.map((permission) => permissionOf(world, permission, cluster));
  world.inheritedPermissions = [...world.inheritedPermissions, ...grants];
}

function buildVolume(world: World, name: string, description: VolumeDescription): void {
  const { replica = 0, disperse = 0, redundancy = Math.min(disperse, 1), status = "up" } = description;
  const bricks = description.bricks.map((brick) => {
    const [hostName, directory = `/bricks/${name}`] = brick.split(":");
    const host = required(lookUp(world.hosts, { name: hostName }), `Volume ${name}: there is no host ${hostName}.`);
    return { id: world.newId(), host, directory };
  });
  const { cluster } = required(bricks[0], `Volume ${name} has no bricks.`).host;
  if (!cluster.gluster || bricks.some(({ host }) => host.cluster !== cluster)) {
    throw new FleetError(`Volume ${name}: its hosts must all be in one cluster that has the Gluster service.`);
  }
  const setSize = disperse || replica || 1;
  if (bricks.length % setSize !== 0)
    throw new FleetError(`Volume ${name}: ${bricks.length} bricks do not make sets of ${setSize}.`);
  const network =
    description.network ?? [...cluster.networks.values()].find(({ roles }) => roles.includes("gluster"))?.network.name;
  const options = settingsOf(description.options ?? (replica > 1 ? { "cluster.quorum-type": "auto" } : {}));
  const volume: Volume = {
    id: world.newId(),
    name,
    cluster,
    replica,
    disperse,
    redundancy,
    started: status === "up",
    network,
    options,
    bricks,
  };
  cluster.volumes = [...cluster.volumes, volume];
}

function buildDirectory(world: World, fleet: FleetDescription): void {
  for (const role of [...BUILT_IN_ROLES, ...(fleet.roles ?? [])]) ensureNamed(world, world.roles, role);
  for (const user of ["admin@internal", ...(fleet.users ?? [])]) ensureNamed(world, world.users, user);
  for (const group of ["Everyone", ...(fleet.groups ?? [])]) ensureNamed(world, world.groups, group);
  for (const tag of ["root", ...(fleet.tags ?? [])]) ensureTag(world, tag);
  const grants = [{ role: "SuperUser", user: "admin@internal" }, ...(fleet.permissions ?? [])];
  world.inheritedPermissions = grants.map((permission) => permissionOf(world, permission));
}

function buildSchedulingPolicies(world: World, { schedulingPolicies = {} }: FleetDescription): void {
  const added = Object.keys(schedulingPolicies)
    .filter((name) => !lookUp(world.schedulingPolicies, { name }))
    .map((name) => ({ id: world.newSideId(), name, defaults: {}, accepts: {} }));
  world.schedulingPolicies = [...world.schedulingPolicies, ...added].map((policy) =>
    merged(policy, schedulingPolicies[policy.name] ?? {}),
  );
}

/** Fills an empty world with the default fleet and the described differences. */
export function buildFleet(world: World, fleet: FleetDescription, hostCount: number | undefined): void {
  world.managementName = fleet.managementNetwork ?? world.managementName;
  buildDirectory(world, fleet);
  for (const key of fleet.customProperties ?? []) world.customProperties.add(key);
  buildMacPools(world, fleet);
  buildSchedulingPolicies(world, fleet);
  buildDataCenters(world, fleet);
  const clusters: Record<string, ClusterDescription> = fleet.empty
    ? { Default: { ...FRESH_CLUSTER, cpuType: null } }
    : { Default: FRESH_CLUSTER, gluster: { gluster: true } };
  for (const [name, cluster] of overlay(clusters, fleet.clusters)) buildCluster(world, name, cluster);
  buildHosts(world, fleet, hostCount ?? fleet.hostCount ?? (fleet.empty ? 0 : DEFAULT_HOST_COUNT));
  buildStorage(world, fleet);
  world.stoppedVms = guestsOf(world, fleet.vms);
  world.templates = guestsOf(world, fleet.templates);
  for (const [name, volume] of Object.entries(fleet.volumes ?? {})) buildVolume(world, name, volume);
  for (const cluster of world.clusters) updateNetworkStatus(cluster);
}
