import { NO_ADDRESS, observedIpv4, observedIpv6 } from "./addresses.js";
import { attachmentsOn, DEFAULT_MTU, definitionOf, deviceNameOf, masterOf } from "./layout.js";
import type { Attachment, Bond, Host, IpConfig, Named, Network, Nic, Vlan } from "./model.js";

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
  /** Undefined until the first statistics poll after the device appeared. */
  readonly linkUp?: boolean;
  readonly mtu: number;
  readonly ipv4: IpConfig;
  readonly ipv6: IpConfig;
}

/** An attachment of a network that the host's cluster has. */
export interface ManagedAttachment {
  readonly id: string;
  readonly attachment: Attachment;
  readonly network: Network;
}

export const deviceId = (host: Host, name: string): string => host.deviceIds.get(name) ?? "";

const membersOf = (host: Host, base: string): Nic[] => {
  const names = host.record.bonds.find((bond) => bond.name === base)?.slaves ?? [base];
  return host.recordedNics.filter((nic) => names.includes(nic.name));
};

function addressesOf(host: Host, name: string, attachment?: Attachment): Pick<Device, "ipv4" | "ipv6"> {
  if (attachment) return { ipv4: observedIpv4(host, attachment), ipv6: observedIpv6(host, attachment) };
  const { ipv4 = NO_ADDRESS, ipv6 = NO_ADDRESS } = host.record.outside.get(name) ?? {};
  return { ipv4, ipv6 };
}

function baseDevice(host: Host, name: string, nic?: Nic, bond?: Bond): Device {
  const master = nic && masterOf(host.record, name);
  const carried = attachmentsOn(host.record, master?.name ?? name);
  const attachment = master ? undefined : carried.find(({ running }) => running.vlan === undefined);
  const members = nic ? [nic] : membersOf(host, name);
  return {
    id: deviceId(host, name),
    name,
    nic,
    bond,
    master,
    attachment,
    mac: members[0]?.mac,
    speed: members.find(({ linkUp }) => linkUp)?.speed,
    linkUp: host.links.get(name),
    mtu: carried.length > 0 ? Math.max(...carried.map(({ running }) => running.mtu)) : DEFAULT_MTU,
    ...addressesOf(host, name, attachment),
  };
}

function vlanDevice(host: Host, { name, base, tag }: Vlan, attachment?: Attachment): Device {
  return {
    id: deviceId(host, name),
    name,
    vlan: { tag, base },
    attachment,
    linkUp: host.links.get(name),
    mtu: attachment?.running.mtu ?? DEFAULT_MTU,
    ...addressesOf(host, name, attachment),
  };
}

/** No order is promised, so VLAN devices come before their bases, as some real engines list them. */
export function devicesOf(host: Host): Device[] {
  if (!host.reported) return [];
  const { attachments, bonds, vlans } = host.record;
  return [
    ...attachments.flatMap((each) =>
      each.running.vlan === undefined
        ? []
        : vlanDevice(host, { name: deviceNameOf(each), base: each.base, tag: each.running.vlan }, each),
    ),
    ...vlans.map((vlan) => vlanDevice(host, vlan)),
    ...host.recordedNics.map((nic) => baseDevice(host, nic.name, nic)),
    ...bonds.map((bond) => baseDevice(host, bond.name, undefined, bond)),
  ];
}

export function managedAttachments(host: Host): ManagedAttachment[] {
  if (!host.reported) return [];
  return host.record.attachments.flatMap((attachment) => {
    const network = definitionOf(host, attachment.network);
    const id = network && host.attachmentIds.get(network.id);
    return network && id ? { id, attachment, network } : [];
  });
}

/** Their id is their name in hex. */
export function unmanagedNetworks(host: Host): (Named & { readonly device: string; readonly network: string })[] {
  if (!host.reported) return [];
  return host.record.attachments
    .filter(({ network }) => !definitionOf(host, network))
    .map((each) => {
      const { network, nameOnHost: name = network } = each;
      return { id: Buffer.from(name).toString("hex"), name, network, device: deviceNameOf(each) };
    });
}

export const labelsOn = (host: Host, device: string): string[] =>
  [...host.labels].filter(([, base]) => base === device).map(([label]) => label);
