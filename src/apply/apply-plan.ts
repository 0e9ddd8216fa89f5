import type { Engine } from "../engine/engine.js";
import { FIRST_HAZARDS, HAZARD_NAMES } from "../model/hazard.js";
import type { ApplyResult, HostOutcome } from "../model/outcome.js";
import type { HostPlan, Plan } from "../model/plan.js";
import { newestEvent } from "./events.js";
import { Gate } from "./gate.js";
import { HostRun } from "./host-run.js";
import { type ApplyOptions, type ApplySettings, withDefaults } from "./options.js";
import { preflight } from "./preflight.js";
import { refreshFirst } from "./refresh-first.js";

type Outcomes = Map<string, HostOutcome>;

const unfinishedOf = ({ waitsFor }: HostPlan, outcomes: Outcomes): string | undefined =>
  waitsFor.find((name) => outcomes.get(name)?.outcome !== "changed");

/** Starts each host, in the plan's order, as soon as it may. A fault of our own stops the run like any failure. */
async function schedule(hosts: readonly HostRun[], gate: Gate, parallelism: number): Promise<Outcomes> {
  const outcomes: Outcomes = new Map();
  const pending = new Set(hosts);
  const faults: unknown[] = [];
  let running = 0;
  const work = async (host: HostRun): Promise<void> => {
    running++;
    try {
      outcomes.set(host.plan.name, await host.finish());
    } catch (error) {
      faults.push(error);
      gate.close();
    }
    running--;
    gate.wake();
  };
  for (;;) {
    for (const host of pending) {
      if (gate.closed || running >= parallelism) break;
      if (unfinishedOf(host.plan, outcomes) !== undefined || !host.tryStart()) continue;
      pending.delete(host);
      void work(host);
    }
    if (running === 0) break;
    await gate.nextChange();
  }
  if (faults.length > 0) throw faults[0];
  return outcomes;
}

function notAttempted(host: HostPlan, outcomes: Outcomes, { signal, keepGoing }: ApplySettings): HostOutcome {
  const unfinished = unfinishedOf(host, outcomes);
  const blocked = unfinished
    ? `It waits for ${unfinished}, which was not changed.`
    : "Failed hosts have used up maxUnavailable.";
  const reason = signal.aborted
    ? "The run was interrupted."
    : keepGoing
      ? blocked
      : "The run stopped at the first failure.";
  return { name: host.name, outcome: "not-attempted", reason };
}

/**
 * Sends the plan's steps and verifies each host by planning it again. It throws, with nothing changed, when a hazard
 * is not accepted, a secret is missing, or the plan is stale or for another engine. Later failures are in the result.
 */
export async function applyPlan(plan: Plan, engine: Engine, options: ApplyOptions = {}): Promise<ApplyResult> {
  // A plan of an earlier release was reviewed without the hazards that came later.
  const unknown = HAZARD_NAMES.filter((hazard) => !(plan.knownHazards ?? FIRST_HAZARDS).includes(hazard));
  const settings = withDefaults({ ...options, allow: [...plan.allow, ...unknown, ...(options.allow ?? [])] });
  const { signal } = settings;
  const { run, hosts: checked, tags } = await preflight(plan, engine, settings);
  const gate = new Gate(plan.rollout);
  const afterEvent = checked.length > 0 ? await newestEvent(engine) : undefined;
  const hosts = await refreshFirst(checked, tags);
  const shared = { gate, tags, afterEvent };

  const close = (): void => gate.close();
  if (signal.aborted) close();
  signal.addEventListener("abort", close);
  const runs = hosts.map((host) => new HostRun(host, shared));
  const outcomes = await schedule(runs, gate, settings.parallelism).finally(() =>
    signal.removeEventListener("abort", close),
  );

  const all = plan.hosts.map((host) => outcomes.get(host.name) ?? notAttempted(host, outcomes, settings));
  const count = (kind: HostOutcome["outcome"]): number => all.filter(({ outcome }) => outcome === kind).length;
  return {
    formatVersion: 1,
    ok: count("changed") === all.length,
    interrupted: signal.aborted,
    correlationId: engine.correlationId,
    summary: { changed: count("changed"), failed: count("failed"), notAttempted: count("not-attempted") },
    hosts: all,
    warnings: run.warnings,
  };
}
