/** What the engine's definitions are after an operation. Planning, the checks and the applier all go by this one model. */
import { named } from "../../model/compare.js";
import type { Cluster, ClusterNetwork } from "../../model/current.js";
import type { DataCenter, DefinedFleet, LogicalNetwork, VnicProfile } from "../../model/definitions/current.js";
import type { NetworkFields, ProfileFields } from "../../model/definitions/desired.js";
import { dataCenterNamed, FALLBACK_ROLES, idToCome, networkIn, usageOf } from "../../model/definitions/find.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";

type Of<Kind> = Extract<DefinitionOperation, { kind: Kind }>;
type OnNetwork = Extract<DefinitionOperation, { network: string }>;

const USUAL_FILTER = "vdsm-no-mac-spoofing";

function newProfile(name: string, fields: ProfileFields, { definitions }: DefinedFleet): VnicProfile {
  const filter = definitions.capabilities.filters && !fields.passThrough ? USUAL_FILTER : null;
  const usual = { description: "", portMirroring: false, passThrough: false, migratable: !fields.passThrough };
  return { id: idToCome(name), name, ...usual, filter, qos: null, properties: {}, ...fields };
}

function newNetwork(name: string, fields: NetworkFields, withProfile: boolean, fleet: DefinedFleet): LogicalNetwork {
  const usual = { description: "", comment: "", vlan: null, mtu: 0, vm: true, stp: false, portIsolation: false };
  const vnicProfiles = withProfile && fields.vm !== false ? [newProfile(name, {}, fleet)] : [];
  return {
    id: idToCome(name),
    name,
    ...usual,
    dns: [],
    qos: null,
    external: false,
    label: null,
    vnicProfiles,
    ...fields,
  };
}

/** The name that the engine gives the management network of a new data center. */
export const usualManagement = ({ definitions }: DefinedFleet): string =>
  definitions.dataCenters.some(({ networks }) => named(networks, "rhevm")) ? "rhevm" : "ovirtmgmt";

function newDataCenter({ dataCenter: name, level }: Of<"add-data-center">, fleet: DefinedFleet): DataCenter {
  const description = fleet.definitions.capabilities.managementDescription;
  const management = newNetwork(usualManagement(fleet), { description }, true, fleet);
  return { id: idToCome(name), name, level: level ?? fleet.definitions.newestLevel, networks: [management], qos: [] };
}

function edited(network: LogicalNetwork, operation: OnNetwork, fleet: DefinedFleet): LogicalNetwork {
  const { vnicProfiles } = network;
  switch (operation.kind) {
    case "rename-network": {
      const follows = ({ name }: VnicProfile): boolean =>
        name === operation.from && fleet.definitions.capabilities.renamesProfile;
      const profiles = vnicProfiles.map((one) => (follows(one) ? { ...one, name: operation.network } : one));
      return { ...network, name: operation.network, vnicProfiles: profiles };
    }
    case "update-network":
      return { ...network, ...operation.fields, vnicProfiles: operation.fields.vm === false ? [] : vnicProfiles };
    case "label-network":
    case "unlabel-network":
      return { ...network, label: operation.kind === "label-network" ? operation.label : null };
    case "add-profile":
      return { ...network, vnicProfiles: [...vnicProfiles, newProfile(operation.profile, operation.fields, fleet)] };
    case "update-profile":
      return {
        ...network,
        vnicProfiles: vnicProfiles.map((one) =>
          one.name === operation.profile ? { ...one, ...operation.fields } : one,
        ),
      };
    case "remove-profile":
      return { ...network, vnicProfiles: vnicProfiles.filter(({ name }) => name !== operation.profile) };
    default:
      return network;
  }
}

const formerName = (operation: OnNetwork): string =>
  operation.kind === "rename-network" ? operation.from : operation.network;

function networksAfter({ networks }: DataCenter, operation: OnNetwork, fleet: DefinedFleet): LogicalNetwork[] {
  if (operation.kind === "remove-network") return networks.filter(({ name }) => name !== operation.network);
  if (operation.kind === "add-network") {
    return [...networks, newNetwork(operation.network, operation.fields, operation.withProfile, fleet)];
  }
  return networks.map((network) =>
    network.name === formerName(operation) ? edited(network, operation, fleet) : network,
  );
}

