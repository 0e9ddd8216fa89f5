/** What the vendor manual's calls cannot do, or cannot do without losing a setting. */

import { sameIp } from "../../model/address.js";
import type { Bond } from "../../model/bond.js";
import { named, sameSet, sameSettings } from "../../model/compare.js";
import { DEFAULT_MTU } from "../../model/defaults.js";
import type { KeyPath } from "../../model/desired.js";
import { type Attachment, attachmentOf, attachmentsOn, type Layout, layoutDelta } from "../../model/layout.js";
import { hasAddress } from "./attachment-rules.js";
import { definitionOf, type Transition } from "./transition.js";

export function refusePerNic({ findings }: Transition, path: KeyPath, task: string, why = ""): void {
  const hint = 'Use "networkCalls: setupnetworks", which needs a cluster of level 3.1 or more.';
  findings.refuse("per-nic-limit", path, `Per-NIC calls cannot ${task} on ${findings.host}${why && `: ${why}`}.`, hint);
}

/** A network that is taken off and put back keeps only what the file says, should the run die in between. */
export function hasUnwrittenSettings({ input }: Transition, old: Attachment): boolean {
  const declared = named(input.desired.networks, old.network);
  return (hasAddress(old) && !declared?.ipv4) || (Object.keys(old.properties).length > 0 && !declared?.properties);
}

function checkBond(transition: Transition, old: Bond | undefined, next: Bond, to: Layout): void {
  const { name } = next;
  const { placeholderBonds } = transition.input.targetCluster.capabilities;
  const carried = attachmentsOn(to, name);
  const refuse = (task: string, why?: string, ...key: string[]): void =>
    refusePerNic(transition, ["bonds", name, ...key], task, why);
  if (!old && !placeholderBonds.includes(name)) {
    refuse(`create ${name}`, `they know ${placeholderBonds.join(", ") || "no bond name on this engine"}`);
  } else if (!old && carried.length === 0) {
    refuse(`create ${name}`, "it carries no network");
  } else if (old && !sameSet(old.slaves, next.slaves)) {
    refuse(`change the slaves of ${name}`, undefined, "slaves");
  } else if (old && !carried.some(({ network }) => isUntagged(transition, network))) {
    refuse(`change the options of ${name}`, "it carries no untagged network");
  }
}

export function isUntagged(transition: Transition, network: string): boolean {
  const definition = definitionOf(transition, network);
  return definition !== undefined && definition.vlan === undefined;
}

function checkAttachment(transition: Transition, old: Attachment | undefined, next: Attachment): void {
  const { network } = next;
  const path = ["networks", network];
  if (!sameSettings(old?.properties ?? {}, next.properties) || Object.keys(next.properties).length > 0) {
    refusePerNic(transition, [...path, "properties"], `set or keep the properties of ${network}`);
  }
  if (old?.interface === next.interface) return;
  const { attachesUntaggedVmNetworks } = transition.input.targetCluster.capabilities;
  if (!attachesUntaggedVmNetworks && isUntagged(transition, network) && definitionOf(transition, network)?.vm) {
    const why = "this engine crashes on that call for an untagged VM network";
    refusePerNic(transition, [...path, "interface"], `attach ${network}`, why);
  }
  if (!old) return;
  if (definitionOf(transition, network)?.management) {
    refusePerNic(transition, [...path, "interface"], `move the management network ${network}`, "it would be cut off");
  } else if (hasUnwrittenSettings(transition, old) && sameIp(old.ipv4, next.ipv4)) {
    refusePerNic(transition, path, `move ${network}`, "its ipv4 is not written, so an interrupted run would lose it");
  }
}

export function checkPerNicLimits(transition: Transition, from: Layout, to: Layout): void {
  const delta = layoutDelta(from, to);
  const unsyncable = transition.input.targetCluster.capabilities.attachments ? [] : transition.sync;
  for (const network of unsyncable) refusePerNic(transition, ["networks", network, "sync"], `re-apply ${network}`);
  for (const bond of delta.bonds) checkBond(transition, named(from.bonds, bond.name), bond, to);
  for (const { name } of delta.removedBonds) {
    if (attachmentsOn(from, name).length > 0) continue;
    refusePerNic(transition, ["bonds", name], `remove ${name}`, "it carries no network");
  }
  for (const next of delta.attachments) checkAttachment(transition, attachmentOf(from, next.network), next);
  for (const { network, unmanaged } of delta.removedAttachments) {
    if (unmanaged) refusePerNic(transition, ["networks", network], `remove the unmanaged network ${network}`);
  }
}

/** A PUT rebuilds the network from the little that it can carry. */
export function checkUpdate(transition: Transition, { network, ipv4, properties }: Attachment): void {
  const definition = definitionOf(transition, network);
  const refuse = (why: string): void =>
    refusePerNic(transition, ["networks", network, "ipv4"], `update ${network}`, why);
  if (definition && ![0, DEFAULT_MTU].includes(definition.mtu)) refuse(`it would lose its MTU of ${definition.mtu}`);
  else if (ipv4?.method === "static" && ipv4.gateway && !definition?.management) refuse("it would lose its gateway");
  else if (Object.keys(properties).length > 0) refuse("it would lose its properties");
  else if (!ipv4) refuse("its address setting cannot be sent again");
  else if (transition.start.outOfSync.some((entry) => entry.network === network)) refuse("it is out of sync");
}
