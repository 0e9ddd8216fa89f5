/** The planner's working types. A draft is a plan before its operations are encoded as calls. */

import type { Cluster, CurrentFleet, CurrentHost } from "../model/current.js";
import type { DesiredHost, KeyPath } from "../model/desired.js";
import { type Hazard, inHazardOrder } from "../model/hazard.js";
import type { Layout } from "../model/layout.js";
import type { Operation } from "../model/operation.js";
import type { Change, HostPlan, Note, PlanOptions, Step } from "../model/plan.js";
import type { Problem } from "../model/problem.js";
import type { Drain } from "../model/vm.js";

/** A declared host beside its live counterpart. */
export interface HostInput {
  readonly desired: DesiredHost;
  readonly current?: CurrentHost;
  /** The cluster that it is in now; for a new host, the one that it joins. */
  readonly currentCluster: Cluster;
  /** The cluster that it ends in. */
  readonly targetCluster: Cluster;
  readonly fleet: Omit<CurrentFleet, "hosts">;
  readonly reinstall?: boolean;
  readonly replace?: boolean;
  readonly upgrade?: boolean;
  readonly enrollCertificate?: boolean;
  readonly pushPasswords?: boolean;
  readonly drain?: Drain;
  /**
   * A rollback returns to a layout that the host had a moment ago. It may drop a network whatever its roles, unless
   * the engine enforces it, and if it parks the host, it leaves the marker of an owed activation alone.
   */
  readonly purpose?: "rollback";
  /**
   * Apply plans the host again, to follow a plan that has passed every rule. It does not ask again what only decides
   * whether the engine takes a call: its choices, the labels that no file declares, and the networks that it requires.
   */
  readonly isReplanned?: boolean;
}

export type PlannerOptions = PlanOptions & Pick<HostInput, "purpose">;

export type DraftStep = Pick<Step, "operation" | "reason" | "hazards" | "tentative">;

export const step = (operation: Operation, reason: string, hazards: readonly Hazard[] = []): DraftStep => ({
  operation,
  reason,
  hazards: inHazardOrder(hazards),
});

export const withHazards = (one: DraftStep, hazards: readonly Hazard[]): DraftStep => ({
  ...one,
  hazards: inHazardOrder([...one.hazards, ...hazards]),
});

/** For a step that may turn out needless. That matters only if it has hazards. */
export const tentatively = (one: DraftStep): DraftStep => (one.hazards.length > 0 ? { ...one, tentative: true } : one);

/** One topic's share of a host's plan. */
export interface Work {
  readonly changes: readonly Change[];
  /** The changes that only follow from others, and so are no drift. */
  readonly sideEffects?: readonly Change[];
  readonly steps: readonly DraftStep[];
}

export const NO_WORK: Work = { changes: [], steps: [] };

/** Collects what stands against one host's plan, and what is worth knowing about it. Paths start below the host. */
export class Findings {
  readonly refusals: Problem[] = [];
  readonly notes: Note[] = [];
  readonly host: string;

  constructor(host: string) {
    this.host = host;
  }

  add(problem: Problem): void {
    this.refusals.push({ ...problem, host: this.host, path: ["hosts", this.host, ...(problem.path ?? [])] });
  }

  refuse(code: string, path: KeyPath, message: string, hint?: string): void {
    this.add({ code, path, message, hint });
  }

  cannotCompare(code: string, path: KeyPath, message: string, hint?: string): void {
    this.add({ code, path, message, hint, incomparable: true });
  }

  note(message: string): void {
    this.notes.push({ host: this.host, message });
  }
}

/** The networks that a host runs, and that its calls take down. */
export interface Outage {
  /** For a moment, or for good. */
  readonly interrupted: readonly string[];
  /** Those of them whose change the engine refuses while a VM of the host uses them, such as one that is detached. */
  readonly guarded: readonly string[];
}

export interface HostDraft extends Work, Pick<HostPlan, "action" | "interrupts"> {
  readonly input: HostInput;
  /** The status that it must end in. Undefined when it is left as the engine finds it. */
  readonly goal?: "up" | "maintenance" | "absent";
  /** The host's layout afterwards, when that was read or declared. */
  readonly layout?: Layout;
  /** Undefined when no call changes its networks, or it is in maintenance by then. */
  readonly outage?: Outage;
  readonly findings: Findings;
}
