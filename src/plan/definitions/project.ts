/** What the engine's definitions are after an operation. Planning, the checks and the applier all go by this one model. */

import { editOf, listAt, liveAt, tableOf } from "../../kinds/edits.js";
import { defaultOf, isEmpty, unmet, type Values } from "../../kinds/field.js";
import { kindOf } from "../../kinds/index.js";
import { type Edit, offers, type Transition } from "../../kinds/kind.js";
import { named, sameSet } from "../../model/compare.js";
import type { Cluster, ClusterNetwork, Named } from "../../model/current.js";
import type { DataCenter, DefinedFleet, LogicalNetwork, VnicProfile } from "../../model/definitions/current.js";
import {
  dataCenterNamed,
  idToCome,
  MANAGEMENT_DEFAULT_ROLES,
  networkIn,
  rolesOf,
  usageOf,
  withServiceFlags,
} from "../../model/definitions/find.js";
import {
  concernsNetwork,
  type DefinitionOperation,
  formerName,
  isOn,
  type NetworkOperation,
  type Of,
  type Place,
  placeOf,
} from "../../model/definitions/operation.js";
import { describeGrant, resolveGrant } from "../../model/directory.js";
import { storageAfter, storageShows } from "../storage/project.js";

/** A new definition, in which the engine fills in what is not given. The caller names the type that its table has. */
export function created<Live extends Named>(kind: string, name: string, given: object, fleet: DefinedFleet): Live {
  const filled = Object.entries(tableOf(kindOf({ kind }))).map(([key, field]) => [
    key,
    field.initial && offers(fleet.definitions.release, field)
      ? field.initial(given as Values)
      : defaultOf(field, fleet.definitions.release),
  ]);
  return { id: idToCome(name), name, ...Object.fromEntries(filled), ...given };
}

export function newNetwork(name: string, fields: object, withProfile: boolean, fleet: DefinedFleet): LogicalNetwork {
  const network = created<LogicalNetwork>("network", name, fields, fleet);
  const vnicProfiles = withProfile && network.vm ? [created<VnicProfile>("vnicProfile", name, {}, fleet)] : [];
  return { ...network, external: false, vnicProfiles };
}

function newDataCenter({ name, fields }: Edit, fleet: DefinedFleet): DataCenter {
  const { capabilities, managementName, newestLevel } = fleet.definitions;
  const management = newNetwork(managementName, { description: capabilities.managementDescription }, true, fleet);
  const dataCenter = created<DataCenter>("dataCenter", name, { level: newestLevel, ...fields }, fleet);
  return { ...dataCenter, networks: [management], qos: [] };
}

type Assignment = Pick<ClusterNetwork, "required" | "operational" | "management" | "roles">;

/** A network as a cluster shows it. */
export const asAssigned = (
  { id, name, vlan, mtu, vm, external, label, qos, dns }: LogicalNetwork,
  assignment: Assignment = { required: false, operational: true, management: false, roles: [] },
): ClusterNetwork => ({
  ...assignment,
  id,
  name,
  vlan: vlan ?? undefined,
  mtu,
  vm,
  external,
  label: label ?? undefined,
  hasQos: qos !== null,
  dns: dns.length > 0 ? dns : undefined,
});

export function newCluster(edit: Omit<Edit, "verb">, managedBy: string | undefined, fleet: DefinedFleet): Cluster {
  const { capabilities, clusterCapabilities, newestLevel, managementName } = fleet.definitions;
  const home = dataCenterNamed(fleet, edit.dataCenter);
  const cluster = created<Cluster>("cluster", edit.name, { level: home?.level ?? newestLevel, ...edit.fields }, fleet);
  const management = named(home?.networks, managedBy ?? managementName);
  const roles = MANAGEMENT_DEFAULT_ROLES.filter((role) =>
    role === "defaultRoute" ? capabilities.defaultRouteRole : capabilities.startsWithRoles,
  ).map(usageOf);
  return {
    ...withServiceFlags(cluster),
    dataCenterId: home?.id,
    volumes: [],
    permissions: [],
    capabilities: clusterCapabilities(cluster.level),
    networks: management
      ? [asAssigned(management, { required: true, operational: true, management: true, roles })]
      : [],
  };
}

