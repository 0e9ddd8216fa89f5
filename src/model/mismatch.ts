import type { ClusterNetwork, Mismatch, OutOfSync } from "./current.js";
import { DEFAULT_MTU } from "./defaults.js";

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

export const traitsOf = ({ mtu, vlan, vm }: ClusterNetwork): NetworkTraits => ({
  mtu: mtu || DEFAULT_MTU,
  vlan,
  bridged: vm,
});

/** The limits of a QoS entry are not read, so a change of it is foreseen as one mismatch. */
export const OTHER_QOS: Mismatch = { property: "qos", expected: "the new one", actual: "the old one" };

/** The mismatches of a network once its definition has changed. `changes` are those of a host that ran the old one. */
export function mismatchesAfter(earlier: readonly Mismatch[], changes: readonly Mismatch[]): Mismatch[] {
  const renewed = changes.map((change) => {
    const { actual } = earlier.find(({ property }) => property === change.property) ?? change;
    return { ...change, actual };
  });
  const untouched = earlier.filter(({ property }) => !changes.some((change) => change.property === property));
  return [...renewed.filter(({ expected, actual }) => expected !== actual), ...untouched];
}

/** The keys of a logical network or a cluster that decide what a host runs, with the engine's names for their mismatches. */
const PROPERTIES = {
  mtu: /^mtu$/,
  vlan: /^vlan$/,
  vm: /^bridged$/,
  qos: /^(?:qos$|out_?(?:bound_)?average)/i,
  dns: /^dns_/,
  defaultRoute: /^default_route$/,
} as const;

type DefinitionKey = keyof typeof PROPERTIES;

export const DEFINITION_KEYS = Object.keys(PROPERTIES) as DefinitionKey[];

export const definitionKeyOf = ({ property }: Mismatch): DefinitionKey | undefined =>
  DEFINITION_KEYS.find((key) => PROPERTIES[key].test(property));

/** What an attachment decides, and a file can declare. */
export const SETTINGS = ["ipv4", "ipv6", "dns"] as const;

export const differsIn = ({ mismatches }: OutOfSync, topic: (typeof SETTINGS)[number]): boolean =>
  mismatches.some(({ property }) => property.startsWith(`${topic}_`));
