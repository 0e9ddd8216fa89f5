/** Finds addresses that are valid, but unlike those of the host's peers on the same network. */
import type { Ipv6 } from "../../model/address.js";
import type { DesiredHost, DesiredNetwork } from "../../model/desired.js";
import { groupBy } from "../../model/group-by.js";
import { subnetOf } from "../../model/subnet.js";
import type { Report } from "../problems.js";

interface Peer {
  readonly host: DesiredHost;
  readonly network: DesiredNetwork;
}

const isMost = (count: number, of: number): boolean => count >= 2 && count > of / 2;

function checkFamily(peers: readonly Peer[], family: "ipv4" | "ipv6", warn: Report): void {
  const fixed = peers.flatMap((peer) => {
    const ip: Ipv6 | undefined = peer.network[family];
    return ip?.method === "static" ? [{ ...peer, ip }] : [];
  });
  const subnets = [...groupBy(fixed, ({ ip }) => subnetOf(ip))];
  const [usual] = subnets.find(([, members]) => isMost(members.length, fixed.length)) ?? [];
  // Several hosts in a second subnet are more likely a routed rack than a slip.
  for (const [, [only, ...others]] of usual === undefined ? [] : subnets) {
    if (!only || others.length > 0) continue;
    const { host, network, ip } = only;
    const message = `${host.name} has ${ip.address}/${ip.prefix} on ${network.name}, where most hosts are in ${usual}.`;
    warn("odd-subnet", [host.name, "networks", network.name, family], message, "Check the address and its prefix.");
  }
  for (const { host, network, ip } of fixed) {
    if (ip.address !== ip.gateway) continue;
    const message = `${host.name} has ${ip.address} on ${network.name}, which is its own gateway.`;
    warn("own-gateway", [host.name, "networks", network.name, family], message, "Check the address and the gateway.");
  }
  if (!isMost(fixed.length, peers.length)) return;
  for (const { host, network } of peers) {
    if (network[family] !== undefined) continue;
    const message = `${host.name} has no ${family} on ${network.name}, where most hosts have an address.`;
    const hint = `Write its address, or "${family}: none" if it needs none.`;
    warn("no-address", [host.name, "networks", network.name], message, hint);
  }
}

/** Paths start at the name of a host. Peers are the hosts that state the same cluster, or none. */
export function findOddAddresses(hosts: readonly DesiredHost[], warn: Report): void {
  const attached = hosts
    .filter(({ state }) => state !== "absent")
    .flatMap((host) => (host.networks ?? []).flatMap((network) => (network.absent ? [] : { host, network })));
  for (const peers of groupBy(attached, ({ host, network }) => `${host.cluster ?? ""}\n${network.name}`).values()) {
    checkFamily(peers, "ipv4", warn);
    checkFamily(peers, "ipv6", warn);
  }
}
