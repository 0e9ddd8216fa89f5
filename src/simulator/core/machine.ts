/** How the agent lays a change over what the machine really runs, which may not be what the engine has on record. */
import { isIPv4 } from "node:net";
import { dottedMask } from "./addresses.js";
import { configuredBond } from "./bond-setup.js";
import {
  attachmentOf,
  attachmentsOn,
  bondNamed,
  deviceNameOf,
  hasDefaultRoute,
  inCluster,
  isPhysical,
  masterOf,
  withAttachment,
  withBond,
  withoutBond,
  withoutNetwork,
} from "./layout.js";
import type { Attachment, Host, Layout } from "./model.js";
import { withoutWiped } from "./outside.js";
import { refused } from "./refusal.js";
import { routed } from "./routing.js";
import type { World } from "./world.js";

const MAX_DEVICE_NAME = 15;

const hasDuplicates = (names: readonly string[]): boolean => new Set(names).size < names.length;

function checkDevices(world: World, host: Host, layout: Layout): void {
  for (const { name, slaves } of layout.bonds) {
    if (name.length > MAX_DEVICE_NAME || !slaves.every((slave) => isPhysical(host.nics, slave)))
      throw refused(400, "Invalid Bonding definition");
  }
  const slaveInUse = layout.attachments.some(({ base }) => masterOf(layout, base));
  if (slaveInUse || hasDuplicates(layout.bonds.flatMap(({ slaves }) => slaves))) {
    throw refused(400, "Network interface is already in use");
  }
  const devices = layout.attachments.map(deviceNameOf);
  const baseless = layout.attachments.some(({ base }) => !isPhysical(host.nics, base) && !bondNamed(layout, base));
  const sharesBridgePort = ({ base, running }: Attachment): boolean =>
    running.bridged && running.vlan === undefined && attachmentsOn(layout, base).length > 1;
  const crowded = world.release.version < 3.6 && layout.attachments.some(sharesBridgePort);
  if (baseless || crowded || hasDuplicates(devices) || devices.some((name) => name.length > MAX_DEVICE_NAME)) {
    throw refused(400, "Illegal Network parameters");
  }
}

/** Engine 3.4 overlooks the MTU of a network that defines none, so there the bridge is wrong as well. */
function spoiled(world: World, { running }: Attachment): Attachment["running"] {
  const { mtu, bridged } = running;
  const overlooked = world.release.version < 3.5 && mtu === 1500;
  return { ...running, mtu: mtu === 1500 ? 1400 : 1500, bridged: overlooked ? !bridged : bridged };
}

function configuredNetwork(world: World, host: Host, attachment: Attachment): Attachment {
  const { network } = attachment;
  const { method, address = "", netmask } = attachment.running.ipv4;
  if (method === "static" && !(isIPv4(address) && dottedMask(netmask))) throw refused(400, "Wrong address");
  const spoils = world.behaviourOf(host.name).neverInSync?.includes(network);
  const running = spoils ? spoiled(world, attachment) : attachment.running;
  return routed(world, host, inCluster(host, { ...attachment, running }));
}

/** A machine has one default route, so the agent takes it from the network that had it. */
function withNetwork(host: Host, layout: Layout, attachment: Attachment): Layout {
  const attachments = layout.attachments.map((other) =>
    hasDefaultRoute(host, attachment.network) && other.running.defaultRoute
      ? { ...other, running: { ...other.running, defaultRoute: false, dns: [] } }
      : other,
  );
  return withAttachment({ ...layout, attachments }, attachment);
}

function withRemovals({ record, layout: running }: Host, wanted: Layout): Layout {
  let layout = running;
  for (const { network } of record.attachments.filter((each) => !attachmentOf(wanted, each.network))) {
    if (!attachmentOf(layout, network)) throw refused(400, "Invalid bridge name");
    layout = withoutNetwork(layout, network);
  }
  for (const { name } of record.bonds.filter((each) => !bondNamed(wanted, each.name))) {
    if (!bondNamed(layout, name)) throw refused(400, "Invalid Bonding definition");
    layout = withoutBond(layout, name);
  }
  return layout;
}

/** The engine sends only where `wanted` differs from its record. Throws what the agent refuses. */
export function layoutAfter(world: World, host: Host, wanted: Layout): Layout {
  let layout = withRemovals(host, wanted);
  for (const bond of wanted.bonds.filter((each) => !host.record.bonds.includes(each))) {
    layout = withBond(layout, configuredBond(world, host, bond, bondNamed(layout, bond.name)));
  }
  for (const attachment of wanted.attachments.filter((each) => !host.record.attachments.includes(each))) {
    layout = withNetwork(host, layout, configuredNetwork(world, host, attachment));
  }
  checkDevices(world, host, layout);
  return withoutWiped(world, host.nics, host.layout, layout);
}

export function run(host: Host, layout: Layout): void {
  const before = host.layout;
  for (const { network } of layout.attachments.filter((each) => !before.attachments.includes(each))) {
    if (attachmentOf(before, network)) host.history.rebuiltNetworks.push(network);
  }
  for (const { name } of layout.bonds.filter((each) => !before.bonds.includes(each))) {
    if (bondNamed(before, name)) host.history.rebuiltBonds.push(name);
  }
  host.layout = layout;
}
