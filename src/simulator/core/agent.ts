/**
 * The daemon on the host, which does the network work for every call of both APIs.
 * The engine validates first; what it lets through can still fail here, always with 400.
 */

import { observedIpv4 } from "./addresses.js";
import { consume } from "./behaviour.js";
import { volumesOn } from "./gluster.js";
import { beforeNegotiation } from "./lacp.js";
import { attachmentOf, bondNamed } from "./layout.js";
import { hasLink } from "./links.js";
import { layoutAfter, run } from "./machine.js";
import type { Host, Labels, Layout } from "./model.js";
import { schedulePoll } from "./monitoring.js";
import { renewRecord } from "./record.js";
import { hostUnreachable, internalError, type Refusal, refused } from "./refusal.js";
import { faultForRequiredNetworks, loseContact, recover, takeBricksDown, updateNetworkStatus } from "./status.js";
import type { World } from "./world.js";

export interface NetworkChange {
  /** What the engine wants. Its own record means that there is nothing to send. */
  readonly layout: Layout;
  /** What the engine stores in its attachments afterwards, where that is not `layout`. */
  readonly told?: Layout;
  readonly labels?: Labels;
  readonly checkConnectivity?: boolean;
  readonly save?: boolean;
  readonly pushed?: boolean;
  /** The engine fails once the machine has changed, and so keeps its old record. */
  readonly failsAfter?: Refusal;
  /** The per-NIC calls of API v3 do not pass on why the agent failed. */
  readonly hidesCause?: boolean;
}

/** Engines from 4.4 wait 20 seconds for the lock, which is about this many monitoring cycles. */
const LOCK_WAIT_TRANSITIONS = 7;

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
  if (hasLink(host, host.layout, before.base) && !hasLink(host, layout, after.base)) return true;
  const bond = bondNamed(layout, after.base);
  const newToSwitch = bond !== undefined && bond !== bondNamed(host.layout, before.base);
  return newToSwitch && world.behaviourOf(host.name).switchRejectsBond === true;
}

async function send(world: World, host: Host, change: NetworkChange, planned: Layout): Promise<void> {
  const brickNetworks = volumesOn(host).map(({ network }) => network ?? host.cluster.managementNetwork);
  if (brickNetworks.some((network) => isDisturbed(host.layout, planned, network))) takeBricksDown(world, host);
  await world.clock.sleep(change.pushed ? world.behaviour.pushMs : undefined);
  const behaviour = world.behaviourOf(host.name);
  if ((change.pushed && consume(behaviour, "pushFailures")) || consume(behaviour, "networkFailures"))
    throw refused(400, change.hidesCause ? "" : "Failed to bring interface up");
  const cutOff = cutsOffEngine(world, host, planned);
  if (cutOff && change.checkConnectivity) {
    host.history.rollbacks += 1;
    await world.clock.sleep();
    throw refused(400, "Could not connect to peer host");
  }
  const rebuiltBonds = planned.bonds.filter((bond) => !host.layout.bonds.includes(bond));
  run(host, planned);
  schedulePoll(world, host);
  if (cutOff) {
    host.reachable = false;
    world.safety.managementLost.add(host.name);
    if (host.status !== "maintenance") loseContact(world, host);
    throw hostUnreachable();
  }
  if (change.save && (change.pushed || !behaviour.commitOnSuccessIgnored)) host.savedLayout = host.layout;
  if (change.failsAfter) throw change.failsAfter;
  host.labels = change.labels ?? host.labels;
  renewRecord(world, host, change.told ?? change.layout);
  if (behaviour.slowLacp) host.recordedNics = beforeNegotiation(host.nics, rebuiltBonds);
  if (host.status === "up") faultForRequiredNetworks(world, host);
  updateNetworkStatus(host.cluster);
}

/** Engines 3.x claim a rollback that they do not make. */
function lostAnswer(world: World, { hidesCause }: NetworkChange): Refusal {
  if (hidesCause) return refused(400, "");
  return world.release.version < 4
    ? refused(400, "Reverting back to last known saved configuration.")
    : internalError();
}

export function networkLocked(world: World): Refusal {
  if (world.release.version < 3.6) return refused(400, "Resource unavailable");
  const holder = world.release.version < 4 ? "Setup Networks" : "Setup Networks or Host Refresh";
  return refused(409, `Cannot setup Networks. Another ${holder} process in progress on the host. Please try later.`);
}

/** Takes the host's network lock, lets `decide` validate the request against the present state, and applies the result. */
export async function changeNetworks(world: World, host: Host, decide: () => NetworkChange): Promise<void> {
  const { losesAnswer } = host;
  host.losesAnswer = false;
  const patience = world.release.version >= 4.4 ? LOCK_WAIT_TRANSITIONS : 0;
  for (let waited = 0; host.networkLocked && waited < patience; waited += 1) await world.clock.sleep();
  if (host.networkLocked) throw networkLocked(world);
  const change = decide();
  if (change.layout === host.record) {
    host.labels = change.labels ?? host.labels;
    return;
  }
  if (!host.reachable || !host.reported) throw hostUnreachable();
  const planned = layoutAfter(world, host, change.layout);
  const outOfServiceAnyway = world.safety.begin(host) && host.status !== "up";
  host.networkLocked = true;
  try {
    await send(world, host, losesAnswer ? { ...change, failsAfter: lostAnswer(world, change) } : change, planned);
  } finally {
    host.networkLocked = false;
    if (outOfServiceAnyway) world.safety.end(host);
    recover(world, host);
  }
}

/**
 * The engine only hands `commit_on_success` on, and an agent that is older than level 4.3 ignores it. A host of a lower
 * cluster level is taken to have such an agent. The engine follows its own changes with a separate save there.
 */
export function savesOnSuccess(world: World, host: Host): boolean {
  const { commitOnSuccessIgnored = host.cluster.level < 4.3 } = world.behaviourOf(host.name);
  return !commitOnSuccessIgnored;
}

export function saveNetworks(world: World, host: Host): void {
  if (!host.reachable || !host.reported) throw hostUnreachable();
  if (world.behaviourOf(host.name).commitFails) throw refused(400, "Unexpected exception");
  host.savedLayout = host.layout;
  world.journal.command(host, 1104, `Network changes were saved on host ${host.name}`);
}
