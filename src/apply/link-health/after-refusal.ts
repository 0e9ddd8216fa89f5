/** A host that a dead run left on dead links can be the very reason why no plan can be made, as when its bricks are down. */
import type { Engine } from "../../engine/engine.js";
import { checksumOf } from "../../model/checksum.js";
import type { Config } from "../../model/config.js";
import { LOCK_DEFAULTS } from "../../model/defaults.js";
import { HostformError } from "../../model/diagnostic.js";
import type { OwedCheck } from "../../model/owed-check.js";
import type { Plan, Selection } from "../../model/plan.js";
import { BARE_HOSTS } from "../../operations/defined-fleet.js";
import { hostScopeOf } from "../../operations/host-scope.js";
import { awaitsActivation, owedChecksOf, readStoredChecks, type StoredCheck } from "../../operations/owed-checks.js";
import { planFleet } from "../../operations/plan-fleet.js";
import { clusterFinder, isSelected } from "../../plan/index.js";
import { applyPlan } from "../apply-plan.js";
import { orElse } from "../events.js";
import { expected } from "../failure.js";
import type { ApplyOptions } from "../options.js";
import { configOf } from "../side-plan.js";

export interface AfterRefusalOptions extends ApplyOptions, Selection {
  /** The files that were refused. Only clusters in which they and the selection cover a host are checked. Default: all. */
  readonly config?: Config;
  /** Gets the plan of the checks before any write, and throws to forbid it. */
  readonly approve?: (plan: Plan) => Promise<void>;
}

/** The checks that the refused plan would have listed. */
async function dueChecks(engine: Engine, options: AfterRefusalOptions): Promise<OwedCheck[]> {
  const stored = await readStoredChecks(engine);
  if (!stored.some(({ host }) => host)) return [];
  const fleet = await engine.readFleet(BARE_HOSTS);
  const clusterOf = clusterFinder(fleet);
  const scope = options.config && hostScopeOf(options.config.desired, options);
  const covered = fleet.hosts.filter((host) => {
    const cluster = clusterOf(host);
    return cluster && (scope?.keeps(host, cluster) ?? isSelected(options, [host.name], [cluster.name]));
  });
  const isDue = (check: StoredCheck): boolean =>
    covered.some(({ id, clusterId }) =>
      awaitsActivation(check) ? id === check.host?.id : clusterId === check.host?.clusterId,
    );
  return owedChecksOf(stored.filter(isDue), fleet.clusters);
}

async function planOfChecks(owed: readonly OwedCheck[], engine: Engine): Promise<Plan> {
  const plan = { ...(await planFleet(configOf([]), engine)), notes: [], owed };
  return { ...plan, checksum: checksumOf(plan) };
}

/**
 * For a `planFleet` that was refused. Makes the checks that earlier runs owe, rolls back the hosts that fail them, and
 * throws what it found. If that is nothing, it throws the refusal.
 */
export async function checkAfterRefusal(
  refusal: unknown,
  engine: Engine,
  options: AfterRefusalOptions = {},
): Promise<never> {
  if (!(refusal instanceof HostformError) || options.signal?.aborted) throw refusal;
  const owed = await dueChecks(engine, options).catch(orElse([]));
  if (owed.length === 0) throw refusal;
  const plan = await planOfChecks(owed, engine);
  await options.approve?.(plan).catch((error: unknown) => {
    throw new HostformError([...refusal.diagnostics, ...expected(error).diagnostics]);
  });
  // A run that keeps its lock for longer is alive, and makes its own checks.
  const lockTimeoutMs = Math.min(options.lockTimeoutMs ?? Infinity, 2 * LOCK_DEFAULTS.leaseMs);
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
