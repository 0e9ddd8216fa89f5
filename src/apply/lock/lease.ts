/** A lock that is held: it is renewed in the background, and checked before each write. */

import type { LockTag } from "../../model/lock.js";
import { expected, problem } from "../failure.js";
import { type Claim, unlessForbidden } from "./claim.js";
import { RENEWALS } from "./lapse-watch.js";

/** The share of a lease within which a write may start. The rest is for the write to reach the engine. */
const SAFE_SHARE = 0.6;

export class Lease {
  readonly #claim: Claim;
  readonly #timer: NodeJS.Timeout;
  #tag: LockTag;
  #safeUntil: number;
  #isLost = false;
  #isReleased = false;
  #renewal: Promise<void> | undefined;

  /** `createdAt` is when the tag's creation was sent. */
  constructor(claim: Claim, tag: LockTag, createdAt: number) {
    this.#claim = claim;
    this.#tag = tag;
    this.#safeUntil = createdAt + claim.leaseMs * SAFE_SHARE;
    this.#timer = setInterval(() => void this.#renew(), claim.leaseMs / RENEWALS).unref();
  }

  get #isSafe(): boolean {
    return !this.#isLost && performance.now() < this.#safeUntil;
  }

  /**
   * After a gap a rival may have judged the lock dead, and be about to remove it. A new tag is one that it has not
   * judged. And since any taker removes the old tag first, nobody has held the lock while that one stands.
   */
  async #revive(): Promise<void> {
    const { tag, ...tags } = await this.#claim.createTag(false);
    this.#isLost ||= tags.rivals.length > 0 || !tags.own.some(({ id }) => id === this.#tag.id);
    this.#tag = tag;
    await this.#claim.remove(({ own }) => own.filter(({ id }) => this.#isLost || id !== tag.id), tags);
  }

  async #renewOnce(): Promise<void> {
    const started = performance.now();
    if (this.#isSafe) {
      const description = this.#claim.description();
      const error = await this.#claim.engine.renewLock(this.#tag, description).catch(unlessForbidden);
      if (error || !this.#isSafe) return;
    } else await this.#revive();
    this.#safeUntil = started + this.#claim.leaseMs * SAFE_SHARE;
  }

  /** One at a time. A failure shows as a lease that runs out. */
  #renew(): Promise<void> {
    if (this.#isLost || this.#isReleased) return Promise.resolve();
    this.#renewal ??= this.#renewOnce()
      .catch((error: unknown) => void expected(error))
      .finally(() => {
        this.#renewal = undefined;
      });
    return this.#renewal;
  }

  /** Throws unless a write may start now. */
  async assertHeld(): Promise<void> {
    for (let attempt = 0; attempt < RENEWALS && !this.#isLost; attempt++) {
      if (!this.#isSafe) await this.#renew();
      const tag = this.#tag;
      const { own } = await this.#claim.look();
      if (tag !== this.#tag) continue;
      this.#isLost ||= !own.some(({ id }) => id === tag.id);
      if (this.#isSafe) return;
    }
    const hint = "Another run may be at work. The next apply goes on from here.";
    throw problem("lock-lost", "This run may have lost the lock, so it sends no further write.", hint);
  }

  async stop(): Promise<void> {
    this.#isReleased = true;
    clearInterval(this.#timer);
    await this.#renewal;
  }
}
