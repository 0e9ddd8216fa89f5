/**
 * The daemon on the host, which does the network work for every call of both APIs.
 * The engine validates first; what it lets through can still fail here, always with 400.
 */
import { isIPv4 } from "node:net";
import { dottedMask, observedIpv4 } from "./addresses.js";
import { kernelAccepts } from "./bonds.js";
import { volumesOn } from "./gluster.js";
import { attachmentOf, bondNamed, deviceNameOf, isPhysical, masterOf, setLayout } from "./layout.js";
import type { Attachment, Host, Labels, Layout } from "./model.js";
import { hostUnreachable, type Refusal, refused } from "./refusal.js";
import { faultForRequiredNetworks, loseContact, recover, takeBricksDown, updateNetworkStatus } from "./status.js";
import type { World } from "./world.js";

export interface NetworkChange {
  /** The host's own layout object means that there is nothing to send. */
  readonly layout: Layout;
  readonly labels?: Labels;
  readonly checkConnectivity?: boolean;
  readonly save?: boolean;
}

const MAX_DEVICE_NAME = 15;
/** Engines from 4.4 wait 20 seconds for the lock, which is about this many monitoring cycles. */
const LOCK_WAIT_TRANSITIONS = 7;

const hasDuplicates = (names: readonly string[]): boolean => new Set(names).size < names.length;

function checkOnHost(host: Host, layout: Layout): void {
  for (const bond of layout.bonds.filter((each) => !host.layout.bonds.includes(each))) {
    const sound =
      bond.name.length <= MAX_DEVICE_NAME &&
      bond.slaves.every((slave) => isPhysical(host, slave)) &&
      Object.entries(bond.options).every(([name, value]) => kernelAccepts(name, value));
    if (!sound) throw refused(400, "Invalid Bonding definition");
  }
  const slaveInUse = layout.attachments.some(({ base }) => masterOf(layout, base));
  if (slaveInUse || hasDuplicates(layout.bonds.flatMap(({ slaves }) => slaves))) {
    throw refused(400, "Network interface is already in use");
  }
  const devices = layout.attachments.map(deviceNameOf);
  const baseless = layout.attachments.some(({ base }) => !isPhysical(host, base) && !bondNamed(layout, base));
  if (baseless || hasDuplicates(devices) || devices.some((name) => name.length > MAX_DEVICE_NAME)) {
    throw refused(400, "Illegal Network parameters");
  }
  for (const { running } of layout.attachments.filter((each) => !host.layout.attachments.includes(each))) {
    const { method, address = "", netmask } = running.ipv4;
    if (method === "static" && !(isIPv4(address) && dottedMask(netmask))) throw refused(400, "Wrong address");
  }
}

function isDisturbed(before: Layout, after: Layout, network: string): boolean {
  const attachment = attachmentOf(before, network);
  if (!attachment) return false;
  return (
    attachment !== attachmentOf(after, network) ||
    bondNamed(before, attachment.base) !== bondNamed(after, attachment.base)
  );
}

function cutsOffEngine(world: World, host: Host, layout: Layout): boolean {
  const name = host.cluster.managementNetwork;
  const before = attachmentOf(host.layout, name);
  const after = attachmentOf(layout, name);
  if (!before) return false;
  if (!after || observedIpv4(host, before).address !== observedIpv4(host, after).address) return true;
  const bond = bondNamed(layout, after.base);
  const newToSwitch = bond !== undefined && bond !== bondNamed(host.layout, before.base);
  return newToSwitch && world.behaviourOf(host.name).switchRejectsBond === true;
}

/** Engine 3.4 overlooks the MTU of a network that defines none, so there the bridge is wrong as well. */
function spoiled(world: World, attachment: Attachment): Attachment {
  const { mtu, bridged } = attachment.running;
  const overlooked = world.release.version < 3.6 && mtu === 1500;
  const running = { ...attachment.running, mtu: mtu === 1500 ? 1400 : 1500, bridged: overlooked ? !bridged : bridged };
  return { ...attachment, running };
}

function run(world: World, host: Host, layout: Layout): void {
  const before = host.layout;
  const { neverInSync = [] } = world.behaviourOf(host.name);
  const attachments = layout.attachments.map((attachment) => {
    if (before.attachments.includes(attachment)) return attachment;
    if (attachmentOf(before, attachment.network)) host.history.rebuiltNetworks.push(attachment.network);
    return neverInSync.includes(attachment.network) ? spoiled(world, attachment) : attachment;
  });
  for (const bond of layout.bonds) {
    if (!before.bonds.includes(bond) && bondNamed(before, bond.name)) host.history.rebuiltBonds.push(bond.name);
  }
  setLayout(world, host, { ...layout, attachments });
}

async function send(world: World, host: Host, change: NetworkChange): Promise<void> {
  const brickNetworks = volumesOn(host).map(({ network }) => network ?? host.cluster.managementNetwork);
  if (brickNetworks.some((network) => isDisturbed(host.layout, change.layout, network))) takeBricksDown(world, host);
  await world.clock.sleep();
  const cutOff = cutsOffEngine(world, host, change.layout);
  if (cutOff && change.checkConnectivity) {
    host.history.rollbacks += 1;
    await world.clock.sleep();
    throw refused(400, "Could not connect to peer host");
  }
  host.labels = change.labels ?? host.labels;
  run(world, host, change.layout);
  if (cutOff) {
    host.reachable = false;
    world.safety.managementLost.add(host.name);
    if (host.status !== "maintenance") loseContact(world, host);
    throw hostUnreachable();
  }
  if (change.save && !world.behaviourOf(host.name).commitOnSuccessIgnored) host.savedLayout = host.layout;
  if (host.status === "up") faultForRequiredNetworks(world, host);
  updateNetworkStatus(host.cluster);
}

export function networkLocked(world: World): Refusal {
  if (world.release.version < 3.6) return refused(400, "Resource unavailable");
  const holder = world.release.version < 4 ? "Setup Networks" : "Setup Networks or Host Refresh";
  return refused(409, `Cannot setup Networks. Another ${holder} process in progress on the host. Please try later.`);
}

/** Takes the host's network lock, lets `decide` validate the request against the present state, and applies the result. */
export async function changeNetworks(world: World, host: Host, decide: () => NetworkChange): Promise<void> {
  const patience = world.release.version >= 4.4 ? LOCK_WAIT_TRANSITIONS : 0;
  for (let waited = 0; host.networkLocked && waited < patience; waited += 1) await world.clock.sleep();
  if (host.networkLocked) throw networkLocked(world);
  const change = decide();
  if (change.layout === host.layout) {
    host.labels = change.labels ?? host.labels;
    return;
  }
  if (!host.reachable || !host.reported) throw hostUnreachable();
  checkOnHost(host, change.layout);
  const outOfServiceAnyway = world.safety.begin(host) && host.status !== "up";
  host.networkLocked = true;
  try {
    await send(world, host, change);
  } finally {
    host.networkLocked = false;
    if (outOfServiceAnyway) world.safety.end(host);
    recover(world, host);
  }
}

export function saveNetworks(world: World, host: Host): void {
  if (!host.reachable || !host.reported) throw hostUnreachable();
  if (world.behaviourOf(host.name).commitFails) throw refused(400, "Unexpected exception");
  host.savedLayout = host.layout;
  world.journal.command(host, 1104, `Network changes were saved on host ${host.name}`);
}
