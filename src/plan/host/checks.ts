/** What stands against keeping a host as declared, besides its networks. */

import { named } from "../../model/compare.js";
import type { Cluster, CurrentHost } from "../../model/current.js";
import { describeStatus, isReachable, isTransitional } from "../../model/host-status.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import type { HostFields } from "../../model/operation.js";
import { upgradeUnderWay } from "../cluster-upgrade.js";
import type { Findings, HostDraft, HostInput } from "../draft.js";
import { affectsService } from "../operations.js";
import { isMarked } from "./markers.js";
import { noteKdump, type PowerWork } from "./power.js";
import { checkNoBricks, checkNoVmsLeft } from "./removal.js";
import type { StepList } from "./step-list.js";

export function checkFixedFields(input: HostInput, current: CurrentHost, fields: HostFields, findings: Findings): void {
  const { port } = input.desired;
  const hint = `To remove the host and add it again, plan with --replace ${findings.host}.`;
  if (fields.address !== undefined && current.status !== "install_failed") {
    const message = `${findings.host} has the address ${current.address}, not ${fields.address}. Its certificate names that address, so the engine cannot change it.`;
    findings.refuse("fixed-address", ["address"], message, hint);
  }
  if (port !== undefined && port !== current.port) {
    const message = `${findings.host} has the port ${current.port}, not ${port}, and the engine cannot change it.`;
    findings.refuse("fixed-port", ["port"], message, hint);
  }
  if (fields.sshFingerprint !== undefined && current.sshPublicKey && !input.desired.ssh?.publicKey) {
    findings.note("The engine checks its stored public SSH key, not the fingerprint. Write ssh.publicKey as well.");
  }
}

/** For a host that the plan does not install. */
export function noteInstallationSettings(fields: HostFields, { turnsKdumpOn }: PowerWork, findings: Findings): void {
  if (fields.kernelParameters !== undefined) {
    findings.note(`New kernel parameters take effect after --reinstall ${findings.host} and a reboot.`);
  }
  if (turnsKdumpOn) noteKdump(findings);
}

const managementOf = ({ networks }: Cluster): string | undefined => networks.find((one) => one.management)?.name;

export function checkMove(input: HostInput, layout: Layout | undefined, findings: Findings): void {
  const { currentCluster, targetCluster } = input;
  checkNoBricks(input, ["cluster"], `leave cluster ${currentCluster.name}`, findings);
  const old = managementOf(currentCluster);
  const next = managementOf(targetCluster);
  if (old && next && old !== next) {
    const message = `${findings.host} cannot move: cluster ${currentCluster.name} is managed over ${old}, and ${targetCluster.name} over ${next}.`;
    findings.refuse(
      "other-management-network",
      ["cluster"],
      message,
      `To remove the host and add it again, plan with --replace ${findings.host}.`,
    );
  }
  for (const { network, unmanaged } of layout?.attachments ?? []) {
    if (!unmanaged || !named(currentCluster.networks, network)) continue;
    findings.note(`${network} stays on the host, unmanaged, since cluster ${targetCluster.name} does not have it.`);
  }
}

/** The required networks that keep a host with this layout from being up. */
export const missingRequired = ({ networks }: Cluster, layout: Layout | undefined): string[] =>
  networks
    .filter(({ name, required, operational }) => layout && required && operational && !attachmentOf(layout, name))
    .map(({ name }) => name);

/** The engine judges a host anew when it comes up, and after each change of its networks. */
export function checkCanBeUp(
  { targetCluster }: HostInput,
  layout: Layout | undefined,
  isUp: boolean,
  findings: Findings,
): void {
  const missing = missingRequired(targetCluster, layout);
  if (missing.length === 0 || findings.refusals.length > 0) return;
  const problem = isUp ? "would go out of service at a network change" : "cannot come up";
  findings.refuse(
    "missing-required-network",
    ["networks"],
    `${findings.host} ${problem} without ${missing.join(", ")}, which cluster ${targetCluster.name} requires.`,
    'List them under networks, or write "state: maintenance".',
  );
}

/** A host that an earlier run left out of service, or on a dead link, is better finished than left. */
export function checkNoUpgrade({ input, steps, findings }: HostDraft): void {
  const { current, currentCluster, targetCluster, purpose } = input;
  const busy = [currentCluster, targetCluster].find(({ upgrading }) => upgrading);
  if (!busy || purpose === "rollback" || isMarked(current, "activate")) return;
  if (steps.some(({ operation }) => affectsService(operation))) findings.add(upgradeUnderWay(busy));
}

export interface Needs {
  /** The host's networks are changed or saved. */
  readonly agent: boolean;
  readonly activation: boolean;
}

/**
 * A host that does not answer can be put into maintenance, moved or removed, and little else. An installation and an
 * enrolment reach it over SSH, and may be what brings it back.
 */
export function checkAnswers(current: CurrentHost, list: StepList, needs: Needs, findings: Findings): void {
  const { status } = current;
  if (isReachable(status) || isTransitional(status) || ["install_failed", "pending_approval"].includes(status)) return;
  const is = `${findings.host} is ${describeStatus(current)}`;
  const hint = "Bring it back first, or leave it out with --target.";
  const isCured = list.has("install") || (list.has("enroll-certificate") && !list.has("upgrade"));
  if (isCured && status === "non_responsive") {
    if (!list.stops || (current.runningVms === 0 && !current.spm)) return;
    const message = `${is} and has VMs or the SPM role, so it cannot enter the maintenance that this needs.`;
    const wayOut = `${hint} From engine 4.5.0.7, --enroll-certificate by itself needs no maintenance.`;
    findings.refuse("host-not-responding", [], message, wayOut);
  } else if (needs.agent) {
    findings.refuse(
      "host-not-responding",
      ["networks"],
      `${is}, so the engine cannot change or save its networks.`,
      hint,
    );
  } else if (list.has("upgrade", "enroll-certificate")) {
    findings.refuse(
      "host-not-responding",
      [],
      `${is}, so the engine cannot ${list.has("upgrade") ? "upgrade it" : "enrol its certificate"}.`,
      hint,
    );
  } else if (needs.activation && status === "non_responsive") {
    findings.refuse(
      "host-not-responding",
      ["state"],
      `${is}, so the engine cannot activate it.`,
      `${hint} "state: maintenance" parks it, and --enroll-certificate renews a certificate that has expired.`,
    );
  } else if (list.stops && status === "non_responsive") {
    checkNoVmsLeft(current, ["state"], "enter maintenance", findings);
  }
}
