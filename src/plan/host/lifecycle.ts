/**
 * The order of a host's steps. It is the same on every run, so that a run which takes over from a dead one, or looks
 * again after an installation, finds the remaining steps of the first:
 *
 *   add, or release and wait, edit, mark, deactivate, move, install, upgrade, enrol, drain, mark, change networks, save, unmark, activate, unmark
 *
 * Power management comes last, unless an installation must find it in place.
 */

import type { CurrentHost } from "../../model/current.js";
import type { KeyPath } from "../../model/desired.js";
import type { Hazard } from "../../model/hazard.js";
import type { HostFields } from "../../model/operation.js";
import { needAspect } from "../../model/unread.js";
import { type DraftStep, type Findings, type HostInput, step, type Work } from "../draft.js";
import type { NetworkWork } from "../wiring/plan-networks.js";
import { checkAnswers, checkCanBeUp, missingRequired } from "./checks.js";
import { failedLate, isAbandoned } from "./failed-job.js";
import { updateReason } from "./fields.js";
import { addHost, approveHost, installHost } from "./installation.js";
import { isMarked, mark, settlesActivation, settlesMove, unmark } from "./markers.js";
import type { PowerWork } from "./power.js";
import { NEVER_INSTALLED, STOPPED, StepList } from "./step-list.js";
import { enrollsInPlace } from "./upgrade-or-enroll.js";
import { needsDrain } from "./workload.js";

export interface Intent {
  readonly input: HostInput;
  readonly goal: "up" | "maintenance" | undefined;
  /** The fields that differ on an existing host. */
  readonly fields: HostFields;
  readonly network: NetworkWork;
  readonly power: PowerWork;
  /** An upgrade, or the enrolment of a certificate. */
  readonly jobs: Work;
  /** The host is installed again, on request or for its hosted-engine deployment. */
  readonly reinstalls: boolean;
  readonly findings: Findings;
}

const needsMaintenance = ({ steps }: NetworkWork): boolean =>
  steps.some(({ operation }) => operation.kind === "detach" || operation.kind === "update-nic");

function editStep(fields: HostFields, current: CurrentHost): DraftStep[] {
  const reason = updateReason(fields, current);
  return reason ? [step({ kind: "update-host", fields }, reason)] : [];
}

/** Waits out a transitional status, unless nothing that follows depends on it. */
function settle(
  { input, goal, fields, network, jobs, reinstalls }: Intent,
  current: CurrentHost,
  list: StepList,
): void {
  const { desired, currentCluster, targetCluster } = input;
  if (isAbandoned(current)) {
    list.release();
    return;
  }
  const needsHost =
    network.steps.length + jobs.steps.length > 0 ||
    currentCluster.id !== targetCluster.id ||
    reinstalls ||
    fields.sshPort ||
    isMarked(current, "unsaved");
  // Activating is also the way out of a maintenance that is never reached.
  if (current.status === "preparing_for_maintenance" && goal === "up" && !needsHost) return;
  if (needsHost || desired.state || isMarked(current, "activate") || current.status === "installing") list.settle();
}

function move({ input, network }: Intent, list: StepList): void {
  const { currentCluster, targetCluster } = input;
  if (network.followsMove) list.add(mark(input, "move"));
  const reason = `move it from cluster ${currentCluster.name} to ${targetCluster.name}`;
  list.add(step({ kind: "move-host", cluster: targetCluster.name }, reason, network.moveHazards));
}

/** An approval for another cluster is a move too, but one that cannot be made to keep fence agents. */
function approve(intent: Intent, current: CurrentHost, list: StepList): void {
  const { input, goal, power, reinstalls } = intent;
  const { currentCluster, targetCluster } = input;
  const dropsAgents = currentCluster.id !== targetCluster.id && targetCluster.capabilities.moveDropsAgents;
  if (dropsAgents && (power.steps.length > 0 || needAspect(current, "fenceAgents")?.length)) move(intent, list);
  approveHost(input, list, goal === "up" && !reinstalls);
}

function reconfigure(intent: Intent, current: CurrentHost, list: StepList): void {
  const { input, fields, reinstalls, findings } = intent;
  const { currentCluster, targetCluster } = input;
  // A host has not served since its installation failed.
  const hazards: Hazard[] = failedLate(current) ? [] : ["maintenance"];
  const stopFor = (cause: KeyPath, task: string, accepted?: readonly string[]): void =>
    list.stop(cause, `enter maintenance, which ${task} needs`, hazards, accepted);
  const mustMove = (): boolean => currentCluster.id !== targetCluster.id && !list.has("move-host", "approve");
  if (fields.sshPort !== undefined) {
    stopFor(["ssh", "port"], "a new SSH port", STOPPED);
    list.add(editStep({ sshPort: fields.sshPort }, current));
  }
  if (current.status === "pending_approval") {
    approve(intent, current, list);
    // An approval cannot deploy the hosted engine.
    if (!reinstalls || !input.desired.hostedEngine) return;
  }
  const failed = current.status === "install_failed";
  // Installing comes before the move, since a host that has left `install_failed` no longer shows that it is owed.
  if (reinstalls || failed) {
    // The engine deploys only within its own cluster, and moves a host only in maintenance.
    const movesFirst = mustMove() && input.desired.hostedEngine === true;
    stopFor(
      reinstalls && !input.reinstall ? ["hostedEngine"] : [],
      "an installation",
      movesFirst ? [] : ["install_failed"],
    );
    if (movesFirst || (mustMove() && failed && !targetCluster.capabilities.movesOnlyInMaintenance)) move(intent, list);
    installHost(input, list, findings);
  }
  if (mustMove()) {
    stopFor(["cluster"], "a move", targetCluster.capabilities.movesOnlyInMaintenance ? [] : STOPPED);
    move(intent, list);
  }
}