function added(edit: Edit, operation: DefinitionOperation, fleet: DefinedFleet): Named {
  if (operation.kind === "add-data-center") return newDataCenter(edit, fleet);
  if (operation.kind === "add-cluster") return newCluster(edit, operation.management, fleet);
  if (operation.kind === "add-network") return newNetwork(edit.name, edit.fields, operation.withProfile, fleet);
  return created(edit.kind, edit.name, edit.fields, fleet);
}

/** The fleet with another list in place of the one that `listAt` gives. */
export function withList(fleet: DefinedFleet, place: Omit<Place, "name">, list: readonly Named[]): DefinedFleet {
  const { definitions } = fleet;
  const { kind, dataCenter = "", network = "" } = place;
  switch (kind) {
    case "dataCenter":
      return { ...fleet, definitions: { ...definitions, dataCenters: list as readonly DataCenter[] } };
    case "cluster":
      return { ...fleet, clusters: list as readonly Cluster[] };
    case "network":
      return withValues(fleet, { kind: "dataCenter", name: dataCenter }, { networks: list });
    case "vnicProfile":
      return withValues(fleet, { kind: "network", name: network, dataCenter }, { vnicProfiles: list });
    default:
      return { ...fleet, definitions: { ...definitions, engineWide: { ...definitions.engineWide, [kind]: list } } };
  }
}

function withValues(fleet: DefinedFleet, place: Place, values: object): DefinedFleet {
  const list = listAt(fleet, place).map((one) => (one.name === place.name ? { ...one, ...values } : one));
  return withList(fleet, place, list);
}

/** The values that change with those that an operation sets. */
function impliedValues(operation: DefinitionOperation, { definitions }: DefinedFleet): object {
  if (operation.kind === "upgrade-cluster" && operation.fields.level)
    return { capabilities: definitions.clusterCapabilities(operation.fields.level) };
  if (operation.kind === "update-network" && operation.fields.vm === false) return { vnicProfiles: [] };
  const services = operation.kind === "update-cluster" && operation.fields.services;
  return services ? withServiceFlags({ services }) : {};
}

function renamedProfiles(operation: Of<"rename-network">, fleet: DefinedFleet): VnicProfile[] {
  const { from, network, dataCenter } = operation;
  const profiles = networkIn(fleet, { dataCenter, network: from })?.vnicProfiles ?? [];
  const { renamesProfile } = fleet.definitions.capabilities;
  return profiles.map((one) => (renamesProfile && one.name === from ? { ...one, name: network } : one));
}

/** The hosts of the cluster inherit the role. */
function afterGrant(fleet: DefinedFleet, operation: Of<"grant-on-cluster">): DefinedFleet {
  const cluster = named(fleet.clusters, operation.cluster);
  const permission = fleet.directory && resolveGrant(operation.grant, fleet.directory);
  const granted = [...new Set([...(cluster?.granted ?? []), describeGrant(operation.grant)])];
  const hosts = fleet.hosts.map((host) =>
    permission && host.permissions && host.clusterId === cluster?.id
      ? { ...host, permissions: [...host.permissions, permission] }
      : host,
  );
  return { ...withValues(fleet, placeOf(operation), { granted }), hosts };
}

/** This leaves out what becomes of the networks of clusters. */
function afterOwnEffect(fleet: DefinedFleet, operation: DefinitionOperation): DefinedFleet {
  const place = placeOf(operation);
  if (operation.kind === "rename-network") {
    const renamed = { name: place.name, vnicProfiles: renamedProfiles(operation, fleet) };
    return withValues(fleet, { ...place, name: operation.from }, renamed);
  }
  if (operation.kind === "grant-on-cluster") return afterGrant(fleet, operation);
  if (operation.kind === "label-network") return withValues(fleet, place, { label: operation.label });
  if (operation.kind === "unlabel-network") return withValues(fleet, place, { label: null });
  const edit = editOf(operation);
  if (!edit) return fleet;
  if (edit.verb === "update") return withValues(fleet, place, { ...edit.fields, ...impliedValues(operation, fleet) });
  const others = listAt(fleet, place).filter(({ name }) => name !== place.name);
  return withList(fleet, place, edit.verb === "add" ? [...others, added(edit, operation, fleet)] : others);
}

