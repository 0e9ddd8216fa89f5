/** Sends one write. A busy engine is asked again. After a lost answer or an error, the write is first looked for. */
import type { Reply } from "../engine/engine.js";
import { EngineError } from "../engine/engine-error.js";
import { named } from "../model/compare.js";
import { movesByRefusal } from "../model/fence-agent.js";
import { isTransitional } from "../model/host-status.js";
import { endsInstallation, isAboutJob } from "../operations/event-codes.js";
import { type AnyOperation, aspectsChangedBy, hasTakenEffect } from "./effects.js";
import { eventsSince } from "./events.js";
import type { LiveHost } from "./live-host.js";
import { duration, Pacing } from "./poll.js";
import { awaitSettled } from "./waits.js";

export const BUSY_LIMIT_MS = 5 * 60_000;
export const MOST_LOST_ANSWERS = 3;
const CONFLICT = 409;

export interface Sending {
  /** A second attempt could do harm, so an attempt that cannot be found is a failure. */
  readonly once?: boolean;
  /** The newest event before the call. */
  readonly afterEvent?: number;
  /** Called after a failure that the engine's record shows no trace of, before the host is judged. */
  readonly lookCloser?: (failure: EngineError) => Promise<void>;
}

export interface Sent extends Reply {
  /** The write took effect, although this was its answer. */
  readonly despite?: EngineError;
}

async function isDone(
  operation: AnyOperation,
  host: LiveHost,
  failure: EngineError,
  sending: Sending,
): Promise<boolean> {
  if (operation.kind === "create-tag") return named(await host.run.engine.readTags(), operation.tag) !== undefined;
  const aspects = aspectsChangedBy(operation, host);
  await host.reread(aspects);
  // A host that lost contact over a network change shows its true layout only once it is back.
  if (aspects.includes("networks") && isTransitional(host.current?.status ?? "")) {
    await awaitSettled(host);
    await host.reread(aspects);
  }
  if (!hasTakenEffect(operation, host) && failure.failure !== "busy") await sending.lookCloser?.(failure);
  if (hasTakenEffect(operation, host)) return true;
  const { kind } = operation;
  const events = await eventsSince(host, sending.afterEvent);
  const isUpkeep = kind === "upgrade" || kind === "enroll-certificate" || kind === "check-for-updates";
  return events.some((event) => (isUpkeep ? isAboutJob(kind, event) : kind === "install" && endsInstallation(event)));
}

/** Refused because the host is already as wanted, these have not failed. */
const MOOT = ["activate", "deactivate", "remove-host", "unassign-tag", "create-tag"];

/** The engine may refuse a deactivation and leave the host preparing for it all the same. */
const isMoot = ({ kind }: AnyOperation, { current }: LiveHost): boolean =>
  MOOT.includes(kind) && current?.status !== "preparing_for_maintenance";

/** A command can fail after its work is done. A host that was in the way of an addition is somebody else's. */
function mayHaveActed({ kind }: AnyOperation, { failure, status }: EngineError): boolean {
  if (failure === "unknown-outcome" || MOOT.includes(kind)) return true;
  const wasAnswered = status !== undefined && failure !== "unavailable";
  return kind === "add-host"
    ? failure === "refused" && wasAnswered && status !== CONFLICT
    : wasAnswered || failure === "busy";
}

export async function send(operation: AnyOperation, host: LiveHost, sending: Sending = {}): Promise<Sent> {
  const { engine, settings } = host.run;
  // The engine renews the heal figures that hold a deactivation back only every ten minutes.
  const busyLimitMs =
    operation.kind === "deactivate" ? settings.timeoutMs : Math.min(BUSY_LIMIT_MS, settings.timeoutMs);
  const pacing = new Pacing(settings.pollMs * 4);
  const { layout } = host;
  // A password that is sent again changes nothing that can be read.
  const leavesTrace = !hasTakenEffect(operation, host);
  const expectsRefusal = operation.kind === "move-host" && movesByRefusal(host.current, host.cluster);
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

    if ((lost > 0 || mayHaveActed(operation, error)) && (await isDone(operation, host, error, sending))) {
      if (lost > 0 ? leavesTrace : isMoot(operation, host)) return { despite: error };
      if (leavesTrace && !isBusy && !MOOT.includes(operation.kind)) {
        if (!expectsRefusal)
          host.warn(`The change was made, although the engine answered with an error. ${error.message}`);
        return { despite: error };
      }
    }
    const waitsOn = isBusy && pacing.elapsedMs < busyLimitMs && !settings.signal.aborted;
    const triesAgain = isLost && !sending.once && lost < MOST_LOST_ANSWERS;
    if (!waitsOn && !triesAgain) throw error;
    // Whoever kept the host busy may have changed its networks.
    host.checkUndisturbed(layout);
    if (isLost) host.warn(`No usable answer, and no sign of the change; sending it again. ${error.message}`);
  }
}
