/** Definitions as the elements of a request. Children are in the order of the v3 schema, which v4 accepts too. */
import type { Settings } from "../../model/compare.js";
import type { NetworkFields, ProfileFields } from "../../model/definitions/desired.js";
import type { ClusterFields } from "../../model/definitions/operation.js";
import { byId, type Child, leaf, node } from "../xml/build.js";

/** Gives the id of a QoS entry or a network filter. */
export type Linker = (element: "qos" | "network_filter", name: string) => string;

/** An element without an id clears the link. */
function link(element: "qos" | "network_filter", name: string | null | undefined, idOf: Linker): Child {
  if (name === undefined) return undefined;
  return name === null ? node(element) : byId(element, idOf(element, name));
}

export const usages = (words: readonly string[]): Child =>
  node(
    "usages",
    words.map((usage) => leaf("usage", usage)),
  );

/** API v3 writes small values as attributes, and v4 as children. */
const record = (name: string, values: Settings, apiVersion: 3 | 4): Child =>
  apiVersion === 3
    ? node(name, [], values)
    : node(
        name,
        Object.entries(values).map(([key, value]) => leaf(key, value)),
      );

export function levelElement(level: string | undefined, apiVersion: 3 | 4): Child {
  const [major, minor] = level?.split(".") ?? [];
  return major !== undefined && minor !== undefined && record("version", { major, minor }, apiVersion);
}

export function cpuElement(type: string | undefined, apiVersion: 3 | 4): Child {
  return type !== undefined && (apiVersion === 3 ? byId("cpu", type) : node("cpu", [leaf("type", type)]));
}

export const serviceElements = ({ services }: ClusterFields): Child[] => [
  leaf("virt_service", services?.includes("virt")),
  leaf("gluster_service", services?.includes("gluster")),
];

export function networkElements(fields: NetworkFields, idOf: Linker, dataCenter?: Child, last?: Child): Child[] {
  const { vlan, vm, dns } = fields;
  const servers = dns?.map((server) => leaf("name_server", server));
  return [
    leaf("description", fields.description),
    leaf("comment", fields.comment),
    dataCenter,
    vlan !== undefined && node("vlan", [], { id: vlan ?? undefined }),
    leaf("stp", fields.stp),
    leaf("mtu", fields.mtu),
    vm !== undefined && usages(vm ? ["vm"] : []),
    last,
    link("qos", fields.qos, idOf),
    leaf("port_isolation", fields.portIsolation),
    servers && node("dns_resolver_configuration", [node("name_servers", servers)]),
  ];
}

export function profileElements(fields: ProfileFields, idOf: Linker, apiVersion: 3 | 4, network?: Child): Child[] {
  const { passThrough, properties } = fields;
  const custom = Object.entries(properties ?? {}).map(([name, value]) =>
    record("custom_property", { name, value }, apiVersion),
  );
  return [
    leaf("description", fields.description),
    network,
    leaf("port_mirroring", fields.portMirroring),
    properties && node("custom_properties", custom),
    passThrough !== undefined && node("pass_through", [leaf("mode", passThrough ? "enabled" : "disabled")]),
    link("qos", fields.qos, idOf),
    leaf("migratable", fields.migratable),
    link("network_filter", fields.filter, idOf),
  ];
}
