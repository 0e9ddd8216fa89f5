/** The hosts' part of an apply. */
import type { HostOutcome } from "../model/outcome.js";
import type { HostPlan, Plan } from "../model/plan.js";
import { newestEvent } from "./events.js";
import { Gate } from "./gate.js";
import { HostRun } from "./host-run.js";
import type { ApplySettings } from "./options.js";
import type { CheckedHosts } from "./preflight.js";
import { refreshFirst } from "./refresh-first.js";
import { type Job, schedule } from "./schedule.js";

type Outcomes = Map<string, HostOutcome>;

const unfinishedOf = ({ waitsFor }: HostPlan, outcomes: Outcomes): string | undefined =>
  waitsFor.find((name) => outcomes.get(name)?.outcome !== "changed");

export const whyStopped = ({ signal }: ApplySettings): string =>
  signal.aborted ? "The run was interrupted." : "The run stopped at the first failure.";

function notAttempted(host: HostPlan, outcomes: Outcomes, gate: Gate, settings: ApplySettings): HostOutcome {
  const unfinished = unfinishedOf(host, outcomes);
  const blocked = unfinished
    ? `It waits for ${unfinished}, which was not changed.`
    : "Failed hosts have used up maxUnavailable.";
  const reason = gate.closed ? whyStopped(settings) : blocked;
  return { name: host.name, outcome: "not-attempted", reason };
}

/** Throws only before the first change, when a refresh shows that the plan is stale. */
export async function runHosts(
  plan: Plan,
  { run, hosts: checked, tags, parked }: CheckedHosts,
): Promise<HostOutcome[]> {
  const { engine, settings } = run;
  const gate = new Gate(
    plan.rollout,
    parked.map(({ cluster }) => cluster),
  );
  const afterEvent = checked.length > 0 ? await newestEvent(engine) : undefined;
  const outcomes: Outcomes = new Map();
  const jobs = (await refreshFirst(checked, tags)).map((planned): Job => {
    const host = new HostRun(planned, { gate, tags, afterEvent });
    return {
      tryStart: () => unfinishedOf(host.plan, outcomes) === undefined && host.tryStart(),
      finish: async () => void outcomes.set(host.plan.name, await host.finish()),
    };
  });
  await schedule(jobs, gate, settings.parallelism, settings.signal);
  return plan.hosts.map((host) => outcomes.get(host.name) ?? notAttempted(host, outcomes, gate, settings));
}