const OPTIONAL = { required: false, operational: true, management: false, roles: [] };

/** A network as a cluster shows it. */
export const asAssigned = (
  { id, name, vlan, mtu, vm, external, label, qos }: LogicalNetwork,
  assignment: Pick<ClusterNetwork, keyof typeof OPTIONAL> = OPTIONAL,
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
});

function newCluster(operation: Of<"add-cluster">, fleet: DefinedFleet): Cluster {
  const { cluster: name, fields, cpuType } = operation;
  const { capabilities, clusterCapabilities, newestLevel } = fleet.definitions;
  const home = dataCenterNamed(fleet, operation.dataCenter);
  const level = operation.level ?? home?.level ?? newestLevel;
  const management = named(home?.networks, operation.management ?? usualManagement(fleet));
  const roles = FALLBACK_ROLES.filter((role) =>
    role === "defaultRoute" ? capabilities.defaultRouteRole : capabilities.startsWithRoles,
  ).map(usageOf);
  const { services = ["virt"], comment = "" } = fields;
  return {
    ...{ id: idToCome(name), name, dataCenterId: home?.id, level, comment, cpuType },
    ...{ virt: services.includes("virt"), gluster: services.includes("gluster"), volumes: [] },
    capabilities: clusterCapabilities(level),
    networks: management
      ? [asAssigned(management, { required: true, operational: true, management: true, roles })]
      : [],
  };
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
  operation: OnNetwork,
  network: LogicalNetwork | undefined,
): readonly ClusterNetwork[] {
  const { networks } = cluster;
  if ("cluster" in operation && operation.cluster !== cluster.name) return networks;
  if (operation.kind === "update-assignment") return reassigned(cluster, operation);
  if (!network || operation.kind === "unassign-network")
    return networks.filter(({ name }) => name !== operation.network);
  if (operation.kind === "assign-network") return [...networks, asAssigned(network)];
  return networks.map((one) => (one.name === formerName(operation) ? asAssigned(network, one) : one));
}

function afterNetworkCall(fleet: DefinedFleet, operation: OnNetwork): DefinedFleet {
  const home = dataCenterNamed(fleet, operation.dataCenter);
  const dataCenters = fleet.definitions.dataCenters.map((one) =>
    one === home ? { ...one, networks: networksAfter(one, operation, fleet) } : one,
  );
  const definitions = { ...fleet.definitions, dataCenters };
  const network = networkIn({ definitions }, operation);
  const clusters = fleet.clusters.map((cluster) =>
    cluster.dataCenterId === home?.id
      ? { ...cluster, networks: assignmentsAfter(cluster, operation, network) }
      : cluster,
  );
  return { ...fleet, definitions, clusters };
}

function updated(cluster: Cluster, { fields: { comment, services } }: Of<"update-cluster">): Cluster {
  const offered = services && { virt: services.includes("virt"), gluster: services.includes("gluster") };
  return { ...cluster, comment: comment ?? cluster.comment, ...offered };
}

/** It leaves the hosts as they are; see `pushes.ts` for those. */
export function definitionsAfter(fleet: DefinedFleet, operation: DefinitionOperation): DefinedFleet {
  const { clusters, definitions } = fleet;
  switch (operation.kind) {
    case "add-data-center":
      return {
        ...fleet,
        definitions: { ...definitions, dataCenters: [...definitions.dataCenters, newDataCenter(operation, fleet)] },
      };
    case "add-cluster":
      return { ...fleet, clusters: [...clusters, newCluster(operation, fleet)] };
    case "update-cluster":
      return {
        ...fleet,
        clusters: clusters.map((one) => (one.name === operation.cluster ? updated(one, operation) : one)),
      };
    case "remove-cluster":
      return { ...fleet, clusters: clusters.filter(({ name }) => name !== operation.cluster) };
    default:
      return afterNetworkCall(fleet, operation);
  }
}
