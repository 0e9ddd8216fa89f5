import type { KeyPath } from "../../model/desired.js";
import type { Hazard } from "../../model/hazard.js";
import { isTransitional } from "../../model/host-status.js";
import type { Operation } from "../../model/operation.js";
import { someOf } from "../../model/some-of.js";
import { type DraftStep, type Findings, type HostInput, type Outage, step, tentatively } from "../draft.js";
import { bricksOf } from "../quorum.js";
import { namesOf, vmsOn } from "./workload.js";

/** The statuses in which an engine takes a new SSH port and, on API v3, a new cluster. */
export const STOPPED: readonly string[] = [
  "maintenance",
  "non_responsive",
  "down",
  "install_failed",
  "pending_approval",
];

export const NEVER_INSTALLED: readonly string[] = ["pending_approval", "install_failed"];

function outcomesOf(status: string): string[] {
  if (status === "preparing_for_maintenance") return ["maintenance"];
  return [
    "up",
    "non_operational",
    ...(["installing", "reboot", "initializing"].includes(status) ? ["maintenance"] : []),
  ];
}

function checkPinnedVms({ current, fleet }: HostInput, cause: KeyPath, findings: Findings): void {
  const pinned = namesOf(vmsOn(current, fleet).filter((vm) => vm.pinned));
  if (pinned.length === 0) return;
  const message = `${findings.host} cannot enter maintenance while it runs ${someOf(pinned)}, which the engine will not migrate.`;
  const hint = "hostform stops no VM. Stop or migrate those first, or leave the host out with --exclude.";
  findings.refuse("pinned-vms", cause, message, hint);
}

/**
 * A host's steps in order, with the statuses that it may have after the last of them. Where that is more than one,
 * the plan holds the steps for each, and the applier skips those that turn out needless.
 */
export class StepList {
  readonly steps: DraftStep[] = [];
  statuses: readonly string[];
  /** A step deactivates it. */
  stops = false;
  /** What its network calls take down while it may run VMs. */
  outage: Outage | undefined;
  readonly #input: HostInput;
  readonly #findings: Findings;

  constructor(input: HostInput, findings: Findings) {
    this.#input = input;
    this.#findings = findings;
    this.statuses = input.current ? [input.current.status] : [];
  }

  add(steps: DraftStep | readonly DraftStep[], statuses = this.statuses): void {
    this.steps.push(...[steps].flat());
    this.statuses = statuses;
  }

  has(...kinds: readonly Operation["kind"][]): boolean {
    return this.steps.some(({ operation }) => kinds.includes(operation.kind));
  }

  isSurely(...statuses: readonly string[]): boolean {
    return this.statuses.every((status) => statuses.includes(status));
  }

  settle(): void {
    const status = this.statuses.find(isTransitional);
    if (status) this.add(step({ kind: "wait" }, `wait until it is no longer ${status}`), outcomesOf(status));
  }

  /** Takes it out of the status `installing`, in which the engine has abandoned it. */
  release(): void {
    this.add(step({ kind: "activate" }, "activate it, since the engine takes nothing else after the failed enrolment"));
    this.add(step({ kind: "wait" }, "wait until it has a lasting status"), outcomesOf("unassigned"));
  }

  /**
   * Deactivates it for the key at `cause`, unless its status is one of those `accepted`. The hazards count only if it
   * may be running.
   */
  stop(cause: KeyPath, reason: string, hazards: readonly Hazard[], accepted: readonly string[] = []): void {
    if (this.isSurely("maintenance", ...accepted)) return;
    if (!this.stops) checkPinnedVms(this.#input, cause, this.#findings);
    const { current, currentCluster } = this.#input;
    const stopGluster = bricksOf(current?.id, currentCluster).length > 0;
    const runs = !this.isSurely(...STOPPED);
    const deactivation = step({ kind: "deactivate", stopGluster }, reason, runs ? hazards : []);
    this.add(this.statuses.includes("maintenance") ? tentatively(deactivation) : deactivation, ["maintenance"]);
    this.stops = true;
  }
}
