/**
 * A lock that is held: it is renewed in the background, and checked before each write.
 *
 * The engine logs every renewal as an event, so each comes as late as it safely can. The lease cannot be longer,
 * since release 0.2.0 takes over any lock whose note has not changed for 25 seconds.
 */
import type { LockTag } from "../../model/lock.js";
import { expected, problem } from "../failure.js";
import { type Claim, includesTag } from "./claim.js";
import { CLOCK_CHECKS, RENEWAL_MARGIN_MS } from "./lapse-watch.js";

/** The share of a lease within which a write may start. The rest is for the write to reach the engine. */
const WRITING_SHARE = 0.6;

/** The share of a lease within which no rival can have judged the lock dead. */
const UNBROKEN_SHARE = 0.95;

/** The share of a lease between a renewal that failed and the next. */
const RETRY_SHARE = 0.02;

const SENDS_PER_RENEWAL = 2;
const ATTEMPTS_BEFORE_WRITE = 6;

/** A time by this process's steady clock and by the engine's. */
export interface Moment {
  readonly steady: number;
  readonly engine: number;
}

export const momentOf = (claim: Claim): Moment => ({ steady: performance.now(), engine: claim.now });

export class Lease {
  readonly #claim: Claim;
  #timer: NodeJS.Timeout | undefined;
  #tag: LockTag;
  /** When the last renewal that counts was sent. */
  #renewed: Moment;
  #isLost = false;
  #isStopped = false;
  #renewal: Promise<boolean> | undefined;
  #clockCheck: Promise<void> | undefined;
  /** The removal of the tags that this lease has had before. */
  #tidying: Promise<unknown> = Promise.resolve();

  /** `created` is when the tag's creation was sent. */
  constructor(claim: Claim, tag: LockTag, created: Moment) {
    this.#claim = claim;
    this.#tag = tag;
    this.#renewed = created;
    this.#schedule();
  }

  get #isOver(): boolean {
    return this.#isLost || this.#isStopped;
  }

  #isWithin(share: number): boolean {
    return !this.#isLost && performance.now() - this.#renewed.steady < this.#claim.leaseMs * share;
  }

  /** A slow engine gets its renewals sooner, and so does one whose clock has been set forward. */
  get #dueInMs(): number {
    const { leaseMs, roundTrips, now } = this.#claim;
    const intervalMs = Math.max(leaseMs / CLOCK_CHECKS, leaseMs - RENEWAL_MARGIN_MS - 2 * roundTrips.ms);
    return intervalMs - Math.max(performance.now() - this.#renewed.steady, now - this.#renewed.engine);
  }

  #schedule(): void {
    const { leaseMs } = this.#claim;
    const pauseMs = Math.min(leaseMs / CLOCK_CHECKS, Math.max(this.#dueInMs, leaseMs * RETRY_SHARE));
    if (!this.#isOver) this.#timer = setTimeout(() => void this.#tick(), Math.ceil(pauseMs)).unref();
  }

  async #tick(): Promise<void> {
    if (this.#dueInMs <= 0) await this.#renew();
    else if (this.#dueInMs > this.#claim.leaseMs * RETRY_SHARE) this.#clockCheck ??= this.#checkClock();
    this.#schedule();
  }

  /** It is not waited for, since a read that hangs must not hold up a renewal. */
  async #checkClock(): Promise<void> {
    await this.#claim.setClock().catch(expected);
    this.#clockCheck = undefined;
    if (this.#dueInMs <= 0) await this.#renew();
  }

  /**
   * After a gap a rival may have judged the lock dead, and be about to remove it. A new tag is one that it has not
   * judged. And since any taker removes the old tag first, nobody has held the lock while that one stands.
   */
  async #revive(): Promise<boolean> {
    const started = momentOf(this.#claim);
    const { tag, ...tags } = await this.#claim.createTag(false);
    this.#isLost ||= !includesTag(tags.own, this.#tag);
    const isAlone = !this.#isLost && tags.rivals.length === 0;
    if (isAlone) {
      this.#tag = tag;
      this.#renewed = started;
    }
    const spare = tags.own.filter(({ id }) => id !== this.#tag.id);
    const removal = this.#claim.remove(({ own }) => own.filter((one) => includesTag(spare, one)), tags);
    this.#tidying = Promise.all([this.#tidying, removal.catch(expected)]);
    return isAlone;
  }

  async #renewOnce(): Promise<boolean> {
    for (let sent = 0; sent < SENDS_PER_RENEWAL && this.#isWithin(UNBROKEN_SHARE); sent++) {
      const started = momentOf(this.#claim);
      if ((await this.#claim.renew(this.#tag)) && this.#isWithin(UNBROKEN_SHARE)) {
        this.#renewed = started;
        return true;
      }
    }
    return !this.#isOver && !this.#isWithin(WRITING_SHARE) && this.#revive();
  }

  /** One at a time. True when the engine has just shown that the lock stands. */
  async #renew(): Promise<boolean> {
    if (this.#isOver) return false;
    this.#renewal ??= this.#renewOnce()
      .catch((error: unknown) => {
        expected(error);
        return false;
      })
      .finally(() => {
        this.#renewal = undefined;
      });
    return this.#renewal;
  }

  /** Throws unless a write may start now. */
  async assertHeld(): Promise<void> {
    for (let attempt = 0; attempt < ATTEMPTS_BEFORE_WRITE && !this.#isLost; attempt++) {
      const wasRenewed = !this.#isWithin(WRITING_SHARE) && (await this.#renew());
      const tag = this.#tag;
      if (!wasRenewed) {
        const { own } = await this.#claim.look();
        if (tag !== this.#tag) continue;
        this.#isLost ||= !includesTag(own, tag);
      }
      if (this.#isWithin(WRITING_SHARE)) return;
    }
    const hint = "Another run may be at work. The next apply goes on from here.";
    throw problem("lock-lost", "This run may have lost the lock, so it sends no further write.", hint);
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    await this.#renewal;
    await this.#tidying;
  }
}
