/** When a change must be refused. The rules look at the state that it would end in, and know nothing of the planner. */
import { isDeepStrictEqual } from "node:util";
import { labelledInterface } from "./consequences.js";
import { type Fleet, type Host, isStatic, MANAGEMENT, mtuOf, networksOf, slavesOf } from "./fleet.js";

/** Each reason to refuse, with the codes under which hostform may give it. */
export const CODES = {
  "an interface is missing": ["unknown-interface", "interface-is-absent", "bond-in-use"],
  "a slave is in use": ["interface-is-slave", "slave-in-two-bonds"],
  "a bond has one slave": ["too-few-slaves", "invalid-value"],
  "a bond needs more links than it has": ["too-few-slaves"],
  "a VM network is on a bond that cannot carry it": ["bond-mode-without-vms"],
  "two networks of an interface have one tag": ["cannot-share-interface"],
  "the MTUs of an interface differ": ["cannot-share-interface"],
  "a host has a network that its cluster lacks": [
    "unknown-network",
    "network-leaves-cluster",
    "absent-network-in-use",
    "still-in-use",
  ],
  "a host lacks a network that it needs": ["missing-required-network"],
  "a role's network has no address": ["role-needs-address"],
  "a label holds the network": ["held-by-label"],
  "an address is used twice": ["duplicate-address"],
  "name servers are off the default route": ["dns-without-default-route"],
  "a name server is repeated": ["duplicate-name-server"],
  "a property needs a bridge": ["invalid-property"],
  "a text is too long": ["too-long"],
  "a vNIC profile contradicts itself": ["pass-through-conflict", "migratable-without-pass-through"],
  "a network without VMs has a vNIC profile": ["not-a-vm-network"],
  "a cluster with hosts is removed": ["still-in-use"],
  "a MAC pool in use is removed": ["still-in-use"],
  "MAC ranges overlap": ["overlapping-mac-ranges"],
} as const satisfies Record<string, readonly string[]>;

/** With `unsettled`, neither the engine nor the manual says what is right, so the walk does not take the step. */
export type Reason = keyof typeof CODES | "unsettled";

const hasRepeats = (items: readonly unknown[]): boolean => new Set(items).size < items.length;

function* ofBonds(host: Host): Generator<Reason> {
  const used = [...Object.values(host.networks).map((one) => one.interface), ...Object.keys(host.labels)];
  const slaves = slavesOf(host);
  if (used.some((device) => device.startsWith("bond") && !host.bonds[device])) yield "an interface is missing";
  if (hasRepeats(slaves) || slaves.some((slave) => used.includes(slave))) yield "a slave is in use";
  for (const { slaves, options } of Object.values(host.bonds)) {
    if (slaves.length < 2) yield "a bond has one slave";
    if (options.primary && !slaves.includes(options.primary)) yield "unsettled";
    if (Number(options.min_links) > slaves.length) yield "a bond needs more links than it has";
  }
}

function* ofInterfaces(fleet: Fleet, host: Host): Generator<Reason> {
  const defined = networksOf(fleet, host.cluster);
  const attached = Object.entries(host.networks);
  for (const device of new Set(attached.map(([, one]) => one.interface))) {
    const networks = attached.flatMap(([name, one]) => (one.interface === device && defined[name]) || []);
    if (hasRepeats(networks.map(({ vlan }) => vlan))) yield "two networks of an interface have one tag";
    const hasUntagged = networks.some(({ vlan }) => vlan === "none");
    if (hasUntagged && new Set(networks.map(mtuOf)).size > 1) yield "the MTUs of an interface differ";
    const carriesVms = ![0, 5, 6].includes(host.bonds[device]?.mode ?? 1);
    if (!carriesVms && networks.some(({ vm }) => vm)) yield "a VM network is on a bond that cannot carry it";
  }
}

function* ofAttachments(fleet: Fleet, host: Host): Generator<Reason> {
  for (const [name, { dns, properties }] of Object.entries(host.networks)) {
    const network = networksOf(fleet, host.cluster)[name];
    if (!network || !fleet.clusters[host.cluster]?.networks[name]) yield "a host has a network that its cluster lacks";
    if (dns.length > 0 && name !== MANAGEMENT) yield "name servers are off the default route";
    if (hasRepeats(dns)) yield "a name server is repeated";
    if (properties.bridge_opts && !network?.vm) yield "a property needs a bridge";
  }
}

