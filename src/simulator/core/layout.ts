import { dottedMask, NO_ADDRESS } from "./addresses.js";
import type { Attachment, AttachmentSettings, Bond, Host, Layout, Network } from "./model.js";
import type { World } from "./world.js";

export const DEFAULT_MTU = 1500;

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

export const isPhysical = (host: Host, name: string): boolean => host.nics.some((nic) => nic.name === name);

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
export function build(settings: AttachmentSettings, network: Pick<Network, "vlan" | "mtu" | "vm">): Attachment {
  const { ipv4, ipv6 } = settings;
  return {
    ...settings,
    running: {
      vlan: network.vlan,
      mtu: network.mtu || DEFAULT_MTU,
      bridged: network.vm,
      ipv4: { ...ipv4, netmask: dottedMask(ipv4.netmask) ?? ipv4.netmask },
      ipv6,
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

/** Makes a layout the running one. Ids and labels last only as long as what they name. */
export function setLayout(world: World, host: Host, layout: Layout): void {
  const keepIds = (keys: readonly string[], old: ReadonlyMap<string, string>): Map<string, string> =>
    new Map([...new Set(keys)].map((key) => [key, old.get(key) ?? world.newId()]));
  const bases = [...host.nics, ...layout.bonds].map(({ name }) => name);
  host.layout = layout;
  host.deviceIds = keepIds(
    [...bases, ...world.release.placeholderBonds, ...layout.attachments.map(deviceNameOf)],
    host.deviceIds,
  );
  host.attachmentIds = keepIds(
    layout.attachments.flatMap(({ network }) => definitionOf(host, network)?.id ?? []),
    host.attachmentIds,
  );
  host.labels = new Map([...host.labels].filter(([, base]) => bases.includes(base)));
}

/** Whether a reboot would bring back what runs now. */
export function isSaved({ layout, savedLayout }: Host): boolean {
  const describe = ({ bonds, attachments }: Layout): string =>
    [...bonds, ...attachments.map((each) => [each.network, each.base, each.running, each.dns, each.properties])]
      .map((part) => JSON.stringify(part))
      .sort()
      .join();
  return layout === savedLayout || describe(layout) === describe(savedLayout);
}
