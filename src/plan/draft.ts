/** The planner's working types. A draft is a plan before its operations are spelled out as calls. */
import type { Cluster, CurrentFleet, CurrentHost } from "../model/current.js";
import type { DesiredHost, KeyPath } from "../model/desired.js";
import { type Hazard, inHazardOrder } from "../model/hazard.js";
import type { Layout } from "../model/layout.js";
import type { Operation } from "../model/operation.js";
import type { Change, HostPlan, Note, Step } from "../model/plan.js";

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
}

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
  /** Those of the changes that only follow from others. They are no drift. */
  readonly sideEffects?: readonly Change[];
  readonly steps: readonly DraftStep[];
}

export const NO_WORK: Work = { changes: [], steps: [] };

export interface Refusal {
  readonly host?: string;
  /** The key that caused it. */
  readonly path: KeyPath;
  readonly message: string;
  readonly hint?: string;
  /** Declared and live cannot even be compared, so a drift check fails too. */
  readonly incomparable?: true;
}

/** Collects what stands against one host's plan, and what is worth knowing about it. Paths start below the host. */
export class Findings {
  readonly refusals: Refusal[] = [];
  readonly notes: Note[] = [];
  readonly host: string;

  constructor(host: string) {
    this.host = host;
  }

  refuse(path: KeyPath, message: string, hint?: string): void {
    this.refusals.push({ host: this.host, path: ["hosts", this.host, ...path], message, hint });
  }

  cannotCompare(path: KeyPath, message: string, hint?: string): void {
    this.refusals.push({ host: this.host, path: ["hosts", this.host, ...path], message, hint, incomparable: true });
  }

  note(message: string): void {
    this.notes.push({ host: this.host, message });
  }
}

export interface HostDraft extends Work, Pick<HostPlan, "action" | "interrupts"> {
  readonly input: HostInput;
  /** The status that it must end in. Undefined when it is left as the engine finds it. */
  readonly goal?: "up" | "maintenance" | "absent";
  /** Its networking afterwards, when that was read or declared. */
  readonly layout?: Layout;
  readonly findings: Findings;
}
