/** Looks up, by name, what an operation acts on. */
import { named } from "../compare.js";
import type { Cluster, ClusterNetwork, Named } from "../current.js";
import type { DataCenter, DefinedFleet, LogicalNetwork } from "./current.js";
import { ROLES, type Role, type Service } from "./desired.js";

type Defined = Pick<DefinedFleet, "definitions">;

type NetworkPlace = { readonly dataCenter?: string; readonly network?: string };

export const idToCome = (name: string): string => `{${name}}`;

/** What is renamed before it exists keeps its first name for an id. */
export const isToCome = ({ id }: Named): boolean => id.startsWith("{");

export const dataCenterNamed = ({ definitions }: Defined, name: string | undefined): DataCenter | undefined =>
  named(definitions.dataCenters, name);

export const dataCenterOf = ({ definitions }: Defined, cluster: Cluster | undefined): DataCenter | undefined =>
  definitions.dataCenters.find(({ id }) => id === cluster?.dataCenterId);

export const networkIn = (fleet: Defined, place: NetworkPlace): LogicalNetwork | undefined =>
  named(dataCenterNamed(fleet, place.dataCenter)?.networks, place.network);

export const clustersWith = (fleet: DefinedFleet, place: NetworkPlace): Cluster[] => {
  const home = dataCenterNamed(fleet, place.dataCenter);
  return fleet.clusters.filter(
    (cluster) => cluster.dataCenterId === home?.id && named(cluster.networks, place.network),
  );
};

/** The engine guards a management network in every cluster, as long as it manages one. */
export const clusterManagedBy = (fleet: DefinedFleet, place: NetworkPlace): Cluster | undefined =>
  clustersWith(fleet, place).find(({ networks }) => named(networks, place.network)?.management);

/** The engine's word for a role. */
export const usageOf = (role: Role): string => (role === "defaultRoute" ? "default_route" : role);

/** Without management, which no edit gives or takes. */
export const rolesOf = ({ roles }: ClusterNetwork): Role[] => ROLES.filter((role) => roles.includes(usageOf(role)));

export const hasRole = ({ management, roles }: Pick<ClusterNetwork, "management" | "roles">, role: Role): boolean =>
  role === "management" ? management : roles.includes(usageOf(role));

export const holderOf = ({ networks }: Cluster, role: Role): ClusterNetwork | undefined =>
  networks.find((network) => hasRole(network, role));

/** The management network has each of these until another network takes it. */
export const MANAGEMENT_DEFAULT_ROLES: readonly Role[] = ["display", "migration", "defaultRoute"];

export const withServiceFlags = <T extends Pick<Cluster, "services">>(cluster: T): T & Record<Service, boolean> => ({
  ...cluster,
  virt: cluster.services.includes("virt"),
  gluster: cluster.services.includes("gluster"),
});
