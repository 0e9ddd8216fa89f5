import type { AssignmentFields } from "../../core/definitions/assignments.js";
import type { ClusterFields } from "../../core/definitions/clusters.js";
import type { Link } from "../../core/definitions/common.js";
import type { DataCenterFields } from "../../core/definitions/data-centers.js";
import type { NetworkFields } from "../../core/definitions/networks.js";
import type { ProfileFields } from "../../core/definitions/profiles.js";
import type { DataCenter, NetworkRole, Reference } from "../../core/model.js";
import { entityNotFound, incomplete, refused } from "../../core/refusal.js";
import { lookUp } from "../../core/world.js";
import { type Element, Malformed } from "../../xml/element.js";
import { type Call, versionOf } from "../call.js";
import { clusterSettingsOf } from "./cluster-settings.js";
import { memberOf, referenceAt, simpleValue } from "./common.js";

/** Each role with the first engine whose API knows it. */
const ROLES: readonly (readonly [NetworkRole, number])[] = [
  ["display", 0],
  ["migration", 0],
  ["management", 3.6],
  ["gluster", 4],
  ["default_route", 4.2],
];

export function nameOf(body: Element, type: string): string {
  const name = body.text("name");
  if (name === undefined) throw incomplete(type, "name", "add");
  return name;
}

function givenAt(body: Element, path: string): Reference | undefined {
  const reference = referenceAt(body, path);
  return (reference?.id ?? reference?.name) === undefined ? undefined : reference;
}

/** The resource of clusters looks an id up itself, while that of networks leaves it to the command. */
export function dataCenterSent(call: Call, body: Element, type: "Cluster" | "Network"): DataCenter {
  const reference = givenAt(body, "data_center");
  if (!reference) throw incomplete(type, "dataCenter.name|id", "add");
  const dataCenter = lookUp(call.world.dataCenters, reference);
  if (dataCenter) return dataCenter;
  if (reference.id === undefined) throw entityNotFound(`Datacenter: name=${reference.name}`);
  throw type === "Cluster"
    ? entityNotFound(`Datacenter: id=${reference.id}`)
    : refused(400, "Data Center doesn't exist.");
}

/** Only the id is read, so an element that has just a name clears the link. */
function linkAt(body: Element, path: string): Link {
  const element = body.child(path);
  return element && (element.attributes.id ?? null);
}

const texts = (body: Element): Pick<DataCenterFields, "name" | "description" | "comment"> => ({
  name: body.text("name"),
  description: body.text("description"),
  comment: body.text("comment"),
});

function levelOf(call: Call, body: Element): number | undefined {
  const [major, minor] = ["major", "minor"].map((name) => simpleValue(call, body.child("version"), name));
  return major === undefined || minor === undefined ? undefined : Number(`${major}.${minor}`);
}

export const dataCenterFieldsOf = (call: Call, body: Element): DataCenterFields => ({
  ...texts(body),
  local: body.flag("local") ?? (body.child("storage_type") && body.text("storage_type")?.toLowerCase() === "localfs"),
  level: levelOf(call, body),
  quota: memberOf(body.text("quota_mode"), ["disabled", "audit", "enabled"], "QuotaModeType"),
  macPoolId: body.child("mac_pool")?.attributes.id,
});

function managementSent({ world }: Call, body: Element, dataCenter: DataCenter): string | undefined {
  if (!body.child("management_network")) return undefined;
  const reference = givenAt(body, "management_network");
  if (!reference) throw incomplete("Network", "id|name", "getManagementNetworkId");
  const id = reference.id ?? lookUp(world.networksOf(dataCenter), reference)?.id;
  if (id === undefined) throw entityNotFound(`Network: name=${reference.name}`);
  return id;
}

export const clusterFieldsOf = (call: Call, body: Element, dataCenter: DataCenter | undefined): ClusterFields => ({
  ...texts(body),
  management: dataCenter && managementSent(call, body, dataCenter),
  level: levelOf(call, body),
  macPoolId: body.child("mac_pool")?.attributes.id,
  settings: clusterSettingsOf(call, body),
  virt: body.flag("virt_service"),
  gluster: body.flag("gluster_service"),
  cpuType: call.api === 3 ? body.child("cpu")?.attributes.id : body.text("cpu/type"),
});

const usagesOf = (body: Element): string[] | undefined =>
  body.list("usages", "usage")?.map(({ content }) => content.toLowerCase());

function vlanOf(body: Element): number | null | undefined {
  const tag = linkAt(body, "vlan");
  if (typeof tag !== "string") return tag;
  if (!/^-?\d+$/.test(tag)) throw new Malformed("value", `Not a number: ${tag}`);
  return Number(tag);
}

export function networkFieldsOf(body: Element): NetworkFields {
  const dns = body.child("dns_resolver_configuration");
  return {
    ...texts(body),
    vlan: vlanOf(body),
    mtu: body.number("mtu"),
    vm: usagesOf(body)?.includes("vm"),
    stp: body.flag("stp"),
    portIsolation: body.flag("port_isolation"),
    dns: dns && (dns.list("name_servers", "name_server") ?? []).map(({ content }) => content),
    qos: linkAt(body, "qos"),
    provider: linkAt(body, "external_provider") ?? undefined,
  };
}

/** `usages` decides every role that the engine knows, and ignores other words. From 3.6 it outranks `display`. */
export function assignmentFieldsOf(call: Call, body: Element): AssignmentFields {
  const usages = usagesOf(body);
  const known = ROLES.filter(([, since]) => versionOf(call) >= since);
  const roles = new Map(usages ? known.map(([role]) => [role, usages.includes(role)]) : []);
  // Engine 3.6 has the Gluster role, and its API clears what it does not know.
  if (versionOf(call) === 3.6) roles.set("gluster", false);
  const display = body.flag("display");
  if (display !== undefined && (!usages || versionOf(call) < 3.6)) roles.set("display", display);
  return { required: body.flag("required"), roles };
}

export function profileFieldsOf(call: Call, body: Element): ProfileFields {
  const mode = memberOf(body.text("pass_through/mode"), ["enabled", "disabled"], "VnicPassThroughMode");
  const properties = body
    .list("custom_properties", "custom_property")
    ?.map((each) => [simpleValue(call, each, "name") ?? "", simpleValue(call, each, "value") ?? ""]);
  return {
    name: body.text("name"),
    description: body.text("description"),
    portMirroring: body.flag("port_mirroring"),
    passThrough: mode && mode === "enabled",
    migratable: body.flag("migratable"),
    properties: properties && Object.fromEntries(properties),
    // Engines before 4.3.6.1 cannot take a QoS away again.
    qos: versionOf(call) < 4.3 ? (linkAt(body, "qos") ?? undefined) : linkAt(body, "qos"),
    filter: linkAt(body, "network_filter"),
  };
}
