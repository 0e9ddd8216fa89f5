/** Plans a host again on its real state, to fill in what a plan could not know. */

import type { Engine } from "../engine/engine.js";
import { HostformError } from "../model/diagnostic.js";
import { agentName } from "../model/fence-agent.js";
import type { Hazard } from "../model/hazard.js";
import { describeStatus } from "../model/host-status.js";
import type { Operation } from "../model/operation.js";
import type { Change, HostPlan, Step } from "../model/plan.js";
import { planLiveHost, sharingReads } from "../operations/plan-live-host.js";
import {
  type DraftStep,
  HIDDEN_AGENT,
  type HostDraft,
  type HostInput,
  installs,
  isAboutAgents,
  isAboutInterfaces,
  isAboutLayout,
  isSync,
  isTakenOver,
  keepsMarker,
  sameValue,
  sendsPassword,
  setsPower,
  showChange,
} from "../plan/index.js";
import { succeeds, withRemovalsFolded } from "./earlier-steps.js";
import type { LiveHost } from "./live-host.js";
import type { Run } from "./run.js";
import type { TagKeeper } from "./tag-keeper.js";

export const inputOf = ({ desired, drain, steps }: HostPlan, host: LiveHost): HostInput => ({
  desired,
  // Whether the host is drained was decided with the plan, and stays so wherever the VMs have gone since.
  drain: drain && steps.some(({ operation }) => operation.kind === "deactivate") ? "always" : "never",
  current: host.current,
  currentCluster: host.cluster,
  targetCluster: host.destination,
  fleet: host.run.fleet,
  purpose: host.run.purpose,
});

export function sharedReadsOf(run: Run): Engine {
  run.sharedReads ??= sharingReads(run.engine);
  return run.sharedReads;
}

/** The host's plan as of now, with the one-off requests that the remaining steps stand for. */
export async function replan(
  plan: HostPlan,
  host: LiveHost,
  tags: TagKeeper,
  remaining: readonly Step[] = [],
): Promise<HostDraft> {
  const { desired, steps, changes } = plan;
  const { current, run } = host;
  const remains = (kind: Operation["kind"]): boolean => remaining.some(({ operation }) => operation.kind === kind);
  const taken = steps.slice(0, steps.length - remaining.length);
  const stopped = current?.status === "maintenance" && taken.some(({ operation }) => operation.kind === "deactivate");
  const isInstalled = taken.some(({ operation }) => installs(operation)) && !remains("install");
  const wasAskedFor = changes.some(({ field }) => field === "installation");
  const state = desired.state ?? (stopped && remains("activate") ? "up" : undefined);
  return planLiveHost(sharedReadsOf(run), {
    ...inputOf(plan, host),
    isReplanned: true,
    // The engine shows a new deployment only some time after the host is back in service.
    desired: { ...desired, state, hostedEngine: isInstalled ? undefined : desired.hostedEngine },
    current: current && tags.markersDenied && remaining.length === 0 ? { ...current, markers: [] } : current,
    fleet: { ...run.fleet, tags: tags.known, ...(isInstalled && { deployments: [] }) },
    reinstall: wasAskedFor && (remains("install") || remains("approve")),
    replace: remains("remove-host"),
    upgrade: remains("upgrade"),
    enrollCertificate: remains("enroll-certificate"),
    pushPasswords: remaining.some(({ operation }) => setsPower(operation)) && changes.some(sendsPassword),
  });
}

/** Two steps with the same key do the same job, though perhaps with other details. */
function keyOf(operation: Operation): string {
  if ("agent" in operation) return `${operation.kind} ${agentName(operation.agent)}`;
  if ("fields" in operation) return `${operation.kind} ${operation.fields.sshPort !== undefined}`;
  const { kind, tag, label, network, grant }: Partial<Record<string, unknown>> = { ...operation };
  return JSON.stringify([kind, tag, label, network, grant]);
}

/** A move's label brings a network that the host never had, and the files take it off again. */
const onlyPassesThrough = ({ path: [section, name, key], after }: Change, { steps, observed }: HostPlan): boolean =>
  section === "networks" &&
  key === "interface" &&
  after === null &&
  steps.some(({ operation }) => operation.kind === "move-host") &&
  Object.hasOwn(observed, "networks") &&
  !Object.hasOwn(observed, `networks.${name}.interface`);

