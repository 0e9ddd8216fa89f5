/** Sends the writes on definitions. */

import type { DefinedFleet } from "../../model/definitions/current.js";
import { type DefinitionOperation, isOn, type Of } from "../../model/definitions/operation.js";
import { BARE_HOSTS, readDefinedFleet, withGranted } from "../../operations/defined-fleet.js";
import { definitionsAfter, hasTakenEffect } from "../../plan/index.js";
import { sendUntilLanded } from "../resend.js";
import { type RunBasis, warn } from "../run.js";
import { StorageSender } from "./storage-sender.js";

export class DefinitionSender {
  readonly #basis: RunBasis;
  readonly #storage: StorageSender;
  /** As last read, with what has been sent since. It is read again only when a call needs the id of something new. */
  #fleet: DefinedFleet;
  readonly #grants: Of<"grant-on-cluster">[] = [];

  constructor(basis: RunBasis, fleet: DefinedFleet) {
    this.#basis = basis;
    this.#storage = new StorageSender(basis, () => this.reread());
    this.#fleet = fleet;
  }

  async reread(): Promise<DefinedFleet> {
    const fleet = await readDefinedFleet(this.#basis.engine, BARE_HOSTS, [
      ...Object.keys(this.#fleet.definitions.engineWide),
      ...(this.#storage.isInUse ? ["storageDomain"] : []),
    ]);
    this.#fleet = await withGranted(this.#basis.engine, fleet, this.#grants);
    return this.#fleet;
  }

  /** `subject` names the definition in warnings. */
  async send(operation: DefinitionOperation, subject: string): Promise<void> {
    if (isOn(operation, "storageDomain")) return this.#storage.send(operation, subject);
    const { engine, settings } = this.#basis;
    if (operation.kind === "grant-on-cluster") this.#grants.push(operation);
    if (engine.describeDefinition(operation, this.#fleet).unknown.length > 0) await this.reread();
    const write = {
      send: async () => {
        await engine.sendDefinition(operation, this.#fleet);
        this.#fleet = definitionsAfter(this.#fleet, operation);
      },
      hasLanded: async () => hasTakenEffect(await this.reread(), operation),
      warn: (message: string) => warn(this.#basis, subject, message),
    };
    await sendUntilLanded(write, settings);
  }
}