function* ofNeeds(fleet: Fleet, old: Host, host: Host): Generator<Reason> {
  const cluster = fleet.clusters[host.cluster];
  if (!cluster) return yield "a cluster with hosts is removed";
  const staysUp = old.state === "up" && host.state === "up";
  for (const [name, { required }] of Object.entries(cluster.networks)) {
    const attachment = host.networks[name];
    const hasRole = Object.values(cluster.roles).includes(name);
    const isSettled = staysUp && (required || old.cluster === host.cluster);
    if (!attachment && (required || hasRole)) yield isSettled ? "a host lacks a network that it needs" : "unsettled";
    if (hasRole && attachment?.ipv4 === "none") {
      const isBare = attachment.ipv6 === "none" && old.cluster === host.cluster;
      yield isBare && !labelledInterface(fleet, host, name) ? "a role's network has no address" : "unsettled";
    }
  }
}

function* ofLabels(before: Fleet, old: Host, after: Fleet, host: Host): Generator<Reason> {
  for (const network of Object.keys({ ...old.networks, ...host.networks })) {
    const was = labelledInterface(before, old, network);
    const is = labelledInterface(after, host, network);
    const actual = host.networks[network]?.interface;
    if (is && is !== actual) yield was === is ? "a label holds the network" : "unsettled";
    if (was && !is && actual) yield "unsettled";
    // The engine takes a network off with its old label, and brings it back bare with the new one.
    const labelOf = (fleet: Fleet, { cluster }: Host): unknown => networksOf(fleet, cluster)[network]?.label;
    if (was && is && labelOf(before, old) !== labelOf(after, host)) yield "unsettled";
  }
}

function* ofAddresses(fleet: Fleet): Generator<Reason> {
  const claims = Object.entries(fleet.hosts).flatMap(([host, { cluster, networks }]) =>
    Object.entries(networks).flatMap(([name, { ipv4, ipv6 }]) =>
      [ipv4, ipv6].filter(isStatic).map((address) => ({ host, network: networksOf(fleet, cluster)[name], address })),
    ),
  );
  for (const claim of claims) {
    for (const other of claims.filter((one) => one !== claim && one.address === claim.address)) {
      yield other.host === claim.host || other.network === claim.network ? "an address is used twice" : "unsettled";
    }
  }
}

function* ofNetworks(fleet: Fleet): Generator<Reason> {
  for (const network of Object.values(fleet.dataCenters).flatMap(({ networks }) => Object.values(networks))) {
    if (network.description.length > 4000) yield "a text is too long";
    for (const { passThrough, portMirroring, filter, migratable } of Object.values(network.vnicProfiles)) {
      if (!network.vm) yield "a network without VMs has a vNIC profile";
      if (passThrough ? portMirroring || filter !== "none" : !migratable) yield "a vNIC profile contradicts itself";
    }
  }
}

function* ofMacPools(before: Fleet, after: Fleet): Generator<Reason> {
  const isRemoved = (pool: string): boolean => pool in before.macPools && !(pool in after.macPools);
  if (Object.values(after.clusters).some(({ macPool }) => isRemoved(macPool))) yield "a MAC pool in use is removed";
  const ranges = Object.values(after.macPools).flatMap((pool) => pool.ranges);
  if (ranges.some((a, index) => ranges.slice(index + 1).some((b) => a.from <= b.to && b.from <= a.to))) {
    yield "MAC ranges overlap";
  }
}

export function reasonsToRefuse(before: Fleet, after: Fleet): Reason[] {
  const reasons = [...ofAddresses(after), ...ofNetworks(after), ...ofMacPools(before, after)];
  for (const [name, host] of Object.entries(after.hosts)) {
    const old = before.hosts[name] ?? host;
    const ofLayout = [...ofBonds(host), ...ofInterfaces(after, host), ...ofLabels(before, old, after, host)];
    reasons.push(...ofLayout, ...ofAttachments(after, host), ...ofNeeds(after, old, host));
    // hostform takes a removed network off a host that the files declare, and refuses only for other hosts.
    const keepsRemoved = Object.keys(old.networks).some(
      (network) => host.networks[network] && !after.clusters[old.cluster]?.networks[network],
    );
    if (keepsRemoved && !isDeepStrictEqual(old, host)) reasons.push("unsettled");
  }
  return [...new Set(reasons)];
}
