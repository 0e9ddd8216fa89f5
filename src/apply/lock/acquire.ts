/** Waits for the lock, and takes it. */
import { setTimeout as sleep } from "node:timers/promises";
import type { LockTag } from "../../model/lock.js";
import { problem } from "../failure.js";
import type { ApplySettings } from "../options.js";
import { duration } from "../poll.js";
import { type Claim, includesTag, type LockTags } from "./claim.js";
import { LapseWatch } from "./lapse-watch.js";
import { Lease, momentOf } from "./lease.js";
import { describeLock } from "./note.js";

/** How progress and warnings name the lock. */
export const LOCK = "lock";

/** How many more lists the first of several runs that met asks for, while the others withdraw. */
const LOOKS_WHEN_FIRST = 4;

/**
 * The pause is random, so that runs which met do not meet again. It grows from a fraction of the lease to about a
 * second. Two runs meet when they look within a few round trips of each other, so a slow engine makes it longer.
 */
export function pause({ leaseMs, roundTrips }: Claim, round: number, signal?: AbortSignal): Promise<void> {
  const growingMs = (leaseMs / 25) * Math.min(1, 2 ** round / 16) * (0.5 + Math.random());
  return sleep(growingMs + 2 * roundTrips.ms * Math.random(), undefined, { signal }).catch(() => undefined);
}

/** Undefined when another run came at the same time. `dead` are the lapsed locks, which the winner removes. */
async function tryToTake(claim: Claim, dead: readonly LockTag[]): Promise<Lease | undefined> {
  const created = momentOf(claim);
  const { tag, ...listed } = await claim.createTag(true);
  const isDead = (rival: LockTag): boolean =>
    dead.some(({ id, description }) => id === rival.id && description === rival.description);
  const contenders = ({ rivals }: LockTags): LockTag[] => rivals.filter((rival) => !isDead(rival));

  // If all withdrew, nobody would get the lock. So the one whose name comes first stays until it is alone.
  let tags: LockTags = listed;
  for (let look = 0; look < LOOKS_WHEN_FIRST && contenders(tags).length > 0; look++) {
    if (contenders(tags).some(({ name }) => name < tag.name)) break;
    await sleep(claim.leaseMs / 250);
    tags = await claim.look();
  }
  if (contenders(tags).length > 0 || !includesTag(tags.own, tag)) {
    await claim.remove(({ own }) => own, tags);
    return undefined;
  }
  await claim.evict(tags.rivals, tags);
  await claim.remove(({ own }) => own.filter(({ id }) => id !== tag.id), tags);
  return new Lease(claim, tag, created);
}

export async function acquire(claim: Claim, { signal, lockTimeoutMs, onEvent }: ApplySettings): Promise<Lease> {
  const watch = new LapseWatch(claim);
  const started = performance.now();
  let announced = "";
  for (let round = 0; ; round++) {
    if (signal.aborted) throw problem("interrupted", "Interrupted while waiting for the lock.", "Nothing was changed.");
    const askedAt = performance.now();
    const { rivals } = await claim.look();
    const [holder] = await watch.live(rivals, askedAt);
    const lease = holder ? undefined : await tryToTake(claim, rivals);
    if (lease) return lease;

    const who = holder && describeLock(holder);
    if (who && performance.now() - started >= lockTimeoutMs) {
      const hint = "Nothing was changed. --lock-timeout allows longer, and a dead run's lock lapses within 30 s.";
      throw problem(
        "lock-held",
        `The lock is held by ${who}. It was not free within ${duration(lockTimeoutMs)}.`,
        hint,
      );
    }
    if (who && who !== announced) onEvent({ type: "progress", host: LOCK, message: `waiting for ${who}` });
    announced = who ?? announced;
    await pause(claim, round, signal);
  }
}
