/** A write on a host, and how to tell after an error whether it took effect. */
import type { Reply } from "../engine/engine.js";
import { EngineError } from "../engine/engine-error.js";
import { named } from "../model/compare.js";
import { movesByRefusal } from "../model/fence-agent.js";
import { isTransitional } from "../model/host-status.js";
import { isAboutJob } from "../operations/event-codes.js";
import { type AnyOperation, aspectsChangedBy, hasTakenEffect } from "./effects.js";
import { eventsSince } from "./events.js";
import type { LiveHost } from "./live-host.js";
import { sendUntilLanded, type Write } from "./resend.js";
import { awaitSettled } from "./waits.js";

const CONFLICT = 409;

interface Sending extends Pick<Write<Reply>, "once"> {
  /** The newest event before the call. */
  readonly afterEvent?: number;
  readonly beforeEach?: () => Promise<void>;
  /** Called after a failure that the engine's record shows no trace of, before the host is judged. */
  readonly lookCloser?: (failure: EngineError) => Promise<void>;
}

interface Sent extends Reply {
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
  const isJob =
    kind === "install" || kind === "upgrade" || kind === "enroll-certificate" || kind === "check-for-updates";
  return isJob && events.some((event) => isAboutJob(kind, event));
}

/** These operations have not failed when they are refused because the host is already as wanted. */
const MOOT = ["activate", "deactivate", "remove-host", "unassign-tag", "create-tag"];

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
  const { kind } = operation;
  const { layout } = host;
  // A password that is sent again changes nothing that can be read.
  const leavesTrace = !hasTakenEffect(operation, host);
  const write: Write<Reply> = {
    send: async () => {
      await sending.beforeEach?.();
      return engine.send(operation, host.context, settings.secrets);
    },
    hasLanded: async (error, wasLost) => {
      if (!(wasLost || mayHaveActed(operation, error)) || !(await isDone(operation, host, error, sending)))
        return false;
      if (wasLost) return leavesTrace;
      // The engine may refuse a deactivation and leave the host preparing for it all the same.
      if (MOOT.includes(kind)) return host.current?.status !== "preparing_for_maintenance";
      return leavesTrace && error.failure !== "busy";
    },
    // Whoever kept the host busy may have changed its networks.
    checkBeforeResend: () => host.checkUndisturbed(layout),
    warn: (message) => host.warn(message),
    once: sending.once,
    expectsError: MOOT.includes(kind) || (kind === "move-host" && movesByRefusal(host.current, host.cluster)),
    // Healing, which holds a deactivation back, can take long.
    busyLimitMs: kind === "deactivate" ? Infinity : undefined,
  };
  const answer = await sendUntilLanded(write, settings);
  return answer instanceof EngineError ? { despite: answer } : answer;
}
