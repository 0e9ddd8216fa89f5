/** The VMs and templates whose NICs hold on to a network or a vNIC profile. */
import type { Cluster, Guest, GuestNic } from "../model.js";
import type { World } from "../world.js";
import { checkUnused } from "./common.js";

export const runningVms = (world: World): Guest[] =>
  world.hosts.flatMap(({ vms, cluster }) => vms.map((vm) => ({ ...vm, cluster })));

export const allVms = (world: World): Guest[] => [...runningVms(world), ...world.stoppedVms];

export const using = (guests: readonly Guest[], uses: (nic: GuestNic) => boolean, cluster?: Cluster): Guest[] =>
  guests.filter((guest) => (cluster ?? guest.cluster) === guest.cluster && guest.nics.some(uses));

export function checkNoGuests(
  world: World,
  operation: string,
  uses: (nic: GuestNic) => boolean,
  cluster?: Cluster,
): void {
  checkUnused(operation, "VMs", using(allVms(world), uses, cluster));
  checkUnused(operation, "templates", using(world.templates, uses, cluster));
}
