import { named, naturalOrder } from "../../model/compare.js";
import type { Cluster, ClusterNetwork, Device, Mismatch, Networking, OutOfSync } from "../../model/current.js";
import { DEFAULT_MTU } from "../../model/defaults.js";
import type { Attachment, Label } from "../../model/layout.js";
import { mismatchesBetween } from "../../model/mismatch.js";
import { ipv4Of, ipv6Of } from "../../model/reported-ip.js";
import { flag, settingsAt } from "../xml/select.js";
import type { DeviceList, Entry } from "./devices.js";

/** One network on the host, with what the engine knows about it besides its settings. */
export interface Attached {
  readonly attachment: Attachment;
  readonly id?: string;
  /** Undefined unless the host overrides the QoS of the network. */
  readonly ownQos?: Device["qos"];
  /** Undefined while it is in sync. */
  readonly mismatches?: readonly Mismatch[];
}

function mismatchesOf(device: Device, definition: ClusterNetwork, cluster: Cluster): Mismatch[] {
  const defaultMtu = cluster.capabilities.anyMtuIsDefault ? device.mtu : DEFAULT_MTU;
  const mtu = definition.mtu || defaultMtu;
  return mismatchesBetween(
    { mtu, vlan: definition.vlan, bridged: definition.vm },
    { mtu: device.mtu ?? mtu, vlan: device.vlan, bridged: device.bridged ?? definition.vm },
  );
}

/** The network that a device carries, as the device shows it. */
export function attachedTo({ device, element }: Entry, cluster: Cluster): Attached[] {
  if (device.network === undefined) return [];
  const definition = named(cluster.networks, device.network);
  const attachment: Attachment = {
    network: device.network,
    interface: device.base ?? device.name,
    ipv4: ipv4Of(device.ipv4),
    ipv6: device.ipv6 && ipv6Of(device.ipv6),
    dns: [],
    properties: settingsAt(element, "properties/property"),
    unmanaged: definition ? undefined : true,
  };
  const outOfSync = definition && flag(element, "custom_configuration");
  return [{ attachment, mismatches: outOfSync ? mismatchesOf(device, definition, cluster) : undefined }];
}

export function networkingOf(list: DeviceList, attached: readonly Attached[], labels: readonly Label[]): Networking {
  const devices = list.entries.map(({ device }) => device);
  const ordered = attached.toSorted((a, b) => naturalOrder(a.attachment.network, b.attachment.network));
  const overrides = ordered.flatMap(({ attachment, ownQos }) =>
    ownQos ? [[attachment.network, Object.keys(ownQos).length > 0] as const] : [],
  );
  return {
    ...(overrides.length > 0 && { ownQos: new Map(overrides) }),
    layout: {
      nics: devices.filter(({ kind }) => kind === "nic").map(({ name }) => name),
      bonds: list.bonds,
      attachments: ordered.map(({ attachment }) => attachment),
      labels,
    },
    devices,
    outOfSync: ordered.flatMap(({ attachment, mismatches }): OutOfSync[] =>
      mismatches && !attachment.unmanaged ? [{ network: attachment.network, mismatches }] : [],
    ),
    attachmentIds: ordered.flatMap(({ attachment, id }) => (id ? { id, name: attachment.network } : [])),
  };
}
