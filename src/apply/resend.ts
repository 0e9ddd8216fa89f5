/** Sends one write. A busy engine is asked again. After a lost answer or an error, the write is first looked for. */
import { EngineError } from "../engine/engine-error.js";
import type { ApplySettings } from "./options.js";
import { duration, Pacing } from "./poll.js";

const BUSY_LIMIT_MS = 5 * 60_000;
const MOST_LOST_ANSWERS = 3;

export interface Write<Answer> {
  send(): Promise<Answer>;
  /** Whether the write has taken effect despite this error. `wasLost` says that some attempt got no usable answer. */
  hasLanded(error: EngineError, wasLost: boolean): Promise<boolean>;
  /** Throws if the write must not be sent again. */
  checkBeforeResend?(): void;
  warn(message: string): void;
  /** A second attempt could do harm, so an attempt that cannot be found is a failure. */
  readonly once?: boolean;
  /** An error that comes with the wanted effect is no news. */
  readonly expectsError?: boolean;
  readonly busyLimitMs?: number;
}

/** Gives the engine's answer, or the error despite which the write took effect. */
export async function sendUntilLanded<Answer>(
  write: Write<Answer>,
  { timeoutMs, pollMs, signal }: ApplySettings,
): Promise<Answer | EngineError> {
  const busyLimitMs = Math.min(write.busyLimitMs ?? BUSY_LIMIT_MS, timeoutMs);
  const pacing = new Pacing(pollMs * 4);
  let lost = 0;
  let busy = 0;
  for (;;) {
    try {
      return await write.send();
    } catch (error) {
      if (!(error instanceof EngineError) || error.failure === "forbidden") throw error;
      const isLost = error.failure === "unknown-outcome";
      const isBusy = error.failure === "busy";
      if (isLost) lost++;
      if (isBusy && busy++ === 0) write.warn(`Busy; trying again for up to ${duration(busyLimitMs)}. ${error.message}`);
      if (isLost || isBusy) await pacing.pause(busyLimitMs, signal);

      if (await write.hasLanded(error, lost > 0)) {
        if (lost === 0 && !write.expectsError)
          write.warn(`The change was made, although the engine answered with an error. ${error.message}`);
        return error;
      }
      const waitsOn = isBusy && pacing.elapsedMs < busyLimitMs && !signal.aborted;
      const triesAgain = isLost && !write.once && lost < MOST_LOST_ANSWERS;
      if (!waitsOn && !triesAgain) throw error;
      write.checkBeforeResend?.();
      if (isLost) write.warn(`No usable answer, and no sign of the change; sending it again. ${error.message}`);
    }
  }
}
