/** A host that a dead run left on dead links can be the very reason why no plan can be made, as when its bricks are down. */
import type { Engine } from "../../engine/engine.js";
import { HostformError } from "../../model/diagnostic.js";
import { planFleet } from "../../operations/plan-fleet.js";
import { applyPlan } from "../apply-plan.js";
import { orElse } from "../events.js";
import { readNote } from "../lock/note.js";
import type { ApplyOptions } from "../options.js";
import { configOf } from "../side-plan.js";

/**
 * For a `planFleet` that was refused. Makes the link checks that a dead run owes, rolls back the hosts that fail them,
 * and throws what it found. If that is nothing, it throws the refusal.
 */
export async function checkAfterRefusal(refusal: unknown, engine: Engine, options: ApplyOptions = {}): Promise<never> {
  if (!(refusal instanceof HostformError) || options.lock === false || options.signal?.aborted) throw refusal;
  const tags = await engine.readLocks().catch(orElse([]));
  if (!tags.some((tag) => readNote(tag)?.rollbackPoints.length)) throw refusal;
  const { hosts } = await applyPlan(await planFleet(configOf([]), engine), engine, options);
  if (hosts.length === 0) throw refusal;
  throw new HostformError(
    hosts.map(({ name, code, reason, leftAs }) => ({ code, host: name, message: `${name}: ${reason}`, hint: leftAs })),
  );
}
