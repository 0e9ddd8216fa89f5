import { changeNetworks, type NetworkChange } from "../agent.js";
import { managedAttachments } from "../devices.js";
import {
  attachmentOf,
  attachmentsOn,
  bareSettings,
  bondNamed,
  build,
  definitionOf,
  isPhysical,
  masterOf,
  withAttachment,
  withoutNetwork,
} from "../layout.js";
import type { AttachmentSettings, Host, Labels, Layout } from "../model.js";
import {
  checkConnectivityTimeout,
  checkQosSharing,
  checkStatusAllowsSetup,
  editUnderVmViolations,
  heldByLabel,
  isHeldByLabel,
  notInSync,
  propertyViolations,
  refuseSetup,
  sharingViolations,
  vmViolations,
} from "../network-rules.js";
import { found, internalError, refusedForAll, type Violation } from "../refusal.js";
import { isInSync } from "../sync.js";
import type { World } from "../world.js";
import { checkAddressing } from "./addressing.js";
import { baseOf, losesNameServers, modifiedSettings, removedNetwork, sameSettings } from "./attachments.js";
import { applyBondChanges, checkBondModes, checkBonds } from "./bonds.js";
import type { Delta } from "./request.js";

/** What the request comes to, by network name. */
interface Intent {
  readonly modified: Map<string, AttachmentSettings>;
  readonly removed: Set<string>;
  readonly synchronized: ReadonlySet<string>;
}

/** This call stops at the first rule that fails. */
function refuseFirst(violations: readonly Violation[]): void {
  if (violations.length > 0) throw refusedForAll(violations.slice(0, 1));
}

export function checkLabelText(label: string): void {
  if (!/^[\w-]+$/.test(label)) refuseSetup(400, "A network label may contain only letters, digits, '_' and '-'.");
}

function labelsAfter(host: Host, layout: Layout, delta: Delta): Labels {
  const labels = new Map(
    [...host.labels].filter(([, base]) => isPhysical(host.recordedNics, base) || bondNamed(layout, base)),
  );
  for (const label of delta.removedLabels ?? []) {
    if (!host.labels.has(label)) refuseSetup(400, `Label ${label} does not exist on the host.`);
    labels.delete(label);
  }
  for (const { label, nic } of delta.modifiedLabels ?? []) {
    checkLabelText(label);
    const base = baseOf(host, layout, nic);
    if (!isPhysical(host.recordedNics, base) && !bondNamed(layout, base))
      refuseSetup(400, `Label ${label} cannot be put on a removed bond.`);
    if (host.labels.get(label) !== base) checkNoUnmanagedNetwork(host, layout, base);
    labels.set(label, base);
  }
  for (const [label, base] of labels) {
    if (masterOf(layout, base)) refuseSetup(400, `Label ${label} cannot be on ${base}, which is a bond slave.`);
  }
  return labels;
}

function checkNoUnmanagedNetwork(host: Host, layout: Layout, base: string): void {
  const unmanaged = attachmentsOn(layout, base).find(({ network }) => !definitionOf(host, network));
  if (unmanaged)
    refuseSetup(400, `Network Interface ${base} carries the unmanaged network ${unmanaged.network}. Remove it first.`);
}

function intentOf(world: World, host: Host, layout: Layout, delta: Delta): Intent {
  const removed = new Set(delta.removedAttachments?.map((change) => removedNetwork(world, host, change)));
  const modified = new Map<string, AttachmentSettings>();
  for (const change of delta.modifiedAttachments ?? []) {
    const settings = modifiedSettings(world, host, layout, change);
    const { network } = settings;
    if (removed.has(network))
      refuseSetup(400, `The attachment of network ${network} cannot be both modified and removed.`);
    if (modified.has(network)) refuseSetup(400, `Network ${network} is referenced by more than one attachment.`);
    modified.set(network, settings);
  }
  const synchronized = new Set<string>();
  for (const id of delta.synchronizedIds ?? []) {
    const { attachment } = found(managedAttachments(host).find((each) => each.id === id));
    synchronized.add(attachment.network);
    if (!modified.has(attachment.network) && !removed.has(attachment.network))
      modified.set(attachment.network, attachment);
  }
  return { modified, removed, synchronized };
}

