import { readLinks } from "./links.js";
import type { Host, HostStatus } from "./model.js";
import { faultForDeadLinks } from "./status.js";
import type { World } from "./world.js";

/** A host in maintenance is not polled, so its links stay as they were last seen. */
const POLLED: readonly HostStatus[] = ["up", "non_operational", "preparing_for_maintenance"];

/** Polls that would find nothing new are left out, and the one after a change comes as late as it can. */
export function schedulePoll(world: World, host: Host): void {
  if (world.pollsDue.has(host)) return;
  world.pollsDue.add(host);
  world.clock.after(world.behaviour.statisticsPollMs ?? world.clock.transitionMs, () => {
    world.pollsDue.delete(host);
    if (!POLLED.includes(host.status) || !host.reachable) return;
    readLinks(host);
    if (host.status === "up") faultForDeadLinks(world, host);
  });
}
