/** What the engine's reports say of a host's default route and leases. */
import type { Networking, OutOfSync } from "./current.js";
import { attachmentOf } from "./layout.js";
import { holdsAddress } from "./reported-ip.js";

type Reading = Pick<Networking, "layout" | "devices" | "outOfSync">;

const reportsRoute = ({ mismatches }: OutOfSync, value: string): boolean =>
  mismatches.some(({ property, actual }) => property === "default_route" && actual === value);

/** The network should have the default route, and does not. */
export const lacksRoute = (entry: OutOfSync): boolean => reportsRoute(entry, "false");

/**
 * A host takes the route that an IPv6 router advertises, and the engine then counts the network as a second default
 * route. No call changes that. While another network lacks its route, the report may be of a move that is not applied.
 */
export function isAdvertisedRoute(entry: OutOfSync, { layout, outOfSync }: Reading): boolean {
  const listens = attachmentOf(layout, entry.network)?.ipv6?.method.endsWith("autoconf") === true;
  return listens && entry.mismatches.length === 1 && reportsRoute(entry, "true") && !outOfSync.some(lacksRoute);
}

/** The networks that are out of sync, and that a call can bring in sync. */
export const curableOutOfSync = (reading: Reading | undefined): OutOfSync[] =>
  reading?.outOfSync.filter((entry) => !isAdvertisedRoute(entry, reading)) ?? [];

/** Whether a network that should have given the default route up still has it. */
export const hasOldRoute = ({ outOfSync }: Reading): boolean => outOfSync.some((entry) => reportsRoute(entry, "true"));

/** What an operator should know of a network that runs as declared. */
export function remarksOn(network: string, reading: Reading): string[] {
  const entry = reading.outOfSync.find((one) => one.network === network);
  const device = reading.devices.find((one) => one.network === network);
  const attachment = attachmentOf(reading.layout, network);
  const remarks: string[] = [];
  if (entry && isAdvertisedRoute(entry, reading)) {
    remarks.push(
      `The engine shows ${network} as out of sync, because an IPv6 router advertises a default route on it. ` +
        "Applying it again changes nothing. A static ipv6 ends that, and so does a router that advertises no route.",
    );
  }
  if (attachment?.ipv4?.method === "dhcp" && device && !holdsAddress(device, "ipv4"))
    remarks.push(`${network} uses DHCP and has no lease so far, so it has no IPv4 address.`);
  return remarks;
}
