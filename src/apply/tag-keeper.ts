import { EngineError } from "../engine/engine-error.js";
import { named } from "../model/compare.js";
import type { Named } from "../model/current.js";
import { isMarker, MARKERS } from "../model/marker.js";
import type { Operation } from "../model/operation.js";
import type { Plan } from "../model/plan.js";
import { isMarked } from "../plan/index.js";
import { hasTakenEffect } from "./effects.js";
import type { LiveHost } from "./live-host.js";
import { send } from "./send.js";

type TagOperation = Extract<Operation, { tag: string }>;

/** Tags are shared among hosts: the plan creates each once, and whichever host gets there first sends that step. */
export class TagKeeper {
  /** This user may not tag, so the run goes on without markers. */
  markersDenied = false;
  /** Every tag that exists by the time that it is assigned. */
  readonly known: readonly Named[];
  readonly #missing: Set<string>;
  readonly #creations = new Map<string, Promise<unknown>>();

  constructor(plan: Plan, existing: readonly Named[] = []) {
    const operations = plan.hosts.flatMap(({ steps }) => steps.map(({ operation }) => operation));
    const created = operations.flatMap((operation) => (operation.kind === "create-tag" ? [operation.tag] : []));
    this.#missing = new Set(created.filter((tag) => !existing.some(({ name }) => name === tag)));
    this.known = [...existing, ...[...this.#missing].map((name) => ({ id: "", name }))];
  }

  #create(tag: string, host: LiveHost): Promise<unknown> | undefined {
    if (this.#missing.has(tag) && !this.#creations.has(tag))
      this.#creations.set(tag, send({ kind: "create-tag", tag }, host));
    return this.#creations.get(tag);
  }

  async #send(operation: TagOperation, host: LiveHost): Promise<boolean> {
    if (operation.kind !== "unassign-tag") await this.#create(operation.tag, host);
    if (operation.kind === "create-tag") return this.#missing.has(operation.tag);
    if (hasTakenEffect(operation, host)) return false;
    await send(operation, host);
    return true;
  }

  /** For a marker that the plan has no step for, such as after a call that was to save by itself and may not have. */
  async mark(host: LiveHost, marker: keyof typeof MARKERS): Promise<void> {
    const tag = MARKERS[marker];
    if (isMarked(host.current, marker)) return;
    if (!this.#creations.has(tag) && !named(await host.run.engine.readTags(), tag)) this.#missing.add(tag);
    await this.perform({ kind: "assign-tag", tag }, host);
  }

  /** False when there was nothing to send. */
  async perform(operation: TagOperation, host: LiveHost): Promise<boolean> {
    const wasSent = await (isMarker(operation.tag) ? this.#sendMarker(operation, host) : this.#send(operation, host));
    if (wasSent && operation.kind !== "create-tag") await host.reread(["tags"]);
    return wasSent;
  }

  async #sendMarker(operation: TagOperation, host: LiveHost): Promise<boolean> {
    if (this.markersDenied && operation.kind !== "unassign-tag") return false;
    try {
      return await this.#send(operation, host);
    } catch (error) {
      this.goOnWithout(error, host);
      return false;
    }
  }

  /** Throws the error on, unless it says that this user cannot tag. */
  goOnWithout(error: unknown, host: LiveHost): void {
    if (!(error instanceof EngineError && ["forbidden", "refused", "not-found"].includes(error.failure))) throw error;
    if (!this.markersDenied) {
      host.warn(`Going on without marker tags, so a later run cannot finish this one if it dies. ${error.message}`);
    }
    this.markersDenied = true;
  }
}
