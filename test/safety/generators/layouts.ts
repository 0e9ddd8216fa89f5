/** Random pairs of valid layouts for one host: what it has, and what is declared. */
import fc from "fast-check";
import type { FleetDescription, HostDescription } from "../../../src/simulator/index.js";
import type { Setup } from "../../support/lab.js";
import { type Case, siteOf } from "./case.js";
import { awkwardNames, type Names } from "./names.js";

const NICS = ["eth0", "eth1", "eth2", "eth3", "eth4", "eth5"];
const BONDS = ["bond0", "bond1", "bond7"];
/** The networks by what they are for. Each but the first gets an awkward name once a layout is made. */
const NETWORKS = {
  ovirtmgmt: { vlan: undefined, vm: true, mtu: 0 },
  backup: { vlan: undefined, vm: false, mtu: 0 },
  storage: { vlan: 20, vm: false, mtu: 9000 },
  migration: { vlan: 30, vm: false, mtu: 0 },
  vm100: { vlan: 100, vm: true, mtu: 0 },
};
type NetworkName = keyof typeof NETWORKS;

export const nameOf = (network: string, names: Names): string =>
  names.networks[Object.keys(NETWORKS).indexOf(network) - 1] ?? network;

const renamed = <T>(networks: Record<string, T>, names: Names): Record<string, T> =>
  Object.fromEntries(Object.entries(networks).map(([network, value]) => [nameOf(network, names), value]));

export const logicalNetworks = (names: Names): FleetDescription["networks"] => renamed(NETWORKS, names);

export interface HostLayout {
  readonly bonds: Record<string, { slaves: string[]; mode: number; options: Record<string, number> }>;
  readonly networks: Record<
    string,
    { interface: string; ipv4: string | { address: string; gateway: string }; ipv6?: string }
  >;
}

/** Plain numbers decide everything, so that a second layout can differ from the first in a few of them. */
const genes = fc.array(fc.noBias(fc.nat(839)), { minLength: 32, maxLength: 32 });

function bondsOf(next: (choices: number) => number): HostLayout["bonds"] {
  const masters = NICS.map(() => [...BONDS.slice(0, 2), ...BONDS, undefined, undefined][next(7)]);
  const bonds = BONDS.map((name) => {
    const [mode, miimon, policy] = [[1, 4, 4, 1, 2, 3, 0, 6][next(8)] ?? 1, [100, 100, 200][next(3)] ?? 100, next(3)];
    const options = { miimon, ...(mode === 4 && { xmit_hash_policy: policy }) };
    return [name, { slaves: NICS.filter((_, index) => masters[index] === name), mode, options }] as const;
  });
  return Object.fromEntries(bonds.filter(([, { slaves }]) => slaves.length >= 2));
}

/** Valid on the strictest engine: an untagged VM network is alone, and an untagged one sets the MTU. */
function fits(name: NetworkName, others: NetworkName[], mode: number | undefined): boolean {
  const all = [name, ...others].map((network) => NETWORKS[network]);
  const untagged = all.filter(({ vlan }) => !vlan);
  if (NETWORKS[name].vm && (mode === 0 || mode === 6)) return false;
  return (
    others.length === 0 ||
    untagged.length === 0 ||
    (untagged.length === 1 && !untagged[0]?.vm && !all.some(({ mtu }) => mtu > 0))
  );
}

function layoutFrom(numbers: readonly number[], dualStack: boolean): HostLayout | undefined {
  const rest = [...numbers];
  const next = (choices: number): number => (rest.shift() ?? 0) % choices;
  const bonds = bondsOf(next);
  const masterOf = (nic: string) => Object.keys(bonds).find((bond) => bonds[bond]?.slaves.includes(nic));
  const networks: HostLayout["networks"] = {};
  for (const [index, name] of (Object.keys(NETWORKS) as NetworkName[]).entries()) {
    const [place, style, six] = [next(name === "ovirtmgmt" ? 6 : 8), next(6), next(3)];
    const others = (device: string) =>
      (Object.keys(networks) as NetworkName[]).filter((other) => networks[other]?.interface === device);
    const devices = [...NICS.slice(place), ...NICS].map((nic) => masterOf(nic) ?? nic);
    const carrier = place < 6 && devices.find((device) => fits(name, others(device), bonds[device]?.mode));
    if (!carrier) continue;
    const address = `10.${index}.0.${style === 3 ? 21 : 11}/24`;
    const ipv4 =
      [
        name === "ovirtmgmt" ? "dhcp" : "none",
        "dhcp",
        address,
        address,
        address,
        { address, gateway: `10.${index}.0.1` },
      ][style] ?? "none";
    networks[name] = {
      interface: carrier,
      ipv4,
      ...(dualStack && { ipv6: ["none", "dhcp", `2001:db8:${index + 1}::11/64`][six] }),
    };
  }
  return networks.ovirtmgmt ? { bonds, networks } : undefined;
}

