/** The one way from an operation on a definition to a call, whether it is to be shown or sent. */

import { editOf, liveAt, restatedBy, tableOf } from "../../kinds/edits.js";
import type { LinkTarget } from "../../kinds/field.js";
import { kindOf } from "../../kinds/index.js";
import type { Edit } from "../../kinds/kind.js";
import { named } from "../../model/compare.js";
import type { Named } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { idToCome, isToCome, usageOf } from "../../model/definitions/find.js";
import {
  type DefinitionOperation,
  isOn,
  type Of,
  type On,
  type Place,
  placeOf,
} from "../../model/definitions/operation.js";
import { resolveGrant } from "../../model/directory.js";
import type { StorageSending } from "../../model/storage-domain.js";
import type { Encoding } from "../dialect.js";
import type { DefinitionCall } from "../engine.js";
import { percentEncode } from "../http/url-text.js";
import { storageCall } from "../storage/encode.js";
import type { Draft } from "../write/resolver.js";
import { byId, serialize } from "../xml/build.js";
import { elementOf, writeFields, type XmlTree } from "../xml/fields.js";

export interface EncodingContext {
  readonly fleet: DefinedFleet;
  readonly apiVersion: 3 | 4;
  readonly encoding: Encoding;
  readonly sending?: StorageSending;
  /** What stands for an id that is not known. By default it is the name in braces. */
  readonly placeholder?: (name: string) => string;
  /** Says that the network of an assignment manages its cluster, where the fleet cannot. */
  readonly isManagement?: boolean;
}

class Ids {
  readonly unknown: string[] = [];
  readonly #context: EncodingContext;

  constructor(context: EncodingContext) {
    this.#context = context;
  }

  #of(found: Named | undefined, name: string, encode: (id: string) => string = String): string {
    if (found && !isToCome(found)) return encode(found.id);
    this.unknown.push(name);
    return (this.#context.placeholder ?? idToCome)(name);
  }

  ofTarget(target: LinkTarget, name: string, dataCenter: string | undefined): string {
    return this.#of(named(target.among(this.#context.fleet.definitions, dataCenter), name), name);
  }

  /** A link to what no table describes, such as a role. */
  linkById(id: string | undefined, name: string): XmlTree {
    return { "@id": this.#of(id === undefined ? undefined : { id, name }, name) };
  }

  ofHost(host: Named | undefined, encode?: (id: string) => string): string {
    return this.#of(host, "host", encode);
  }

  link(place: Place): XmlTree {
    return { "@id": this.#of(liveAt(this.#context.fleet, place), place.name) };
  }

  path(place: Place): string {
    const id = this.#of(liveAt(this.#context.fleet, place), place.name, percentEncode);
    return `/${kindOf(place).rest.collection}/${id}`;
  }
}

/** The elements of a new definition that are no fields. */
function creationElements(operation: DefinitionOperation, ids: Ids): XmlTree {
  const { dataCenter = "" } = placeOf(operation);
  const home = (): XmlTree => ids.link({ kind: "dataCenter", name: dataCenter });
  const network = (name: string): XmlTree => ids.link({ kind: "network", name, dataCenter });
  switch (operation.kind) {
    case "add-data-center":
      return { local: Boolean(operation.fields?.local) };
    case "add-cluster":
      return { data_center: home(), management_network: operation.management && network(operation.management) };
    case "add-network":
      return { data_center: home(), profile_required: operation.withProfile ? undefined : false };
    case "add-profile":
      return { network: network(operation.network) };
    default:
      return {};
  }
}

function editCall(edit: Edit, operation: DefinitionOperation, ids: Ids, { apiVersion, fleet }: EncodingContext): Draft {
  if (edit.verb === "remove") return { method: "DELETE", path: ids.path(edit) };
  const kind = kindOf(edit);
  const { collection, item, order = [] } = kind.rest;
  const idOf = (target: LinkTarget, name: string): string => ids.ofTarget(target, name, edit.dataCenter);
  const fields = writeFields(tableOf(kind), { ...restatedBy(edit, fleet), ...edit.fields }, { apiVersion, idOf });
  if (edit.verb === "update") return { method: "PUT", path: ids.path(edit), body: elementOf(item, fields, order) };
  const whole = { name: edit.name, ...fields, ...creationElements(operation, ids) };
  return { method: "POST", path: `/${collection}`, body: elementOf(item, whole, ["name", ...order]) };
}

function assignmentCall(operation: On<"assignment">, ids: Ids, { fleet, isManagement }: EncodingContext): Draft {
  const network = { kind: "network", name: operation.network, dataCenter: operation.dataCenter };
  const cluster = ids.path(placeOf(operation));
  if (operation.kind === "assign-network") {
    // Engines 3.x need the name beside the id, and every engine requires a network unless told otherwise.
    const body = elementOf("network", { ...ids.link(network), name: network.name, required: false });
    return { method: "POST", path: `${cluster}/networks`, body };
  }
  const path = cluster + ids.path(network);
  if (operation.kind !== "update-assignment") return { method: "DELETE", path };
  // The list replaces all that the network has, so the management role is restated where the API knows it.
  const assignment = named(named(fleet.clusters, operation.cluster)?.networks, network.name);
  const manages = isManagement ?? (assignment?.management && fleet.definitions.capabilities.managementRole);
  const usages = operation.roles && { usage: [...operation.roles.map(usageOf), ...(manages ? ["management"] : [])] };
  return { method: "PUT", path, body: elementOf("network", { usages, required: operation.required }) };
}

function grantCall(operation: Of<"grant-on-cluster">, ids: Ids, { fleet: { directory } }: EncodingContext): Draft {
  const { grant } = operation;
  const known = directory && resolveGrant(grant, directory);
  const body = elementOf("permission", {
    role: ids.linkById(known?.roleId, grant.role),
    user: "user" in grant ? ids.linkById(known?.userId, grant.user) : undefined,
    group: "group" in grant ? ids.linkById(known?.groupId, grant.group) : undefined,
  });
  return { method: "POST", path: `${ids.path(placeOf(operation))}/permissions`, body };
}

function draftOf(operation: DefinitionOperation, ids: Ids, context: EncodingContext): Draft {
  if (isOn(operation, "storageDomain")) return storageCall(operation, ids, context);
  if (isOn(operation, "assignment")) return assignmentCall(operation, ids, context);
  const place = placeOf(operation);
  const { segment, item } = context.encoding.labels;
  switch (operation.kind) {
    case "rename-network": {
      const body = elementOf("network", { name: place.name });
      return { method: "PUT", path: ids.path({ ...place, name: operation.from }), body };
    }
    case "grant-on-cluster":
      return grantCall(operation, ids, context);
    case "label-network":
      return { method: "POST", path: `${ids.path(place)}/${segment}`, body: byId(item, operation.label) };
    case "unlabel-network":
      return { method: "DELETE", path: `${ids.path(place)}/${segment}/${percentEncode(operation.label)}` };
    default:
      return editCall(editOf(operation), operation, ids, context);
  }
}

export function encodeDefinition(operation: DefinitionOperation, context: EncodingContext): DefinitionCall {
  const ids = new Ids(context);
  const { method, path, body } = draftOf(operation, ids, context);
  const unfit = (element: string): void => void ids.unknown.push(`a value for <${element}> that XML can carry`);
  return { method, path, ...(body && { body: serialize(body, unfit) }), unknown: ids.unknown };
}
