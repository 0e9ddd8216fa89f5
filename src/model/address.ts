export interface StaticAddress {
  readonly method: "static";
  readonly address: string;
  readonly prefix: number;
  readonly gateway?: string;
}

export type Ipv4 = { readonly method: "none" | "dhcp" } | StaticAddress;
export type Ipv6 = { readonly method: "none" | "dhcp" | "autoconf" | "poly_dhcp_autoconf" } | StaticAddress;

export const NO_ADDRESS = { method: "none" } as const;

const OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
const IPV4 = new RegExp(`^${OCTET}(?:\\.${OCTET}){3}$`);

/** Four plain decimal parts only: `010.0.0.1` means different addresses to different tools. */
export const isIpv4 = (text: string): boolean => IPV4.test(text);

/** The one spelling of an IPv6 address, or undefined when the text is none. */
export function canonicalIpv6(text: string): string | undefined {
  const url = `http://[${text}]`;
  return /^[0-9a-f:.]+$/i.test(text) && URL.canParse(url) ? new URL(url).hostname.slice(1, -1) : undefined;
}

/** False for a name. */
export const isIpAddress = (text: string): boolean => isIpv4(text) || canonicalIpv6(text) !== undefined;

/** Gives IPv6 addresses their one spelling, and leaves IPv4 addresses and names as they are. */
export const canonicalAddress = (text: string): string => (text.includes(":") && canonicalIpv6(text)) || text;

export const ipv4ToNumber = (address: string): number =>
  address.split(".").reduce((sum, octet) => sum * 256 + Number(octet), 0);

export function netmaskOf(prefix: number): string {
  const mask = 2 ** 32 - 2 ** (32 - prefix);
  return [24, 16, 8, 0].map((shift) => (mask >>> shift) & 255).join(".");
}

const PREFIX_BY_NETMASK = new Map(Array.from({ length: 33 }, (_, prefix) => [netmaskOf(prefix), prefix]));

/** Reads `255.255.255.0`, `24` or `/24`. A mask with holes or out of range gives undefined. */
export function prefixOf(mask: string, family: 4 | 6 = 4): number | undefined {
  const length = /^\/?(\d{1,3})$/.exec(mask)?.[1];
  if (length === undefined) return family === 4 ? PREFIX_BY_NETMASK.get(mask) : undefined;
  return Number(length) <= (family === 4 ? 32 : 128) ? Number(length) : undefined;
}

/** Builds the normal form, in which an empty, `0.0.0.0` or `::` gateway is no gateway. */
export function staticAddress(address: string, prefix: number, gateway?: string): StaticAddress {
  const via = canonicalAddress(gateway ?? "");
  const base = { method: "static", address: canonicalAddress(address), prefix } as const;
  return ["", "0.0.0.0", "::"].includes(via) ? base : { ...base, gateway: via };
}

export function formatIp(ip: Ipv4 | Ipv6): string {
  if (ip.method !== "static") return ip.method;
  return `${ip.address}/${ip.prefix}${ip.gateway ? ` via ${ip.gateway}` : ""}`;
}

export const sameIp = (a: Ipv6 | undefined, b: Ipv6 | undefined): boolean => (a && formatIp(a)) === (b && formatIp(b));
