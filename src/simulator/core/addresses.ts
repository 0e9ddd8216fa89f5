import { isIPv4 } from "node:net";
import type { Attachment, Host, IpConfig } from "./model.js";

export const NO_ADDRESS: IpConfig = { method: "none" };

export const ipv4ToNumber = (address: string): number =>
  address.split(".").reduce((sum, octet) => sum * 256 + Number(octet), 0);

export const numberToIpv4 = (value: number): string => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255).join(".");

const MASKS = Array.from({ length: 33 }, (_, prefix) => numberToIpv4(2 ** 32 - 2 ** (32 - prefix)));

/** `24`, `/24` and `255.255.255.0` as the last of these; undefined for anything that is no contiguous mask. */
export function dottedMask(netmask: string | undefined): string | undefined {
  if (netmask === undefined) return undefined;
  if (/^\/?\d{1,2}$/.test(netmask)) return MASKS[Number(netmask.replace("/", ""))];
  return MASKS.includes(netmask) ? netmask : undefined;
}

export const sameIp = (a: IpConfig, b: IpConfig): boolean =>
  a.method === b.method && a.address === b.address && a.netmask === b.netmask && a.gateway === b.gateway;

/** A lease stays with its host and network wherever the network moves. */
function leaseOf(host: Host, network: string): IpConfig {
  if (host.leases.get(network) === "none") return { method: "dhcp" };
  const management = network === host.cluster.managementNetwork;
  const subnet = management
    ? "198.18"
    : `10.${100 + (Buffer.from(network).reduce((sum, byte) => sum + byte, 0) % 100)}`;
  const reserved = management && isIPv4(host.address) ? host.address : undefined;
  const address = host.leases.get(network) ?? reserved ?? numberToIpv4(ipv4ToNumber(`${subnet}.0.0`) + host.serial);
  const gateway = management ? `${address.split(".", 2).join(".")}.255.254` : undefined;
  const known = host.leases.has(network) ? undefined : host.knownLeases?.get(network)?.ipv4;
  return { method: "dhcp", address, netmask: "255.255.0.0", gateway, ...known };
}

/** What the device shows: a static address, or the lease. */
export const observedIpv4 = (host: Host, attachment: Attachment): IpConfig =>
  attachment.running.ipv4.method === "dhcp" ? leaseOf(host, attachment.network) : attachment.running.ipv4;

export function observedIpv6(host: Host, attachment: Attachment): IpConfig {
  const { ipv6, vlan, advertisedGateway } = attachment.running;
  if (ipv6.method === "none" || ipv6.method === "static") return ipv6;
  return {
    method: ipv6.method,
    address: `2001:db8:${vlan ?? "ffff"}::${host.serial.toString(16)}`,
    netmask: "64",
    ...host.knownLeases?.get(attachment.network)?.ipv6,
    gateway: advertisedGateway,
  };
}

/** API v3 shows an empty gateway where a network could have one: before level 3.3, on the management network alone. */
export const shownWithoutGateway = ({ cluster }: Host, network: string): "" | undefined =>
  cluster.level >= 3.3 || network === cluster.managementNetwork ? "" : undefined;
