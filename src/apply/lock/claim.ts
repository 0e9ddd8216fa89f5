/**
 * One run's lock tags. An engine lets several clients create one name at once, so each try gets a name of its own,
 * and only the list of tags afterwards says whether it is alone.
 */
import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import type { Engine } from "../../engine/engine.js";
import { EngineError } from "../../engine/engine-error.js";
import { LOCK_PREFIX, type LockTag, overlaps } from "../../model/lock.js";
import { carryOverNotes } from "../link-health/carry-over.js";
import { encodeNote, type LockRequest, scopeOfTag, storable } from "./note.js";
import { RoundTrips } from "./round-trips.js";

const ATTEMPTS = 3;
const QUERY_FAILED = 400;
const SHORTEST_DEADLINE_MS = 1500;

export interface LockTags {
  readonly own: readonly LockTag[];
  /** The other locks that overlap this one. */
  readonly rivals: readonly LockTag[];
}

export const includesTag = (tags: readonly LockTag[], tag: LockTag): boolean => tags.some(({ id }) => id === tag.id);

/** Whatever the answer says, the next list shows what has happened. */
function unlessForbidden(error: unknown): EngineError {
  if (error instanceof EngineError && error.failure !== "forbidden") return error;
  throw error;
}

export class Claim {
  readonly engine: Engine;
  readonly leaseMs: number;
  readonly request: LockRequest;
  readonly roundTrips = new RoundTrips();
  readonly #prefix = `${LOCK_PREFIX}-${randomBytes(6).toString("hex")}-`;
  #tries = 0;
  /** From this process's steady clock to the engine's. */
  #offsetMs = performance.timeOrigin;
  #since = 0;

  constructor(engine: Engine, leaseMs: number, request: LockRequest) {
    this.engine = engine;
    this.leaseMs = leaseMs;
    this.request = storable(request);
  }

  /** False when the engine does not show its time. */
  async setClock(): Promise<boolean> {
    const time = await this.engine.readTime();
    if (time !== undefined) this.#offsetMs = time - performance.now();
    return time !== undefined;
  }

  get now(): number {
    return Math.round(this.#offsetMs + performance.now());
  }

  #description(): string {
    const holder = `${hostname().replace(/[^\w.-]/g, "_")} (pid ${process.pid}, run ${this.engine.correlationId})`;
    return encodeNote({ holder, ...this.request, since: this.#since, renewed: this.now, leaseMs: this.leaseMs });
  }

  /** Older engines list their tags from a table that they do not lock, which fails while another client adds one. */
  async #list(): Promise<readonly LockTag[]> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.roundTrips.measure(() => this.engine.readLocks());
      } catch (error) {
        if (unlessForbidden(error).status !== QUERY_FAILED || attempt === ATTEMPTS) throw error;
      }
    }
  }

  async look(): Promise<LockTags> {
    const tags = await this.#list();
    const isOwn = ({ name }: LockTag): boolean => name.startsWith(this.#prefix);
    const rivals = tags.filter((tag) => !isOwn(tag) && overlaps(scopeOfTag(tag), this.request.scope));
    return { own: tags.filter(isOwn), rivals };
  }

  /** Adds a tag of ours, and lists the tags after it. */
  async createTag(isFirst: boolean): Promise<LockTags & { readonly tag: LockTag }> {
    if (isFirst) this.#since = this.now;
    for (let attempt = 1; ; attempt++) {
      const name = `${this.#prefix}${++this.#tries}`;
      const create = (): Promise<void> => this.engine.createLock(name, this.#description());
      const error = await this.roundTrips.measure(create).catch(unlessForbidden);
      const tags = await this.look();
      const tag = tags.own.find((one) => one.name === name);
      if (tag) return { ...tags, tag };
      if (attempt === ATTEMPTS)
        throw (
          error ??
          new EngineError("not-found", { code: "lock-failed", message: "The engine does not list the lock's tag." })
        );
    }
  }

  /** False unless the engine confirms it soon enough to leave time for another try. */
  async renew(tag: LockTag): Promise<boolean> {
    const deadlineMs = Math.round(Math.max(SHORTEST_DEADLINE_MS, 3 * this.roundTrips.ms));
    const renew = (): Promise<void> => this.engine.renewLock(tag, this.#description(), deadlineMs);
    return (await this.roundTrips.measure(renew).catch(unlessForbidden)) === undefined;
  }

  /** Removes the tags that `choose` picks, and sees that they are gone. */
  async remove(choose: (tags: LockTags) => readonly LockTag[], known?: LockTags): Promise<void> {
    let tags = choose(known ?? (await this.look()));
    for (let attempt = 1; tags.length > 0; attempt++) {
      const errors = await Promise.all(tags.map((tag) => this.engine.removeLock(tag).catch(unlessForbidden)));
      const error = errors.find(Boolean);
      tags = error ? choose(await this.look()) : [];
      if (tags.length > 0 && attempt === ATTEMPTS) throw error;
    }
  }

  /** Removes other runs' tags, once the checks that release 0.2.0 kept in them are safe on their hosts. */
  async evict(tags: readonly LockTag[], known: LockTags): Promise<void> {
    await carryOverNotes(this.engine, tags);
    await this.remove(({ rivals }) => rivals.filter((rival) => includesTag(tags, rival)), known);
  }

  withdraw(): Promise<void> {
    return this.#tries > 0 ? this.remove(({ own }) => own) : Promise.resolve();
  }
}
