/** After a failure: undoes what can safely be undone, and says how the host is left. */
import { HostformError } from "../model/diagnostic.js";
import { describeStatus } from "../model/host-status.js";
import { MARKERS } from "../model/marker.js";
import { isMarked } from "../plan/host/markers.js";
import type { LiveHost } from "./live-host.js";
import type { Trail } from "./perform.js";
import { send } from "./send.js";
import type { TagKeeper } from "./tag-keeper.js";
import { awaitUp } from "./waits.js";

/** A host with half a network change stays in maintenance: in service it could do harm. */
async function restore(host: LiveHost, trail: Trail, tags: TagKeeper): Promise<boolean> {
  await host.reread(["tags"]);
  const isParked = ["maintenance", "preparing_for_maintenance"].includes(host.current?.status ?? "");
  const reactivates = trail.deactivated && isParked && !trail.unsaved;
  if (reactivates) {
    host.progress("activating it again, since this run deactivated it");
    await send({ kind: "activate" }, host);
    await awaitUp(host, true);
  }
  if (host.current && !trail.unsaved) await tags.perform({ kind: "unassign-tag", tag: MARKERS.unsaved }, host);
  if (host.current?.status === "up") await tags.perform({ kind: "unassign-tag", tag: MARKERS.activate }, host);
  return reactivates;
}

function describe(host: LiveHost, trail: Trail, reactivated: boolean): string {
  const { current } = host;
  if (!current) return "It is not on the engine.";
  const status = reactivated
    ? `It was activated again, and is ${describeStatus(current)}`
    : `It is ${describeStatus(current)}`;
  const unsaved = trail.unsaved ? ", with network changes that may be unsaved and then are lost at a reboot" : "";
  const isParked = trail.deactivated && !reactivated && current.status !== "up";
  const byHand = [
    trail.unsaved && !isMarked(current, "unsaved") && `"hostform action commitnetconfig ${host.name}"`,
    isParked && !isMarked(current, "activate") && `"hostform action activate ${host.name}"`,
  ].filter(Boolean);
  const next =
    byHand.length > 0 ? `Apply again, then run ${byHand.join(" and ")}.` : "The next apply goes on from here.";
  return `${status}${unsaved}. ${next}`;
}

export async function windDown(host: LiveHost, trail: Trail, tags: TagKeeper): Promise<string> {
  try {
    return describe(host, trail, await restore(host, trail, tags));
  } catch (error) {
    if (!(error instanceof HostformError)) throw error;
    return `${describe(host, trail, false)} Tidying up failed too: ${error.message}`;
  }
}
