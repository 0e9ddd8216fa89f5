/** Adds to a cluster's profile what an undeclared host has, wherever a written list would otherwise remove it. */
import type { Ipv6 } from "../../model/address.js";
import type { CurrentHost } from "../../model/current.js";
import type {
  DesiredFenceAgent,
  DesiredHost,
  DesiredLabels,
  DesiredNetwork,
  ProfiledHost,
} from "../../model/desired.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import { subnetOf } from "../../model/subnet.js";

function withGateway<Ip extends Ipv6>(ip: Ip | undefined, live: Ipv6 | undefined): Ip | undefined {
  if (ip?.method !== "static" || live?.method !== "static" || !live.gateway) return ip;
  return subnetOf(ip) === subnetOf(live) ? { ...ip, gateway: live.gateway } : ip;
}

function keptNetwork(network: DesiredNetwork, layout: Layout, { writes }: ProfiledHost): DesiredNetwork {
  const live = attachmentOf(layout, network.name);
  if (!live || network.absent) return network;
  const names = (...path: string[]): boolean => writes(["networks", network.name, ...path]);
  const unnamed = Object.entries(live.properties).filter(([key]) => !names("properties", key));
  return {
    ...network,
    ipv4: names("ipv4", "gateway") ? network.ipv4 : withGateway(network.ipv4, live.ipv4),
    ipv6: names("ipv6", "gateway") ? network.ipv6 : withGateway(network.ipv6, live.ipv6),
    properties: network.properties && { ...Object.fromEntries(unnamed), ...network.properties },
  };
}

/** An interface that is written with no labels is named for removal. */
function keptLabels(declared: readonly DesiredLabels[], { labels }: Layout): DesiredLabels[] {
  const unnamed = labels.filter(({ name }) => !declared.some(({ names }) => names.includes(name)));
  return declared.map((entry) => {
    const kept = unnamed.filter((label) => label.interface === entry.interface).map(({ name }) => name);
    return entry.names.length === 0 ? entry : { ...entry, names: [...kept, ...entry.names] };
  });
}

/** The host's own agents keep their places, and new ones follow. */
function keptAgents(declared: readonly DesiredFenceAgent[], { fenceAgents = [] }: CurrentHost): DesiredFenceAgent[] {
  const rest = [...declared];
  const own = fenceAgents.map(({ type, address, options }): DesiredFenceAgent => {
    const isSameDevice = (other: DesiredFenceAgent): boolean => other.type === type && other.address === address;
    // Agents on one power strip are told apart by their options.
    const hasTwin = [fenceAgents, declared].some((agents) => agents.filter(isSameDevice).length > 1);
    const fits = (other: DesiredFenceAgent): boolean =>
      !hasTwin || Object.entries(other.options ?? {}).every(([key, value]) => options[key] === value);
    const index = rest.findIndex((other) => isSameDevice(other) && fits(other));
    const [match = { type, address }] = index < 0 ? [] : rest.splice(index, 1);
    return hasTwin || match.options ? { ...match, options: { ...options, ...match.options } } : match;
  });
  return [...own, ...rest];
}

export function keepUnnamed(profiled: ProfiledHost, current: CurrentHost): DesiredHost {
  const { networks, labels, tags, powerManagement: power } = profiled.desired;
  const layout = current.networking?.layout;
  return {
    ...profiled.desired,
    networks: layout ? networks?.map((network) => keptNetwork(network, layout, profiled)) : networks,
    labels: labels && layout ? keptLabels(labels, layout) : labels,
    tags: tags && [...new Set([...(current.tags ?? []).map(({ name }) => name), ...tags])],
    powerManagement: power?.agents ? { ...power, agents: keptAgents(power.agents, current) } : power,
  };
}
