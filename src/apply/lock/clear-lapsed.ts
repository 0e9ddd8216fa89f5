/** An apply with nothing to do takes no lock, but removes the tags that dead runs have left. */
import type { LockTag } from "../../model/lock.js";
import { orElse } from "../events.js";
import type { RunBasis } from "../run.js";
import { pause } from "./acquire.js";
import { Claim } from "./claim.js";
import { LapseWatch, RENEWAL_MARGIN_MS } from "./lapse-watch.js";
import { readNote } from "./note.js";

async function clear({ engine, settings }: RunBasis): Promise<void> {
  const claim = new Claim(engine, settings.lockLeaseMs, { scope: "engine", work: "" });
  const watch = new LapseWatch(claim);
  // Only a lock that would soon be renewed is watched, so that a long run on another cluster does not hold this one up.
  const isDue = (tag: LockTag): boolean => readNote(tag)?.version === 1 || (watch.leftOf(tag) ?? 0) < RENEWAL_MARGIN_MS;
  const started = performance.now();
  let first: readonly LockTag[] | undefined;
  for (let round = 0; !settings.signal.aborted; round++) {
    const askedAt = performance.now();
    const tags = await claim.look();
    first ??= tags.rivals;
    const unrenewed = tags.rivals.filter((tag) => first?.some(({ description }) => description === tag.description));
    if (unrenewed.length === 0) return;
    const live = await watch.live(unrenewed, askedAt);
    const lapsed = unrenewed.filter((tag) => !live.includes(tag));
    await claim.evict(lapsed, tags);
    if (!live.some(isDue) || performance.now() - started >= settings.lockTimeoutMs) return;
    await pause(claim, round, settings.signal);
  }
}

/** A tag that stays does no harm, so a failure is none of the run's. */
export async function clearLapsedLocks(basis: RunBasis): Promise<void> {
  if (basis.settings.lock) await clear(basis).catch(orElse(undefined));
}
