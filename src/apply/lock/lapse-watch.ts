/** Tells the lock of a dead run from that of a live one, by this process's steady clock and by the engine's. */
import { LOCK_DEFAULTS } from "../../model/defaults.js";
import type { LockTag } from "../../model/lock.js";
import type { Claim } from "./claim.js";
import { readNote } from "./note.js";

/** A holder looks this often within a lease at whether the engine's clock calls for a renewal. */
export const CLOCK_CHECKS = 6;

/** A live holder has renewed its lock by this long before the end of the lease. */
export const RENEWAL_MARGIN_MS = 5000;

export class LapseWatch {
  readonly #claim: Claim;
  readonly #seen = new Map<string, { readonly description: string; readonly since: number }>();
  #hasEngineTime: boolean | undefined;

  constructor(claim: Claim) {
    this.#claim = claim;
  }

  /** What is left of the lease by the engine's clock. Undefined without that clock, or for a note that is not ours. */
  leftOf(tag: LockTag): number | undefined {
    const note = readNote(tag);
    return note && this.#hasEngineTime ? note.renewed + note.leaseMs - this.#claim.now : undefined;
  }

  /** Those that have not lapsed. `askedAt` is when the list was asked for. */
  async live(tags: readonly LockTag[], askedAt: number): Promise<LockTag[]> {
    this.#hasEngineTime ??= await this.#claim.setClock();
    return tags.filter((tag) => this.#isLive(tag, askedAt));
  }

  #isLive(tag: LockTag, askedAt: number): boolean {
    const leaseMs = Math.min(readNote(tag)?.leaseMs ?? Infinity, LOCK_DEFAULTS.leaseMs);
    // Release 0.2.0 frees a lock whose tag must stay by giving it no time.
    if (leaseMs === 0) return false;
    const last = this.#seen.get(tag.id);
    if (last?.description !== tag.description) {
      this.#seen.set(tag.id, { description: tag.description, since: performance.now() });
      return true;
    }
    // The engine's clock may have been set forward, so even an old lock's holder gets the time to see that and renew.
    const graceMs = (1.5 * leaseMs) / CLOCK_CHECKS + 2 * this.#claim.roundTrips.ms;
    const isOld = (this.leftOf(tag) ?? Infinity) <= 0;
    return askedAt - last.since < (isOld ? Math.min(graceMs, leaseMs) : leaseMs);
  }
}
