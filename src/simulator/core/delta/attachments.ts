import { isDeepStrictEqual } from "node:util";
import { sameIp } from "../addresses.js";
import { devicesOf, type ManagedAttachment, managedAttachments } from "../devices.js";
import { bareSettings, bondNamed } from "../layout.js";
import type { AttachmentSettings, Host, Layout, Network, Reference } from "../model.js";
import { refuseSetup } from "../network-rules.js";
import { lookUp, type World } from "../world.js";
import { configOf } from "./addressing.js";
import type { AttachmentChange } from "./request.js";

const isGiven = (reference: Reference | undefined): reference is Reference =>
  (reference?.id ?? reference?.name) !== undefined;

function networkOf(host: Host, reference: Reference): Network {
  const networks = [...host.cluster.networks.values()].map(({ network }) => network);
  return lookUp(networks, reference) ?? refuseSetup(400, `Network ${reference.id ?? reference.name} does not exist.`);
}

/** The NIC or bond that a reference means; `layout` has the bonds that the call creates. */
export function baseOf(host: Host, layout: Layout, reference: Reference): string {
  const device = lookUp(devicesOf(host), reference);
  if (device && reference.name !== undefined && device.name !== reference.name) {
    refuseSetup(400, `The id ${reference.id} and the name ${reference.name} refer to different Network Interfaces.`);
  }
  if (device?.vlan) refuseSetup(400, `${device.name} is a VLAN device. Refer to its base interface.`);
  const name = device?.name ?? (reference.id === undefined ? bondNamed(layout, reference.name ?? "")?.name : undefined);
  return (
    name ??
    refuseSetup(
      400,
      `Network Interface with id '${reference.id ?? ""}' or name '${reference.name ?? ""}' does not exist on the host.`,
    )
  );
}

function existingFor(world: World, host: Host, change: AttachmentChange): ManagedAttachment | undefined {
  const attachments = managedAttachments(host);
  if (change.id !== undefined) {
    return (
      attachments.find(({ id }) => id === change.id) ??
      refuseSetup(400, `Network attachment ${change.id} does not exist.`)
    );
  }
  if (!isGiven(change.network)) refuseSetup(400, "The network attachment names no network.");
  const network = networkOf(host, change.network);
  const existing = attachments.find((each) => each.network === network);
  if (existing && world.release.version < 4.3) {
    refuseSetup(
      400,
      `Network ${network.name} is already attached through attachment ${existing.id}, which must be reused.`,
    );
  }
  return existing;
}

/** The settings that an entry of `modified_network_attachments` leaves. */
export function modifiedSettings(
  world: World,
  host: Host,
  layout: Layout,
  change: AttachmentChange,
): AttachmentSettings {
  const existing = existingFor(world, host, change)?.attachment;
  const network = isGiven(change.network) ? networkOf(host, change.network).name : (existing?.network ?? "");
  if (existing && existing.network !== network)
    refuseSetup(400, "The network of an existing attachment cannot be changed.");
  const base = existing && !change.nic ? existing.base : baseOf(host, layout, change.nic ?? {});
  const kept = existing ?? bareSettings(network, base);
  return {
    network,
    base,
    ipv4: change.assignments ? configOf(change.assignments, "v4") : kept.ipv4,
    ipv6: change.assignments ? configOf(change.assignments, "v6") : kept.ipv6,
    dns: change.dns ?? kept.dns,
    properties: change.properties ?? kept.properties,
    qos: change.qos ?? kept.qos,
  };
}

/** The network that an entry of `removed_network_attachments` means. */
export function removedNetwork(world: World, host: Host, { id, network }: AttachmentChange): string {
  const byNetwork =
    id === undefined && world.release.version >= 4.3 && isGiven(network) ? networkOf(host, network) : undefined;
  const existing = managedAttachments(host).find((each) => each.id === id || each.network === byNetwork);
  return (
    existing?.network.name ?? refuseSetup(400, `The network attachments to be removed do not exist: ${id ?? "null"}.`)
  );
}

export const sameSettings = (a: AttachmentSettings, b: AttachmentSettings): boolean =>
  a.base === b.base &&
  sameIp(a.ipv4, b.ipv4) &&
  sameIp(a.ipv6, b.ipv6) &&
  isDeepStrictEqual([a.dns, a.properties, a.qos], [b.dns, b.properties, b.qos]);

/** Removing a bond deletes the name servers of its attachments, and the engine then fails to store one that kept them. */
export const losesNameServers = (world: World, host: Host, layout: Layout, change: AttachmentChange): boolean => {
  const existing = existingFor(world, host, change)?.attachment;
  const leavesRemovedBond = existing && bondNamed(host.record, existing.base) && !bondNamed(layout, existing.base);
  return Boolean(leavesRemovedBond && existing.dns.length > 0 && change.dns === undefined);
};
