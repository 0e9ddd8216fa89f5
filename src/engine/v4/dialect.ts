import { type Ipv6, NO_ADDRESS, netmaskOf } from "../../model/address.js";
import type { NetworkCalls } from "../../model/desired.js";
import { sameAddressing } from "../../model/layout.js";
import type { Dialect } from "../dialect.js";
import { OptionError } from "../engine-error.js";
import { queryString } from "../http/url-text.js";
import { type DeltaSyntax, deltaCall, unmanagedRemoval } from "../write/delta.js";
import { nameValuePairs } from "../write/layouts.js";
import { leaf, type Node, node } from "../xml/build.js";
import { readFleet } from "./fleet.js";
import { readFollowing } from "./follow.js";

function assignment(family: "v4" | "v6", ip: Ipv6 = NO_ADDRESS): Node {
  const fixed = ip.method === "static" ? ip : undefined;
  return node("ip_address_assignment", [
    leaf("assignment_method", ip.method),
    node("ip", [
      leaf("address", fixed?.address),
      leaf("gateway", fixed?.gateway),
      leaf("netmask", fixed && (family === "v4" ? netmaskOf(fixed.prefix) : fixed.prefix)),
      leaf("version", family),
    ]),
  ]);
}

const SYNTAX: DeltaSyntax = {
  // Addressing replaces both families, so it names both or is left out.
  assignments: (next, stored) =>
    sameAddressing(stored, next) ? [] : [assignment("v4", next.ipv4), assignment("v6", next.ipv6)],
  options: (options) => nameValuePairs("option", options),
};

const networkCall: Dialect["networkCall"] = (operation, names) => {
  if (operation.kind === "set-networks") return deltaCall(operation, names, SYNTAX);
  if (operation.kind === "remove-unmanaged") return unmanagedRemoval(operation.network, names);
  names.require(false, `API v4 has no per-NIC call such as ${operation.kind}`);
  return { method: "POST", path: `${names.hostPath()}/nics` };
};

export function refusePerNicCalls(networkCalls: NetworkCalls | undefined): void {
  if (networkCalls !== "per-nic") return;
  const message = "API v4 has no per-NIC calls.";
  throw new OptionError("unsupported-option", "networkCalls", message, 'They are for engines 3.x. Use "auto".');
}

export const V4_DIALECT: Dialect = {
  labels: { segment: "networklabels", list: "network_labels", item: "network_label" },
  bricksSegment: "glusterbricks",
  listPath: (collection, { search, max } = {}) => `/${collection}${queryString({ search, max })}`,
  options: SYNTAX.options,
  networkCall,
  readFleet,
  readLabelledNics: (api, host) => readFollowing(api, `${host}/nics`, "host_nics", ["network_labels"]),
  readLabelledNetworks: (api) => readFollowing(api, "/networks", "networks", ["network_labels"]),
};
