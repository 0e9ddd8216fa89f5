import { NO_ADDRESS, observedIpv4 } from "./addresses.js";
import { attachmentsOn, DEFAULT_MTU, definitionOf, deviceNameOf, masterOf } from "./layout.js";
import type { Attachment, Bond, Host, IpConfig, Named, Network, Nic } from "./model.js";

/** One entry of a host's `nics` list. */
export interface Device extends Named {
  readonly nic?: Nic;
  readonly bond?: Bond;
  readonly master?: Bond;
  /** Set on a VLAN device only. */
  readonly vlan?: { readonly tag: number; readonly base: string };
  readonly attachment?: Attachment;
  readonly mac?: string;
  readonly speed?: number;
  readonly linkUp: boolean;
  readonly mtu: number;
  readonly ipv4: IpConfig;
}

/** An attachment of a network that the host's cluster has. */
export interface ManagedAttachment {
  readonly id: string;
  readonly attachment: Attachment;
  readonly network: Network;
}

export const deviceId = (host: Host, name: string): string => host.deviceIds.get(name) ?? "";

const membersOf = (host: Host, base: string): Nic[] => {
  const names = host.layout.bonds.find((bond) => bond.name === base)?.slaves ?? [base];
  return host.nics.filter((nic) => names.includes(nic.name));
};

export const hasLink = (host: Host, base: string): boolean => membersOf(host, base).some((nic) => nic.linkUp);

function baseDevice(host: Host, name: string, nic?: Nic, bond?: Bond): Device {
  const master = nic && masterOf(host.layout, name);
  const carried = attachmentsOn(host.layout, master?.name ?? name);
  const attachment = master ? undefined : carried.find(({ running }) => running.vlan === undefined);
  const members = nic ? [nic] : membersOf(host, name);
  const linked = members.filter(({ linkUp }) => linkUp);
  const ownAddress = master ? undefined : nic?.ipv4;
  return {
    id: deviceId(host, name),
    name,
    nic,
    bond,
    master,
    attachment,
    mac: members[0]?.mac,
    speed: linked[0]?.speed,
    linkUp: linked.length > 0,
    mtu: carried.length > 0 ? Math.max(...carried.map(({ running }) => running.mtu)) : DEFAULT_MTU,
    ipv4: attachment ? observedIpv4(host, attachment) : (ownAddress ?? NO_ADDRESS),
  };
}

function vlanDevice(host: Host, attachment: Attachment, tag: number): Device {
  const name = deviceNameOf(attachment);
  return {
    id: deviceId(host, name),
    name,
    vlan: { tag, base: attachment.base },
    attachment,
    linkUp: hasLink(host, attachment.base),
    mtu: attachment.running.mtu,
    ipv4: observedIpv4(host, attachment),
  };
}

/** No order is promised, so VLAN devices come before their bases, as some real engines list them. */
export function devicesOf(host: Host): Device[] {
  if (!host.reported) return [];
  const { attachments, bonds } = host.layout;
  return [
    ...attachments.flatMap((each) =>
      each.running.vlan === undefined ? [] : vlanDevice(host, each, each.running.vlan),
    ),
    ...host.nics.map((nic) => baseDevice(host, nic.name, nic)),
    ...bonds.map((bond) => baseDevice(host, bond.name, undefined, bond)),
  ];
}

export function managedAttachments(host: Host): ManagedAttachment[] {
  if (!host.reported) return [];
  return host.layout.attachments.flatMap((attachment) => {
    const network = definitionOf(host, attachment.network);
    return network ? { id: host.attachmentIds.get(network.id) ?? "", attachment, network } : [];
  });
}

/** Their id is their name in hex. */
export function unmanagedNetworks(host: Host): (Named & { readonly device: string })[] {
  if (!host.reported) return [];
  return host.layout.attachments
    .filter(({ network }) => !definitionOf(host, network))
    .map((each) => ({ id: Buffer.from(each.network).toString("hex"), name: each.network, device: deviceNameOf(each) }));
}

export const labelsOn = (host: Host, device: string): string[] =>
  [...host.labels].filter(([, base]) => base === device).map(([label]) => label);
