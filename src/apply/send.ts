/** Sends one write. A busy engine is asked again; a write whose answer was lost is first looked for. */
import type { Reply } from "../engine/engine.js";
import { EngineError } from "../engine/engine-error.js";
import { endsInstallation } from "../inspect/installations.js";
import { named } from "../model/compare.js";
import { isTransitional } from "../model/host-status.js";
import { type AnyOperation, aspectsChangedBy, shows } from "./effects.js";
import { eventsSince } from "./events.js";
import type { LiveHost } from "./live-host.js";
import { duration, Pacing } from "./poll.js";
import { awaitSettled } from "./waits.js";

const BUSY_LIMIT_MS = 5 * 60_000;
const MOST_LOST_ANSWERS = 3;

export interface Sending {
  /** A second attempt could do harm, so an attempt that cannot be found is a failure. */
  readonly once?: boolean;
  /** The newest event before the call. */
  readonly afterEvent?: number;
}

async function isDone(operation: AnyOperation, host: LiveHost, { afterEvent }: Sending): Promise<boolean> {
  if (operation.kind === "create-tag") return named(await host.run.engine.readTags(), operation.tag) !== undefined;
  const aspects = aspectsChangedBy(operation, host);
  await host.reread(aspects);
  // A host that lost contact over a network change shows its true layout only once it is back.
  if (aspects.includes("networks") && isTransitional(host.current?.status ?? "")) {
    await awaitSettled(host);
    await host.reread(aspects);
  }
  if (shows(operation, host)) return true;
  return operation.kind === "install" && (await eventsSince(host, afterEvent)).some(endsInstallation);
}

/** Refused because the host is already as wanted, these have not failed. */
const MOOT = ["activate", "deactivate", "remove-host", "unassign-tag", "create-tag"];

/** The engine may refuse a deactivation and leave the host preparing for it all the same. */
const isMoot = ({ kind }: AnyOperation, { current }: LiveHost): boolean =>
  MOOT.includes(kind) && current?.status !== "preparing_for_maintenance";

export async function send(operation: AnyOperation, host: LiveHost, sending: Sending = {}): Promise<Reply> {
  const { engine, settings } = host.run;
  const busyLimitMs = Math.min(BUSY_LIMIT_MS, settings.timeoutMs);
  const pacing = new Pacing(settings.pollMs * 4);
  const { layout } = host;
  // A password that is sent again changes nothing that can be read.
  const leavesTrace = !shows(operation, host);
  let [lost, busy] = [0, 0];
  for (;;) {
    let error: EngineError;
    try {
      return await engine.send(operation, host.context, settings.secrets);
    } catch (thrown) {
      if (!(thrown instanceof EngineError) || thrown.failure === "forbidden") throw thrown;
      error = thrown;
    }
    const [isLost, isBusy] = [error.failure === "unknown-outcome", error.failure === "busy"];
    if (isLost) lost++;
    if (isBusy && busy++ === 0) host.warn(`Busy; trying again for up to ${duration(busyLimitMs)}. ${error.message}`);
    if (isLost || isBusy) await pacing.pause(busyLimitMs, settings.signal);
    else if (lost === 0 && !MOOT.includes(operation.kind)) throw error;

    // Unless an answer was lost, a host of this name is somebody else's.
    const done = (lost > 0 || operation.kind !== "add-host") && (await isDone(operation, host, sending));
    if (done && (lost > 0 ? leavesTrace : isMoot(operation, host))) return {};
    const waitsOn = isBusy && pacing.elapsedMs < busyLimitMs && !settings.signal.aborted;
    const triesAgain = isLost && !sending.once && lost < MOST_LOST_ANSWERS;
    if (!waitsOn && !triesAgain) throw error;
    // Whoever kept the host busy may have changed its networks.
    host.checkUndisturbed(layout);
    if (isLost) host.warn(`No usable answer, and no sign of the change; sending it again. ${error.message}`);
  }
}
