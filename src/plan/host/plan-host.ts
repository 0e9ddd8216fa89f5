/** Plans one host by itself. Order among hosts, quorum and Gluster peers are the fleet's concern. */

import type { CurrentHost } from "../../model/current.js";
import type { Hazard } from "../../model/hazard.js";
import type { Change } from "../../model/plan.js";
import { changed, unshown } from "../changes.js";
import { dutiful } from "../definitions/duties.js";
import { Findings, type HostCase, type HostDraft, type Work, withHazards } from "../draft.js";
import { affectsService } from "../operations.js";
import { planNetworks } from "../wiring/plan-networks.js";
import { checkHasAgent } from "./agentless.js";
import { checkFixedFields, checkMove, noteInstallationSettings } from "./checks.js";
import { NEVER_INSTALLED } from "./course.js";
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
import { isMarked, mark, unfinishedChanges } from "./markers.js";
import { planPermissions } from "./permissions.js";
import { planPower } from "./power.js";
import { removalSteps } from "./removal.js";
import {
  checkKnownWiring,
  forgotten,
  mayLoseAgent,
  whatIsLeft,
  withCarriedFields,
  withKnownHazards,
} from "./replacement.js";
import { checkSupport } from "./support.js";
import { planTags } from "./tags.js";
import { planUpkeep } from "./upkeep.js";

type Goal = "up" | "maintenance" | undefined;

/** With no `state`, a new host is brought up and an existing one ends as it was before any run touched it. */
function goalOf({ desired, current }: HostCase): Goal {
  if (desired.state === "up" || desired.state === "maintenance") return desired.state;
  if (!current || isMarked(current, "activate") || ["up", ...NEVER_INSTALLED].includes(current.status)) return "up";
  return ["maintenance", "preparing_for_maintenance"].includes(current.status) ? "maintenance" : undefined;
}

function ownChanges(subject: HostCase, goal: Goal): Change[] {
  const { desired, current, from, cluster } = subject;
  const status = current?.status;
  const { name, ...fields } = fieldsToSet(desired, current);
  const changesStatus = desired.state || !current || isMarked(current, "activate") || goal === "up";
  return [
    ...fieldChanges(current ? { name, ...fields } : fields, current),
    ...changed(["cluster"], current && from.name, cluster.name),
    ...(desired.port === undefined ? [] : changed(["port"], current?.port, desired.port)),
    ...(changesStatus ? changed(["status"], status, goal) : []),
    ...(status === "installing" ? changed(["installation"], "under way", "finished") : []),
    ...unfinishedChanges(current),
  ];
}

function installationWork(subject: HostCase, reinstalls: boolean): Work {
  const { current } = subject;
  const deploys = reinstalls || !current ? deploymentToSet(subject) : undefined;
  const sideEffects = reinstalls && current ? changed(["installation"], "installed", "installed again") : [];
  const own = deploys === undefined ? [] : changed(["hostedEngine"], current && !deploys, deploys);
  return { changes: [...own, ...sideEffects], sideEffects, steps: [] };
}

function planPresence(subject: HostCase, findings: Findings): HostDraft {
  const { desired, current, from, cluster } = subject;
  const goal = goalOf(subject);
  const fields = fieldsToSet(desired, current);
  checkSupport(subject, findings);
  const network = planNetworks(subject, goal === "maintenance", findings);
  if (current) checkFixedFields(subject, current, fields, findings);
  if (from.id !== cluster.id) checkMove(subject, network.after, findings);
  checkDeployment(subject, findings);
  const reinstalls = needsRedeployment(subject, goal === "maintenance", findings) || subject.reinstall === true;
  const power = planPower(subject, findings);
  const upkeep = planUpkeep(subject, findings);
  const course = planLifecycle({ subject, goal, fields, network, power, upkeep, reinstalls, findings });
  checkHasAgent(subject, course.steps, findings);
  if (!course.has("add-host", "approve", "install")) noteInstallationSettings(fields, power, findings);
  const later = [planTags(subject, findings), planPermissions(subject, findings)];
  const topics = [installationWork(subject, reinstalls), upkeep, network, power, ...later];
  const steps = [...course.steps, ...later.flatMap((work) => work.steps)];
  return {
    subject,
    action: current ? "change" : "add",
    changes: [...ownChanges(subject, goal), ...topics.flatMap((work) => work.changes)],
    sideEffects: topics.flatMap((work) => work.sideEffects ?? []),
    steps,
    goal: desired.state || steps.some(({ operation }) => affectsService(operation)) ? goal : undefined,
    layout: network.after,
    interrupts: current !== undefined && (course.stops || network.interrupts === true || upkeep.steps.length > 0),
    findings,
  };
}

function planRemoval(subject: HostCase, current: CurrentHost, findings: Findings): HostDraft {
  const changes = [
    ...changed(["address"], current.address, null),
    ...changed(["cluster"], subject.from.name, null),
    ...changed(["status"], current.status, null),
    ...changed(["hostedEngine"], deploymentOf(subject) && true, null),
  ];
  const steps = removalSteps(subject, current, [], findings);
  return { subject, action: "remove", changes, steps, goal: "absent", interrupts: true, findings };
}

/** The removal of the host, and then the plan of a new one that ends as the old one was. */
function planReplacement(subject: HostCase, current: CurrentHost, findings: Findings): HostDraft {
  const state = goalOf(subject) ?? "up";
  const desired = { ...withCarriedFields(subject, current), state };
  const removal = removalSteps(subject, current, state === "up" ? mark(subject, "activate") : [], findings);
  const addition = planPresence({ ...subject, desired, current: undefined, from: subject.cluster }, findings);
  const inPlace = planPresence({ ...subject, current: whatIsLeft(subject, current) }, new Findings(findings.host));
  checkKnownWiring(subject, current, inPlace.findings, findings);
  const losses = forgotten(subject, current, findings);
  const hazards: Hazard[] = mayLoseAgent(subject, current) ? ["remove-fence-agent"] : [];
  findings.note("What the engine stores about it and the file does not declare, such as tags or agents, is lost.");
  return {
    ...addition,
    subject,
    action: "replace",
    changes: [
      ...changed(["installation"], "installed", "removed and added again"),
      ...unshown(inPlace.changes, losses).filter(({ field }) => field !== "installation"),
      ...losses,
    ],
    steps: [
      ...removal.map((one) => (one.operation.kind === "remove-host" ? withHazards(one, hazards) : one)),
      ...withKnownHazards(addition.steps, inPlace.steps),
    ],
    interrupts: true,
  };
}

function planAction(subject: HostCase, findings: Findings): HostDraft {
  const { desired, current } = subject;
  if (desired.state === "absent") {
    if (current) return planRemoval(subject, current, findings);
    return { subject, action: "remove", changes: [], steps: [], goal: "absent", interrupts: false, findings };
  }
  checkFixedDeployment(subject, findings);
  return current && subject.replace ? planReplacement(subject, current, findings) : planPresence(subject, findings);
}

function planWithDuties(subject: HostCase): HostDraft {
  const findings = new Findings(subject.desired.name);
  const desired = subject.desired.state === "absent" ? subject.desired : dutiful(subject, findings);
  return planAction({ ...subject, desired }, findings);
}

export function planHost(subject: HostCase): HostDraft {
  const draft = withRealNics(subject, planWithDuties);
  return { ...draft, steps: withEngineHazards(subject, draft.steps) };
}
