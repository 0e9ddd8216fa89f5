/** What the engine does to hosts by itself after an operation: to all at once, in the background, and saved. */

import { named } from "../../model/compare.js";
import type { Cluster, ClusterNetwork, CurrentHost, Device, Networking, OutOfSync } from "../../model/current.js";
import { DEFAULT_MTU } from "../../model/defaults.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { clusterManagedBy, clustersWith, networkIn } from "../../model/definitions/find.js";
import {
  concernsNetwork,
  type DefinitionOperation,
  isOn,
  type NetworkOperation,
  type OperationName,
} from "../../model/definitions/operation.js";
import { type Attachment, attachmentOf, type Layout } from "../../model/layout.js";
import { mismatchesAfter, mismatchesBetween, OTHER_QOS, traitsOf } from "../../model/mismatch.js";
import { type OutsideAddress, wipedAddresses } from "../wiring/outside-addresses.js";
import { blankAttachment } from "../wiring/target.js";
import { forgottenCarriers, isHeldByLabel, type WiredHost, wiredHostsIn } from "./carriers.js";
import { definitionsAfter } from "./project.js";
import { type HostProblem, obstaclesTo } from "./push-rules.js";
import { rerouteOf } from "./reroute.js";

export interface Push {
  readonly effect: "brings" | "takes" | "rebuilds";
  readonly network: ClusterNetwork;
  /** As it is after the operation. */
  readonly cluster: Cluster;
  readonly host: WiredHost;
  /** The one that it comes with, or the one that it had. */
  readonly attachment: Attachment;
  readonly layout: Layout;
  readonly wiped: readonly OutsideAddress[];
  /** The host may count as in sync all the while, so only the engine's word tells when it is done. */
  readonly isUnflagged?: boolean;
  /** What stands against the layout at this moment, which later steps may yet clear away. */
  readonly obstacles: readonly HostProblem[];
  /** The engine or the host turns the push down for that, and the host stays as it is. */
  readonly isRefused: boolean;
}

/** Whether the edit leaves a host that was in sync out of it. */
function changesHosts(operation: NetworkOperation, { roles }: ClusterNetwork, fleet: DefinedFleet): boolean {
  if (operation.kind !== "update-network") return false;
  const { vlan, vm, qos, dns, mtu } = operation.fields;
  const resizes = mtu !== undefined && (mtu || DEFAULT_MTU) !== (networkIn(fleet, operation)?.mtu || DEFAULT_MTU);
  return (
    resizes ||
    [vlan, vm, qos].some((field) => field !== undefined) ||
    (dns !== undefined && roles.includes("default_route"))
  );
}

/** Engine 3.4 takes any MTU on a host for the default, and sees the difference once it is given a number. */
function revealsMtu({ devices }: Networking, operation: NetworkOperation, fleet: DefinedFleet): boolean {
  if (operation.kind !== "update-network" || fleet.definitions.capabilities.resetsMtu) return false;
  const wanted = operation.fields.mtu;
  const running = devices.find(({ network }) => network === operation.network)?.mtu;
  return Boolean(wanted && running && wanted !== running);
}

/** The engine pushes that without comparing, and a network with no name servers is in sync with any. */
function dropsNameServers(operation: NetworkOperation, { roles }: ClusterNetwork, fleet: DefinedFleet): boolean {
  const dns = operation.kind === "update-network" && roles.includes("default_route") && operation.fields.dns;
  return Boolean(dns && networkIn(fleet, operation)?.dns.some((server) => !dns.includes(server)));
}

function effectOn(
  host: WiredHost,
  operation: NetworkOperation,
  network: ClusterNetwork,
  fleet: DefinedFleet,
): Push["effect"] | undefined {
  const { layout, outOfSync } = host.networking;
  const { kind } = operation;
  if (kind === "unassign-network") return isHeldByLabel(host, network) ? "takes" : undefined;
  if (!attachmentOf(layout, network.name)) {
    return (kind === "label-network" || kind === "assign-network") && named(layout.labels, network.label)
      ? "brings"
      : undefined;
  }
  const losesLabel = kind === "unlabel-network" && isHeldByLabel(host, { ...network, label: operation.label });
  if (losesLabel && !clusterManagedBy(fleet, operation)) return "takes";
  // Whatever is edited, the engine also rebuilds the network on each host where it is out of sync.
  const isBehind = outOfSync.some((entry) => entry.network === network.name);
  const isEdited = changesHosts(operation, network, fleet) || revealsMtu(host.networking, operation, fleet);
  return kind !== "assign-network" && (isEdited || isBehind) ? "rebuilds" : undefined;
}

