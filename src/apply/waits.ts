/** The waits for what comes of a call, since its answer means only that the engine has begun. */

import type { CurrentHost } from "../model/current.js";
import { describeStatus, isReachable, isTransitional } from "../model/host-status.js";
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
  /** The host is known to lack a required network. */
  readonly expectsNonOperational?: boolean;
}

/** Through a reboot or a power cycle, until the host answers again. */
export function awaitReturn(host: LiveHost, restart: Restart): Promise<void> {
  const { from, expectsNonOperational } = restart;
  const { statusHoldMs } = host.run.settings;
  let begun = false;
  return watch(host, { ...restart, interruptible: true }, (current, heldMs) => {
    begun ||= current.status !== from || heldMs >= statusHoldMs;
    if (!begun) return false;
    if (current.status === "install_failed") throw problem("installation-failed", "The installation failed.");
    if (current.status === "non_operational") return expectsNonOperational === true || heldMs >= statusHoldMs;
    return isReachable(current.status);
  });
}
