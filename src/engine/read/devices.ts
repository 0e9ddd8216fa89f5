/** The host's NIC list, which both APIs give as one flat list with no kind field. */

import type { Bond } from "../../model/bond.js";
import { named, naturalOrder, sorted } from "../../model/compare.js";
import type { Cluster, Device, Named, ReportedIp } from "../../model/current.js";
import type { Label } from "../../model/layout.js";
import { isMadeOfId, nameOnHost } from "../../model/name-on-host.js";
import { ipv4Of } from "../../model/reported-ip.js";
import { asVlanName } from "../../model/vlan-name.js";
import type { Api, HostSource } from "../dialect.js";
import type { Element } from "../xml/parse.js";
import { all, first, flag, numeric, settingsAt, statusOf, text, word } from "../xml/select.js";
import { namedOf, pathOf } from "./lists.js";

export interface Entry {
  readonly device: Device;
  readonly element: Element;
}

export interface DeviceList {
  /** By name, in natural order. */
  readonly entries: readonly Entry[];
  readonly bonds: readonly Bond[];
}

export type NetworkNamer = (referrer: Element) => string | undefined;

/** Names the network that a NIC or attachment refers to. Other networks are read only for an id the cluster lacks. */
export async function networkNamer(api: Api, cluster: Cluster, referrers: readonly Element[]): Promise<NetworkNamer> {
  const nameAmong = (networks: readonly Named[], referrer: Element): string | undefined => {
    const id = word(referrer, "network/id");
    const name = networks.find((network) => network.id === id)?.name ?? word(referrer, "network/name");
    if (id || name === undefined || !isMadeOfId(name)) return name;
    // The engine shows an unmanaged network by its name on the host, and files know it by its logical one.
    const logical = networks.find((network) => nameOnHost(network) === name)?.name;
    return logical === undefined || named(cluster.networks, logical) ? name : logical;
  };
  const allKnown = referrers.every((referrer) =>
    word(referrer, "network/id")
      ? nameAmong(cluster.networks, referrer)
      : !isMadeOfId(word(referrer, "network/name") ?? ""),
  );
  const known = allKnown ? cluster.networks : [...cluster.networks, ...(await api.networks.all()).map(namedOf)];
  return (referrer) => nameAmong(known, referrer) ?? word(referrer, "network/id");
}

export const reportedIp = (ip: Element | undefined, protocol: string | undefined): ReportedIp => ({
  protocol,
  address: text(ip, "address"),
  netmask: text(ip, "netmask"),
  gateway: text(ip, "gateway"),
});

const macOf = (nic: Element): string | undefined => word(nic, "mac/address")?.toLowerCase();

/**
 * From 3.5 on the engine gives a VLAN device its tag. Before that only the name tells, and since a NIC may have such a
 * name too, the device must also lack a MAC address of its own.
 */
function vlanOf(nic: Element, nics: readonly Element[]): Pick<Device, "base" | "vlan"> | undefined {
  const byName = asVlanName(namedOf(nic).name);
  const base = word(nic, "base_interface") ?? byName?.base;
  const tag = numeric(nic, "vlan/id");
  if (base !== undefined && tag !== undefined) return { base, vlan: tag };
  if (!byName) return undefined;
  const mac = macOf(nic);
  return !mac || nics.some((other) => namedOf(other).name === base && macOf(other) === mac) ? byName : undefined;
}

const QOS_LIMITS = ["linkshare", "upperlimit", "realtime"].map((limit) => `outbound_average_${limit}`);

export function qosOf(qos: Element | undefined): Device["qos"] {
  if (qos === undefined) return undefined;
  const limits = QOS_LIMITS.map((limit) => [limit, word(qos, limit) ?? ""] as const);
  return Object.fromEntries(limits.filter(([, value]) => value));
}

function observed(nic: Element, network: string | undefined): Omit<Device, keyof Named | "kind"> {
  const ipv4 = reportedIp(first(nic, "ip"), word(nic, "boot_protocol"));
  const ipv6Protocol = word(nic, "ipv6_boot_protocol");
  const stray = network === undefined ? ipv4Of(ipv4) : undefined;
  const shown = word(nic, "network/name");
  return {
    network,
    ...(shown !== undefined && shown !== network && isMadeOfId(shown) && { networkOnHost: shown }),
    mac: macOf(nic),
    link: statusOf(nic),
    partnerMac: word(nic, "bonding/ad_partner_mac/address"),
    aggregatorId: numeric(nic, "ad_aggregator_id"),
    speed: numeric(nic, "speed") || undefined,
    mtu: numeric(nic, "mtu") || undefined,
    bridged: flag(nic, "bridged"),
    ipv4,
    ipv6: ipv6Protocol ? reportedIp(first(nic, "ipv6"), ipv6Protocol) : undefined,
    strayIpv4: stray?.method === "none" ? undefined : stray,
    qos: qosOf(first(nic, "qos")),
  };
}

export function deviceListOf(nics: readonly Element[], networkOf: NetworkNamer): DeviceList {
  const listed = nics.map((element) => ({ element, ...namedOf(element) })).sort((a, b) => naturalOrder(a.name, b.name));
  const slaveName = (slave: Element): string => {
    const { id, name } = namedOf(slave);
    return listed.find((nic) => nic.id === id)?.name ?? (name || id);
  };
  const bonds = listed.flatMap(({ element, name }) => {
    const slaves = sorted(all(element, "bonding/slaves/host_nic").map(slaveName));
    return slaves.length ? { name, slaves, options: settingsAt(element, "bonding/options/option") } : [];
  });
  const entries = listed.map(({ element, id, name }): Entry => {
    const vlan = vlanOf(element, nics);
    const kind = vlan ? "vlan" : first(element, "bonding") === undefined ? "nic" : "bond";
    const master = bonds.find((bond) => bond.slaves.includes(name))?.name;
    return { element, device: { id, name, kind, master, ...vlan, ...observed(element, networkOf(element)) } };
  });
  return { entries, bonds };
}

/** Only NICs outside bonds, and bonds, can bear labels. Each costs a request unless its list is embedded. */
export async function readLabels(api: Api, { path, cluster }: HostSource, { entries }: DeviceList): Promise<Label[]> {
  if (!cluster.capabilities.labels) return [];
  const { segment, list, item } = api.dialect.labels;
  const bearers = entries.filter(({ device }) => device.kind !== "vlan" && !device.master);
  const labels = bearers.map(async ({ device, element }) => {
    const found = first(element, list) ?? (await api.session.find(`${path}${pathOf("nics", device)}/${segment}`, list));
    return all(found, item).map((label) => ({ name: namedOf(label).id, interface: device.name }));
  });
  return (await Promise.all(labels)).flat().sort((a, b) => naturalOrder(a.name, b.name));
}
