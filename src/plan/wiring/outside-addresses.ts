/** Addresses on devices that carry no network. Somebody set them on the machine, and the engine wipes them unasked. */
import { formatIp, type StaticAddress } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { Cluster, Device } from "../../model/current.js";
import { type Attachment, attachmentsOn, type Layout, layoutDelta, masterOf } from "../../model/layout.js";
import type { Change } from "../../model/plan.js";
import { FAMILIES, type Family, heldAddress } from "../../model/reported-ip.js";
import { diffField } from "../changes.js";

export interface OutsideAddress {
  readonly device: Device;
  readonly family: Family;
  readonly ip: StaticAddress;
}

export const outsideAddresses = (devices: readonly Device[]): OutsideAddress[] =>
  devices
    .filter(({ network }) => network === undefined)
    .flatMap((device) =>
      FAMILIES.flatMap((family) => {
        const ip = heldAddress(device, family);
        return ip ? [{ device, family, ip }] : [];
      }),
    );

export const addressChange = ({ device, family, ip }: OutsideAddress): Change[] =>
  diffField(["interfaces", device.name, family], formatIp(ip), null);

/** The way from one layout to another, on a host with these devices. */
export interface LayoutChange {
  readonly devices: readonly Device[];
  readonly from: Layout;
  readonly to: Layout;
  readonly sync: readonly string[];
  readonly recreated?: readonly string[];
  readonly cluster: Cluster;
}

/** The rules are those of the host's agent, read in its source. */
export function isWiped(device: Device, { devices, from, to, sync, recreated, cluster }: LayoutChange): boolean {
  const delta = layoutDelta(from, to);
  const base = device.base ?? device.name;
  if (masterOf(to, device.name) || named(delta.removedBonds, base) || recreated?.includes(base)) return true;
  const tagOf = ({ network }: Attachment): number | undefined => named(cluster.networks, network)?.vlan;
  const setUp = attachmentsOn(to, base).filter((one) => delta.attachments.includes(one) || sync.includes(one.network));
  if (setUp.some((one) => tagOf(one) === device.vlan)) return true;
  if (device.kind === "vlan") return false;

  const isRebuilt = setUp.length > 0 || named(delta.bonds, base) !== undefined;
  if (cluster.capabilities.runsNmstate) return device.kind === "bond" && isRebuilt;
  // Older agents write the device's file anew, and copy its addresses only while a VLAN device stays on it.
  const vlans = devices.filter((other) => other.base === base);
  const stays = ({ network }: Device): boolean =>
    network === undefined || attachmentsOn(to, base).some((one) => one.network === network && !setUp.includes(one));
  return (isRebuilt || vlans.length > 0) && !vlans.some(stays);
}

export const wipedAddresses = (rewiring: LayoutChange): OutsideAddress[] =>
  outsideAddresses(rewiring.devices).filter(({ device }) => isWiped(device, rewiring));

/** The networks whose calls can reach the device. */
export function networksAround({ device }: OutsideAddress, { from, to }: LayoutChange): string[] {
  const base = device.base ?? device.name;
  const carriers = [base, masterOf(to, base)?.name ?? base];
  return [...from.attachments, ...to.attachments]
    .filter((one) => carriers.includes(one.interface))
    .map(({ network }) => network);
}

/** How much of it a network takes over. */
export function fateOf({ device, family, ip }: OutsideAddress, to: Layout): "kept" | "gateway lost" | "lost" {
  const base = device.base ?? device.name;
  const isLease = device[family]?.protocol?.toLowerCase() === "dhcp";
  if (isLease && attachmentsOn(to, base).some((one) => one[family]?.method === "dhcp")) return "kept";
  const heirs = to.attachments.flatMap(({ [family]: next }) =>
    next?.method === "static" && next.address === ip.address ? [next] : [],
  );
  if (heirs.length === 0) return "lost";
  return ip.gateway && !heirs.some(({ gateway }) => gateway) ? "gateway lost" : "kept";
}
