import type { Cluster, ClusterNetwork, DataCenter, Network, NetworkRole, Volume } from "../core/model.js";
import { updateNetworkStatus } from "../core/status.js";
import { lookUp, type World } from "../core/world.js";
import { buildHosts } from "./build-hosts.js";
import type {
  ByName,
  ClusterDescription,
  FleetDescription,
  NetworkDescription,
  VolumeDescription,
} from "./description.js";
import { FleetError, required } from "./error.js";
import { ensureNamed, ensureTag, overlay, permissionOf, settingsOf } from "./values.js";

const DEFAULT_HOST_COUNT = 3;
const DEFAULT_NETWORKS: Readonly<Record<string, NetworkDescription>> = {
  storage: { vlan: 20, mtu: 9000 },
  migration: { vlan: 30 },
  vm100: { vlan: 100, vm: true },
  backup: {},
};
const DEFAULT_CLUSTERS: Readonly<Record<string, ClusterDescription>> = { Default: {}, gluster: { gluster: true } };
const BUILT_IN_ROLES = [
  "SuperUser",
  "ClusterAdmin",
  "DataCenterAdmin",
  "HostAdmin",
  "NetworkAdmin",
  "GlusterAdmin",
  "UserRole",
];
/** The management network has each of these until another network takes it. */
const FALLBACK_ROLES: readonly NetworkRole[] = ["display", "migration", "default_route"];
const FIRST_MANAGEMENT_NETWORK_ID = "00000000-0000-0000-0000-000000000009";

function buildDataCenter(
  world: World,
  name: string,
  hasStorage: boolean,
  defaults: Readonly<Record<string, NetworkDescription>>,
  changes?: ByName<NetworkDescription>,
): void {
  const dataCenter: DataCenter = { id: world.newId(), name, hasStorage };
  world.dataCenters.push(dataCenter);
  for (const [networkName, { vlan, mtu = 0, vm = false, label }] of overlay(defaults, changes)) {
    const id = world.networks.length === 0 ? FIRST_MANAGEMENT_NETWORK_ID : world.newId();
    world.networks.push({ id, name: networkName, dataCenter, vlan: vlan ?? undefined, mtu, vm, label });
  }
}

function assignNetworks(
  available: readonly Network[],
  management: string,
  changes: ClusterDescription["networks"] = {},
): Map<string, ClusterNetwork> {
  const taken: readonly NetworkRole[] = Object.values(changes).flatMap((change) => change?.roles ?? []);
  const managementRoles: NetworkRole[] = ["management", ...FALLBACK_ROLES.filter((role) => !taken.includes(role))];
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

function buildCluster(world: World, name: string, description: ClusterDescription, defaultManagement: string): void {
  const {
    dataCenter: home = "Default",
    level = world.release.clusterLevel,
    gluster = false,
    managementNetwork = defaultManagement,
  } = description;
  const dataCenter = required(
    lookUp(world.dataCenters, { name: home }),
    `Cluster ${name}: there is no data center ${home}.`,
  );
  const available = world.networks.filter((network) => network.dataCenter === dataCenter);
  for (const network of Object.keys(description.networks ?? {})) {
    required(
      lookUp(available, { name: network }),
      `Cluster ${name}: the data center ${home} has no network ${network}.`,
    );
  }
  const networks = assignNetworks(available, managementNetwork, description.networks);
  required(networks.get(managementNetwork), `Cluster ${name} lacks its management network ${managementNetwork}.`);
  const cluster: Cluster = {
    id: world.newId(),
    name,
    dataCenter,
    level: Number(level),
    gluster,
    managementNetwork,
    networks,
    hosts: new Set(),
    volumes: [],
  };
  world.clusters.push(cluster);
  const grants = (description.permissions ?? []).map((permission) => permissionOf(world, permission, cluster));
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

/** Fills an empty world with the default fleet and the described differences. */
export function buildFleet(world: World, fleet: FleetDescription, hostCount: number | undefined): void {
  const { managementNetwork = "ovirtmgmt", dataCenters = {}, storage = false } = fleet;
  const management = { [managementNetwork]: { vm: true } };
  buildDirectory(world, fleet);
  for (const key of fleet.customProperties ?? []) world.customProperties.add(key);
  buildDataCenter(
    world,
    "Default",
    storage,
    { ...management, ...DEFAULT_NETWORKS },
    { ...fleet.networks, ...dataCenters.Default?.networks },
  );
  for (const [name, { networks }] of Object.entries(dataCenters)) {
    if (name !== "Default") buildDataCenter(world, name, storage, management, networks);
  }
  for (const [name, cluster] of overlay(DEFAULT_CLUSTERS, fleet.clusters))
    buildCluster(world, name, cluster, managementNetwork);
  buildHosts(world, fleet, hostCount ?? fleet.hostCount ?? DEFAULT_HOST_COUNT);
  for (const [name, volume] of Object.entries(fleet.volumes ?? {})) buildVolume(world, name, volume);
  for (const cluster of world.clusters) updateNetworkStatus(cluster);
}
