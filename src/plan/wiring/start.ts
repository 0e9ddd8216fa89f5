/** The networking that a host's network calls start from. */

import { NO_ADDRESS } from "../../model/address.js";
import { named, sorted } from "../../model/compare.js";
import type { ClusterNetwork, Mismatch, Networking, OutOfSync } from "../../model/current.js";
import { type Attachment, attachmentOf, type Layout } from "../../model/layout.js";
import { definitionKeyOf, mismatchesAfter, mismatchesBetween, OTHER_QOS, traitsOf } from "../../model/mismatch.js";
import { fitsHost } from "../../model/name-on-host.js";
import type { HostInput } from "../draft.js";
import { failedLate, owesInstallation } from "../host/failed-job.js";
import { runningAttachment } from "./running.js";
import { blankAttachment, labelOf } from "./target.js";

export interface Start extends Pick<Networking, "layout" | "devices" | "outOfSync" | "incomplete"> {
  /** The host has not reported yet, so this is what an installation usually leaves. */
  readonly assumed?: true;
}

/** It has never been installed, so it has reported no network. */
function awaitsInstallation(input: HostInput): boolean {
  const { current, reinstall } = input;
  if (!current) return true;
  const unfinished = ["pending_approval", "install_failed", "installing", "installing_os"].includes(current.status);
  const isRepeated = owesInstallation(input) || (reinstall === true && failedLate(current));
  return (unfinished || isRepeated) && (current.networking ? current.networking.layout.attachments.length === 0 : true);
}

/** Every interface that the file names exists, and the management network is on the one declared for it. */
function assumedStart({ desired, targetCluster }: HostInput): Start {
  const bonds = desired.bonds ?? [];
  const carriers = [...(desired.networks ?? []), ...(desired.labels ?? [])].flatMap((entry) => entry.interface ?? []);
  const physical = carriers.filter((name) => !named(bonds, name) && !/^bond/.test(name));
  const nics = sorted(new Set([...physical, ...bonds.flatMap((bond) => bond.slaves ?? [])]));
  const management = targetCluster.networks.find((network) => network.management)?.name;
  const declared = named(desired.networks, management);
  const carrier = named(bonds, declared?.interface)?.slaves?.[0] ?? declared?.interface ?? "{management NIC}";
  const blank = { ipv6: targetCluster.capabilities.ipv6 ? NO_ADDRESS : undefined, dns: [], properties: {} };
  const attachments: Attachment[] =
    management === undefined ? [] : [{ network: management, interface: carrier, ipv4: { method: "dhcp" }, ...blank }];
  const layout = {
    nics: sorted(new Set([...nics, ...(management ? [carrier] : [])])),
    bonds: [],
    attachments,
    labels: [],
  };
  return { layout, devices: [], outOfSync: [], assumed: true };
}

/** A label gives up its network in a move, unless a label calls for that name there. Engines before 3.6 go by its id. */
function leavesWithMove({ network, interface: carrier }: Attachment, { labels }: Layout, input: HostInput): boolean {
  const { currentCluster, targetCluster } = input;
  if (labelOf(network, labels, currentCluster)?.interface !== carrier) return false;
  // The engine asks the host to remove an unmanaged network by its logical name, which the host may not know.
  if (!fitsHost(network) && !named(targetCluster.networks, network)) return false;
  return targetCluster.capabilities.moveJoinsLabels
    ? !labelOf(network, labels, targetCluster)
    : named(targetCluster.networks, network)?.id !== named(currentCluster.networks, network)?.id;
}

