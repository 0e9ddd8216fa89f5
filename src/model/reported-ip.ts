/** From address fields as the engine gave them to settings that can be compared. */
import { canonicalAddress, type Ipv4, type Ipv6, prefixOf, type StaticAddress, staticAddress } from "./address.js";
import type { Device, ReportedIp } from "./current.js";

export const FAMILIES = ["ipv4", "ipv6"] as const;
export type Family = (typeof FAMILIES)[number];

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

/** The settings that a device runs with. */
export function runningIp(device: Device, family: Family): Ipv6 | undefined {
  return family === "ipv4" ? ipv4Of(device.ipv4) : device.ipv6 && ipv6Of(device.ipv6);
}

/** A device gives itself these, and they lead nowhere. */
const SELF_ASSIGNED = /^(?:0\.0\.0\.0$|169\.254\.|::$|fe[89ab][0-9a-f]:)/;

/** The address that a device answers at, however it came by it. */
export function heldAddress(device: Device, family: Family): StaticAddress | undefined {
  const { address, netmask = "", gateway } = device[family] ?? {};
  if (!address || SELF_ASSIGNED.test(canonicalAddress(address))) return undefined;
  const [number, longest] = family === "ipv4" ? ([4, 32] as const) : ([6, 128] as const);
  return staticAddress(address, prefixOf(netmask, number) ?? longest, gateway);
}

/** A snapshot says that a network has a lease, and keeps its gateway, but not its address. */
export const holdsAddress = (device: Device, family: Family): boolean =>
  device[family]?.leased === true || heldAddress(device, family) !== undefined;

export const heldGateway = (device: Device, family: Family): string | undefined =>
  device[family]?.leased ? device[family].gateway : heldAddress(device, family)?.gateway;
