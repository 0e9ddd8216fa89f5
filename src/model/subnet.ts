/** Arithmetic on IPv4 and IPv6 addresses. */
import { canonicalAddress, ipv4ToNumber, type StaticAddress } from "./address.js";

export const bitsOf = (address: string): number => (address.includes(":") ? 128 : 32);

/** An IPv6 address must be in canonical form. */
export function addressToNumber(address: string): bigint {
  if (bitsOf(address) === 32) return BigInt(ipv4ToNumber(address));
  const [head = [], tail = []] = address.split("::").map((half) => (half ? half.split(":") : []));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return BigInt(`0x${groups.map((group) => group.padStart(4, "0")).join("")}`);
}

export function numberToAddress(value: bigint, bits: number): string {
  if (bits === 32) return [24n, 16n, 8n, 0n].map((shift) => (value >> shift) & 255n).join(".");
  const digits = value.toString(16).padStart(32, "0");
  return canonicalAddress(digits.replace(/.{4}(?!$)/g, "$&:"));
}

/** Such as `192.0.2.0/24`. */
export function subnetOf({ address, prefix }: Pick<StaticAddress, "address" | "prefix">): string {
  const hostBits = BigInt(bitsOf(address) - prefix);
  return `${numberToAddress((addressToNumber(address) >> hostBits) << hostBits, bitsOf(address))}/${prefix}`;
}