/** A label that comes, moves or goes takes its networks along, unless the request speaks of them itself. */
function addLabelledNetworks(host: Host, delta: Delta, labels: Labels, { modified, removed }: Intent): void {
  for (const [name, { network }] of host.cluster.networks) {
    const { label } = network;
    if (label === undefined) continue;
    const existing = attachmentOf(host.record, name);
    const listed = modified.get(name);
    const base = labels.get(label);
    if (base !== undefined && delta.modifiedLabels?.some((each) => each.label === label)) {
      if (listed && listed.base !== base)
        refuseSetup(409, `Network ${name} should be attached to ${base} via label ${label}.`);
      if (!listed && !removed.has(name)) modified.set(name, { ...(existing ?? bareSettings(name, base)), base });
    } else if (delta.removedLabels?.includes(label) && !listed && existing?.base === host.labels.get(label)) {
      removed.add(name);
    }
  }
}

function checkRemoval(world: World, host: Host, labels: Labels, network: string): void {
  const definition = definitionOf(host, network);
  if (world.clusters.some((cluster) => cluster.networks.get(cluster.managementNetwork)?.network === definition)) {
    refuseSetup(400, `The management network ${network} cannot be removed from the host.`);
  }
  const { base } = found(attachmentOf(host.record, network));
  if (isHeldByLabel(host, labels, network, base)) refuseFirst([heldByLabel(network)]);
  refuseFirst(vmViolations(host, network));
}

function decide(world: World, host: Host, delta: Delta): NetworkChange {
  checkStatusAllowsSetup(host);
  let layout = (delta.removedUnmanaged ?? []).reduce(withoutNetwork, applyBondChanges(world, host, delta));
  const labels = labelsAfter(host, layout, delta);
  const intent = intentOf(world, host, layout, delta);
  addLabelledNetworks(host, delta, labels, intent);
  const lateViolations: Violation[] = [];
  for (const [name, settings] of intent.modified) {
    const existing = attachmentOf(host.record, name);
    const inSync = !existing || isInSync(world, host, existing);
    const synchronized = intent.synchronized.has(name);
    if (existing && sameSettings(existing, settings) && !synchronized) continue;
    const assigned = found(host.cluster.networks.get(name));
    if (assigned.network.provider) refuseSetup(400, `The external network ${name} cannot be attached to a host.`);
    checkAddressing(world, settings, assigned);
    if (existing && host.cluster.level < 3.6) refuseFirst(editUnderVmViolations(host, name));
    if (existing && existing.base !== settings.base && isHeldByLabel(host, labels, name, existing.base)) {
      refuseSetup(
        409,
        `Network ${name} cannot be moved to ${settings.base}, since its label stays on ${existing.base}.`,
      );
    }
    if (world.release.version >= 4) checkNoUnmanagedNetwork(host, layout, settings.base);
    lateViolations.push(...propertyViolations(world, assigned.network, settings.properties));
    if (!inSync && !synchronized) lateViolations.push(notInSync(name));
    layout = withAttachment(layout, build(settings, assigned.network));
  }
  for (const network of intent.removed) {
    checkRemoval(world, host, labels, network);
    layout = withoutNetwork(layout, network);
  }
  if (layout === host.record) return { layout, labels };
  checkBonds(host, layout);
  refuseFirst(sharingViolations(world, host, layout));
  checkQosSharing(host, layout);
  if (world.release.version >= 3.6) checkBondModes(host, layout);
  refuseFirst(lateViolations);
  const fails = delta.modifiedAttachments?.some((change) => losesNameServers(world, host, layout, change));
  const failsAfter = fails ? internalError() : undefined;
  const { checkConnectivity = true, save, pushed } = delta;
  return { layout, labels, checkConnectivity, save, pushed, failsAfter };
}

export async function applyDelta(world: World, host: Host, delta: Delta): Promise<void> {
  checkConnectivityTimeout(delta.connectivityTimeout);
  await changeNetworks(world, host, () => decide(world, host, delta));
}

export function synchronizeAll(world: World, host: Host): Promise<void> {
  const stale = managedAttachments(host).filter(({ attachment }) => !isInSync(world, host, attachment));
  return applyDelta(world, host, { synchronizedIds: stale.map(({ id }) => id), save: true });
}
