/** An upgrade and a new certificate. Both are asked for by a flag, and are done in maintenance where that can be had. */
import { requirementOf } from "../../model/boundaries.js";
import type { Change } from "../../model/plan.js";
import { diffField } from "../changes.js";
import { type Findings, type HostInput, NO_WORK, step, type Work } from "../draft.js";

export const HOST_JOBS = {
  upgrade: { line: diffField(["updates"], "pending", "installed"), reason: "upgrade it, and wait for any reboot" },
  "enroll-certificate": {
    line: diffField(["certificate"], "present", "enrolled again"),
    reason: "enrol a new certificate for it",
  },
} as const satisfies Record<string, { line: Change[]; reason: string }>;

/** A host with an expired certificate does not answer, and cannot enter maintenance while it has VMs or the SPM role. */
export const enrollsInPlace = ({ current, currentCluster, enrollCertificate }: HostInput): boolean =>
  enrollCertificate === true && current?.status === "non_responsive" && currentCluster.capabilities.enrollsSilentHosts;

export function planUpgradeOrEnroll(input: HostInput, findings: Findings): Work {
  const { current, currentCluster, upgrade, enrollCertificate } = input;
  if (!current || !(upgrade || enrollCertificate)) return NO_WORK;
  if (!currentCluster.capabilities.upgradesHosts) {
    findings.refuse(
      "unsupported-by-engine",
      [],
      `This engine can neither upgrade ${findings.host} nor enrol its certificate.`,
      `That needs ${requirementOf("upgradesHosts")}.`,
    );
    return NO_WORK;
  }
  if (upgrade && !current.updateAvailable) {
    const nextLook = currentCluster.capabilities.checksForUpdates
      ? '"hostform action upgradecheck" looks for one.'
      : "This engine looks by itself, once a day by default, and cannot be asked to.";
    findings.note(`The engine knows of no update for it. ${nextLook}`);
  }
  if (enrollsInPlace(input) && current.runningVms > 0) {
    findings.note("Its VMs are not migrated, although the engine shows it in maintenance after the enrolment.");
  }
  const kinds = [
    ...(upgrade && current.updateAvailable ? (["upgrade"] as const) : []),
    ...(enrollCertificate ? (["enroll-certificate"] as const) : []),
  ];
  const changes = kinds.flatMap((kind) => HOST_JOBS[kind].line);
  return { changes, sideEffects: changes, steps: kinds.map((kind) => step({ kind }, HOST_JOBS[kind].reason)) };
}
