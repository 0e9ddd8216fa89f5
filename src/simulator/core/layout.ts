import { dottedMask, NO_ADDRESS } from "./addresses.js";
import type { Attachment, AttachmentSettings, Bond, Host, Layout, Network, Nic, Settings } from "./model.js";

export const DEFAULT_MTU = 1500;

export const EMPTY_LAYOUT: Layout = { bonds: [], attachments: [], vlans: [], outside: new Map() };

export const effectiveMtu = (network: Network): number => network.mtu || DEFAULT_MTU;

/** Undefined for an unmanaged network: one that the host's cluster does not have. */
export const definitionOf = (host: Host, network: string): Network | undefined =>
  host.cluster.networks.get(network)?.network;

export const attachmentOf = (layout: Layout, network: string): Attachment | undefined =>
  layout.attachments.find((attachment) => attachment.network === network);

export const attachmentsOn = (layout: Layout, base: string): Attachment[] =>
  layout.attachments.filter((attachment) => attachment.base === base);

export const bondNamed = (layout: Layout, name: string): Bond | undefined =>
  layout.bonds.find((bond) => bond.name === name);

export const masterOf = (layout: Layout, nic: string): Bond | undefined =>
  layout.bonds.find((bond) => bond.slaves.includes(nic));

export const isPhysical = (nics: readonly Nic[], name: string): boolean => nics.some((nic) => nic.name === name);

/** The device that carries the network: the base, or a VLAN device on it. */
export const deviceNameOf = ({ base, running }: Attachment): string =>
  running.vlan === undefined ? base : `${base}.${running.vlan}`;

export const bareSettings = (network: string, base: string): AttachmentSettings => ({
  network,
  base,
  ipv4: NO_ADDRESS,
  ipv6: NO_ADDRESS,
  dns: [],
  properties: {},
});

/** Builds the network on the machine as it is defined now. */
export function build(
  settings: AttachmentSettings,
  network: Pick<Network, "vlan" | "mtu" | "vm"> & { readonly id?: string },
): Attachment {
  const { ipv4, ipv6, dns } = settings;
  return {
    ...settings,
    nameOnHost: network.id && nameOnHosts({ id: network.id, name: settings.network }),
    running: {
      vlan: network.vlan,
      mtu: network.mtu || DEFAULT_MTU,
      bridged: network.vm,
      ipv4: { ...ipv4, netmask: dottedMask(ipv4.netmask) ?? ipv4.netmask },
      ipv6,
      dns,
    },
  };
}

export const withAttachment = (layout: Layout, attachment: Attachment): Layout => ({
  ...layout,
  attachments: attachmentOf(layout, attachment.network)
    ? layout.attachments.map((other) => (other.network === attachment.network ? attachment : other))
    : [...layout.attachments, attachment],
});

export const withoutNetwork = (layout: Layout, network: string): Layout => ({
  ...layout,
  attachments: layout.attachments.filter((attachment) => attachment.network !== network),
});

export const withoutBond = (layout: Layout, name: string): Layout => ({
  ...layout,
  bonds: layout.bonds.filter((bond) => bond.name !== name),
});

export const withBond = (layout: Layout, bond: Bond): Layout => ({
  ...layout,
  bonds: [...withoutBond(layout, bond.name).bonds, bond],
});

/** The VLAN devices on a NIC or bond, with a network or without. */
export const vlanDevicesOn = (layout: Layout, base: string): string[] => [
  ...attachmentsOn(layout, base)
    .filter(({ running }) => running.vlan !== undefined)
    .map(deviceNameOf),
  ...layout.vlans.filter((vlan) => vlan.base === base).map(({ name }) => name),
];

export const hasDefaultRoute = (host: Host, network: string): boolean =>
  host.cluster.networks.get(network)?.roles.includes("default_route") ?? false;

/** The host's own QoS, or else the network's. An own one without limits means none. */
export function qosOf(host: Host, { network, qos }: AttachmentSettings): Settings | undefined {
  const limits = qos ?? definitionOf(host, network)?.qos?.limits;
  return limits && Object.keys(limits).length > 0 ? limits : undefined;
}

/** The host's own name servers, or else the network's. They are passed on for the default-route network alone. */
export function nameServersOf(host: Host, { network, dns }: AttachmentSettings): readonly string[] {
  if (!hasDefaultRoute(host, network)) return [];
  return dns.length > 0 ? dns : (definitionOf(host, network)?.dns ?? []);
}

/** Adds what the machine gets from the network's part in the cluster at this moment. */
export const inCluster = (host: Host, attachment: Attachment): Attachment => ({
  ...attachment,
  running: {
    ...attachment.running,
    dns: nameServersOf(host, attachment),
    defaultRoute: hasDefaultRoute(host, attachment.network),
    qos: qosOf(host, attachment),
    switchType: host.cluster.settings.switchType,
  },
});

/** Whether a reboot would bring back what runs now. */
export function isSaved({ layout, savedLayout }: Host): boolean {
  const describe = ({ bonds, attachments, vlans, outside }: Layout): string =>
    [
      ...bonds,
      ...vlans,
      ...outside,
      ...attachments.map((each) => [each.network, each.base, each.running, each.properties, each.qos]),
    ]
      .map((part) => JSON.stringify(part))
      .sort()
      .join();
  return layout === savedLayout || describe(layout) === describe(savedLayout);
}

/** The name of the network's bridge, which must fit the name of a device. */
export const nameOnHosts = ({ id, name }: Pick<Network, "id" | "name">): string =>
  /^[\w-]{1,15}$/.test(name) ? name : `on${id.replaceAll("-", "").slice(0, 13)}`;
