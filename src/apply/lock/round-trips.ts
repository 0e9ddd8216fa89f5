const REMEMBERED = 5;

/** A call that takes longer met an outage, which says nothing of the next call. */
const LONGEST_MS = 10_000;

/** How long the engine takes to answer the lock's calls. Pauses and deadlines grow with that. */
export class RoundTrips {
  #recentMs: readonly number[] = [];

  /** The slowest of the last few. */
  get ms(): number {
    return Math.min(Math.max(0, ...this.#recentMs), LONGEST_MS);
  }

  async measure<T>(call: () => Promise<T>): Promise<T> {
    const started = performance.now();
    try {
      return await call();
    } finally {
      this.#recentMs = [...this.#recentMs, performance.now() - started].slice(-REMEMBERED);
    }
  }
}
