/** Finds the hosts that a probe may go to. Only addresses that the engine reports for its own hosts are ever probed. */
import { BlockList, isIP } from "node:net";
import { canonicalAddress, prefixOf } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { Cluster, CurrentHost, Device } from "../../model/current.js";
import { BARE_HOSTS } from "../../operations/defined-fleet.js";
import { clusterFinder } from "../../plan/index.js";
import type { LiveHost } from "../live-host.js";

/** With a second peer, one whose own port is faulty does not fail the host. */
const WANTED = 2;
const READ_AT_ONCE = 4;

const FAMILIES = ["ipv4", "ipv6"] as const;
const UNUSABLE = /^(?:0\.0\.0\.0$|169\.254\.|::$|fe80:)/;

interface Address {
  readonly family: (typeof FAMILIES)[number];
  readonly address: string;
  readonly prefix: number;
}

export interface Peer {
  readonly name: string;
  readonly address: string;
}

export const deviceOn = ({ networking }: CurrentHost, network: string): Device | undefined =>
  networking?.devices.find((device) => device.network === network);

/** IPv4 comes first. */
export function addressesOf(device: Device): Address[] {
  return FAMILIES.flatMap((family) => {
    const version = family === "ipv4" ? 4 : 6;
    const address = canonicalAddress(device[family]?.address ?? "");
    const prefix = prefixOf(device[family]?.netmask ?? "", version);
    const isUsable = isIP(address) === version && !UNUSABLE.test(address);
    return isUsable && prefix !== undefined ? { family, address, prefix } : [];
  });
}

/** A probe of any other address would leave by a router, and so say nothing of this network. */
function isNeighbour(own: Address, { family, address }: Address): boolean {
  const subnet = new BlockList();
  subnet.addSubnet(own.address, own.prefix, own.family);
  return family === own.family && address !== own.address && subnet.check(address, family);
}

function asPeer(other: CurrentHost, network: string, own: readonly Address[]): Peer[] {
  const device = deviceOn(other, network);
  // A network that is out of sync may run on another VLAN.
  const isOutOfSync = other.networking?.outOfSync.some((one) => one.network === network);
  if (!device || device.link === "down" || isOutOfSync) return [];
  const theirs = addressesOf(device).find((address) => own.some((mine) => isNeighbour(mine, address)));
  return theirs ? [{ name: other.name, address: theirs.address }] : [];
}

/** Hosts that are up, and have an address on the network in a subnet of the device. */
export async function findPeers(host: LiveHost, network: string, device: Device): Promise<Peer[]> {
  const { engine } = host.run;
  const fleet = await engine.readFleet(BARE_HOSTS);
  const clusterOf = clusterFinder(fleet);
  const { id, clusterId } = host.existing();
  const sharesNetwork = ({ dataCenterId, networks }: Cluster): boolean =>
    dataCenterId === host.cluster.dataCenterId && named(networks, network) !== undefined;
  // A host with a marker is being worked on, and one of the same cluster is the likeliest to share a switch.
  const rankOf = (other: CurrentHost): number =>
    2 * Math.sign(other.markers.length) + Number(other.clusterId !== clusterId);
  const candidates = fleet.hosts
    .filter((other) => other.id !== id && other.status === "up")
    .sort((a, b) => rankOf(a) - rankOf(b))
    .flatMap((other) => {
      const cluster = clusterOf(other);
      return cluster && sharesNetwork(cluster) ? { other, cluster } : [];
    });

  const peers: Peer[] = [];
  while (peers.length < WANTED && candidates.length > 0) {
    const batch = candidates.splice(0, READ_AT_ONCE);
    const read = await Promise.all(batch.map(({ other, cluster }) => engine.readAspects(other, cluster, ["networks"])));
    peers.push(...read.flatMap((other) => asPeer(other, network, addressesOf(device))));
  }
  return peers.slice(0, WANTED);
}
