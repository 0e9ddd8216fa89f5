/** A deactivation. On a Gluster host it goes on after the status has become `maintenance`. */
import { describeStatus, isReachable, isTransitional } from "../model/host-status.js";
import type { Operation } from "../model/operation.js";
import { problem } from "./failure.js";
import { healRenewal, readRunningBricks } from "./gluster.js";
import type { LiveHost } from "./live-host.js";
import { send } from "./send.js";
import { watch } from "./waits.js";

/**
 * The engine stops Gluster from a poll of its own, and skips that if the status has changed by then. If the stop
 * fails, it activates the host again.
 */
export async function deactivate(operation: Operation & { kind: "deactivate" }, host: LiveHost): Promise<void> {
  const { settings } = host.run;
  const { status } = host.existing();
  const answers = isReachable(status) || status === "preparing_for_maintenance";
  const stopsBricks = operation.stopGluster && host.cluster.capabilities.checksGlusterQuorum && answers;
  await send(operation, host, { beforeEach: stopsBricks ? healRenewal(host) : undefined });
  const what = stopsBricks ? "maintenance, and its bricks to stop" : "maintenance";
  await watch(host, { what, interruptible: true }, async (current, heldMs) => {
    if (current.status === "maintenance") return !stopsBricks || (await readRunningBricks(host)).length === 0;
    if (isTransitional(current.status) || heldMs < settings.statusHoldMs) return false;
    const hint = stopsBricks ? "The engine activates a host again when it cannot stop Gluster on it." : undefined;
    throw problem("maintenance-failed", `It is ${describeStatus(current)}, and not in maintenance.`, hint);
  });
}
