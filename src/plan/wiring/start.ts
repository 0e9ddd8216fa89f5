/** The networking that a host's network calls start from. */

import { NO_ADDRESS } from "../../model/address.js";
import { named, sorted } from "../../model/compare.js";
import type { ClusterNetwork, CurrentHost, Networking, OutOfSync } from "../../model/current.js";
import { DEFAULT_MTU } from "../../model/defaults.js";
import type { Attachment, Layout } from "../../model/layout.js";
import { mismatchesBetween, type NetworkTraits } from "../../model/mismatch.js";
import type { HostInput } from "../draft.js";
import { blankAttachment, labelOf } from "./target.js";

export interface Start extends Pick<Networking, "layout" | "devices" | "outOfSync" | "incomplete"> {
  /** The host has not reported yet, so this is what an installation usually leaves. */
  readonly assumed?: true;
}

/** It has never been installed, so it has reported no network. */
function awaitsInstallation(current: CurrentHost | undefined): boolean {
  if (!current) return true;
  const unfinished = ["pending_approval", "install_failed", "installing", "installing_os"].includes(current.status);
  return unfinished && (current.networking ? current.networking.layout.attachments.length === 0 : true);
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

const traitsOf = ({ mtu, vlan, vm }: ClusterNetwork): NetworkTraits => ({ mtu: mtu || DEFAULT_MTU, vlan, bridged: vm });

/** After a move the engine has each label give up the networks that the new cluster lacks, and bring those it has. */
function relabelled({ attachments, labels }: Layout, { currentCluster, targetCluster }: HostInput): Attachment[] {
  const leaves = ({ network, interface: carrier }: Attachment): boolean =>
    labelOf(network, labels, currentCluster)?.interface === carrier &&
    !targetCluster.networks.some(({ id }) => id === named(currentCluster.networks, network)?.id);
  const placed = (one: Attachment): Attachment => {
    const label = targetCluster.capabilities.moveJoinsLabels && labelOf(one.network, labels, targetCluster);
    return label ? { ...one, interface: label.interface } : one;
  };
  const staying = attachments.filter((one) => !leaves(one)).map(placed);
  const brought = targetCluster.networks.flatMap(({ name }) => {
    const label = labelOf(name, labels, targetCluster);
    return label && !staying.some(({ network }) => network === name)
      ? blankAttachment(name, label.interface, targetCluster)
      : [];
  });
  return [...staying, ...brought];
}

/** Other networks stay on a host that moves, and are then judged by the new cluster's definitions of their names. */
export function afterMove(networking: Networking, input: HostInput): Start {
  const { currentCluster, targetCluster } = input;
  const attachments = relabelled(networking.layout, input).map(({ unmanaged: _, ...attachment }) =>
    named(targetCluster.networks, attachment.network) ? attachment : { ...attachment, unmanaged: true as const },
  );
  const outOfSync = attachments.flatMap(({ network }): OutOfSync[] => {
    const [old, next] = [named(currentCluster.networks, network), named(targetCluster.networks, network)];
    if (old && old.id !== next?.id && labelOf(network, networking.layout.labels, currentCluster)) return [];
    const mismatches = old && next ? mismatchesBetween(traitsOf(next), traitsOf(old)) : [];
    if (mismatches.length > 0) return [{ network, mismatches }];
    return next ? networking.outOfSync.filter((entry) => entry.network === network) : [];
  });
  return { ...networking, layout: { ...networking.layout, attachments }, outOfSync };
}

/** Undefined when the host's networks were not read, or the engine has no such list. */
export function startOf(input: HostInput): Start | undefined {
  if (awaitsInstallation(input.current)) return assumedStart(input);
  const networking = input.current?.networking;
  return networking && input.currentCluster.id !== input.targetCluster.id ? afterMove(networking, input) : networking;
}
