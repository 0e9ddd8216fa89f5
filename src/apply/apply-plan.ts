import type { Engine } from "../engine/engine.js";
import { named } from "../model/compare.js";
import { FIRST_HAZARDS, HAZARD_NAMES } from "../model/hazard.js";
import type { ApplyResult, HostOutcome } from "../model/outcome.js";
import { hasChanges, type Plan } from "../model/plan.js";
import { admit } from "./admission.js";
import { EventWriter } from "./change-log.js";
import { runWithDefinitions } from "./definitions/run-definitions.js";
import { checkInherited } from "./link-health/check-inherited.js";
import { OwedChecks } from "./link-health/owed-checks.js";
import { clearLapsedLocks } from "./lock/clear-lapsed.js";
import { requestOfPlan } from "./lock/requests.js";
import { withLock } from "./lock/with-lock.js";
import { type ApplyOptions, withDefaults } from "./options.js";
import { preflight } from "./preflight.js";
import type { RunBasis } from "./run.js";
import { runHosts } from "./run-hosts.js";
import { whyStopped } from "./schedule.js";

async function runPlan(plan: Plan, locked: RunBasis): Promise<Pick<ApplyResult, "hosts" | "definitions">> {
  const rollbacks = new OwedChecks(plan.checks, locked);
  const basis = { ...locked, rollbacks };
  const verdicts = await checkInherited(plan, basis, rollbacks);
  const failed = verdicts.map(({ outcome }) => outcome);
  if (verdicts.some(({ stopsRun }) => stopsRun)) {
    const stopped = { outcome: "not-attempted", ...whyStopped(basis.settings) } as const;
    const others = plan.hosts.filter(({ name }) => !named(failed, name)).map(({ name }) => ({ name, ...stopped }));
    const definitions = (plan.definitions ?? []).map(({ kind, name, dataCenter }) => ({
      kind,
      name,
      dataCenter,
      ...stopped,
    }));
    return { hosts: [...failed, ...others], ...(definitions.length > 0 && { definitions }) };
  }
  const outcomes = plan.definitions?.length
    ? await runWithDefinitions(plan, basis)
    : { hosts: await runHosts(plan, await preflight(plan, basis)) };
  return { ...outcomes, hosts: [...failed, ...outcomes.hosts] };
}

async function runLocked(plan: Plan, basis: RunBasis): ReturnType<typeof runPlan> {
  if (hasChanges(plan))
    return withLock(
      basis,
      (session) => requestOfPlan(plan, session),
      (engine) => runPlan(plan, { ...basis, engine }),
    );
  await clearLapsedLocks(basis);
  return runPlan(plan, basis);
}

/**
 * Sends the plan's steps and verifies each host by planning it again. It throws, with nothing changed, when a hazard
 * is not accepted, a secret is missing, the lock stays taken, or the plan is stale or for another engine. Later
 * failures are in the result.
 */
export async function applyPlan(plan: Plan, engine: Engine, options: ApplyOptions = {}): Promise<ApplyResult> {
  // A plan of an earlier release was reviewed without the hazards that came later.
  const unknown = HAZARD_NAMES.filter((hazard) => !(plan.knownHazards ?? FIRST_HAZARDS).includes(hazard));
  const settings = withDefaults({ ...options, allow: [...plan.allow, ...unknown, ...(options.allow ?? [])] });
  admit(plan, engine, settings);

  const warnings: string[] = [];
  const basis = { engine, settings, warnings, changeLog: settings.logChanges ? new EventWriter() : undefined };
  const outcomes = await runLocked(plan, basis);
  const all = [...(outcomes.definitions ?? []), ...outcomes.hosts];
  const count = (kind: HostOutcome["outcome"]): number => all.filter(({ outcome }) => outcome === kind).length;
  return {
    formatVersion: 1,
    ok: count("changed") === all.length,
    interrupted: settings.signal.aborted,
    correlationId: engine.correlationId,
    summary: { changed: count("changed"), failed: count("failed"), notAttempted: count("not-attempted") },
    ...outcomes,
    warnings,
  };
}
