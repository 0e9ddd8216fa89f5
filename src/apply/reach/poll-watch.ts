import { figuresOf, isPolled, LONGEST_POLL_MS } from "../link-health/check-links.js";
import type { LiveHost } from "../live-host.js";
import { Pacing } from "../poll.js";

/** The engine renews a device's counters only when it polls the host. This tells when it has done so. */
export class PollWatch {
  readonly #host: LiveHost;
  readonly #figures: string | undefined;

  private constructor(host: LiveHost, figures: string | undefined) {
    this.#host = host;
    this.#figures = figures;
  }

  static async begin(host: LiveHost): Promise<PollWatch> {
    return new PollWatch(host, await figuresOf(host));
  }

  /** False when no poll since the beginning has shown in time. */
  async awaitPoll(): Promise<boolean> {
    if (!isPolled(this.#host) || this.#figures === undefined) return false;
    const { pollMs, timeoutMs } = this.#host.run.settings;
    const limitMs = Math.min(2 * LONGEST_POLL_MS, timeoutMs);
    const pacing = new Pacing(pollMs);
    while (((await figuresOf(this.#host)) ?? this.#figures) === this.#figures) {
      if (pacing.elapsedMs >= limitMs) return false;
      await pacing.pause(limitMs);
    }
    return true;
  }
}