/** The attachment that a label of the layout gives a network, if one does. */
export function broughtByLabel(
  { name, label, roles }: ClusterNetwork,
  { labels }: Layout,
  cluster: Cluster,
  hasDhcp = cluster.capabilities.roleNetworksNeedAddress,
): Attachment | undefined {
  const carrier = named(labels, label)?.interface;
  if (carrier === undefined) return undefined;
  const blank = blankAttachment(name, carrier, cluster);
  return hasDhcp && roles.length > 0 ? { ...blank, ipv4: { method: "dhcp" } } : blank;
}

const deviceNameOf = ({ vlan }: ClusterNetwork, { interface: carrier }: Attachment): string =>
  vlan === undefined ? carrier : `${carrier}.${vlan}`;

/** A network whose own push was refused still runs on its old device. */
function occupiedDevice(
  { name, networking }: WiredHost,
  network: ClusterNetwork,
  attachment: Attachment,
): HostProblem[] {
  const device = named(networking.devices, deviceNameOf(network, attachment));
  const rival = networking.outOfSync.find((entry) => entry.network === device?.network)?.network;
  if (rival === undefined || rival === network.name) return [];
  const message = `${network.name} on ${name} needs ${device?.name}, on which ${rival} still runs.`;
  return [{ code: "cannot-share-interface", message, host: name }];
}

function pushTo(
  host: WiredHost,
  effect: Push["effect"],
  network: ClusterNetwork,
  cluster: Cluster,
  fleet: DefinedFleet,
): Push[] {
  const { layout: from, devices } = host.networking;
  const attachment =
    attachmentOf(from, network.name) ??
    broughtByLabel(network, from, cluster, fleet.definitions.capabilities.labelsBringDhcp);
  if (!attachment) return [];
  const others = from.attachments.filter((one) => one !== attachment);
  const layout = { ...from, attachments: effect === "takes" ? others : [...others, attachment] };
  const wiped = wipedAddresses({ devices, from, to: layout, sync: [network.name], cluster });
  const broken = obstaclesTo({ host, cluster, layout }, attachment, fleet);
  const obstacles = broken.length > 0 || effect === "takes" ? broken : occupiedDevice(host, network, attachment);
  // The older calls do not look at a bond's mode.
  const isRefused = obstacles.some(
    ({ code }) => code !== "bond-mode-without-vms" || cluster.capabilities.networkCalls === "delta",
  );
  return [{ effect, network, cluster, host, attachment, layout, wiped, obstacles, isRefused }];
}

const PUSHING: readonly OperationName[] = [
  "update-network",
  "label-network",
  "unlabel-network",
  "assign-network",
  "unassign-network",
];

export function pushesOf(fleet: DefinedFleet, operation: DefinitionOperation): Push[] {
  if (!concernsNetwork(operation) || !PUSHING.includes(operation.kind)) return [];
  const { kind } = operation;
  const after = definitionsAfter(fleet, operation);
  const reached = clustersWith(kind === "unassign-network" ? fleet : after, operation).filter(
    ({ name }) => !isOn(operation, "assignment") || name === operation.cluster,
  );
  return reached.flatMap(({ id, networks }) => {
    const cluster = after.clusters.find((one) => one.id === id);
    const network = named(networks, operation.network);
    if (!cluster || !network || (isOn(operation, "assignment") && !network.label)) return [];
    const isUnflagged = dropsNameServers(operation, network, fleet);
    return wiredHostsIn(fleet, [cluster], kind !== "update-network")
      .flatMap((host) => {
        const effect = effectOn(host, operation, network, fleet);
        return effect ? pushTo(host, effect, network, cluster, fleet) : [];
      })
      .map((push) => ({ ...push, isUnflagged }));
  });
}

/** The network moves to the device that its definition calls for, with its addresses. */
function devicesAfter({ effect, network, host, attachment, wiped }: Push): Device[] {
  const bare = { network: undefined, ipv4: {}, ipv6: undefined, strayIpv4: undefined };
  const { devices } = host.networking;
  const carrier = devices.find((device) => device.network === network.name);
  const freed = devices
    .filter((device) => device !== carrier || device.kind !== "vlan")
    .map((device) =>
      device === carrier || wiped.some((one) => one.device === device) ? { ...device, ...bare } : device,
    );
  if (effect === "takes") return freed;
  const { vlan } = network;
  const name = deviceNameOf(network, attachment);
  const device = named(freed, name) ?? { id: "", name, kind: "vlan" as const, base: attachment.interface, vlan };
  const carried = { network: network.name, bridged: network.vm, ipv4: carrier?.ipv4 ?? {}, ipv6: carrier?.ipv6 };
  return [...freed.filter((other) => other.name !== name), { ...device, ...carried }];
}

