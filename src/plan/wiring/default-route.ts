/** What a host loses and gains when its default route goes from one network to another. */
import type { ClusterNetwork } from "../../model/current.js";
import { type Attachment, attachmentOf, type Layout } from "../../model/layout.js";
import type { Change } from "../../model/plan.js";
import { diffField } from "../changes.js";

/** A network that has the default route, on a host with this layout. */
export interface RouteHolder {
  readonly network: ClusterNetwork;
  readonly layout: Layout;
}

const ipv4On = ({ network, layout }: RouteHolder): Attachment["ipv4"] => attachmentOf(layout, network.name)?.ipv4;

/** The IPv4 gateway that a host has through a network, as far as its settings tell. */
function gatewayOn(holder: RouteHolder): string | undefined {
  const ipv4 = ipv4On(holder);
  return ipv4?.method === "static" ? ipv4.gateway : ipv4?.method === "dhcp" ? "dhcp" : undefined;
}

/** The name servers that the engine sends with the route. The host's own come before the logical network's. */
export function nameServersOn({ network, layout }: RouteHolder): readonly string[] {
  const own = attachmentOf(layout, network.name)?.dns;
  return own?.length === 0 ? (network.dns ?? []) : (own ?? []);
}

/** A host with a static address that is sent no name servers keeps those that it has. */
export const keepsNameServers = (to: RouteHolder): boolean =>
  nameServersOn(to).length === 0 && ipv4On(to)?.method === "static";

export const lostGateway = (from: RouteHolder, to: RouteHolder): Change[] =>
  gatewayOn(to) ? [] : diffField(["defaultGateway"], gatewayOn(from), null);

function nameServerChanges(from: RouteHolder, to: RouteHolder): Change[] {
  const before = nameServersOn(from);
  const after = nameServersOn(to);
  const isLeased = before.length > 0 && after.length === 0 && ipv4On(to)?.method === "dhcp";
  return keepsNameServers(to) ? [] : diffField(["nameServers"], before, isLeased ? "dhcp" : after);
}

export const routeChanges = (from: RouteHolder, to: RouteHolder): Change[] => [
  ...diffField(["defaultRoute"], from.network.name, to.network.name),
  ...lostGateway(from, to),
  ...nameServerChanges(from, to),
];
