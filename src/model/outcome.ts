import type { EngineEvent } from "./current.js";
import type { DefinitionPlan } from "./definitions/plan.js";
import type { Step } from "./plan.js";

/** Why a host or a definition failed, or was not attempted. */
export interface Failure {
  /** The kind of failure, such as `link-fault`. Unlike the wording, it stays the same in later releases. */
  readonly code?: string;
  /** A host's reason names the step that failed. */
  readonly reason: string;
}

export interface HostOutcome extends Partial<Failure> {
  readonly name: string;
  readonly outcome: "changed" | "failed" | "not-attempted";
  /** What the host was left like after a failure, such as unsaved or in maintenance, and what mends it. */
  readonly leftAs?: string;
  /** The engine's warnings and errors about this host, after a failure. */
  readonly events?: readonly EngineEvent[];
}

export interface DefinitionOutcome
  extends Pick<DefinitionPlan, "kind" | "name" | "dataCenter">,
    Pick<HostOutcome, "outcome" | "code" | "reason"> {}

export interface ApplyResult {
  readonly formatVersion: 1;
  /** Every host of the plan was changed, and a new plan for them is empty. */
  readonly ok: boolean;
  readonly interrupted: boolean;
  /** Finds this run in the engine's events and logs. */
  readonly correlationId: string;
  readonly summary: { readonly changed: number; readonly failed: number; readonly notAttempted: number };
  readonly hosts: readonly HostOutcome[];
  /** Absent when the plan has none. `summary` counts them too. */
  readonly definitions?: readonly DefinitionOutcome[];
  readonly warnings: readonly string[];
}

/** Progress of a run. `index` counts a host's steps from 0. */
export type ApplyEvent =
  | { readonly type: "host-started"; readonly host: string }
  | {
      readonly type: "step-started" | "step-finished" | "step-skipped";
      readonly host: string;
      readonly index: number;
      readonly step: Step;
    }
  /** What the host is waiting for or has become, sent when it changes. `host` may also name a definition, or the lock. */
  | { readonly type: "progress" | "warning"; readonly host: string; readonly message: string }
  | { readonly type: "host-finished"; readonly host: string; readonly outcome: HostOutcome };

export const ACTION_NAMES = [
  "activate",
  "deactivate",
  "approve",
  "install",
  "fence",
  "commitnetconfig",
  "forceselectspm",
  "iscsidiscover",
  "iscsilogin",
  "refresh",
  "upgradecheck",
] as const;
export type ActionName = (typeof ACTION_NAMES)[number];

export interface ActionResult {
  readonly formatVersion: 1;
  readonly action: ActionName;
  readonly host: string;
  /** The host's status once the action has run its course. */
  readonly status: string;
  /** From `fence` with type `status`: `on`, `off` or `unknown`. */
  readonly power?: string;
  /** From `iscsidiscover`. */
  readonly targets?: readonly string[];
  /** From `upgradecheck`. */
  readonly updateAvailable?: boolean;
}
