import { type Ipv4, type Ipv6, prefixOf, type StaticAddress, staticAddress } from "../../model/address.js";
import type { ReportedIp } from "../../model/current.js";
import type { Element } from "../xml/parse.js";
import { text } from "../xml/select.js";

export const reportedIp = (ip: Element | undefined, protocol: string | undefined): ReportedIp => ({
  protocol,
  address: text(ip, "address"),
  netmask: text(ip, "netmask"),
  gateway: text(ip, "gateway"),
});

/** 3.0 gives a static address no boot protocol. */
const methodOf = ({ protocol, address }: ReportedIp): string =>
  protocol?.toLowerCase() || (address ? "static" : "none");

function staticOf({ address, netmask = "", gateway }: ReportedIp, family: 4 | 6): StaticAddress | undefined {
  const prefix = prefixOf(netmask, family);
  return address && prefix !== undefined ? staticAddress(address, prefix, gateway) : undefined;
}

export function ipv4Of(reported: ReportedIp): Ipv4 | undefined {
  const method = methodOf(reported);
  if (method === "static") return staticOf(reported, 4);
  return method === "none" || method === "dhcp" ? { method } : undefined;
}

export function ipv6Of(reported: ReportedIp): Ipv6 | undefined {
  const method = methodOf(reported);
  if (method === "static") return staticOf(reported, 6);
  return method === "autoconf" || method === "poly_dhcp_autoconf" ? { method } : ipv4Of(reported);
}
