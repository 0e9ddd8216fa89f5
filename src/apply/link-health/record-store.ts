/** Writes the record of an owed check onto its host, and takes it off again. */
import pLimit from "p-limit";
import type { Engine, Reply } from "../../engine/engine.js";
import { EngineError } from "../../engine/engine-error.js";
import { type CheckTagCall, checkTagOf, type DescribedTag, isCheckTag } from "../../model/check-record.js";
import { named } from "../../model/compare.js";
import type { Named } from "../../model/current.js";
import type { ApplySettings } from "../options.js";
import { sendUntilLanded, type Write } from "../resend.js";

export class RecordStore {
  readonly #engine: Engine;
  readonly #settings: ApplySettings;
  /** By name, as they were last seen or written. */
  readonly #tags = new Map<string, DescribedTag>();
  /** Older engines keep their tags in a table that they do not lock. */
  readonly #inTurn = pLimit(1);

  constructor(engine: Engine, settings: ApplySettings) {
    this.#engine = engine;
    this.#settings = settings;
  }

  /** Also gives a lock of release 0.2.0 that holds checks. */
  async read(): Promise<DescribedTag[]> {
    const tags = await this.#engine.readCheckTags();
    this.#tags.clear();
    for (const tag of tags) if (isCheckTag(tag.name)) this.#tags.set(tag.name, tag);
    return tags;
  }

  write(host: Named, description: string): Promise<void> {
    const name = checkTagOf(host);
    return this.#inTurn(async () => {
      const old = this.#tags.get(name);
      const call: CheckTagCall = old
        ? { kind: "rewrite", tag: old, description }
        : { kind: "create", name, description };
      const reply = await this.#send(call, async () => named(await this.read(), name)?.description === description);
      const id = reply.id ?? this.#tags.get(name)?.id;
      if (id === undefined) await this.read();
      else this.#tags.set(name, { id, name, description });
      // The engine takes an assignment twice. The record is found by its name, so it serves even if this is refused.
      await this.#send({ kind: "assign", name, host }, async ({ failure }) => failure === "refused");
    });
  }

  remove(name: string): Promise<void> {
    return this.#inTurn(async () => {
      const tag = this.#tags.get(name);
      if (tag) await this.#send({ kind: "delete", tag }, async () => !named(await this.read(), name));
      this.#tags.delete(name);
    });
  }

  async #send(call: CheckTagCall, hasLanded: Write<Reply>["hasLanded"]): Promise<Reply> {
    const write: Write<Reply> = { send: () => this.#engine.sendCheckTag(call), hasLanded, warn: () => undefined };
    const answer = await sendUntilLanded(write, this.#settings);
    return answer instanceof EngineError ? {} : answer;
  }
}
