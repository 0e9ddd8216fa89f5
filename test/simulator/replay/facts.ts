/** Boils an answer down to what a client reads of it, with names in place of ids. Most lists have no order. */
import { XMLParser } from "fast-xml-parser";

export type Facts = Map<string, string>;
type Node = Readonly<Record<string, unknown>>;

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  ignoreDeclaration: true,
  parseTagValue: false,
  alwaysCreateTextNode: true,
  isArray: (_name, _path, _leaf, isAttribute) => !isAttribute,
});

/** By element: the parts of it that are compared. What describes the hardware is left out. */
const READ: Readonly<Record<string, RegExp>> = {
  api: /^product_info\/version\/@?(major|minor)$/,
  action: /^(status|fault\/|power_management\/status)/,
  fault: /./,
  host: /^(name|comment|address|status(\/state)?$|cluster\/@id|port|storage_manager|spm\/|power_management\/|ssh\/port|kdump_status|hosted_engine\/|reinstallation_required|network_operation_in_progress|update_available|os\/custom_kernel_cmdline)/,
  host_nic:
    /^(name|network\/|ip\/|ipv6|boot_protocol|base_interface|vlan\/|bonding\/(options|slaves|active_slave|ad_partner_mac)|ad_aggregator_id|mtu|bridged|custom_configuration|properties\/)/,
  network_attachment: /^(network\/|host_nic\/|in_sync|ip_address_assignments|dns_resolver|properties|reported_conf)/,
  unmanaged_network: /^(name|host_nic\/)/,
  agent: /^(address|@?type|username|order|options|encrypt_options)/,
  cluster:
    /^(name|description|comment|version\/|(gluster|virt)_service|switch_type|cpu\/|data_center\/|management_network\/|networks\/)/,
  data_center: /^(name|description|comment|status|local|version\/)/,
  network: /./,
  network_label: /./,
  vnic_profile: /./,
  network_filter: /^name/,
  qos: /./,
  link_layer_discovery_protocol_element: /./,
  gluster_volume: /^(name|volume_type|replica_count|options\/|status)/,
  brick: /^(name|server_id|brick_dir|status)/,
  tag: /^(name|host\/)/,
  label: /^@id$/,
  permission: /^(role|user|group|host)\//,
  statistic: /^(name|type|kind|unit)$/,
  event: /^severity$/,
  system_option: /^(name|values\/)/,
};

/** The events by which a client follows a change that the engine pushes to hosts. */
const PUSH_EVENTS = /^(946|1112|1114|114[567]|10902|1114[14])$/;
/** The lists that the engine orders by name. */
const ORDERED = ["data_centers", "clusters", "networks"];

const first = (node: Node, name: string): Node | undefined => (node[name] as Node[] | undefined)?.[0];
const textOf = (node: Node | undefined): string | undefined => node?.["#text"] as string | undefined;

/** What tells an item from its neighbours. Other repeated elements go by position. */
function keyOf(element: string, node: Node): unknown {
  const idOf = (name: string): unknown => first(node, name)?.["@id"];
  if (element === "network_attachment") return idOf("network");
  if (element === "permission") return `${idOf("role")} ${idOf("user") ?? idOf("group")}`;
  if (element === "event") return `${textOf(first(node, "code"))} ${idOf("host") ?? ""}`;
  if (element === "network") return `${textOf(first(node, "name"))} ${idOf("data_center")}`;
  if (element === "agent") return `${textOf(first(node, "order"))} ${textOf(first(node, "address"))}`;
  if (element === "usage") return textOf(node);
  return textOf(first(node, "name")) ?? node["@name"] ?? (/host_nic|label/.test(element) ? node["@id"] : undefined);
}

function flatten(node: Node, path: string, facts: Facts): Facts {
  const below = (name: string): string => (path ? `${path}/${name}` : name);
  for (const [name, value] of Object.entries(node)) {
    if (name === "#text" && value !== "") facts.set(path, String(value));
    if (name.startsWith("@") && name !== "@href") facts.set(below(name), String(value));
    if (!Array.isArray(value) || name === "link" || name === "actions") continue;
    const isItem = /(?<!statu)s$/.test(path);
    for (const [index, child] of (value as Node[]).entries())
      flatten(child, below(isItem ? `${name}[${keyOf(name, child) ?? index}]` : name), facts);
  }
  return facts;
}

/** Leases, the name servers that DHCP gives and the switch are the test network's own. Refusals are worded freely. */
function comparable(facts: Facts): Facts {
  const result: Facts = new Map();
  for (const [path, value] of facts) {
    const leased = path.startsWith("ip/") && facts.get("boot_protocol") === "dhcp";
    const resolver =
      path.endsWith("[dns_configuration]/actual_value") && !facts.has(path.replace("actual", "expected"));
    const wording = path.endsWith("detail") && value !== "[]";
    const partner = path.includes("ad_partner_mac") && value !== "00:00:00:00:00:00";
    const madeFromId = path.endsWith("vdsm_name") && /^on[\da-f]{13}$/.test(value);
    result.set(path, leased || resolver || wording || partner || madeFromId ? "given" : value);
  }
  return result;
}

function itemFacts(element: string, node: Node, prefix: string, also?: RegExp): [string, string][] {
  if (element === "event" && !PUSH_EVENTS.test(textOf(first(node, "code")) ?? "")) return [];
  return [...comparable(flatten(node, "", new Map()))]
    .filter(([path]) => READ[element]?.test(path) || also?.test(path))
    .map(([path, value]) => [`${prefix}/${path}`, value]);
}

/** `also` names further parts of a list's items. */
export function factsOf(status: number, body: string, also?: RegExp): Facts {
  const outcome = (kind: string): [string, string][] => [
    ["HTTP status", String(status)],
    ["kind of body", kind],
  ];
  if (/^<html/i.test(body)) return new Map(outcome("HTML"));
  if (!body.startsWith("<")) return new Map(outcome(body === "" ? "empty" : "text"));
  const [[root, [node]]] = Object.entries(parser.parse(body) as Record<string, Node[]>);
  if (root in READ) return new Map([...outcome(root), ...itemFacts(root, node, root)]);
  const items = Object.entries(node).flatMap(([element, value]) =>
    Array.isArray(value)
      ? value.flatMap((item, index) => itemFacts(element, item, `${element}[${keyOf(element, item) ?? index}]`, also))
      : [],
  );
  const names = ORDERED.includes(root) ? items.filter(([path]) => /^\w+\[[^\]]*\]\/name$/.test(path)) : [];
  return new Map([...outcome(root), ...items, ["order", names.map(([, name]) => name).join()]]);
}
