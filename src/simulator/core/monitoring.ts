import { readLinks } from "./links.js";
import type { Host, HostStatus } from "./model.js";
import { faultForDeadLinks } from "./status.js";
import type { World } from "./world.js";

/** A host in maintenance is not polled, so its links stay as they were last seen. */
const POLLED: readonly HostStatus[] = ["up", "non_operational", "preparing_for_maintenance"];

const pollMsOf = ({ behaviour, clock }: World): number => behaviour.statisticsPollMs ?? clock.transitionMs;

const isPolled = (host: Host): boolean => POLLED.includes(host.status) && host.reachable;

/** The polls since the first that found something new, with those that were left out. A real host's figures move with each. */
export function pollsOf(world: World, host: Host): number {
  const last = world.lastPolls.get(host);
  if (!last || world.pollsDue.has(host) || !isPolled(host)) return last?.count ?? 0;
  if (performance.now() - last.at >= pollMsOf(world)) notePoll(world, host);
  return world.lastPolls.get(host)?.count ?? 0;
}

function notePoll({ lastPolls }: World, host: Host): void {
  lastPolls.set(host, { count: (lastPolls.get(host)?.count ?? 0) + 1, at: performance.now() });
}

/** Polls that would find nothing new are left out, and the one after a change comes as late as it can. */
export function schedulePoll(world: World, host: Host): void {
  if (world.pollsDue.has(host)) return;
  world.pollsDue.add(host);
  world.clock.after(pollMsOf(world), () => {
    world.pollsDue.delete(host);
    if (!isPolled(host)) {
      // Its figures move again once it is up.
      world.lastPolls.set(host, { count: pollsOf(world, host), at: performance.now() });
      return;
    }
    notePoll(world, host);
    readLinks(host);
    if (host.status === "up") faultForDeadLinks(world, host);
  });
}