/** What the calls of an engine cannot do. A delta reaches every layout, and a whole-layout call all but a few. */
export const limitsOf = ({ engine, perNic }: Setup): string[] =>
  engine >= "3.6" ? [] : perNic ? ["per-nic-limit"] : ["needs-two-applies"];

export interface LayoutPair {
  readonly names: Names;
  readonly live: HostLayout;
  readonly wanted: HostLayout;
  /** The networks whose addresses the file does not mention. */
  readonly unwritten: string[];
}

const NO_MASTER = 5;

/** Management alone on eth0, and two bonds of fixed slaves that exist while they carry something. */
function plainLayoutFrom(numbers: readonly number[]): HostLayout | undefined {
  const [second, third] = [0, 1].map((bond) => ((numbers[2 + bond] ?? 0) % 2 ? bond : NO_MASTER)) as [number, number];
  const fixed = [NO_MASTER, NO_MASTER, second, second, third, third, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0];
  const layout = layoutFrom([...fixed, ...numbers.slice(fixed.length)], false);
  const carries = (name: string) => Object.values(layout?.networks ?? {}).some((one) => one.interface === name);
  const bonds = Object.entries(layout?.bonds ?? {}).filter(([name]) => carries(name));
  return layout && { ...layout, bonds: Object.fromEntries(bonds) };
}

export function layoutPairs(setup: Setup): fc.Arbitrary<LayoutPair> {
  const { engine, perNic } = setup;
  const mutations = fc.oneof(
    fc.array(fc.tuple(fc.noBias(fc.nat(29)), fc.noBias(fc.nat(839))), { minLength: 1, maxLength: 5 }),
    genes.map((numbers) => [...numbers.entries()]),
  );
  const inTen = (times: number) => fc.noBias(fc.nat(9)).map((dice) => dice < times);
  // Without these two, most cases would be refused: for a new management address, or as beyond per-NIC calls.
  const leanings = fc.record({ keepsManagementAddress: inTen(9), isPlain: inTen(perNic ? 8 : 0) });
  return fc
    .tuple(genes, mutations, fc.subarray(Object.keys(NETWORKS), { maxLength: 2 }), leanings, awkwardNames(setup))
    .map(([numbers, changed, unwritten, { keepsManagementAddress, isPlain }, names]) => {
      const others = numbers.map((number, index) => new Map(changed).get(index) ?? number);
      const [live, wanted] = [numbers, others].map((one) => {
        const layout = isPlain ? plainLayoutFrom(one) : layoutFrom(one, engine > "4");
        return layout && { ...layout, networks: renamed(layout.networks, names) };
      });
      const from = live?.networks.ovirtmgmt;
      const to = wanted?.networks.ovirtmgmt;
      if (from && to && keepsManagementAddress) to.ipv4 = from.ipv4;
      return { names, live, wanted, unwritten: unwritten.map((network) => nameOf(network, names)) };
    })
    .filter((pair): pair is LayoutPair => Boolean(pair.live && pair.wanted));
}

export const asLiveHost = ({ bonds, networks }: HostLayout): HostDescription => ({
  bonds: Object.fromEntries(
    Object.entries(bonds).map(([name, { slaves, mode, options }]) => [name, { slaves, options: { mode, ...options } }]),
  ),
  networks,
});

/** Two hosts may not have one address on a network. */
const withOtherAddresses = (layout: HostLayout): HostLayout =>
  JSON.parse(JSON.stringify(layout).replace(/([.:][12])1\//g, (_, start) => `${start}2/`));

/** The host `node1` goes from one layout to the other, beside a host that is not declared. */
export const layoutCases = (setup: Setup): fc.Arbitrary<Case & LayoutPair> =>
  layoutPairs(setup).map((pair) => {
    const { names, live, wanted, unwritten } = pair;
    const node1 = { ...asLiveHost(live), comment: names.comments[0], spmPriority: 8, tags: [names.tags[0]] };
    const networks = Object.entries(wanted.networks).map(([name, network]) => [
      name,
      unwritten.includes(name) ? { interface: network.interface } : network,
    ]);
    return {
      ...pair,
      fleet: {
        ...siteOf(names, logicalNetworks(names)),
        hosts: { node1, node2: asLiveHost(withOtherAddresses(wanted)) },
      },
      declared: { hosts: { node1: { bonds: wanted.bonds, networks: Object.fromEntries(networks) } } },
    };
  });
