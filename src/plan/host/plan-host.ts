/** Plans one host by itself. Order among hosts, quorum and Gluster peers are the fleet's concern. */

import type { CurrentHost } from "../../model/current.js";
import type { Hazard } from "../../model/hazard.js";
import type { Change } from "../../model/plan.js";
import { diffField, missingFromDiff } from "../changes.js";
import { withImpliedNetworks } from "../definitions/implied-networks.js";
import { Findings, type HostDraft, type HostInput, type Work, withHazards } from "../draft.js";
import { affectsService } from "../operations.js";
import { type NetworkWork, planNetworks } from "../wiring/plan-networks.js";
import { checkHasAgent } from "./agentless.js";
import { checkCanBeUp, checkFixedFields, checkMove, checkNoUpgrade, noteInstallationSettings } from "./checks.js";
import { failedLate, owesInstallation } from "./failed-job.js";
import { fieldChanges, fieldsToSet } from "./fields.js";
import {
  checkDeployment,
  checkFixedDeployment,
  deploymentOf,
  deploymentToSet,
  needsRedeployment,
  withEngineHazards,
} from "./hosted-engine.js";
import { planLifecycle } from "./lifecycle.js";
import { withRealNics } from "./mac-aliases.js";
import { addressOnReturn, returnsToMachine } from "./machine.js";
import { isMarked, mark, unfinishedChanges } from "./markers.js";
import { planPermissions } from "./permissions.js";
import { planPower } from "./power.js";
import { removalSteps } from "./removal.js";
import {
  checkReturn,
  forgotten,
  mayLoseAgent,
  whatIsLeft,
  withCarriedFields,
  withKnownHazards,
} from "./replacement.js";
import { NEVER_INSTALLED } from "./step-list.js";
import { checkSupport } from "./support.js";
import { planTags } from "./tags.js";
import { enrollsInPlace, planUpgradeOrEnroll } from "./upgrade-or-enroll.js";

type Goal = "up" | "maintenance" | undefined;

/** With no `state`, a new host is brought up and an existing one ends as it was before any run touched it. */
function goalOf(input: HostInput): Goal {
  const { desired, current } = input;
  if (desired.state === "up" || desired.state === "maintenance") return desired.state;
  if (!current || isMarked(current, "activate") || failedLate(current) || enrollsInPlace(input)) return "up";
  // An enrolment begins in maintenance, and a host that a run took there has the marker.
  if (current.failedJob === "enroll-certificate") return "maintenance";
  if (["up", ...NEVER_INSTALLED].includes(current.status)) return "up";
  return ["maintenance", "preparing_for_maintenance"].includes(current.status) ? "maintenance" : undefined;
}

function ownChanges(input: HostInput, goal: Goal): Change[] {
  const { desired, current, currentCluster, targetCluster } = input;
  const status = current?.status;
  const { name, ...fields } = fieldsToSet(desired, current);
  const changesStatus =
    desired.state || !current || isMarked(current, "activate") || goal === "up" || current.failedJob;
  return [
    ...fieldChanges(current ? { name, ...fields } : fields, current),
    ...diffField(["cluster"], current && currentCluster.name, targetCluster.name),
    ...(desired.port === undefined ? [] : diffField(["port"], current?.port, desired.port)),
    ...(changesStatus ? diffField(["status"], status, goal) : []),
    ...(status === "installing" && !current?.failedJob ? diffField(["installation"], "under way", "finished") : []),
    ...unfinishedChanges(input),
  ];
}

function installationWork(input: HostInput, reinstalls: boolean): Work {
  const { current } = input;
  const deploys = reinstalls || !current ? deploymentToSet(input) : undefined;
  const before = failedLate(current) ? "failed" : "installed";
  const sideEffects = reinstalls && current ? diffField(["installation"], before, "installed again") : [];
  const own = deploys === undefined ? [] : diffField(["hostedEngine"], current && !deploys, deploys);
  return { changes: [...own, ...sideEffects], sideEffects, steps: [] };
}

/** The guess at a new host's networks serves unless the machine is known to need a call that the guess lacks. */
function withKnownCalls(guessed: NetworkWork, known: NetworkWork | undefined): NetworkWork {
  const count = ({ steps }: NetworkWork, kind: string): number =>
    steps.filter(({ operation }) => operation.kind === kind).length;
  const needsMore = known?.steps.some(({ operation: { kind } }) => count(known, kind) > count(guessed, kind));
  return known && needsMore ? { ...guessed, steps: known.steps } : guessed;
}

