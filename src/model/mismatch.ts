import type { Mismatch } from "./current.js";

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
