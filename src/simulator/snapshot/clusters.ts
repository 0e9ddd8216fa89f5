/** The clusters of a snapshot, with their policies and the networks that are assigned to them. */
import type { ClusterSettings, FencingPolicy } from "../core/cluster-settings.js";
import { newCluster } from "../core/definitions/clusters.js";
import { merged } from "../core/inventory.js";
import type { Cluster, NetworkRole } from "../core/model.js";
import { lookUp, type World } from "../core/world.js";
import { indexOf, type Loading, replaceAll } from "./loading.js";
import type { StoredCluster } from "./stored.js";

/** By the simulator's name, the key in a snapshot. The schema has checked the values. */
const SETTINGS: Readonly<Partial<Record<keyof ClusterSettings, string>>> = {
  overcommit: "memory.overcommit",
  hugePages: "memory.hugePages",
  ballooning: "memory.ballooning",
  ksm: "memory.ksm",
  ksmAcrossNodes: "memory.ksmAcrossNodes",
  bandwidth: "migration.bandwidth",
  autoConverge: "migration.autoConverge",
  compressed: "migration.compressed",
  encrypted: "migration.encrypted",
  parallelMigrations: "migration.parallel",
  onError: "onHostError",
  schedulingProperties: "scheduling.properties",
  firewall: "firewall",
  switchType: "switchType",
};

const FENCING: Readonly<Record<keyof FencingPolicy, string>> = {
  enabled: "fencing.enabled",
  skipIfStorageActive: "fencing.skipIfStorageActive",
  skipIfConnectivityBroken: "fencing.skipIfConnectivityBroken",
  threshold: "fencing.connectivityThreshold",
  skipIfBricksUp: "fencing.skipIfBricksUp",
  skipIfQuorumNotMet: "fencing.skipIfQuorumNotMet",
};

/** A snapshot has the built-in migration policies by name, and others by id. */
const MIGRATION_POLICIES = new Map([
  ["minimal-downtime", "80554327-0569-496b-bdeb-fcbbf52b827b"],
  ["suspend-if-needed", "80554327-0569-496b-bdeb-fcbbf52b827c"],
  ["post-copy", "a7aeedb2-8d66-4e51-bb22-32595027ce71"],
  ["very-large-vms", "57237b82-b8c2-425f-b425-114b35219626"],
]);

const valuesAt = (keys: Readonly<Record<string, string>>, stored: StoredCluster): object =>
  Object.fromEntries(Object.entries(keys).map(([name, key]) => [name, stored[key]]));

function settingsOf(world: World, usual: ClusterSettings, stored: StoredCluster): ClusterSettings {
  const migration = String(stored["migration.policy"] ?? "");
  return merged(usual, {
    ...valuesAt(SETTINGS, stored),
    fencing: merged(usual.fencing, valuesAt(FENCING, stored)),
    migrationPolicy: MIGRATION_POLICIES.get(migration) ?? migration,
    schedulingPolicy: lookUp(world.schedulingPolicies, { id: String(stored["scheduling.policy"]) })?.name,
  });
}

function rolesOf({ api }: Loading, { management, roles }: StoredCluster["networks"][number]): readonly NetworkRole[] {
  if (!management) return roles;
  // API v3 does not show the default route, which is on the management network unless somebody moved it.
  return api === 3 ? ["management", "default_route", ...roles] : ["management", ...roles];
}

export function loadClusters(loading: Loading): void {
  const { world, facts } = loading;
  const dataCenterOf = indexOf(world.dataCenters, "data center");
  const networkOf = indexOf(world.networks, "network");
  const clusters = facts.fleet.clusters.map((stored): Cluster => {
    const { id, name, description, comment, cpuType, virt, gluster, dataCenterId, networks } = stored;
    const fresh = newCluster(world, name, dataCenterId === undefined ? undefined : dataCenterOf(dataCenterId));
    const cluster = merged(fresh, {
      id,
      description,
      comment,
      cpuType,
      virt,
      gluster,
      level: Number(stored.level),
      macPool: world.macPools.find((pool) => pool.id === stored.macPool),
      settings: settingsOf(world, fresh.settings, stored),
      managementNetwork: networks.find(({ management }) => management)?.name,
      upgradeInProgress: stored.upgrading,
    });
    for (const assigned of networks) {
      const network = networkOf(assigned.id);
      const { required, operational } = assigned;
      cluster.networks.set(network.name, { network, required, operational, roles: rolesOf(loading, assigned) });
    }
    if (stored.networksIncomplete)
      loading.note("fleet.clusters.networksIncomplete", name, "It assigns all of the data center's networks.");
    return cluster;
  });
  replaceAll(world.clusters, clusters);
}
