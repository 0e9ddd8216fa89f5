/** Waits for the lock, and takes it. */
import { setTimeout as sleep } from "node:timers/promises";
import type { LockTag } from "../../model/lock.js";
import { problem } from "../failure.js";
import { carryOverNotes } from "../link-health/carry-over.js";
import type { ApplySettings } from "../options.js";
import { duration } from "../poll.js";
import type { Claim, LockTags } from "./claim.js";
import { LapseWatch } from "./lapse-watch.js";
import { Lease } from "./lease.js";
import { describeHolder } from "./note.js";

/** How progress and warnings name the lock. */
export const LOCK = "lock";

/** Random, so that runs which met do not meet again. It grows from a fraction of the lease to about a second. */
const pauseMs = (leaseMs: number, round: number): number =>
  (leaseMs / 25) * Math.min(1, 2 ** round / 16) * (0.5 + Math.random());

/** Undefined when another run came at the same time. `dead` are the lapsed locks, which the winner removes. */
async function tryToTake(claim: Claim, dead: readonly LockTag[]): Promise<Lease | undefined> {
  const createdAt = performance.now();
  const { tag, ...tags } = await claim.createTag(true);
  const isDead = (rival: LockTag): boolean =>
    dead.some(({ id, description }) => id === rival.id && description === rival.description);
  if (!tags.rivals.every(isDead)) {
    await claim.remove(({ own }) => own, tags);
    return undefined;
  }
  const leftovers = ({ own, rivals }: LockTags): LockTag[] => [
    ...own.filter(({ id }) => id !== tag.id),
    ...rivals.filter(isDead),
  ];
  await carryOverNotes(claim.engine, dead);
  await claim.remove(leftovers, tags);
  return new Lease(claim, tag, createdAt);
}

/** With `onlyFromDead` the lock is taken only to clear up after a dead run, and otherwise the result is undefined. */
export async function acquire(
  claim: Claim,
  settings: ApplySettings,
  onlyFromDead: boolean,
): Promise<Lease | undefined> {
  const { signal, lockTimeoutMs, onEvent } = settings;
  const watch = new LapseWatch();
  const started = performance.now();
  let hasEngineTime: boolean | undefined;
  let announced = "";
  for (let round = 0; ; round++) {
    if (signal.aborted) throw problem("interrupted", "Interrupted while waiting for the lock.", "Nothing was changed.");
    const askedAt = performance.now();
    const { rivals } = await claim.look();
    if (onlyFromDead && rivals.length === 0) return undefined;
    hasEngineTime ??= await claim.setClock();
    const [holder] = watch.live(rivals, askedAt, hasEngineTime ? claim.now : undefined);
    const isOverdue = holder !== undefined && performance.now() - started >= lockTimeoutMs;
    if (onlyFromDead && (watch.sawRenewal || isOverdue)) return undefined;

    const lease = holder ? undefined : await tryToTake(claim, rivals);
    if (lease) return lease;
    const who = holder && describeHolder(holder);
    if (isOverdue) {
      const hint = "Nothing was changed. --lock-timeout allows longer, and a dead run's lock lapses within 30 s.";
      throw problem(
        "lock-held",
        `The lock is held by ${who}, and was not free within ${duration(lockTimeoutMs)}.`,
        hint,
      );
    }
    if (who && who !== announced) onEvent({ type: "progress", host: LOCK, message: `waiting for ${who}` });
    announced = who ?? announced;
    await sleep(pauseMs(claim.leaseMs, round), undefined, { signal }).catch(() => undefined);
  }
}
