/** The waits for what comes of a call, since its answer means only that the engine has begun. */

import type { CurrentHost } from "../model/current.js";
import { describeStatus, isReachable, isTransitional } from "../model/host-status.js";
import { endsInstallation } from "../operations/event-codes.js";
import { eventsSince } from "./events.js";
import { problem } from "./failure.js";
import type { LiveHost } from "./live-host.js";
import { poll, type Wait } from "./poll.js";

/** `heldMs` is how long the host has had its present status. */
type Verdict = (current: CurrentHost, heldMs: number) => boolean | Promise<boolean>;

export function watch(host: LiveHost, wait: Wait, isOver: Verdict): Promise<void> {
  let last = { status: "", since: 0 };
  return poll(host.run.settings, wait, async (waitedMs) => {
    await host.reread();
    const current = host.existing();
    if (current.status !== last.status) last = { status: current.status, since: waitedMs };
    if (await isOver(current, waitedMs - last.since)) return undefined;
    host.progress(`waiting for ${wait.what}: ${describeStatus(current)}`);
    return `its last status was ${describeStatus(current)}`;
  });
}

export const awaitMaintenance = (host: LiveHost): Promise<void> =>
  watch(host, { what: "maintenance", interruptible: true }, ({ status }) => status === "maintenance");

export const awaitSettled = (host: LiveHost): Promise<void> =>
  watch(host, { what: "a lasting status", interruptible: true, isJob: true }, ({ status }) => !isTransitional(status));

/** A host that does not answer may be rebooting, so only the deadline ends that wait. */
export function awaitUp(host: LiveHost, acceptsNonOperational = false): Promise<void> {
  return watch(host, { what: "it to come up" }, (current, heldMs) => {
    if (current.status === "up") return true;
    const isVerdict = ["non_operational", "maintenance", "install_failed", "error"].includes(current.status);
    if (!isVerdict || heldMs < host.run.settings.statusHoldMs) return false;
    if (acceptsNonOperational && current.status === "non_operational") return true;
    throw problem("host-not-up", `It is ${describeStatus(current)}, not up.`);
  });
}

interface Restart extends Wait {
  /** The status before the call, which the first looks may still show. */
  readonly from?: string;
  /** The newest event before the call, where a later one can tell that it is over already. */
  readonly afterEvent?: number;
  /** The host is known to lack a required network. */
  readonly expectsNonOperational?: boolean;
}

export const INSTALLATION: Wait = { what: "the installation", isJob: true };

/** Through an installation or a power cycle, until the host answers again. */
export function awaitReturn(host: LiveHost, restart: Restart): Promise<void> {
  const { from, afterEvent, expectsNonOperational } = restart;
  const { statusHoldMs } = host.run.settings;
  let begun = false;
  return watch(host, { ...restart, interruptible: true }, async (current, heldMs) => {
    begun ||= current.status !== from || heldMs >= statusHoldMs;
    if (!begun) {
      // The status was read before the events, so it is read once more.
      begun = afterEvent !== undefined && (await eventsSince(host, afterEvent)).some(endsInstallation);
      return false;
    }
    if (current.status === "install_failed") throw problem("installation-failed", "The installation failed.");
    if (current.status === "non_operational") return expectsNonOperational === true || heldMs >= statusHoldMs;
    return isReachable(current.status);
  });
}
