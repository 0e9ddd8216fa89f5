import type { Hazard } from "../../model/hazard.js";
import { isTransitional } from "../../model/host-status.js";
import type { Operation } from "../../model/operation.js";
import { type DraftStep, type HostCase, step, tentatively } from "../draft.js";
import { bricksOf } from "../quorum.js";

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

/**
 * A host's steps in order, with the statuses that it may have after the last of them. Where that is more than one,
 * the plan holds the steps for each, and the applier skips those that turn out needless.
 */
export class Course {
  readonly steps: DraftStep[] = [];
  statuses: readonly string[];
  /** A step deactivates it. */
  stops = false;
  readonly #subject: HostCase;

  constructor(subject: HostCase) {
    this.#subject = subject;
    this.statuses = subject.current ? [subject.current.status] : [];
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

  /** Deactivates it, unless its status is one of those `accepted`. The hazards count only if it may be running. */
  stop(reason: string, hazards: readonly Hazard[], accepted: readonly string[] = []): void {
    if (this.isSurely("maintenance", ...accepted)) return;
    const { current, from } = this.#subject;
    const stopGluster = bricksOf(current?.id, from).length > 0;
    const runs = !this.isSurely(...STOPPED);
    const deactivation = step({ kind: "deactivate", stopGluster }, reason, runs ? hazards : []);
    this.add(this.statuses.includes("maintenance") ? tentatively(deactivation) : deactivation, ["maintenance"]);
    this.stops = true;
  }
}
