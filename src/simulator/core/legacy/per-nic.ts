/** The calls of API v3 that change one NIC at a time. Each returns what the agent is asked to run. */
import { NO_ADDRESS } from "../addresses.js";
import type { NetworkChange } from "../agent.js";
import { agentDefaultOptions } from "../bonds.js";
import { type Device, devicesOf } from "../devices.js";
import {
  attachmentOf,
  attachmentsOn,
  bareSettings,
  bondNamed,
  build,
  definitionOf,
  withAttachment,
  withBond,
  withoutBond,
  withoutNetwork,
} from "../layout.js";
import type { Attachment, Host, Layout, Network, Reference } from "../model.js";
import { vmViolations } from "../network-rules.js";
import { entityNotFound, incomplete, refused, refusedForAll, validationCrash } from "../refusal.js";
import { lookUp, type World } from "../world.js";
import { checkAddressFormats, illegalGateway, ipv4Of, type NicEntry, networkMeant } from "./request.js";

const hostIsBusy = (): Error =>
  refused(409, "Cannot edit Network while Host is Active, change the Host to Maintenance mode and try again.");

function checkAttachable(host: Host, network: Network): void {
  if (attachmentOf(host.record, network.name))
    throw refused(409, "Logical Network is already attached to a Network Interface.");
  if (definitionOf(host, network.name) !== network)
    throw refused(400, "The specified Logical Network doesn't exist in the current Cluster.");
  if (network.provider) throw refused(400, "An external network cannot be attached to a Host.");
}

/** The agent dissolves a bond when its last network goes. */
function removing(host: Host, { network, base }: Attachment): NetworkChange {
  const layout = withoutNetwork(host.record, network);
  return { layout: attachmentsOn(layout, base).length === 0 ? withoutBond(layout, base) : layout };
}

/** Addressing in the request is ignored. */
export function addBond(world: World, host: Host, { name, network: reference, bonding }: NicEntry): NetworkChange {
  const network = networkMeant(world, reference);
  if (!name || !network || !bonding?.slaves)
    throw incomplete("HostNIC", "name, network.id|name, bonding.slaves.id|name", "add");
  const devices = devicesOf(host);
  const slaves = bonding.slaves.flatMap(
    (slave) => (slave.id === undefined ? slave.name : lookUp(devices, slave)?.name) ?? [],
  );
  if (slaves.length < 2)
    throw refused(400, "Bonding cannot be applied. Check the bond name and that it has at least two slaves.");
  const members = slaves.flatMap((slave) => lookUp(devices, { name: slave }) ?? []);
  if (
    !world.release.placeholderBonds.includes(name) ||
    bondNamed(host.record, name) ||
    members.length < slaves.length
  ) {
    throw refused(409, "Bond name already exists.");
  }
  if (members.some(({ master, attachment }) => master ?? attachment))
    throw refused(409, "Network Interface is already in use.");
  if (slaves.some((slave) => attachmentsOn(host.record, slave).length > 0))
    throw refused(409, "Network Interface is in use by a VLAN.");
  checkAttachable(host, network);
  const layout = withBond(host.record, { name, slaves, options: bonding.options ?? agentDefaultOptions(world) });
  return { layout: withAttachment(layout, build(bareSettings(network.name, name), network)) };
}

export function attach(world: World, host: Host, device: Device, reference: Reference | undefined): NetworkChange {
  const network = networkMeant(world, reference);
  if (!network) throw incomplete("Action", "network.id|name", "attach");
  if (device.master) throw refused(409, "Network Interface is already a part of a bond.");
  const tagged = network.vlan !== undefined;
  if (device.attachment && (!tagged || device.vlan || device.attachment.running.bridged)) {
    throw refused(409, "Network Interface already has a Logical Network attached to it.");
  }
  checkAttachable(host, network);
  // The query that 3.5 runs for this kind of network cannot be constructed.
  if (world.release.version === 3.5 && !tagged && network.vm) throw validationCrash();
  if (!tagged && network.vm && attachmentsOn(host.record, device.name).length > 0) {
    throw refused(409, "Cannot attach a non-VLAN VM network to a Network Interface that has VLANs.");
  }
  const ipv4 = tagged ? NO_ADDRESS : { ...device.ipv4, gateway: undefined };
  return { layout: withAttachment(host.record, build({ ...bareSettings(network.name, device.name), ipv4 }, network)) };
}