/** Whether whoever read the plan has seen this change to something that the host has. */
export function wasReviewed(change: Change, plan: HostPlan): boolean {
  const isWatched = isAboutLayout(change) || isAboutAgents(change) || isAboutInterfaces(change);
  if (!isWatched || change.before === null) return true;
  // What a move puts out of sync is foreseen, and the engine may word it differently.
  if (isSync(change) && plan.changes.some(({ field }) => field === change.field)) return true;
  if (onlyPassesThrough(change, plan) || isTakenOver(change, plan.changes)) return true;
  // The plan of a machine that it could not see shows what the files declare, and nothing that would go.
  if (plan.action === "replace" || !Object.hasOwn(plan.observed, "networks")) {
    if (change.after !== null && !isAboutAgents(change)) return true;
  }
  return plan.changes.some(({ field, before, after }) =>
    field === change.field
      ? sameValue(after, change.after) && (before === null || sameValue(before, change.before))
      : field === HIDDEN_AGENT.join(".") && isAboutAgents(change),
  );
}

function unforeseen(host: LiveHost, what: string, hint = "Plan again to review that."): HostformError {
  return new HostformError({
    code: "unreviewed-effect",
    message: `It is ${describeStatus(host.existing())}, and ${what}.`,
    hint,
  });
}

/** Each planned step as it is needed now. Power management keeps an order of its own, since its place among the rest varies. */
function matchSteps(planned: readonly Step[], needed: DraftStep[]): (Step | undefined)[] {
  const assigns = (tag: string): boolean =>
    needed.some(({ operation }) => operation.kind === "assign-tag" && operation.tag === tag);
  return planned.map((step) => {
    if (step.operation.kind === "create-tag") return assigns(step.operation.tag) ? step : undefined;
    // The engine lists unmanaged networks in an order of its own, and none of their removals waits for another.
    const next =
      step.operation.kind === "remove-unmanaged"
        ? needed.find(({ operation }) => keyOf(operation) === keyOf(step.operation))
        : needed.find(({ operation }) => setsPower(operation) === setsPower(step.operation));
    if (!next || !(succeeds(next, step) || keyOf(next.operation) === keyOf(step.operation))) return undefined;
    needed.splice(needed.indexOf(next), 1);
    return { ...step, tentative: undefined, ...next };
  });
}

/**
 * The remaining steps as the real host needs them, with undefined for each that it does not need.
 * Nothing that the plan lacks is added: no step, no loss, and no hazard that was not accepted.
 */
export async function reviseSteps(
  plan: HostPlan,
  host: LiveHost,
  tags: TagKeeper,
  steps: readonly Step[],
): Promise<(Step | undefined)[]> {
  const draft = await replan(plan, host, tags, steps);
  const [refusal] = draft.findings.refusals;
  if (refusal) throw new HostformError({ code: refusal.code, message: refusal.message, hint: refusal.hint });

  const possible = draft.steps.filter(({ operation }) => !(tags.markersDenied && keepsMarker(operation)));
  const needed = withRemovalsFolded(possible, steps);
  const revised = matchSteps(steps, needed);
  const [extra] = needed.filter(({ operation }) => !keepsMarker(operation));
  if (needed.length > 0) throw unforeseen(host, `needs a step that the plan lacks: ${(extra ?? needed[0])?.reason}`);
  const hazards: Hazard[] = revised.flatMap((step) => (step && !step.tentative ? step.hazards : []));
  const open = [...new Set(hazards)].filter((one) => !host.run.settings.allow.includes(one));
  if (open.length > 0) {
    const hint = `To accept, apply again with --allow ${open.join(",")}`;
    throw unforeseen(host, `its remaining steps have the hazard ${open.join(", ")}, which was not accepted`, hint);
  }
  const unseen = draft.changes.filter((change) => !wasReviewed(change, plan));
  if (unseen.length > 0)
    throw unforeseen(host, `needs a change that the plan does not show: ${unseen.map(showChange).join("; ")}`);
  return revised;
}
