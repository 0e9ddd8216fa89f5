/** The search for iSCSI targets. A failure has one answer whatever its cause, and only the event tells more. */
import { isIPv6 } from "node:net";
import type { Host } from "./model.js";
import { hostUnreachable, Refusal } from "./refusal.js";
import { connect } from "./traffic.js";
import type { World } from "./world.js";

export const ISCSI_PORT = 3260;

/** What every simulated iSCSI portal offers. */
const ISCSI_TARGETS = ["iqn.2014-01.com.example:target1", "iqn.2014-01.com.example:target2"];

const AGENT_FAILURE = 10802;
const FAILED = "Failed discovery of iSCSI targets";

/** What iscsiadm prints at each try. Undefined where a portal answers. */
function complaintsOf(world: World, host: Host, address: string, port: number): string[] | undefined {
  const connection = connect(world, host, address);
  if (connection === "no-route") return [`cannot make connection to ${address}: No route to host`];
  if (connection === "elsewhere" || port === ISCSI_PORT) return undefined;
  if (port !== 22) return [`cannot make connection to ${address}: Connection refused`];
  // The greeting of SSH is read as the header of an iSCSI message.
  return [
    "additional header segment length 50 not supported",
    "Login I/O error, failed to receive a PDU",
    `retrying discovery login to ${address}`,
  ];
}

/** The event exists from 3.6. From 4.2 the engine drops it if the host has just had one. */
function logFailure(world: World, host: Host, message: string): void {
  const { version } = world.release;
  const floodMs = version >= 4.2 ? (world.behaviour.eventFloodMs ?? world.clock.transitionMs) : 0;
  const last = world.journal.events.findLast((event) => event.code === AGENT_FAILURE && event.host?.id === host.id);
  if (version < 3.6 || (last && world.now().getTime() - last.time.getTime() < floodMs)) return;
  const description = `VDSM ${host.name} command DiscoverSendTargetsVDS failed: ${message}`;
  world.journal.monitoring(host, AGENT_FAILURE, description, "error");
}

export function discoverTargets(world: World, host: Host, address: string, port: number): readonly string[] {
  if (!host.reachable || !host.reported) throw hostUnreachable();
  const complaints = complaintsOf(world, host, address, port);
  if (!complaints) return ISCSI_TARGETS;
  const lines = [
    ...complaints,
    "connection login retries (reopen_max) 5 exceeded",
    "Could not perform SendTargets discovery: iSCSI PDU timed out",
  ];
  const output = lines.map((line) => `iscsiadm: ${line}\\\\n`).join("");
  const portal = `${isIPv6(address) ? `[${address}]` : address}:${port}`;
  logFailure(world, host, `${FAILED}: "portal=${portal}, err=(11, b'', b'${output}')"`);
  throw new Refusal(400, "Operation Failed", FAILED, true);
}
