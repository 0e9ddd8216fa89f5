/** The hosts' part of an apply. */
import type { Failure, HostOutcome } from "../model/outcome.js";
import type { HostPlan, Plan } from "../model/plan.js";
import { newestEvent } from "./events.js";
import { Gate } from "./gate.js";
import { HostRun } from "./host-run.js";
import type { CheckedHosts } from "./preflight.js";
import { refreshFirst } from "./refresh-first.js";
import { type Job, NO_ROOM, schedule, whyStopped } from "./schedule.js";

/** Throws only before the first change, when a refresh shows that the plan is stale. */
export async function runHosts(
  plan: Plan,
  { run, hosts: checked, tags, inService, parked }: CheckedHosts,
): Promise<HostOutcome[]> {
  const { engine, settings } = run;
  const gate = new Gate(plan.rollout);
  gate.setStranded(parked.map(({ cluster }) => cluster));
  for (const id of inService) gate.inService.add(id);
  const afterEvent = checked.length > 0 ? await newestEvent(engine) : undefined;
  const outcomes = new Map<string, HostOutcome>();
  const awaitedBy = ({ waitsFor }: HostPlan): string | undefined =>
    waitsFor.find((name) => outcomes.get(name)?.outcome !== "changed");
  const jobs = (await refreshFirst(checked, tags)).map((planned): Job => {
    const hostRun = new HostRun(planned, { gate, tags, afterEvent });
    return {
      tryStart: () => awaitedBy(planned.plan) === undefined && hostRun.slot.tryStart(),
      finish: async () => void outcomes.set(planned.plan.name, await hostRun.run()),
    };
  });
  await schedule(jobs, gate, settings.parallelism, settings.signal);

  function whyLeft(host: HostPlan): Failure {
    if (gate.closed) return whyStopped(settings);
    const awaited = awaitedBy(host);
    return awaited ? { code: "waits-for-host", reason: `It waits for ${awaited}, which was not changed.` } : NO_ROOM;
  }
  return plan.hosts.map(
    (host) => outcomes.get(host.name) ?? { name: host.name, outcome: "not-attempted", ...whyLeft(host) },
  );
}