const besides = ({ networking }: WiredHost, networks: readonly string[]): OutOfSync[] =>
  networking.outOfSync.filter(({ network }) => !networks.includes(network));

const withNetworking = (host: WiredHost, parts: Partial<Networking>): WiredHost => ({
  ...host,
  networking: { ...host.networking, ...parts },
});

/** The host runs the old definition still. */
function afterRefusal({ effect, host, network }: Push, operation: DefinitionOperation, fleet: DefinedFleet): WiredHost {
  const old = named(fleet.clusters.find(({ id }) => id === host.clusterId)?.networks, network.name);
  if (effect !== "rebuilds" || !old || operation.kind !== "update-network") return host;
  const changes = mismatchesBetween(traitsOf(network), traitsOf(old));
  if (operation.fields.qos !== undefined) changes.push(OTHER_QOS);
  const earlier = host.networking.outOfSync.find((entry) => entry.network === network.name);
  const mismatches = mismatchesAfter(earlier?.mismatches ?? [], changes);
  const foreseen: OutOfSync[] = mismatches.length > 0 ? [{ network: network.name, mismatches, isForeseen: true }] : [];
  return withNetworking(host, { outOfSync: [...besides(host, [network.name]), ...foreseen] });
}

function afterPush(push: Push): WiredHost {
  const { host, layout, network } = push;
  return withNetworking(host, { layout, devices: devicesAfter(push), outOfSync: besides(host, [network.name]) });
}

function forgetting(host: WiredHost, network: string): WiredHost {
  const { layout } = host.networking;
  const attachments = layout.attachments.map((one) =>
    one.network === network ? { ...one, dns: [], properties: {} } : one,
  );
  return withNetworking(host, { layout: { ...layout, attachments } });
}

function changedHosts(fleet: DefinedFleet, operation: DefinitionOperation): WiredHost[] {
  if (!concernsNetwork(operation)) return [];
  const rerouted = rerouteOf(operation, fleet)?.hosts ?? [];
  return [
    ...pushesOf(fleet, operation).map((push) =>
      push.isRefused ? afterRefusal(push, operation, fleet) : afterPush(push),
    ),
    ...rerouted.map(({ host, networks }) => withNetworking(host, { outOfSync: besides(host, networks) })),
    ...forgottenCarriers(operation, fleet).map((host) => forgetting(host, operation.network)),
  ];
}

/** A network that a host carried as an unmanaged one becomes the cluster's. */
function adopting(host: CurrentHost, network: string): CurrentHost {
  const { networking } = host;
  if (!networking || !attachmentOf(networking.layout, network)?.unmanaged) return host;
  const attachments = networking.layout.attachments.map((one) =>
    one.network === network ? { ...one, unmanaged: undefined } : one,
  );
  return { ...host, networking: { ...networking, layout: { ...networking.layout, attachments } } };
}

/** The definitions after the operation, and the hosts once the engine is done with them. */
function fleetAfter(fleet: DefinedFleet, operation: DefinitionOperation): DefinedFleet {
  const pushed = new Map(changedHosts(fleet, operation).map((host) => [host.id, host]));
  const joined = operation.kind === "assign-network" && {
    ...operation,
    id: named(fleet.clusters, operation.cluster)?.id,
  };
  const hosts = fleet.hosts.map(
    (host) => pushed.get(host.id) ?? (joined && joined.id === host.clusterId ? adopting(host, joined.network) : host),
  );
  return definitionsAfter({ ...fleet, hosts }, operation);
}

export interface Played<Step> {
  /** Each with the fleet that it meets. */
  readonly steps: (Step & { readonly fleet: DefinedFleet })[];
  readonly after: DefinedFleet;
}

export function play<Step extends { readonly operation: DefinitionOperation }>(
  planned: readonly Step[],
  start: DefinedFleet,
): Played<Step> {
  const steps: Played<Step>["steps"] = [];
  let fleet = start;
  for (const step of planned) {
    steps.push({ ...step, fleet });
    fleet = fleetAfter(fleet, step.operation);
  }
  return { steps, after: fleet };
}
