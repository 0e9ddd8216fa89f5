/** Plans a host again on its real state: to fill in what a plan could not know, and to verify the result. */
import { HostformError } from "../model/diagnostic.js";
import type { Hazard } from "../model/hazard.js";
import { describeStatus } from "../model/host-status.js";
import type { Operation } from "../model/operation.js";
import type { HostPlan, Step } from "../model/plan.js";
import { showChange } from "../plan/changes.js";
import type { DraftStep, HostCase, HostDraft } from "../plan/draft.js";
import { agentName } from "../plan/host/fence-agents.js";
import { planHost } from "../plan/host/plan-host.js";
import { keepsMarker } from "../plan/operations.js";
import type { LiveHost } from "./live-host.js";
import type { TagKeeper } from "./tag-keeper.js";

export const subjectOf = ({ desired }: HostPlan, host: LiveHost): HostCase => ({
  desired,
  current: host.current,
  from: host.cluster,
  cluster: host.destination,
  fleet: host.run.fleet,
});

function replan(subject: HostCase, tags: TagKeeper): HostDraft {
  return planHost({ ...subject, fleet: { ...subject.fleet, tags: tags.known } });
}

/** Two steps with the same key do the same job, though perhaps with other details. */
function keyOf(operation: Operation): string {
  if ("agent" in operation) return `${operation.kind} ${agentName(operation.agent)}`;
  if ("fields" in operation) return `${operation.kind} ${"sshPort" in operation.fields}`;
  const { kind, tag, label, network, grant }: Partial<Record<string, unknown>> = operation;
  return JSON.stringify([kind, tag, label, network, grant]);
}

function unforeseen(host: LiveHost, what: string): HostformError {
  const message = `It is ${describeStatus(host.existing())}, and ${what}.`;
  return new HostformError({ message, hint: "Plan again to review that." });
}

export interface Remainder {
  readonly steps: readonly Step[];
  readonly allowed: readonly Hazard[];
}

/**
 * The remaining steps as the real host needs them, with undefined for each that it does not need.
 * Nothing that the plan lacks is added: no step, and no hazard that was not accepted.
 */
export function reviseSteps(
  plan: HostPlan,
  host: LiveHost,
  tags: TagKeeper,
  { steps, allowed }: Remainder,
): (Step | undefined)[] {
  const remains = (kind: Operation["kind"]): boolean => steps.some(({ operation }) => operation.kind === kind);
  const stopped =
    host.current?.status === "maintenance" &&
    plan.steps.slice(0, -steps.length).some(({ operation }) => operation.kind === "deactivate");
  const draft = replan(
    {
      ...subjectOf(plan, host),
      desired: { ...plan.desired, state: plan.desired.state ?? (stopped && remains("activate") ? "up" : undefined) },
      reinstall: remains("install") && host.current?.status !== "install_failed",
      replace: remains("remove-host"),
      pushPasswords: plan.changes.some(({ path }) => path.at(-1) === "password" && path.length === 4),
    },
    tags,
  );
  const [refusal] = draft.findings.refusals;
  if (refusal) throw new HostformError({ message: refusal.message, hint: refusal.hint });

  const needed: DraftStep[] = draft.steps.filter(({ operation }) => !(tags.markersDenied && keepsMarker(operation)));
  const assigns = (tag: string): boolean =>
    needed.some(({ operation }) => operation.kind === "assign-tag" && operation.tag === tag);
  const revised = steps.map((step) => {
    if (step.operation.kind === "create-tag") return assigns(step.operation.tag) ? step : undefined;
    const [next] = needed;
    return next && keyOf(next.operation) === keyOf(step.operation) ? { ...step, ...needed.shift() } : undefined;
  });
  const [extra] = needed.filter(({ operation }) => !keepsMarker(operation));
  if (needed.length > 0) throw unforeseen(host, `needs a step that the plan lacks: ${(extra ?? needed[0])?.reason}`);
  const hazard = revised.flatMap((step) => step?.hazards ?? []).find((one) => !allowed.includes(one));
  if (hazard) throw unforeseen(host, `its remaining steps have the hazard ${hazard}, which was not accepted`);
  return revised;
}

function notConverged(differences: readonly string[]): HostformError {
  return new HostformError({ message: `It did not converge: ${differences.join("; ")}.` });
}

/** Only the declared layout is saved. A network that stays out of sync is no reason to leave the rest unsaved. */
export function verifyLayout(plan: HostPlan, host: LiveHost, tags: TagKeeper): void {
  const { changes } = replan(subjectOf(plan, host), tags);
  const unmet = changes.filter(
    ({ path }) => ["bonds", "networks", "labels"].includes(path[0] ?? "") && path[2] !== "sync",
  );
  if (unmet.length > 0) throw notConverged(unmet.map(showChange));
}

/** Throws unless a new plan for this host is empty. */
export function verifyHost(plan: HostPlan, host: LiveHost, tags: TagKeeper): void {
  const current = host.current && tags.markersDenied ? { ...host.current, markers: [] } : host.current;
  const { changes, steps, findings } = replan({ ...subjectOf(plan, host), current }, tags);
  if (steps.length === 0 && findings.refusals.length === 0) return;
  const others = [
    ...findings.refusals.map(({ message }) => message),
    ...steps.map(({ reason }) => `still to do: ${reason}`),
  ];
  throw notConverged(changes.length > 0 ? changes.map(showChange) : others);
}