/** After a move the engine has each label give up the networks that the new cluster lacks, and bring those it has. */
function relabelled(layout: Layout, input: HostInput): Attachment[] {
  const { attachments, labels } = layout;
  const { targetCluster } = input;
  const placed = (one: Attachment): Attachment => {
    const label = targetCluster.capabilities.moveJoinsLabels && labelOf(one.network, labels, targetCluster);
    return label ? { ...one, interface: label.interface } : one;
  };
  const staying = attachments.filter((one) => !leavesWithMove(one, layout, input)).map(placed);
  const brought = targetCluster.networks.flatMap(({ name }) => {
    const label = labelOf(name, labels, targetCluster);
    return label && !staying.some(({ network }) => network === name)
      ? blankAttachment(name, label.interface, targetCluster)
      : [];
  });
  return [...staying, ...brought];
}

/** The networks that come, go or change their interface between two layouts. */
export function relabelledNetworks(from: Layout, to: Layout): string[] {
  const networks = new Set([...from.attachments, ...to.attachments].map(({ network }) => network));
  return [...networks].filter((name) => attachmentOf(from, name)?.interface !== attachmentOf(to, name)?.interface);
}

const routes = (network: ClusterNetwork | undefined): boolean => network?.roles.includes("default_route") ?? false;

/** How a network that runs by the definition `old`, or unmanaged, differs from the definition `next`. */
function differences(old: ClusterNetwork | undefined, next: ClusterNetwork, { devices }: Networking): Mismatch[] {
  const wanted = traitsOf(next);
  const {
    mtu = wanted.mtu,
    vlan,
    bridged = wanted.bridged,
  } = devices.find(({ network }) => network === next.name) ?? {};
  const mismatches = mismatchesBetween(wanted, old ? traitsOf(old) : { mtu, vlan, bridged });
  const isOther = old?.id !== next.id;
  if (isOther && (old?.hasQos || next.hasQos)) mismatches.push(OTHER_QOS);
  if (isOther && routes(next) && next.dns) {
    mismatches.push({ property: "dns_configuration", expected: next.dns.join(), actual: null });
  }
  if (routes(old) !== routes(next)) {
    mismatches.push({ property: "default_route", expected: String(routes(next)), actual: String(routes(old)) });
  }
  return mismatches;
}

/** Other networks stay on a host that moves, and are then judged by the new cluster's definitions of their names. */
export function afterMove(networking: Networking, input: HostInput): Start {
  const { currentCluster, targetCluster } = input;
  const isSame = (network: string): boolean =>
    named(currentCluster.networks, network)?.id === named(targetCluster.networks, network)?.id;
  // The engine's attachment goes with the old cluster's network. What it makes up anew has only the addresses that run.
  const asFound = (stored: Attachment): Attachment =>
    isSame(stored.network) || !targetCluster.capabilities.attachments
      ? stored
      : { ...runningAttachment(networking, stored), dns: [], properties: {} };
  const found = { ...networking.layout, attachments: networking.layout.attachments.map(asFound) };
  const attachments = relabelled(found, input).map(({ unmanaged: _, ...attachment }) =>
    named(targetCluster.networks, attachment.network) ? attachment : { ...attachment, unmanaged: true as const },
  );
  const outOfSync = attachments.flatMap(({ network }): OutOfSync[] => {
    const next = named(targetCluster.networks, network);
    const old = attachmentOf(found, network);
    if (!next || !old || leavesWithMove(old, found, input)) return [];
    const entry = networking.outOfSync.find((one) => one.network === network);
    const changes = differences(named(currentCluster.networks, network), next, networking);
    if (isSame(network) && changes.length === 0) return entry ? [entry] : [];
    const earlier = (entry?.mismatches ?? []).filter((one) => isSame(network) || definitionKeyOf(one));
    const mismatches = mismatchesAfter(earlier, changes);
    return mismatches.length > 0 ? [{ network, mismatches }] : [];
  });
  return { ...networking, layout: { ...networking.layout, attachments }, outOfSync };
}

/** Undefined when the host's networks were not read, or the engine has no such list. */
export function startOf(input: HostInput): Start | undefined {
  if (awaitsInstallation(input)) return assumedStart(input);
  const networking = input.current?.networking;
  return networking && input.currentCluster.id !== input.targetCluster.id ? afterMove(networking, input) : networking;
}
