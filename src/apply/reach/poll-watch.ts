import type { Device } from "../../model/current.js";
import { figuresOf, isPolled, LONGEST_POLL_MS } from "../link-health/check-links.js";
import type { LiveHost } from "../live-host.js";
import { Pacing } from "../poll.js";

/** An idle host's own figures may stand still, but a probe moves those of the device that sends it. */
async function figuresWith(host: LiveHost, device: Device): Promise<string> {
  const ofDevice = await host.run.engine.readStatistics(host.existing(), device);
  return [await figuresOf(host), ...ofDevice.map(({ value }) => value)].join();
}

/** The engine renews a device's counters only when it polls the host. This tells when it has done so. */
export class PollWatch {
  readonly #host: LiveHost;
  readonly #device: Device;
  readonly #figures: string;

  private constructor(host: LiveHost, device: Device, figures: string) {
    this.#host = host;
    this.#device = device;
    this.#figures = figures;
  }

  static async begin(host: LiveHost, device: Device): Promise<PollWatch> {
    return new PollWatch(host, device, await figuresWith(host, device));
  }

  async hasPolled(): Promise<boolean> {
    return (await figuresWith(this.#host, this.#device)) !== this.#figures;
  }

  /** False when no poll since the beginning has shown in time. */
  async awaitPoll(): Promise<boolean> {
    if (!isPolled(this.#host)) return false;
    const { pollMs, timeoutMs } = this.#host.run.settings;
    const limitMs = Math.min(2 * LONGEST_POLL_MS, timeoutMs);
    const pacing = new Pacing(pollMs);
    while (!(await this.hasPolled())) {
      if (pacing.elapsedMs >= limitMs) return false;
      await pacing.pause(limitMs);
    }
    return true;
  }
}
