import type { Engine } from "../../engine/engine.js";
import { uncheckedHostsOf } from "../../model/check-record.js";
import { LOCK_DEFAULTS } from "../../model/defaults.js";
import type { UnlockResult } from "../../model/lock.js";
import { carryOverNotes } from "../link-health/carry-over.js";
import { Claim } from "./claim.js";
import { describeHolder } from "./note.js";

/** Removes the lock, whoever holds it. A holder that is alive sees that before its next write, and stops. */
export async function unlock(engine: Engine): Promise<UnlockResult> {
  const claim = new Claim(engine, LOCK_DEFAULTS.leaseMs);
  const listed = await claim.look();
  const tags = listed.rivals;
  await carryOverNotes(engine, tags);
  await claim.remove(({ rivals }) => rivals.filter(({ id }) => tags.some((tag) => tag.id === id)), listed);
  const removed = tags.map((tag) => ({
    tag: tag.name,
    holder: describeHolder(tag),
    uncheckedHosts: uncheckedHostsOf(tag),
  }));
  return { formatVersion: 1, removed };
}
