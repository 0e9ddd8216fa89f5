/** The one way from an operation on a definition to a call, whether it is to be shown or sent. */

import { named } from "../../model/compare.js";
import type { Named } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterNamed, idToCome, networkIn, usageOf } from "../../model/definitions/find.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import type { Encoding } from "../dialect.js";
import type { DefinitionCall } from "../engine.js";
import { percentEncode } from "../http/url-text.js";
import type { Draft } from "../write/resolver.js";
import { byId, type Child, leaf, node, serialize } from "../xml/build.js";
import {
  cpuElement,
  type Linker,
  levelElement,
  networkElements,
  profileElements,
  serviceElements,
  usages,
} from "./bodies.js";

class Ids {
  readonly unknown: string[] = [];

  of(found: Named | undefined, name: string): string {
    if (found && found.id !== idToCome(name)) return found.id;
    this.unknown.push(name);
    return idToCome(name);
  }

  path(collection: string, found: Named | undefined, name: string): string {
    const id = this.of(found, name);
    return `/${collection}/${id === idToCome(name) ? id : percentEncode(id)}`;
  }
}

interface Context {
  readonly fleet: DefinedFleet;
  readonly ids: Ids;
  readonly apiVersion: 3 | 4;
  readonly spelling: Encoding;
}

const post = (path: string, root: string, children: readonly Child[]): Draft => ({
  method: "POST",
  path,
  body: node(root, children),
});
const put = (path: string, root: string, children: readonly Child[]): Draft => ({
  method: "PUT",
  path,
  body: node(root, children),
});

type OnNetwork = Extract<DefinitionOperation, { network: string }>;

function assignmentCall(operation: Extract<OnNetwork, { cluster: string }>, { fleet, ids }: Context): Draft {
  const [cluster, network] = [named(fleet.clusters, operation.cluster), networkIn(fleet, operation)];
  const parent = ids.path("clusters", cluster, operation.cluster);
  if (operation.kind === "assign-network") {
    // Engines 3.x need the name beside the id, and every engine requires a network unless told otherwise.
    const children = [leaf("name", operation.network), leaf("required", false)];
    const body = node("network", children, { id: ids.of(network, operation.network) });
    return { method: "POST", path: `${parent}/networks`, body };
  }
  const path = parent + ids.path("networks", network, operation.network);
  if (operation.kind !== "update-assignment") return { method: "DELETE", path };
  // The list replaces all that the network has, so the management role is restated where the API knows it.
  const manages =
    named(cluster?.networks, operation.network)?.management && fleet.definitions.capabilities.managementRole;
  const roles = operation.roles && [...operation.roles.map(usageOf), ...(manages ? ["management"] : [])];
  return put(path, "network", [roles && usages(roles), leaf("required", operation.required)]);
}

function linker({ fleet, ids }: Context, operation: OnNetwork): Linker {
  const kind = "profile" in operation ? "vm" : "host";
  const qos = dataCenterNamed(fleet, operation.dataCenter)?.qos.filter((entry) => entry.kind === kind);
  return (element, name) => ids.of(named(element === "qos" ? qos : fleet.definitions.filters, name), name);
}

function profileCall(operation: Extract<OnNetwork, { profile: string }>, context: Context): Draft {
  const { fleet, ids, apiVersion } = context;
  const network = networkIn(fleet, operation);
  const path = (): string =>
    ids.path("vnicprofiles", named(network?.vnicProfiles, operation.profile), operation.profile);
  if (operation.kind === "remove-profile") return { method: "DELETE", path: path() };
  const idOf = linker(context, operation);
  if (operation.kind === "update-profile")
    return put(path(), "vnic_profile", profileElements(operation.fields, idOf, apiVersion));
  const home = byId("network", ids.of(network, operation.network));
  return post("/vnicprofiles", "vnic_profile", [
    leaf("name", operation.profile),
    ...profileElements(operation.fields, idOf, apiVersion, home),
  ]);
}

function networkCall(operation: OnNetwork, context: Context): Draft {
  if ("cluster" in operation) return assignmentCall(operation, context);
  if ("profile" in operation) return profileCall(operation, context);
  const { fleet, ids, spelling } = context;
  const pathOf = (network: string): string =>
    ids.path("networks", networkIn(fleet, { ...operation, network }), network);
  switch (operation.kind) {
    case "add-network": {
      const home = byId("data_center", ids.of(dataCenterNamed(fleet, operation.dataCenter), operation.dataCenter));
      const withoutProfile = !operation.withProfile && leaf("profile_required", false);
      const fields = networkElements(operation.fields, linker(context, operation), home, withoutProfile);
      return post("/networks", "network", [leaf("name", operation.network), ...fields]);
    }
    case "rename-network":
      return put(pathOf(operation.from), "network", [leaf("name", operation.network)]);
    case "update-network":
      return put(pathOf(operation.network), "network", networkElements(operation.fields, linker(context, operation)));
    case "remove-network":
      return { method: "DELETE", path: pathOf(operation.network) };
    case "label-network":
      return {
        method: "POST",
        path: `${pathOf(operation.network)}/${spelling.labels.segment}`,
        body: byId(spelling.labels.item, operation.label),
      };
    case "unlabel-network":
      return {
        method: "DELETE",
        path: `${pathOf(operation.network)}/${spelling.labels.segment}/${percentEncode(operation.label)}`,
      };
  }
}

function draftOf(operation: DefinitionOperation, context: Context): Draft {
  const { fleet, ids, apiVersion } = context;
  const clusterPath = (name: string): string => ids.path("clusters", named(fleet.clusters, name), name);
  switch (operation.kind) {
    case "add-data-center":
      return post("/datacenters", "data_center", [
        leaf("name", operation.dataCenter),
        leaf("local", false),
        levelElement(operation.level, apiVersion),
      ]);
    case "add-cluster": {
      const { dataCenter, management, fields } = operation;
      return post("/clusters", "cluster", [
        leaf("name", operation.cluster),
        leaf("comment", fields.comment),
        cpuElement(operation.cpuType, apiVersion),
        byId("data_center", ids.of(dataCenterNamed(fleet, dataCenter), dataCenter)),
        levelElement(operation.level, apiVersion),
        ...serviceElements(fields),
        management !== undefined &&
          byId("management_network", ids.of(networkIn(fleet, { dataCenter, network: management }), management)),
      ]);
    }
    case "update-cluster":
      return put(clusterPath(operation.cluster), "cluster", [
        leaf("comment", operation.fields.comment),
        ...serviceElements(operation.fields),
      ]);
    case "remove-cluster":
      return { method: "DELETE", path: clusterPath(operation.cluster) };
    default:
      return networkCall(operation, context);
  }
}

export function encodeDefinition(operation: DefinitionOperation, context: Omit<Context, "ids">): DefinitionCall {
  const ids = new Ids();
  const { method, path, body } = draftOf(operation, { ...context, ids });
  const unfit = (element: string): void => void ids.unknown.push(`a value for <${element}> that XML can carry`);
  return { method, path, ...(body && { body: serialize(body, unfit) }), unknown: ids.unknown };
}
