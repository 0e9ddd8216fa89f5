/** The last check before the first change: the machines must be what the engine's record said. */
import pLimit from "p-limit";
import { type Diagnostic, HostformError, OutdatedRecordError } from "../model/diagnostic.js";
import { hostChanges, observedAgain, sameValue } from "../plan/index.js";
import { type PlannedHost, staleness, throwAll } from "./preflight.js";
import { needsRefresh, refresh } from "./refresh.js";
import { inputOf, reviseSteps } from "./replan.js";
import type { TagKeeper } from "./tag-keeper.js";

/** A machine that is only ahead of its record, as after a call that failed but landed, does not make the plan stale. */
async function refreshed({ plan, host }: PlannedHost, tags: TagKeeper): Promise<PlannedHost | Diagnostic> {
  const before = host.existing();
  await refresh(host);
  const facts = host.refreshState === "fresh" ? await staleness(plan, host) : [];
  if (facts.length === 0) return { plan, host };
  const input = inputOf(plan, host);
  const found = hostChanges(before, host.existing(), input);
  const isAhead =
    found.length > 0 &&
    found.every((one) => plan.changes.some(({ field, after }) => field === one.field && sameValue(after, one.after)));
  const stale = {
    code: "stale-plan",
    host: plan.name,
    message: `The plan is stale for ${plan.name}, as a refresh shows: ${facts.join("; ")}.`,
  };
  if (!isAhead) return stale;
  try {
    const revised = await reviseSteps(plan, host, tags, plan.steps);
    return { plan: { ...plan, observed: observedAgain(plan.observed, input, plan.aspects) }, host, revised };
  } catch (error) {
    if (error instanceof HostformError) return stale;
    throw error;
  }
}

/** A host that cannot be refreshed now is tried again at its turn, and fails there without stopping the others here. */
export async function refreshFirst(hosts: readonly PlannedHost[], tags: TagKeeper): Promise<PlannedHost[]> {
  const outcomes = await pLimit(hosts[0]?.host.run.settings.parallelism ?? 1).map(hosts, async (planned) => {
    if (!needsRefresh(planned.plan) || planned.host.run.settings.signal.aborted) return planned;
    return refreshed(planned, tags).catch((error: unknown) => {
      if (error instanceof HostformError) return planned;
      throw error;
    });
  });
  throwAll(
    outcomes.filter((one) => "message" in one),
    OutdatedRecordError,
  );
  return outcomes.filter((one) => "plan" in one);
}
