/** Release 0.2.0 kept owed checks in its lock. Whoever removes such a lock first writes them onto their hosts. */
import type { Engine } from "../../engine/engine.js";
import { checkTagOf, type DescribedTag, decodeRecord, encodeRecord } from "../../model/check-record.js";
import { named } from "../../model/compare.js";
import { checksIn } from "../../operations/owed-checks.js";
import { joined } from "../../plan/index.js";
import { withDefaults } from "../options.js";
import { RecordStore } from "./record-store.js";

export async function carryOverNotes(engine: Engine, locks: readonly DescribedTag[]): Promise<void> {
  const notes = await checksIn(locks, engine);
  const store = new RecordStore(engine, withDefaults({}));
  for (const { host, point } of notes) {
    if (!host || !point) continue;
    const earlier = decodeRecord(named(await store.read(), checkTagOf(host))?.description ?? "");
    await store.write(host, encodeRecord(earlier ? joined(earlier, point) : point));
  }
}
