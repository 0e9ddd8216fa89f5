/** Tells the lock of a dead run from that of a live one, by this process's steady clock and by the engine's. */
import { LOCK_DEFAULTS } from "../../model/defaults.js";
import type { LockTag } from "../../model/lock.js";
import { readNote } from "./note.js";

/** A holder renews this often within a lease. */
export const RENEWALS = 6;

export class LapseWatch {
  /** Some lock has been renewed, so a run is alive. */
  sawRenewal = false;
  readonly #seen = new Map<string, { readonly description: string; readonly since: number }>();

  /** `askedAt` is when the list was asked for, and `engineTime` the engine's clock, if it shows one. */
  live(tags: readonly LockTag[], askedAt: number, engineTime: number | undefined): LockTag[] {
    return tags.filter((tag) => {
      const note = readNote(tag);
      if (note?.leaseMs === 0) return false;
      const last = this.#seen.get(tag.id);
      if (last?.description !== tag.description) {
        this.sawRenewal ||= last !== undefined;
        this.#seen.set(tag.id, { description: tag.description, since: performance.now() });
        return true;
      }
      const leaseMs = Math.min(note?.leaseMs ?? Infinity, LOCK_DEFAULTS.leaseMs);
      const isOld = note !== undefined && engineTime !== undefined && engineTime - note.renewed >= leaseMs;
      // The engine's clock may have been set forward, so even an old lock gets the time for one renewal.
      return askedAt - last.since < (isOld ? (1.5 * leaseMs) / RENEWALS : leaseMs);
    });
  }
}
