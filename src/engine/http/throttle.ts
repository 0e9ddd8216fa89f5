import pLimit, { type LimitFunction } from "p-limit";
import { Setback } from "./setback.js";

/** After this many good answers in a row, one more read may be in flight. */
const ANSWERS_TO_GROW = 25;

/** Keeps reads in flight to what the engine bears: half as many each time it says that it is busy, then slowly more. */
export class Throttle {
  readonly #most: number;
  readonly #limit: LimitFunction;
  #goodAnswers = 0;
  #quietUntil = 0;

  constructor(most: number) {
    this.#most = most;
    this.#limit = pLimit(most);
  }

  /** What is left of the time that the engine asked for with `Retry-After`. */
  get quietMs(): number {
    return Math.max(0, this.#quietUntil - performance.now());
  }

  run<T>(attempt: () => Promise<T>): Promise<T> {
    return this.#limit(async () => {
      try {
        const result = await attempt();
        this.#grow();
        return result;
      } catch (error) {
        if (error instanceof Setback && error.asksForLess) this.#shrink(error.details.retryAfterMs);
        throw error;
      }
    });
  }

  #grow(): void {
    if (++this.#goodAnswers % ANSWERS_TO_GROW === 0 && this.#limit.concurrency < this.#most) this.#limit.concurrency++;
  }

  #shrink(retryAfterMs = 0): void {
    this.#goodAnswers = 0;
    this.#limit.concurrency = Math.ceil(this.#limit.concurrency / 2);
    this.#quietUntil = Math.max(this.#quietUntil, performance.now() + retryAfterMs);
  }
}
