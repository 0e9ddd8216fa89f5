import { randomBytes } from "node:crypto";
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { RUN_DEFAULTS } from "../../model/defaults.js";
import type { ConnectOptions } from "../engine.js";
import { EngineError, type EngineFailure } from "../engine-error.js";
import { createDispatcher } from "./dispatcher.js";
import { Secrets } from "./secrets.js";
import { Setback } from "./setback.js";
import { type Answer, type HttpRequest, Transport } from "./transport.js";

const READ_ATTEMPTS = 5;
/** The pauses come to half a minute. The engine's web server shuns a back end for five seconds after each failure. */
const ATTEMPTS_WHILE_AWAY = 8;
const MAX_PAUSE_MS = 30_000;
const LOGOUT_TIMEOUT_MS = 5000;
/** A list of 4,000 hosts is about 20 MB. */
const MAX_RESPONSE_BYTES = 128 * 2 ** 20;

export type Outgoing = Omit<HttpRequest, "timeoutMs">;

/** The way to one engine, before and after login: deadlines, retries, and errors that are safe to show. */
export class Channel {
  /** Short enough, and plain enough, for every engine to keep as it is. */
  readonly correlationId: string = `hostform-${randomBytes(6).toString("hex")}`;
  readonly secrets: Secrets = new Secrets();
  readonly #options: ConnectOptions;
  readonly #transport: Transport;
  readonly #closing = new AbortController();
  #hasAnswered = false;

  constructor(origin: URL, options: ConnectOptions) {
    this.#options = options;
    this.secrets.remember(options.password);
    this.secrets.remember(options.token);
    const dispatcher = createDispatcher(origin, options, this.secrets);
    this.#transport = new Transport(origin.origin, dispatcher, options.maxResponseBytes ?? MAX_RESPONSE_BYTES);
    setMaxListeners(0, this.#closing.signal);
  }

  async exchange(request: Outgoing, timeoutMs: number = this.#deadlineOf(request)): Promise<Answer> {
    if (this.#closing.signal.aborted) throw new Setback("unauthenticated", "the connection is closed");
    const headers = { ...request.headers, "correlation-id": this.correlationId };
    const answer = await this.#transport.exchange({ ...request, headers, timeoutMs });
    this.#hasAnswered = true;
    return answer;
  }

  /** Runs something that changes nothing until it succeeds, fails for good, or has had its attempts. */
  async retrying<T>(call: string, attempt: () => Promise<T>): Promise<T> {
    for (let count = 1; ; count++) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Setback)) throw error;
        // An engine that has answered may be restarting; one that never has is probably a wrong URL.
        const transient = error.meaning.transient && (this.#hasAnswered || error.kind !== "unreachable");
        const attempts = error.isEngineAway ? ATTEMPTS_WHILE_AWAY : READ_ATTEMPTS;
        if (!transient || count >= attempts) throw this.#explain(error.meaning.read, call, error, count);
        const backoff = (this.#options.retryDelayMs ?? 250) * 2 ** (count - 1);
        await this.pause(Math.max(backoff, error.details.retryAfterMs ?? 0));
      }
    }
  }

  /** Waits, but neither longer than half a minute nor past the closing. */
  async pause(ms: number): Promise<void> {
    if (ms > 0) await sleep(Math.min(ms, MAX_PAUSE_MS), undefined, { signal: this.#closing.signal }).catch(() => {});
  }

  async once<T>(call: string, attempt: () => Promise<T>): Promise<T> {
    try {
      return await attempt();
    } catch (error) {
      throw error instanceof Setback ? this.#explain(error.meaning.write, call, error, 1) : error;
    }
  }

  /** A logout that fails is ignored: the engine ends an idle session by itself. */
  async close(logout?: Outgoing): Promise<void> {
    if (logout) await this.exchange(logout, LOGOUT_TIMEOUT_MS).catch(() => {});
    this.#closing.abort();
    await this.#transport.close().catch(() => {});
  }

  #deadlineOf({ writes }: Outgoing): number {
    return writes ? (this.#options.writeTimeoutMs ?? 600_000) : (this.#options.readTimeoutMs ?? RUN_DEFAULTS.readMs);
  }

  #explain(failure: EngineFailure, call: string, setback: Setback, attempts: number): EngineError {
    const { status, hint } = setback.details;
    const facts = [status && `HTTP ${status}`, attempts > 1 && `${attempts} attempts`].filter(Boolean).join(", ");
    const problem = `${call} failed${facts && ` (${facts})`}: ${this.secrets.mask(setback.message).replace(/\.+$/, "")}.`;
    const message = this.#hasAnswered ? `${problem} Correlation id: ${this.correlationId}.` : problem;
    return new EngineError(failure, { code: setback.meaning.code, message, hint }, status);
  }
}
