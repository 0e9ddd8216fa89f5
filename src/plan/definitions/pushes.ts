/** What the engine does to hosts by itself after an operation: to all at once, in the background, and saved. */
import { named } from "../../model/compare.js";
import type { Cluster, ClusterNetwork, CurrentHost, Device, Networking } from "../../model/current.js";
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
import { type OutsideAddress, wipedAddresses } from "../wiring/outside-addresses.js";
import { blankAttachment } from "../wiring/target.js";
import { definitionsAfter } from "./project.js";

export interface Push {
  readonly effect: "brings" | "takes" | "rebuilds";
  readonly network: ClusterNetwork;
  /** As it is after the operation. */
  readonly cluster: Cluster;
  readonly host: CurrentHost & { readonly networking: Networking };
  /** The one that it comes with, or the one that it had. */
  readonly attachment: Attachment;
  readonly layout: Layout;
  readonly wiped: readonly OutsideAddress[];
  /** The host may count as in sync all the while, so only the engine's word tells when it is done. */
  readonly isUnflagged?: boolean;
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
  networking: Networking,
  operation: NetworkOperation,
  network: ClusterNetwork,
  isEdited: boolean,
  fleet: DefinedFleet,
): Push["effect"] | undefined {
  const { layout, outOfSync } = networking;
  const attachment = attachmentOf(layout, network.name);
  const { kind } = operation;
  if (!attachment) {
    return (kind === "label-network" || kind === "assign-network") && named(layout.labels, network.label)
      ? "brings"
      : undefined;
  }
  const losesLabel =
    kind === "unlabel-network" && named(layout.labels, operation.label)?.interface === attachment.interface;
  if (losesLabel && !clusterManagedBy(fleet, operation)) return "takes";
  // Whatever is edited, the engine also rebuilds the network on each host where it is out of sync.
  const isBehind = outOfSync.some((entry) => entry.network === network.name);
  return kind !== "assign-network" && (isEdited || isBehind || revealsMtu(networking, operation, fleet))
    ? "rebuilds"
    : undefined;
}

function pushTo(
  host: Push["host"],
  effect: Push["effect"],
  network: ClusterNetwork,
  cluster: Cluster,
  fleet: DefinedFleet,
): Push {
  const { layout: from, devices } = host.networking;
  const blank = blankAttachment(network.name, named(from.labels, network.label)?.interface ?? "", cluster);
  const getsDhcp = network.roles.length > 0 && fleet.definitions.capabilities.labelsBringDhcp;
  const attachment = attachmentOf(from, network.name) ?? (getsDhcp ? { ...blank, ipv4: { method: "dhcp" } } : blank);
  const others = from.attachments.filter((one) => one !== attachment);
  const layout = { ...from, attachments: effect === "takes" ? others : [...others, attachment] };
  const wiped = wipedAddresses({ devices, from, to: layout, sync: [network.name], cluster });
  return { effect, network, cluster, host, attachment, layout, wiped };
}

const PUSHING: readonly OperationName[] = ["update-network", "label-network", "unlabel-network", "assign-network"];

export function pushesOf(fleet: DefinedFleet, operation: DefinitionOperation): Push[] {
  if (!concernsNetwork(operation) || !PUSHING.includes(operation.kind)) return [];
  const clusters = clustersWith(definitionsAfter(fleet, operation), operation).filter(
    ({ name }) => !isOn(operation, "assignment") || name === operation.cluster,
  );
  return clusters.flatMap((cluster) => {
    const network = named(cluster.networks, operation.network);
    if (!network) return [];
    const isEdited = changesHosts(operation, network, fleet);
    const isUnflagged = dropsNameServers(operation, network, fleet);
    return fleet.hosts.flatMap(({ networking, ...host }) => {
      const effect =
        host.clusterId === cluster.id && networking && effectOn(networking, operation, network, isEdited, fleet);
      return effect ? [{ ...pushTo({ ...host, networking }, effect, network, cluster, fleet), isUnflagged }] : [];
    });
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
  const name = vlan === undefined ? attachment.interface : `${attachment.interface}.${vlan}`;
  const device = named(freed, name) ?? { id: "", name, kind: "vlan" as const, base: attachment.interface, vlan };
  const carried = { network: network.name, bridged: network.vm, ipv4: carrier?.ipv4 ?? {}, ipv6: carrier?.ipv6 };
  return [...freed.filter((other) => other.name !== name), { ...device, ...carried }];
}

function afterPush(push: Push): CurrentHost {
  const { host, layout, network } = push;
  const outOfSync = host.networking.outOfSync.filter((entry) => entry.network !== network.name);
  return { ...host, networking: { ...host.networking, layout, devices: devicesAfter(push), outOfSync } };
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
  const pushed = new Map(pushesOf(fleet, operation).map((push) => [push.host.id, afterPush(push)]));
  const joined = operation.kind === "assign-network" && {
    ...operation,
    id: named(fleet.clusters, operation.cluster)?.id,
  };
  const hosts = fleet.hosts.map(
    (host) => pushed.get(host.id) ?? (joined && joined.id === host.clusterId ? adopting(host, joined.network) : host),
  );
  return { ...definitionsAfter(fleet, operation), hosts };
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
