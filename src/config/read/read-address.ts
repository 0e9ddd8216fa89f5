/** Reads and checks the addresses of a network. A value that is reported gives undefined. */
import {
  canonicalIpv6,
  type Ipv4,
  type Ipv6,
  isIpv4,
  prefixOf,
  type StaticAddress,
  staticAddress,
} from "../../model/address.js";
import { addressToNumber } from "../../model/subnet.js";
import { didYouMean } from "../../model/suggest.js";
import type { Report } from "../problems.js";
import type { IpEntry } from "../schema/file-format.js";
import { quote } from "../text/redact.js";

interface Family {
  readonly version: 4 | 6;
  readonly bits: number;
  readonly example: string;
  readonly masks: string;
  readonly isAddress: (text: string) => boolean;
}

const V4: Family = {
  version: 4,
  bits: 32,
  example: "192.0.2.11/24",
  masks: "a length up to 32, or a mask without holes such as 255.255.255.0",
  isAddress: isIpv4,
};
const V6: Family = {
  version: 6,
  bits: 128,
  example: "2001:db8::11/64",
  masks: "a length up to 128",
  isAddress: (text) => canonicalIpv6(text) !== undefined,
};

const LINK_LOCAL = /^fe[89ab][0-9a-f]:/;

const zerosHint = (text: string): string | undefined =>
  /(?:^|\.)0\d+(?:\.|$)/.test(text) ? "Leave out leading zeros, which some tools read as octal." : undefined;

function addressHint(text: string, family: Family, methods: readonly string[]): string {
  const other = family === V4 ? V6 : V4;
  if (other.isAddress(text)) return `It belongs under "ipv${other.version}".`;
  if (/^(?:static|manual)$/i.test(text)) return `An address is static by being written, as in ${family.example}.`;
  if (/\{(?:n|name)\}/.test(text))
    return `Here the host's number is added, as in ${family.example.replace("/", "+n/")}.`;
  return didYouMean(text, methods) ?? `Write ${methods.join(", ")} or an address such as ${family.example}.`;
}

function subnetMistake(ip: StaticAddress, family: Family): readonly [key: string, message: string] | undefined {
  const size = 1n << BigInt(family.bits - ip.prefix);
  const address = addressToNumber(ip.address);
  const subnet = `${ip.address}/${ip.prefix}`;
  // No subnet is that large, and it is what a file cut off inside `/24` says.
  if (family === V4 && ip.prefix < 8) return ["address", `The prefix of ${subnet} is shorter than any subnet's.`];
  // Both addresses of a /31 are for hosts, and IPv6 has no broadcast.
  const hasReservedEnds = family === V4 && size > 2n;
  if (address === 0n || (hasReservedEnds && address % size === 0n)) {
    return ["address", `${subnet} is the address of the subnet itself, not of a host in it.`];
  }
  if (hasReservedEnds && address % size === size - 1n) {
    return ["address", `${subnet} is the broadcast address of its subnet.`];
  }
  if (ip.gateway === undefined || LINK_LOCAL.test(ip.gateway)) return undefined;
  const inside = addressToNumber(ip.gateway) / size === address / size;
  return inside ? undefined : ["gateway", `The gateway ${ip.gateway} is outside the subnet of ${subnet}.`];
}

function readStatic(
  entry: IpEntry,
  family: Family,
  methods: readonly string[],
  report: Report,
): StaticAddress | undefined {
  const fields: Exclude<IpEntry, string> = typeof entry === "string" ? { address: entry } : entry;
  const refuse = (key: string, message: string, hint?: string): undefined =>
    void report("invalid-address", [key], message, hint);
  const [, address = "", inlineMask] = /^([^/]*)(?:\/(.*))?$/s.exec(fields.address?.trim() ?? "") ?? [];
  if (fields.address !== undefined && !family.isAddress(address)) {
    const hint = zerosHint(address) ?? addressHint(address, family, methods);
    return refuse("address", `${quote(address)} is not an IPv${family.version} address.`, hint);
  }

  let prefix: number | undefined;
  for (const [key, mask] of [
    ["address", inlineMask],
    ["netmask", fields.netmask],
  ] as const) {
    if (mask === undefined) continue;
    const length = prefixOf(mask.trim(), family.version);
    if (length === undefined) return refuse(key, `${quote(mask)} is not a valid mask.`, `Write ${family.masks}.`);
    if (length !== (prefix ?? length)) {
      return refuse(key, `The netmask means /${length}, but the address says /${prefix}.`, "Keep one of them.");
    }
    prefix = length;
  }
  const gateway = fields.gateway?.trim();
  if (gateway && !["0.0.0.0", "::"].includes(gateway) && !family.isAddress(gateway)) {
    return refuse("gateway", `The gateway ${quote(gateway)} is not an IPv${family.version} address.`);
  }
  // A profile may leave the address to its hosts.
  if (fields.address === undefined) return undefined;
  if (prefix === undefined) {
    return refuse("address", `${address} has no prefix or netmask.`, `Write it like ${family.example}.`);
  }

  const ip = staticAddress(address, prefix, gateway);
  const mistake = subnetMistake(ip, family);
  return mistake ? refuse(...mistake, "Check the address and its prefix.") : ip;
}

function readIp<Method extends string>(
  entry: IpEntry,
  family: Family,
  methods: readonly Method[],
  report: Report,
): { readonly method: Method } | StaticAddress | undefined {
  const word = typeof entry === "string" ? entry.trim().toLowerCase() : undefined;
  const method = methods.find((candidate) => candidate === word);
  return method ? { method } : readStatic(entry, family, methods, report);
}

export const readIpv4 = (entry: IpEntry, report: Report): Ipv4 | undefined =>
  readIp(entry, V4, ["dhcp", "none"], report);

export const readIpv6 = (entry: IpEntry, report: Report): Ipv6 | undefined =>
  readIp(entry, V6, ["dhcp", "none", "autoconf", "poly_dhcp_autoconf"], report);

/** Digits and dots alone are no DNS name. */
export function checkHostAddress(address: string, report: Report): void {
  if (!/^\d+\.[\d.]*$/.test(address) || isIpv4(address)) return;
  report("invalid-address", [], `${quote(address)} is not an IPv4 address.`, zerosHint(address));
}

export function readDns(servers: readonly string[], report: Report): string[] {
  const seen = new Set<string>();
  return servers.map((server, index) => {
    const address = isIpv4(server) ? server : canonicalIpv6(server);
    if (address === undefined)
      report("invalid-address", [index], `The name server ${quote(server)} is not an IP address.`);
    if (address !== undefined && seen.has(address)) {
      report("duplicate-name-server", [index], `The name server ${address} is listed twice.`, "Keep one of them.");
    }
    seen.add(address ?? server);
    return address ?? server;
  });
}
