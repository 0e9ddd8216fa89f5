import type { Engine } from "../../engine/engine.js";
import { uncheckedHostsOf } from "../../model/check-record.js";
import { LOCK_DEFAULTS } from "../../model/defaults.js";
import { lockScope, type UnlockOptions, type UnlockResult } from "../../model/lock.js";
import { Claim } from "./claim.js";
import { describeHolder, scopeOfTag } from "./note.js";

/** Removes locks, whoever holds them. A holder that is alive sees that before its next write, and stops. */
export async function unlock(engine: Engine, { clusters = [] }: UnlockOptions = {}): Promise<UnlockResult> {
  const scope = clusters.length > 0 ? lockScope(clusters) : "engine";
  const claim = new Claim(engine, LOCK_DEFAULTS.leaseMs, { scope, work: "" });
  const tags = await claim.look();
  await claim.evict(tags.rivals, tags);
  const removed = tags.rivals.map((tag) => ({
    tag: tag.name,
    holder: describeHolder(tag),
    scope: scopeOfTag(tag),
    uncheckedHosts: uncheckedHostsOf(tag),
  }));
  return { formatVersion: 1, removed };
}
