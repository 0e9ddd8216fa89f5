/** Link state, which the engine learns from its statistics poll and from nothing else. */
import { linkMonitorOf } from "./bond-setup.js";
import { isDefault, modeOf } from "./bonds.js";
import { largestAggregate } from "./lacp.js";
import { bondNamed, deviceNameOf } from "./layout.js";
import type { Bond, Host, Layout, Nic } from "./model.js";

function hearsArpTargets(bond: Bond, { silentAddresses = [] }: Nic): boolean {
  const { arp_ip_target = "", arp_validate = "0", arp_all_targets = "0" } = bond.options;
  const answers = arp_ip_target.split(",").map((target) => !silentAddresses.includes(target));
  const needsAll = !isDefault("arp_validate", arp_validate) && !isDefault("arp_all_targets", arp_all_targets);
  return needsAll ? answers.every(Boolean) : answers.some(Boolean);
}

/** The slaves that the bond's monitor takes for alive. */
export function workingSlaves({ nics }: Host, bond: Bond): Nic[] {
  const linked = nics.filter(({ name, linkUp }) => linkUp && bond.slaves.includes(name));
  return linkMonitorOf(bond) === "arp" ? linked.filter((nic) => hearsArpTargets(bond, nic)) : linked;
}

/** What the wire does now. A bond can be down although all of its slaves have link. */
export function hasLink(host: Host, layout: Layout, base: string): boolean {
  const bond = bondNamed(layout, base);
  if (!bond) return host.nics.some(({ name, linkUp }) => linkUp && name === base);
  const slaves = workingSlaves(host, bond);
  return slaves.length > 0 && (modeOf(bond) !== 4 || largestAggregate(slaves) >= Number(bond.options.min_links ?? 0));
}

/** Takes a reading of every device that the engine knows. */
export function readLinks(host: Host): void {
  const { attachments, bonds, vlans } = host.record;
  const devices = [
    ...[...host.recordedNics, ...bonds].map(({ name }) => ({ name, base: name })),
    ...attachments.map((each) => ({ name: deviceNameOf(each), base: each.base })),
    ...vlans,
  ];
  host.links = new Map(devices.map(({ name, base }) => [name, hasLink(host, host.layout, base)]));
}
