/** After a failure: undoes what can safely be undone, and says how the host is left. */

import { EngineError } from "../engine/engine-error.js";
import type { HostformError } from "../model/diagnostic.js";
import { describeStatus } from "../model/host-status.js";
import { MARKERS } from "../model/marker.js";
import { isMarked } from "../plan/index.js";
import { expected } from "./failure.js";
import type { HostWork } from "./host-work.js";
import { InterruptedError } from "./poll.js";
import { RunStoppedError } from "./rollout-slot.js";
import { send } from "./send.js";
import { awaitUp } from "./waits.js";

/**
 * A host with half a network change stays in maintenance: in service it could do harm. So does one whose upgrade has
 * yet to begin, since the engine would keep that waiting, and reboot the host at its next maintenance.
 */
async function restore({ host, tags, progress }: HostWork): Promise<boolean> {
  await host.rereadAll();
  if (host.current && progress.unsaved) await tags.mark(host, "unsaved");
  const isParked = ["maintenance", "preparing_for_maintenance"].includes(host.current?.status ?? "");
  const reactivates = progress.deactivated && isParked && !progress.unsaved && !host.hasOpenJob;
  if (reactivates) {
    host.progress("activating it again, since this run deactivated it");
    await send({ kind: "activate" }, host);
    await awaitUp(host, true);
  }
  if (host.current && !progress.unsaved) await tags.perform({ kind: "unassign-tag", tag: MARKERS.unsaved }, host);
  if (host.current?.status === "up") await tags.perform({ kind: "unassign-tag", tag: MARKERS.activate }, host);
  return reactivates;
}

/** A run that was only stopped can go on. One that failed would fail again, unless its cause has passed. */
function outlook(cause: HostformError): string {
  if (cause instanceof RunStoppedError || cause instanceof InterruptedError) return "The next apply goes on from here.";
  const mayPass = cause instanceof EngineError && ["busy", "unavailable"].includes(cause.failure);
  return mayPass
    ? "Once the engine takes calls again, the next apply goes on from here."
    : "Mend the cause before you apply again.";
}

function describe({ host, progress }: HostWork, reactivated: boolean, cause: HostformError): string {
  const { current } = host;
  if (!current) return "It is not on the engine.";
  const status = reactivated
    ? `It was activated again, and is ${describeStatus(current)}`
    : `It is ${describeStatus(current)}`;
  const unsaved = progress.unsaved ? ", with network changes that may be unsaved and then are lost at a reboot" : "";
  const isParked = progress.deactivated && !reactivated && current.status !== "up";
  const byHand = [
    progress.unsaved && !isMarked(current, "unsaved") && `"hostform action commitnetconfig ${host.name}"`,
    isParked && !isMarked(current, "activate") && `"hostform action activate ${host.name}"`,
  ].filter(Boolean);
  const next = byHand.length > 0 ? `Apply again, then run ${byHand.join(" and ")}.` : outlook(cause);
  return `${status}${unsaved}. ${next}`;
}

export async function windDown(work: HostWork, cause: HostformError): Promise<string> {
  try {
    return describe(work, await restore(work), cause);
  } catch (error) {
    return `${describe(work, false, cause)} Tidying up failed too: ${expected(error).message}`;
  }
}