/** A role leaves its old holder. The planner never lets one fall back by itself, since 3.4 would lose it. */
function reassigned({ networks }: Cluster, { network, required, roles }: Of<"update-assignment">): ClusterNetwork[] {
  const taken = roles?.map(usageOf);
  return networks.map((one) =>
    one.name === network
      ? { ...one, required: required ?? one.required, roles: taken ?? one.roles }
      : { ...one, roles: one.roles.filter((role) => !taken?.includes(role)) },
  );
}

function assignmentsAfter(
  cluster: Cluster,
  operation: NetworkOperation,
  network: LogicalNetwork | undefined,
): readonly ClusterNetwork[] {
  const { networks } = cluster;
  if (isOn(operation, "assignment") && operation.cluster !== cluster.name) return networks;
  if (operation.kind === "update-assignment") return reassigned(cluster, operation);
  if (!network || operation.kind === "unassign-network")
    return networks.filter(({ name }) => name !== operation.network);
  if (operation.kind === "assign-network") return [...networks, asAssigned(network)];
  return networks.map((one) => (one.name === formerName(operation) ? asAssigned(network, one) : one));
}

/** The networks of hosts stay as they are; see `pushes.ts` for those. */
export function definitionsAfter(fleet: DefinedFleet, operation: DefinitionOperation): DefinedFleet {
  if (isOn(operation, "storageDomain")) return storageAfter(fleet, operation);
  const after = afterOwnEffect(fleet, operation);
  if (!concernsNetwork(operation)) return after;
  const home = dataCenterNamed(after, operation.dataCenter);
  const network = networkIn(after, operation);
  const clusters = after.clusters.map((cluster) =>
    cluster.dataCenterId === home?.id
      ? { ...cluster, networks: assignmentsAfter(cluster, operation, network) }
      : cluster,
  );
  return { ...after, clusters };
}

/** An edit as the hooks of its kind see it. */
export function transitionOf(edit: Edit, fleet: DefinedFleet): Transition {
  const before = liveAt(fleet, edit);
  const after = { ...(before ?? created(edit.kind, edit.name, edit.fields, fleet)), ...edit.fields };
  const siblings = listAt(fleet, edit).filter((one) => one !== before) as (Named & Values)[];
  return { ...edit, before, after: edit.verb === "remove" ? undefined : after, siblings };
}

function isAssignedAs({ required, roles }: Of<"update-assignment">, assignment: ClusterNetwork): boolean {
  return (required ?? assignment.required) === assignment.required && (!roles || sameSet(roles, rolesOf(assignment)));
}

/** Tells from the engine's definitions whether an operation has happened. */
export function hasTakenEffect(fleet: DefinedFleet, operation: DefinitionOperation): boolean {
  if (isOn(operation, "storageDomain")) return storageShows(fleet, operation);
  if (isOn(operation, "assignment")) {
    const assignment = named(named(fleet.clusters, operation.cluster)?.networks, operation.network);
    if (!assignment) return operation.kind === "unassign-network";
    return operation.kind === "update-assignment"
      ? isAssignedAs(operation, assignment)
      : operation.kind === "assign-network";
  }
  if (operation.kind === "grant-on-cluster")
    return Boolean(named(fleet.clusters, operation.cluster)?.granted?.includes(describeGrant(operation.grant)));
  const live = liveAt(fleet, placeOf(operation));
  if (operation.kind === "label-network") return live?.label === operation.label;
  if (operation.kind === "unlabel-network") return live?.label !== operation.label;
  if (!live) return editOf(operation)?.verb === "remove";
  // The engine may choose otherwise than it was asked for what a plan stores beside `fields`, such as a CPU type.
  return (
    editOf(operation)?.verb !== "remove" && isEmpty(unmet("fields" in operation ? { ...operation.fields } : {}, live))
  );
}
