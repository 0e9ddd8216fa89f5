import { setTimeout as sleep } from "node:timers/promises";
import { HostformError } from "../model/diagnostic.js";
import type { ApplySettings } from "./options.js";

const LONGEST_PAUSE_MS = 3000;

export const duration = (ms: number): string =>
  ms < 120_000 ? `${Number((ms / 1000).toFixed(ms < 10_000 ? 1 : 0))} s` : `${Math.round(ms / 60_000)} min`;

/** Pauses that grow, since most things are quick and the rest take minutes. */
export class Pacing {
  readonly #started = performance.now();
  #pauseMs: number;

  constructor(firstPauseMs: number) {
    this.#pauseMs = firstPauseMs;
  }

  get elapsedMs(): number {
    return performance.now() - this.#started;
  }

  /** An abort cuts the pause short, and is the caller's to notice. */
  async pause(deadlineMs: number, signal?: AbortSignal): Promise<void> {
    const ms = Math.max(0, Math.min(this.#pauseMs, deadlineMs - this.elapsedMs));
    this.#pauseMs = Math.min(this.#pauseMs * 1.5, LONGEST_PAUSE_MS);
    await sleep(ms, undefined, { signal }).catch(() => undefined);
  }
}

/** The user stopped the run during a wait. Nothing is wrong with the host. */
export class InterruptedError extends HostformError {}

export interface Wait {
  /** Completes "waiting for". */
  readonly what: string;
  /** The host is as safe without us, so an interrupted run stops waiting. */
  readonly interruptible?: boolean;
  /** The engine may be running a playbook on the host, for which it allows far longer than for anything else. */
  readonly isJob?: boolean;
}

/** `look` says what it sees instead of what is waited for, or nothing once the wait is over. */
export async function poll(
  settings: ApplySettings,
  { what, interruptible, isJob }: Wait,
  look: (waitedMs: number) => Promise<string | undefined>,
): Promise<void> {
  const pacing = new Pacing(settings.pollMs);
  const signal = interruptible ? settings.signal : undefined;
  const timeoutMs = isJob ? settings.jobTimeoutMs : settings.timeoutMs;
  for (let seen = await look(0); seen !== undefined; seen = await look(pacing.elapsedMs)) {
    if (signal?.aborted)
      throw new InterruptedError({ code: "interrupted", message: `Interrupted while waiting for ${what}; ${seen}.` });
    if (pacing.elapsedMs >= timeoutMs) {
      const message = `Gave up waiting for ${what} after ${duration(pacing.elapsedMs)}; ${seen}.`;
      throw new HostformError({ code: "timeout", message, hint: "--timeout allows longer." });
    }
    await pacing.pause(timeoutMs, signal);
  }
}
