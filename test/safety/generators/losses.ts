/** Random hosts with things that files do not mention, and that a change of layout or cluster may cost them. */
import fc from "fast-check";
import type { HostDescription } from "../../../src/simulator/index.js";
import type { Setup } from "../../support/lab.js";
import { type Case, type Drawn, labelledSiteOf } from "./case.js";
import { asLiveHost, type LayoutPair, layoutPairs, logicalNetworks, nameOf } from "./layouts.js";
import type { Names } from "./names.js";

const DEVICES = [
  "eth1",
  "eth2",
  "eth3",
  "eth4",
  "eth5",
  "bond0",
  "bond1",
  "eth4.30",
  "eth5.77",
  "bond0.20",
  "bond1.77",
];

const extras = fc.record({
  outside: fc.subarray(DEVICES),
  enabled: fc.boolean(),
  keptAgents: fc.option(fc.subarray([201, 202], { minLength: 1 }), { nil: undefined, freq: 2 }),
  moves: fc.nat(3).map((dice) => dice === 0),
  labelled: fc.boolean(),
});

const agent = (last: number, { fenceUsers }: Names) => ({
  type: "ipmilan",
  address: `192.0.2.${last}`,
  username: fenceUsers[last % 2],
});

/** Puts the addresses, and the label, wherever the layout has room for them. */
function liveHostOf({ live, names }: LayoutPair, more: Drawn<typeof extras>, dualStack: boolean): HostDescription {
  const host = { nics: {}, vlans: {}, labels: {}, ...asLiveHost(live) };
  const isSlave = (nic: string) => Object.values(live.bonds).some(({ slaves }) => slaves.includes(nic));
  const carries = (device: string, networks: string[]) =>
    networks.some((network) => live.networks[nameOf(network, names)]?.interface === device);
  for (const [index, device] of more.outside.entries()) {
    const [base = "", tag] = device.split(".");
    const rivals = tag ? { 20: ["storage"], 30: ["migration"] }[tag] : ["ovirtmgmt", "backup"];
    if (isSlave(base) || (/bond/.test(base) && !live.bonds[base]) || carries(base, rivals ?? [])) continue;
    const addresses = {
      ipv4: `198.51.100.${index + 1}/32`,
      ...(dualStack && index % 2 && { ipv6: `2001:db8:f::${index + 1}/128` }),
    };
    const section = tag ? host.vlans : /bond/.test(base) ? host.bonds : host.nics;
    Object.assign(section, { [device]: { ...section[device], ...addresses } });
  }
  if (more.labelled && !isSlave("eth5") && !carries("eth5", ["ovirtmgmt", "backup"]))
    host.labels = { eth5: [names.labels[0]] };
  const options = { privlvl: names.fenceOptions[0] };
  const agents = [201, 202].map((last) => ({ ...agent(last, names), password: "f3nce", options }));
  return {
    ...host,
    comment: names.comments[0],
    tags: names.tags,
    powerManagement: { enabled: more.enabled, agents },
  };
}

export const lossCases = (setup: Setup): fc.Arbitrary<Case> =>
  fc.tuple(layoutPairs(setup), extras).map(([pair, more]) => {
    const { names, wanted } = pair;
    const hosts = { node1: liveHostOf(pair, more, setup.engine > "4") };
    const agents = more.keptAgents?.map((last) => ({ ...agent(last, names), password: { env: "FENCE" } }));
    const node1 = {
      ...wanted,
      cluster: more.moves ? names.clusters[1] : undefined,
      powerManagement: agents && { agents },
    };
    return { fleet: { ...labelledSiteOf(names, logicalNetworks(names)), hosts }, declared: { hosts: { node1 } } };
  });
