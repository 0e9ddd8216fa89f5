import { canonicalAddress } from "../../model/address.js";
import type { ClusterNetwork } from "../../model/current.js";
import type { Element } from "../xml/parse.js";
import { first, flag, numeric, statusOf, word, words } from "../xml/select.js";
import { namedOf, uniqueById } from "./lists.js";

/** The names that oVirt and RHEV give the management network, for engines that do not flag it. */
export const USUAL_MANAGEMENT_NAMES: readonly string[] = ["ovirtmgmt", "rhevm"];

const ROLES = ["display", "migration", "gluster", "default_route"];

function networkOf(network: Element): ClusterNetwork {
  const usages = words(network, "usages/usage").map((usage) => usage.toLowerCase());
  const mtu = numeric(network, "mtu");
  const dns = words(network, "dns_resolver_configuration/name_servers/name_server").map(canonicalAddress);
  // 3.0 has neither element, and bridges every network.
  const predatesUsages = mtu === undefined && first(network, "usages") === undefined;
  return {
    ...namedOf(network),
    vlan: numeric(network, "vlan/id"),
    mtu: mtu ?? 0,
    vm: usages.includes("vm") || predatesUsages,
    required: flag(network, "required") ?? false,
    operational: statusOf(network) !== "non_operational",
    management: usages.includes("management"),
    roles: ROLES.filter((role) => usages.includes(role) || (role === "display" && flag(network, "display"))),
    ...(word(network, "qos/id") && { hasQos: true }),
    ...(dns.length > 0 && { dns }),
    external: first(network, "external_provider") !== undefined,
  };
}

export function networksOf(elements: readonly Element[]): ClusterNetwork[] {
  const networks = uniqueById(elements.map(networkOf));
  if (networks.some((network) => network.management)) return networks;
  return networks.map((network) => ({ ...network, management: USUAL_MANAGEMENT_NAMES.includes(network.name) }));
}
