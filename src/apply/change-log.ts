/** The engine logs no change of a host's networks, and no old value. So a run leaves an event for each host that it wrote to. */
import type { Change, FieldValue } from "../model/change.js";
import type { HostOutcome } from "../model/outcome.js";
import type { HostPlan } from "../model/plan.js";
import { RELEASE } from "../model/release.js";
import { expected } from "./failure.js";
import { type ChangeLog, type RunBasis, warn } from "./run.js";

/** The engine's portal shows a description in one cell of a table. */
const LONGEST_DESCRIPTION = 2000;

const VERBS: Readonly<Record<HostPlan["action"], readonly [done: string, failed: string]>> = {
  add: ["added", "failed to add"],
  change: ["changed", "failed to change"],
  replace: ["replaced", "failed to replace"],
  remove: ["removed", "failed to remove"],
};

const shown = (value: FieldValue | null): string => [value ?? []].flat().join(" ") || "(none)";

const describeChange = ({ field, before, after }: Change): string => `${field} ${shown(before)} -> ${shown(after)}`;

/** Some work changes no field, such as an upgrade, and only the steps name it. */
function describeWork({ changes, steps }: HostPlan): string {
  const reasons = steps.filter(({ operation }) => !("tag" in operation)).map(({ reason }) => reason);
  const parts = [
    changes.length > 0 && `Changes: ${changes.map(describeChange).join("; ")}.`,
    reasons.length > 0 && `Steps: ${reasons.join("; ")}.`,
  ];
  return parts.filter(Boolean).join(" ");
}

/** The weightiest comes first, since the end may be cut. */
function describe(plan: HostPlan, { outcome, reason, leftAs }: HostOutcome, source: string): string {
  const [done, failed] = VERBS[plan.action];
  const isDone = outcome === "changed";
  const heading = `hostform ${RELEASE} ${isDone ? done : failed} host ${plan.name}${source ? ` (${source})` : ""}.`;
  const failure = isDone ? [] : [reason, leftAs, "This was the plan."];
  const text = [heading, ...failure, describeWork(plan)].filter(Boolean).join(" ");
  return text.length > LONGEST_DESCRIPTION ? `${text.slice(0, LONGEST_DESCRIPTION - 3)}...` : text;
}

export class EventWriter implements ChangeLog {
  #hasWarned = false;

  /** An event that cannot be left fails nothing. The next host's is still tried, since rights can differ by cluster. */
  async add(run: RunBasis, plan: HostPlan, outcome: HostOutcome, hostId: string | undefined): Promise<void> {
    try {
      await run.engine.addEvent({
        description: describe(plan, outcome, run.settings.source),
        severity: outcome.outcome === "changed" ? "normal" : "warning",
        hostId,
      });
    } catch (error) {
      const { message } = expected(error);
      if (this.#hasWarned) return;
      this.#hasWarned = true;
      const need = "which takes the role ExternalEventsCreator";
      warn(run, plan.name, `This run could not add its event to the engine's log, ${need}. ${message}`);
    }
  }
}