/** A network given by name is mistaken for the old one as well. */
function editedAttachment(host: Host, device: Device, entry: NicEntry): Attachment {
  const named = entry.network?.id === undefined ? entry.network?.name : undefined;
  const own = device.attachment ?? attachmentsOn(host.record, device.name)[0];
  const old = named === undefined ? own : attachmentOf(host.record, named);
  if (!old) throw refused(400, "Previous network name is required.");
  return old;
}

function withOptions(layout: Layout, world: World, base: string, entry: NicEntry): Layout {
  const bond = bondNamed(layout, base);
  if (!bond || bond.name !== entry.name) return layout;
  return withBond(layout, { ...bond, options: entry.bonding?.options ?? agentDefaultOptions(world) });
}

/** Rebuilds the network from the request alone: without its MTU, and without a gateway unless it is the management one. */
export function updateNic(world: World, host: Host, target: Device, request: NicEntry): NetworkChange {
  const device = request.name === undefined ? target : lookUp(devicesOf(host), { name: request.name });
  if (!device) throw refused(400, "Network Interface does not exist.");
  const entry: NicEntry = {
    ...request,
    name: device.name,
    protocol: request.protocol ?? (request.address ? "static" : "none"),
  };
  checkAddressFormats(entry, false);
  const old = editedAttachment(host, device, entry);
  const name = networkMeant(world, entry.network)?.name ?? old.network;
  const network = definitionOf(host, name);
  if (!network) throw entityNotFound(name);
  if (host.status !== "maintenance" && attachmentOf(host.record, name)) throw hostIsBusy();
  const management = old.network === host.cluster.managementNetwork;
  if (management && name !== old.network)
    throw refused(400, `The default network ${old.network} is mandatory and cannot be replaced.`);
  if (name !== old.network) checkAttachable(host, network);
  if (!management && entry.gateway && entry.gateway !== device.ipv4.gateway) throw illegalGateway();
  if (!management && entry.checkConnectivity)
    throw refused(400, "Connectivity can be checked only on the management network.");
  const ipv4 = ipv4Of(management ? entry : { ...entry, gateway: undefined });
  const rebuilt = build({ ...bareSettings(name, old.base), ipv4 }, { ...network, mtu: 0 });
  const layout = withAttachment(name === old.network ? host.record : withoutNetwork(host.record, old.network), rebuilt);
  return { layout: withOptions(layout, world, old.base, entry), checkConnectivity: entry.checkConnectivity };
}

/** The network in the request only has to exist; the target decides what goes. */
export function detach(world: World, host: Host, device: Device, reference: Reference | undefined): NetworkChange {
  networkMeant(world, reference);
  const { attachment } = device;
  if (!attachment)
    throw device.bond
      ? refused(400, "Bond is not attached to a Network.")
      : refused(409, "Network Interface is not attached to a Logical Network.");
  const assigned = host.cluster.networks.get(attachment.network);
  if (!assigned) throw entityNotFound(attachment.network);
  if (assigned.operational && (host.status === "up" || host.status === "installing")) throw hostIsBusy();
  const inUse = vmViolations(host, attachment.network);
  if (inUse.length > 0) throw refusedForAll(inUse);
  return removing(host, attachment);
}

/** Removes the entry's network; a bond goes only as a side effect. */
export function deleteNic(host: Host, { attachment }: Device): NetworkChange {
  if (!attachment) throw refused(409, "Bond is attached to VLANs, remove the VLANs first.");
  if (!bondNamed(host.record, attachment.base)) throw refused(400, "Invalid Bonding definition");
  return removing(host, attachment);
}
