/** Makes the checks that a host is owed, and rolls it back from a fault. */
import { checkTagOf } from "../../model/check-record.js";
import { describeStatus } from "../../model/host-status.js";
import { checksOwed, type RollbackPoint } from "../../model/rollback-point.js";
import { optionsLeft } from "../../plan/index.js";
import { expected, failureOf } from "../failure.js";
import type { LiveHost } from "../live-host.js";
import { checkReach } from "../reach/check-reach.js";
import { checkLinks, isPolled } from "./check-links.js";
import { endDetour } from "./detour.js";

/** Throws a `LinkFaultError` for a fault that calls for the rollback. */
export async function runChecks(host: LiveHost, point: RollbackPoint): Promise<void> {
  const owed = checksOwed(point);
  await endDetour(host, point);
  if (owed.includes("link") || owed.includes("lacp")) await checkLinks(host, point);
  // A probe can fail only a host that the engine polls, so one that is yet to be activated is probed after that.
  if (owed.includes("reach") && isConclusive(host, point)) await checkReach(host, point);
}

/** Whether checks that have just passed were the last word. A change that was meant to end in maintenance gets no later one. */
export const isConclusive = (host: LiveHost, { previous }: RollbackPoint): boolean =>
  isPolled(host) || (host.current?.status === "maintenance" && previous.state === "maintenance");

export const stillOwed = (host: LiveHost): string =>
  `Its check is still owed, and the next apply makes it. To give that up, delete the tag ${checkTagOf(host.existing())}.`;

export interface RollbackResult {
  readonly isBack: boolean;
  readonly leftAs: string;
}

function describeRollback(host: LiveHost, point: RollbackPoint): string[] {
  const back = `Its previous layout is back and saved, and it is ${describeStatus(host.existing())}.`;
  const kept = point.staysStatic ? [`${point.staysStatic} keeps its static address.`] : [];
  const next = "Mend the cabling, the switch or the file; rollout.checks turns a check off.";
  return [back, ...kept, ...optionsLeft(point, host.layout), next];
}

/** Undefined when the host has its previous layout already. Only a rollback that fails leaves the check owed. */
export async function tryRollBack(host: LiveHost, point: RollbackPoint): Promise<RollbackResult | undefined> {
  const { rollbacks } = host.run;
  try {
    host.progress("rolling back to its previous layout");
    const wasNeeded = await rollbacks?.rollBack(host.existing(), point);
    await host.rereadAll();
    await rollbacks?.clear(host.existing()).catch((error: unknown) => {
      host.warn(`The record of its check could not be removed. ${expected(error).message}`);
    });
    return wasNeeded ? { isBack: true, leftAs: describeRollback(host, point).join(" ") } : undefined;
  } catch (error) {
    return { isBack: false, leftAs: failureOf(error, "The rollback to its previous layout failed:").reason };
  }
}
