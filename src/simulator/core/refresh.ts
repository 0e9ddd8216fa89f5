import { notAuthorized } from "./access.js";
import type { Host } from "./model.js";
import { schedulePoll } from "./monitoring.js";
import { renewRecord } from "./record.js";
import { hostLocked, hostUnreachable, refused } from "./refusal.js";
import { faultForRequiredNetworks } from "./status.js";
import type { World } from "./world.js";

/** Engines 4.x run the checks in an inner command, whose reasons are lost. */
function checkRefreshable(world: World, host: Host): void {
  const { version } = world.release;
  const allowed = version < 3.5 ? ["maintenance", "up"] : ["maintenance", "up", "non_operational"];
  if (allowed.includes(host.status) && !host.networkLocked) return;
  if (version >= 4) throw refused(400, "");
  if (host.networkLocked) throw hostLocked("refresh Host");
  throw refused(409, `Cannot refresh Host. Operation can be performed only when Host status is ${allowed.join(", ")}.`);
}

/** Not a pure read: the engine judges what it finds, and takes a host that lacks a required network out of service. */
export function refresh(world: World, host: Host): void {
  if (world.behaviour.denyRefresh) throw notAuthorized(world);
  checkRefreshable(world, host);
  if (!host.reachable) throw hostUnreachable();
  renewRecord(world, host);
  schedulePoll(world, host);
  world.journal.command(host, 606, `Successfully refreshed the capabilities of host ${host.name}.`);
  if (host.status === "up") faultForRequiredNetworks(world, host);
}
