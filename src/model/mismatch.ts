import type { Mismatch, OutOfSync } from "./current.js";

/** What a logical network's definition decides on a host. */
export interface NetworkTraits {
  readonly mtu: number | undefined;
  readonly vlan: number | undefined;
  readonly bridged: boolean;
}

export const mismatchesBetween = (expected: NetworkTraits, actual: NetworkTraits): Mismatch[] =>
  (["mtu", "vlan", "bridged"] as const)
    .filter((property) => expected[property] !== actual[property])
    .map((property) => ({
      property,
      expected: expected[property]?.toString() ?? null,
      actual: actual[property]?.toString() ?? null,
    }));

/** What an attachment decides, and a file can declare. */
export const SETTINGS = ["ipv4", "ipv6", "dns"] as const;

export const differsIn = ({ mismatches }: OutOfSync, topic: (typeof SETTINGS)[number]): boolean =>
  mismatches.some(({ property }) => property.startsWith(`${topic}_`));
