/** Waits for healthy links after a network change. Links come with the engine's poll, and LACP with a refresh. */
import type { Aspect } from "../../model/current.js";
import { HostformError } from "../../model/diagnostic.js";
import { checkOf, describeFault, type LinkFault, rootFaults } from "../../model/link-health.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { newFaults } from "../../plan/index.js";
import { orElse } from "../events.js";
import { problem } from "../failure.js";
import type { LiveHost } from "../live-host.js";
import { duration, Pacing } from "../poll.js";
import { refresh } from "../refresh.js";

/** The engine polls a host about every 15 seconds. */
export const LONGEST_POLL_MS = 20_000;

export class LinkFaultError extends HostformError {}

/** The engine does not poll a host in maintenance, so its links are unknown. */
export const isPolled = ({ current }: LiveHost): boolean => ["up", "non_operational"].includes(current?.status ?? "");

/** A host's figures are renewed by the poll that renews its links, and by nothing else. */
export async function figuresOf(host: LiveHost): Promise<string | undefined> {
  const figures = await host.run.engine.readStatistics(host.existing()).catch(orElse(undefined));
  return figures?.map(({ value }) => value).join();
}

function linkFault(faults: readonly LinkFault[], waitedMs: number): LinkFaultError {
  const described = rootFaults(faults).map(describeFault).join("; ");
  const message = `Its links are still faulty ${duration(waitedMs)} after the change: ${described}.`;
  return new LinkFaultError({ code: "link-fault", message });
}

/** LACP is known only to a login that may refresh. A refresh that merely failed leaves the check unfinished. */
function warnOfUnknown(host: LiveHost, faults: readonly LinkFault[]): void {
  const lastWord = rootFaults(faults).map(describeFault).join("; ");
  const message = `Its LACP is unknown, since the engine has not asked the host again. Its last word was: ${lastWord}.`;
  if (host.refreshState === "unasked") throw problem("check-owed", message);
  host.warn(message);
}

/**
 * Throws a `LinkFaultError` when a fault that the change brought outlasts `rollout.settle`. However short that is, links
 * are judged only by a poll that came after the change.
 */
export async function checkLinks(host: LiveHost, point: RollbackPoint): Promise<void> {
  const { settings } = host.run;
  const { checks } = point;
  const wanted = { link: checks.link && isPolled(host), lacp: checks.lacp };
  const aspects: Aspect[] = host.aspects.includes("labels") ? ["networks", "labels"] : ["networks"];
  const settleMs = Math.min(checks.settleMs, settings.timeoutMs);
  const pacing = new Pacing(settings.pollMs);
  /** What has been read anew since the change. */
  const renewed = { link: !wanted.link, lacp: false };
  let first: string | undefined;
  for (;;) {
    if (!renewed.link) {
      const figures = await figuresOf(host);
      first ??= figures;
      renewed.link = (figures !== undefined && figures !== first) || pacing.elapsedMs >= LONGEST_POLL_MS;
    }
    const waitedMs = pacing.elapsedMs;
    await host.reread(aspects);
    const { networking } = host.existing();
    const faults = (networking ? newFaults(point, networking) : []).filter((fault) => wanted[checkOf(fault)]);
    if (faults.length === 0 && renewed.link) return;
    // The reading that came with the change was taken before any switch could answer.
    const awaitsRefresh = faults.some((fault) => checkOf(fault) === "lacp");
    if (waitedMs >= settleMs) {
      const certain = faults.filter((fault) => renewed[checkOf(fault)]);
      const mayLearnMore = awaitsRefresh && !renewed.lacp && host.refreshState === "fresh";
      if (certain.length > 0 && !mayLearnMore) throw linkFault(certain, waitedMs);
      if (renewed.link && !mayLearnMore) return warnOfUnknown(host, faults);
    }
    if (!renewed.link && waitedMs >= settings.timeoutMs) {
      const message = `The engine has not looked at its links in the ${duration(waitedMs)} after the change.`;
      throw problem("timeout", message, "--timeout allows longer.");
    }

    if (faults.length > 0) host.progress(`waiting for its links: ${rootFaults(faults).map(describeFault).join("; ")}`);
    await pacing.pause(waitedMs < settleMs ? settleMs : Math.min(LONGEST_POLL_MS, settings.timeoutMs));
    // To give up over a refresh that failed would leave the host on links that may be dead.
    if (awaitsRefresh) await refresh(host).catch(orElse(undefined));
    renewed.lacp = awaitsRefresh && host.refreshState === "fresh";
  }
}
