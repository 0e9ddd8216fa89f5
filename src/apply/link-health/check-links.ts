/** Waits for healthy links after a network change. Links come with the engine's poll, and LACP with a refresh. */
import type { Aspect } from "../../model/current.js";
import { HostformError } from "../../model/diagnostic.js";
import { checkOf, describeFault, type LinkFault, rootFaults } from "../../model/link-health.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { newFaults } from "../../plan/index.js";
import { orElse } from "../events.js";
import type { LiveHost } from "../live-host.js";
import { duration, Pacing } from "../poll.js";
import { refresh } from "../refresh.js";

/** The engine polls a host about every 15 seconds. */
const LONGEST_POLL_MS = 20_000;

export class LinkFaultError extends HostformError {}

/** The engine does not poll a host in maintenance, so its links are unknown. */
export const isPolled = ({ current }: LiveHost): boolean => ["up", "non_operational"].includes(current?.status ?? "");

/** A host's figures are renewed by the poll that renews its links, and by nothing else. */
async function figuresOf(host: LiveHost): Promise<string | undefined> {
  const figures = await host.run.engine.readStatistics(host.existing()).catch(orElse(undefined));
  return figures?.map(({ value }) => value).join();
}

/** What has been read anew since the change. */
type Renewed = Record<ReturnType<typeof checkOf>, boolean>;

function judge(faults: readonly LinkFault[], renewed: Renewed, host: LiveHost, waitedMs: number): void {
  const described = (isRenewed: boolean): string =>
    rootFaults(faults.filter((fault) => renewed[checkOf(fault)] === isRenewed))
      .map(describeFault)
      .join("; ");
  const waited = duration(waitedMs);
  if (described(true)) {
    const message = `Its links are still faulty ${waited} after the change: ${described(true)}.`;
    throw new LinkFaultError({ code: "link-fault", message });
  }
  const before = described(false) && ` Its last word was: ${described(false)}.`;
  host.warn(
    `Its links are unknown, since the engine has not looked at them in the ${waited} after the change.${before}`,
  );
}

/** Throws a `LinkFaultError` when a fault that the change brought outlasts `rollout.settle`. */
export async function checkLinks(host: LiveHost, point: RollbackPoint): Promise<void> {
  const { settings } = host.run;
  const { checks } = point;
  const wanted = { link: checks.link && isPolled(host), lacp: checks.lacp };
  const aspects: Aspect[] = host.aspects.includes("labels") ? ["networks", "labels"] : ["networks"];
  const linkTimeoutMs = Math.min(checks.settleMs, settings.timeoutMs);
  const pacing = new Pacing(settings.pollMs);
  const renewed: Renewed = { link: !wanted.link, lacp: false };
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
    if (waitedMs >= linkTimeoutMs && (renewed.lacp || !awaitsRefresh || host.refreshState !== "fresh"))
      return judge(faults, renewed, host, waitedMs);

    if (faults.length > 0) host.progress(`waiting for its links: ${rootFaults(faults).map(describeFault).join("; ")}`);
    await pacing.pause(linkTimeoutMs);
    // To give up over a refresh that failed would leave the host on links that may be dead.
    if (awaitsRefresh) await refresh(host).catch(orElse(undefined));
    renewed.lacp = awaitsRefresh && host.refreshState === "fresh";
  }
}
