/** Which links a network change can affect. To check one takes a poll of the engine, which comes every 15 seconds. */
import { effectiveOption } from "../../model/bond.js";
import { named, sameSettings } from "../../model/compare.js";
import type { Cluster, Networking } from "../../model/current.js";
import { attachmentOf, attachmentsOn, type Layout, layoutDelta } from "../../model/layout.js";
import { faultsOf } from "../../model/link-health.js";
import { traitsOf } from "../../model/mismatch.js";
import { touchedNetworks } from "./transition.js";

export interface WiringChange {
  readonly cluster: Cluster;
  readonly before: Networking;
  readonly target: Layout;
  /** The networks that are applied again. */
  readonly sync: readonly string[];
}

const ABOVE_THE_LINK = /^(?:ipv[46]_|dns_|default_route$)/;

/** Only addresses, routes and name servers differ. A custom property can set a NIC's speed. */
function keepsItsDevice(network: string, { before, target, sync }: WiringChange): boolean {
  const old = attachmentOf(before.layout, network);
  const next = attachmentOf(target, network);
  if (!old || !next || old.interface !== next.interface || !sameSettings(old.properties, next.properties)) return false;
  if (!sync.includes(network)) return true;
  const { mismatches = [] } = before.outOfSync.find((entry) => entry.network === network) ?? {};
  return mismatches.length > 0 && mismatches.every(({ property }) => ABOVE_THE_LINK.test(property));
}

/** A further VLAN on a carrier that is at work. A larger MTU would have the NIC's driver reset its link. */
function isFurtherVlan(network: string, carrier: string, { cluster, before, target }: WiringChange): boolean {
  const definition = named(cluster.networks, network);
  if (definition?.vlan === undefined || attachmentOf(before.layout, network)) return false;
  const fits = (traitsOf(definition).mtu ?? Infinity) <= (named(before.devices, carrier)?.mtu ?? 0);
  const staying = attachmentsOn(before.layout, carrier).map((old) => attachmentOf(target, old.network)?.interface);
  const isAtWork = staying.length > 0 && staying.every((one) => one === carrier);
  const isPlain = sameSettings(attachmentOf(target, network)?.properties ?? {}, {});
  return fits && isAtWork && isPlain && faultsOf(carrier, before).length === 0;
}

/** The NICs and bonds whose links are to be checked after the change. */
export function carriersAtRisk(change: WiringChange): string[] {
  const { cluster, before, target, sync } = change;
  const changedBonds = layoutDelta(before.layout, target).bonds;
  function leavesLinkAlone(network: string, carrier: string): boolean {
    // Hosts before nmstate take a carrier down and up again for any edit of its networks.
    if (!cluster.capabilities.runsNmstate || named(changedBonds, carrier)) return false;
    // A bond that probes with ARP takes its link from whether an address answers.
    if (Number(effectiveOption(named(target.bonds, carrier)?.options ?? {}, "arp_interval")) > 0) return false;
    return keepsItsDevice(network, change) || isFurtherVlan(network, carrier, change);
  }
  const carriers = touchedNetworks(before.layout, target, sync).flatMap((network) => {
    const carrier = attachmentOf(target, network)?.interface;
    return carrier === undefined || leavesLinkAlone(network, carrier) ? [] : [carrier];
  });
  return [...new Set(carriers)];
}