/** Besides an installation, any edit needs this: the engine refuses one while power management is on with no agent. */
function powerComesFirst({ input: { current }, power, reinstalls }: Intent): boolean {
  if (!current) return power.initial !== undefined;
  const lacksAgents = current.powerManagement.enabled && current.fenceAgents?.length === 0;
  return lacksAgents || reinstalls || NEVER_INSTALLED.includes(current.status);
}

/** The files ask for this maintenance, so it is no hazard. A host that is not in service has nothing to hand over. */
function drain({ input, network: { steps, outage } }: Intent, list: StepList): void {
  const mayServe = list.statuses.includes("up") || Boolean(input.current?.runningVms);
  if (steps.length === 0 || !outage || !mayServe || list.isSurely(...STOPPED) || !needsDrain(input, outage)) return;
  list.stop(["networks"], "enter maintenance, as rollout.drain asks", []);
}

function changeNetworks(intent: Intent, list: StepList): void {
  const { input, network } = intent;
  drain(intent, list);
  if (needsMaintenance(network)) {
    // Nothing runs on a host that is only being added.
    list.stop(["networks"], "enter maintenance, which per-NIC calls need", input.current ? ["maintenance"] : []);
  }
  // A rollback goes ahead whatever runs on the host, and must not depend on reading that.
  const mayRunVms = !list.isSurely("maintenance") && input.purpose !== "rollback";
  if (network.steps.length > 0 && mayRunVms) list.outage = network.outage;
  const savesItself = network.steps.every(({ operation }) => operation.kind === "set-networks" && operation.save);
  if (savesItself && !isMarked(input.current, "unsaved")) {
    list.add(network.steps);
    return;
  }
  const save = step({ kind: "save-networks" }, "save the networks, so that they survive a reboot");
  list.add([...mark(input, "unsaved"), ...network.steps, save, unmark("unsaved")]);
}

function mustActivate({ input, goal, network }: Intent, list: StepList): boolean {
  if (goal) return goal === "up" && !list.isSurely("up");
  const [before, after] = [network.before, network.after].map((layout) => missingRequired(input.targetCluster, layout));
  return list.stops || (list.statuses.includes("non_operational") && before?.length !== 0 && after?.length === 0);
}

export function planLifecycle(intent: Intent): StepList {
  const { input, goal, fields, network, power, jobs, findings } = intent;
  const { current, desired } = input;
  const list = new StepList(input, findings);
  if (current) settle(intent, current, list);
  else addHost(input, list, { activate: goal === "up", power: power.initial }, findings);
  if (powerComesFirst(intent)) list.add(power.steps);
  if (current) list.add(editStep({ ...fields, sshPort: undefined }, current));

  const markAt = list.steps.length;
  if (current) reconfigure(intent, current, list);
  if (jobs.steps.length > 0) {
    // The engine would enter maintenance for an upgrade by itself, and report a refusal only as an event.
    const accepted = enrollsInPlace(input) && jobs.steps.length === 1 ? ["non_responsive"] : [];
    list.stop([], "enter maintenance, which an upgrade or a new certificate needs", ["maintenance"], accepted);
    list.add(jobs.steps, ["maintenance"]);
  }
  // A host that is to rest anyway does so before its networks change, when nothing depends on them.
  if (goal === "maintenance" && desired.state) list.stop(["state"], "enter maintenance, as declared", []);
  if (goal === "maintenance" && current && isAbandoned(current)) list.stop([], "enter maintenance again", []);
  changeNetworks(intent, list);
  if (settlesMove(input) || (network.followsMove && list.has("move-host"))) list.add(unmark("move"));

  const activates = mustActivate(intent, list);
  const marks = activates && list.steps.length > markAt ? mark(input, "activate") : [];
  list.steps.splice(markAt, 0, ...marks);
  if (activates) {
    const reason = list.statuses.includes("up") ? "activate it, unless it is up by then" : "activate it";
    list.add(step({ kind: "activate" }, reason), ["up"]);
  }
  if (marks.length > 0 || settlesActivation(input)) list.add(unmark("activate"));
  if (!powerComesFirst(intent)) list.add(power.steps);

  if (current) {
    const agent = network.changes.length > (network.sideEffects?.length ?? 0) || isMarked(current, "unsaved");
    checkAnswers(current, list, { agent, activation: activates }, findings);
  }
  const comesUp = activates || !current;
  // A host that is up has every required network. Of one that is not, only its own list can say so.
  const isInDoubt = activates && goal === "up" && !network.after && !input.isReplanned;
  if (current && current.status !== "up" && isInDoubt) needAspect(current, "networking");
  if (goal === "up" && (comesUp || network.steps.length > 0)) checkCanBeUp(input, network.after, !comesUp, findings);
  return list;
}
