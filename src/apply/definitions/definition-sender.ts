/** Sends the writes on definitions. After a lost answer or an error, a write is first looked for. */
import { EngineError } from "../../engine/engine-error.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import { BARE_HOSTS, readDefinedFleet } from "../../operations/defined-fleet.js";
import { hasTakenEffect } from "../../plan/definitions/effects.js";
import { definitionsAfter } from "../../plan/definitions/project.js";
import { duration, Pacing } from "../poll.js";
import { type RunBasis, warn } from "../run.js";
import { BUSY_LIMIT_MS, MOST_LOST_ANSWERS } from "../send.js";

export class DefinitionSender {
  readonly #basis: RunBasis;
  /** As last read, with what has been sent since. It is read again only when a call needs the id of something new. */
  #fleet: DefinedFleet;

  constructor(basis: RunBasis, fleet: DefinedFleet) {
    this.#basis = basis;
    this.#fleet = fleet;
  }

  async reread(): Promise<DefinedFleet> {
    this.#fleet = await readDefinedFleet(this.#basis.engine, BARE_HOSTS);
    return this.#fleet;
  }

  /** `subject` names the definition in warnings. */
  async send(operation: DefinitionOperation, subject: string): Promise<void> {
    const { engine, settings } = this.#basis;
    if (engine.describeDefinition(operation, this.#fleet).unknown.length > 0) await this.reread();
    const busyLimitMs = Math.min(BUSY_LIMIT_MS, settings.timeoutMs);
    const pacing = new Pacing(settings.pollMs * 4);
    let [lost, busy] = [0, 0];
    for (;;) {
      const error = await engine.sendDefinition(operation, this.#fleet).catch((thrown: unknown) => {
        if (!(thrown instanceof EngineError) || thrown.failure === "forbidden") throw thrown;
        return thrown;
      });
      if (!error) {
        this.#fleet = definitionsAfter(this.#fleet, operation);
        return;
      }
      const [isLost, isBusy] = [error.failure === "unknown-outcome", error.failure === "busy"];
      if (isLost) lost++;
      if (isBusy && busy++ === 0)
        warn(this.#basis, subject, `Busy; trying again for up to ${duration(busyLimitMs)}. ${error.message}`);
      if (isLost || isBusy) await pacing.pause(busyLimitMs, settings.signal);

      if (hasTakenEffect(await this.reread(), operation)) {
        if (lost === 0)
          warn(
            this.#basis,
            subject,
            `The change was made, although the engine answered with an error. ${error.message}`,
          );
        return;
      }
      const waitsOn = isBusy && pacing.elapsedMs < busyLimitMs && !settings.signal.aborted;
      if (!waitsOn && !(isLost && lost < MOST_LOST_ANSWERS)) throw error;
      if (isLost)
        warn(this.#basis, subject, `No usable answer, and no sign of the change; sending it again. ${error.message}`);
    }
  }
}
