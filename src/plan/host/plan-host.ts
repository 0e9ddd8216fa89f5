/** Plans one host by itself. Order among hosts, quorum and Gluster peers are the fleet's concern. */
import type { CurrentHost } from "../../model/current.js";
import type { Change } from "../../model/plan.js";
import { changed } from "../changes.js";
import { Findings, type HostCase, type HostDraft } from "../draft.js";
import { planNetworks } from "../network/plan-networks.js";
import { affectsService } from "../operations.js";
import { checkFixedFields, checkMove } from "./checks.js";
import { fieldChanges, fieldsToSet } from "./fields.js";
import { planLifecycle } from "./lifecycle.js";
import { isMarked, mark, unfinishedChanges } from "./markers.js";
import { planPermissions } from "./permissions.js";
import { planPower } from "./power.js";
import { removalSteps } from "./removal.js";
import { checkSupport } from "./support.js";
import { planTags } from "./tags.js";

type Goal = "up" | "maintenance" | undefined;

const NEVER_INSTALLED = ["pending_approval", "install_failed"];

/** With no `state`, a new host is brought up and an existing one ends as it was before any run touched it. */
function goalOf({ desired, current }: HostCase): Goal {
  if (desired.state === "up" || desired.state === "maintenance") return desired.state;
  if (!current || isMarked(current, "activate") || ["up", ...NEVER_INSTALLED].includes(current.status)) return "up";
  return ["maintenance", "preparing_for_maintenance"].includes(current.status) ? "maintenance" : undefined;
}

function ownChanges(subject: HostCase, goal: Goal): Change[] {
  const { desired, current, from, cluster, reinstall } = subject;
  const status = current?.status;
  const { name, ...fields } = fieldsToSet(desired, current);
  const changesStatus = desired.state || !current || isMarked(current, "activate") || goal === "up";
  return [
    ...fieldChanges(current ? { name, ...fields } : fields, current),
    ...changed(["cluster"], current && from.name, cluster.name),
    ...(desired.port === undefined ? [] : changed(["port"], current?.port, desired.port)),
    ...(changesStatus ? changed(["status"], status, goal) : []),
    ...(status === "installing" ? changed(["installation"], "under way", "finished") : []),
    ...(reinstall && current ? changed(["installation"], "installed", "installed again") : []),
    ...unfinishedChanges(current),
  ];
}

function planPresence(subject: HostCase, findings: Findings): HostDraft {
  const { desired, current, from, cluster } = subject;
  const goal = goalOf(subject);
  const fields = fieldsToSet(desired, current);
  checkSupport(subject, findings);
  const network = planNetworks(subject, goal === "maintenance", findings);
  if (current) checkFixedFields(subject, current, fields, findings);
  if (from.id !== cluster.id) checkMove(subject, network.after, findings);
  const course = planLifecycle({ subject, goal, fields, network, findings });
  const settings = [planPower(subject, findings), planTags(subject, findings), planPermissions(subject, findings)];
  const steps = [...course.steps, ...settings.flatMap((work) => work.steps)];
  return {
    subject,
    action: current ? "change" : "add",
    changes: [...ownChanges(subject, goal), ...network.changes, ...settings.flatMap((work) => work.changes)],
    steps,
    goal: desired.state || steps.some(({ operation }) => affectsService(operation)) ? goal : undefined,
    layout: network.after,
    interrupts: current !== undefined && (course.stops || network.interrupts === true),
    findings,
  };
}

function planRemoval(subject: HostCase, current: CurrentHost, findings: Findings): HostDraft {
  const changes = [
    ...changed(["address"], current.address, null),
    ...changed(["cluster"], subject.from.name, null),
    ...changed(["status"], current.status, null),
  ];
  const steps = removalSteps(subject, current, [], findings);
  return { subject, action: "remove", changes, steps, goal: "absent", interrupts: true, findings };
}

/** The removal of the host, and then the plan of a new one that ends as the old one was. */
function planReplacement(subject: HostCase, current: CurrentHost, findings: Findings): HostDraft {
  const state = goalOf(subject) ?? "up";
  const desired = { ...subject.desired, state, address: subject.desired.address ?? current.address };
  const removal = removalSteps(subject, current, state === "up" ? mark(subject, "activate") : [], findings);
  const addition = planPresence({ ...subject, desired, current: undefined, from: subject.cluster }, findings);
  const { changes: differences } = planPresence(subject, new Findings(findings.host));
  findings.note("What the engine stores about it and the file does not declare, such as tags or agents, is lost.");
  return {
    ...addition,
    subject,
    action: "replace",
    changes: [...changed(["installation"], "installed", "removed and added again"), ...differences],
    steps: [...removal, ...addition.steps],
    interrupts: true,
  };
}

export function planHost(subject: HostCase): HostDraft {
  const { desired, current } = subject;
  const findings = new Findings(desired.name);
  if (desired.state === "absent") {
    if (current) return planRemoval(subject, current, findings);
    return { subject, action: "remove", changes: [], steps: [], goal: "absent", interrupts: false, findings };
  }
  return current && subject.replace ? planReplacement(subject, current, findings) : planPresence(subject, findings);
}