function planPresence(input: HostInput, findings: Findings, known?: NetworkWork): HostDraft {
  const { desired, current, currentCluster, targetCluster } = input;
  const goal = goalOf(input);
  const fields = fieldsToSet(desired, current);
  checkSupport(input, findings);
  const network = withKnownCalls(planNetworks(input, goal === "maintenance", findings), known);
  if (current) checkFixedFields(input, current, fields, findings);
  if (currentCluster.id !== targetCluster.id) checkMove(input, network.after, findings);
  checkDeployment(input, findings);
  const reinstalls =
    needsRedeployment(input, goal === "maintenance", findings) || input.reinstall === true || owesInstallation(input);
  const power = planPower(input, findings);
  const jobs = planUpgradeOrEnroll(input, findings);
  const list = planLifecycle({ input, goal, fields, network, power, jobs, reinstalls, findings });
  checkHasAgent(input, list.steps, findings);
  if (!list.has("add-host", "approve", "install")) noteInstallationSettings(fields, power, findings);
  const later = [planTags(input, findings), planPermissions(input, findings)];
  const topics = [installationWork(input, reinstalls), jobs, network, power, ...later];
  const steps = [...list.steps, ...later.flatMap((work) => work.steps)];
  return {
    input,
    action: current ? "change" : "add",
    changes: [...ownChanges(input, goal), ...topics.flatMap((work) => work.changes)],
    sideEffects: topics.flatMap((work) => work.sideEffects ?? []),
    steps,
    goal: desired.state || steps.some(({ operation }) => affectsService(operation)) ? goal : undefined,
    layout: network.after,
    outage: list.outage,
    interrupts:
      current !== undefined &&
      (list.stops || Boolean(network.outage?.interrupted.length) || (jobs.steps.length > 0 && !enrollsInPlace(input))),
    findings,
  };
}

function planRemoval(input: HostInput, current: CurrentHost, findings: Findings): HostDraft {
  const changes = [
    ...diffField(["address"], current.address, null),
    ...diffField(["cluster"], input.currentCluster.name, null),
    ...diffField(["status"], current.status, null),
    ...diffField(["hostedEngine"], deploymentOf(input) && true, null),
  ];
  const steps = removalSteps(input, current, [], findings);
  return { input, action: "remove", changes, steps, goal: "absent", interrupts: true, findings };
}

/** The removal of the host, and then the plan of a new one that ends as the old one was. */
function planReplacement(input: HostInput, current: CurrentHost, findings: Findings): HostDraft {
  const state = goalOf(input) ?? "up";
  const desired = { ...withCarriedFields(input, current), state };
  const removal = removalSteps(input, current, state === "up" ? mark(input, "activate") : [], findings);
  const left = whatIsLeft(input, current);
  const ofMachine = new Findings(findings.host);
  const returned = { ...input, current: { ...left, address: addressOnReturn(input, current) } };
  const network = planNetworks(returned, state === "maintenance", ofMachine);
  const known = returnsToMachine(input, current) ? network : undefined;
  const asNew = { ...input, desired, current: undefined, currentCluster: input.targetCluster };
  const addition = planPresence(asNew, findings, known);
  const inPlace = planPresence(
    { ...input, desired: { ...input.desired, state }, current: left },
    new Findings(findings.host),
  );
  if (state === "up") checkCanBeUp(returned, network.after, false, ofMachine);
  checkReturn(input, current, ofMachine, findings);
  const losses = forgotten(input, current, findings);
  const hazards: Hazard[] = mayLoseAgent(input, current) ? ["remove-fence-agent"] : [];
  findings.note("The host loses the settings that the files do not declare, such as tags or fence agents.");
  return {
    ...addition,
    input,
    action: "replace",
    changes: [
      ...diffField(["installation"], "installed", "removed and added again"),
      ...missingFromDiff(inPlace.changes, losses).filter(({ field }) => field !== "installation"),
      ...losses,
    ],
    steps: [
      ...removal.map((one) => (one.operation.kind === "remove-host" ? withHazards(one, hazards) : one)),
      ...withKnownHazards(addition.steps, network.steps),
    ],
    layout: known?.after ?? addition.layout,
    interrupts: true,
  };
}

function planAction(input: HostInput, findings: Findings): HostDraft {
  const { desired, current } = input;
  if (desired.state === "absent") {
    if (current) return planRemoval(input, current, findings);
    return { input, action: "remove", changes: [], steps: [], goal: "absent", interrupts: false, findings };
  }
  checkFixedDeployment(input, findings);
  return current && input.replace ? planReplacement(input, current, findings) : planPresence(input, findings);
}

function planWithImpliedNetworks(input: HostInput): HostDraft {
  const findings = new Findings(input.desired.name);
  const desired = input.desired.state === "absent" ? input.desired : withImpliedNetworks(input, findings);
  return planAction({ ...input, desired }, findings);
}

export function planHost(input: HostInput): HostDraft {
  const draft = withRealNics(input, planWithImpliedNetworks);
  checkNoUpgrade(draft);
  return { ...draft, steps: withEngineHazards(input, draft.steps) };
}
