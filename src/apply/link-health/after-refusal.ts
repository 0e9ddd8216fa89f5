/** A host that a dead run left on dead links can be the very reason why no plan can be made, as when its bricks are down. */
import type { Engine } from "../../engine/engine.js";
import { checksumOf } from "../../model/checksum.js";
import { LOCK_DEFAULTS } from "../../model/defaults.js";
import { HostformError } from "../../model/diagnostic.js";
import type { Plan } from "../../model/plan.js";
import { BARE_HOSTS } from "../../operations/defined-fleet.js";
import { owedChecksOf, readStoredChecks, type StoredCheck } from "../../operations/owed-checks.js";
import { planFleet } from "../../operations/plan-fleet.js";
import { applyPlan } from "../apply-plan.js";
import { orElse } from "../events.js";
import { expected } from "../failure.js";
import type { ApplyOptions } from "../options.js";
import { configOf } from "../side-plan.js";

async function planOfChecks(stored: readonly StoredCheck[], engine: Engine): Promise<Plan> {
  const { clusters } = await engine.readFleet(BARE_HOSTS);
  const plan = { ...(await planFleet(configOf([]), engine)), owed: owedChecksOf(stored, clusters) };
  return { ...plan, checksum: checksumOf(plan) };
}

/**
 * For a `planFleet` that was refused. Makes the checks that earlier runs owe, rolls back the hosts that fail them, and
 * throws what it found. If that is nothing, it throws the refusal.
 */
export async function checkAfterRefusal(refusal: unknown, engine: Engine, options: ApplyOptions = {}): Promise<never> {
  if (!(refusal instanceof HostformError) || options.signal?.aborted) throw refusal;
  const stored = await readStoredChecks(engine).catch(orElse([]));
  if (!stored.some(({ host }) => host)) throw refusal;
  // A run that keeps its lock for longer is alive, and makes its own checks.
  const lockTimeoutMs = Math.min(options.lockTimeoutMs ?? Infinity, 2 * LOCK_DEFAULTS.leaseMs);
  const plan = await planOfChecks(stored, engine);
  const { hosts } = await applyPlan(plan, engine, { ...options, lockTimeoutMs }).catch((error: unknown) => {
    throw ["lock-held", "stale-plan"].includes(expected(error).diagnostics[0]?.code ?? "") ? refusal : error;
  });
  if (hosts.length === 0) throw refusal;
  const found = hosts.map(({ name, code, reason, leftAs }) => ({
    code,
    host: name,
    message: `${name}: ${reason}`,
    hint: leftAs,
  }));
  const hasMended = hosts.some(({ code }) => code === "link-fault");
  throw new HostformError(hasMended ? found : [...found, ...refusal.diagnostics]);
}
