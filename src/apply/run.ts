import type { Engine } from "../engine/engine.js";
import type { CurrentFleet, CurrentHost, Named } from "../model/current.js";
import type { Checks } from "../model/desired.js";
import type { HostOutcome } from "../model/outcome.js";
import type { HostPlan } from "../model/plan.js";
import type { RollbackPoint } from "../model/rollback-point.js";
import type { HostInput } from "../plan/index.js";
import type { ApplySettings } from "./options.js";

/** What the link checks need from outside a host's own run. */
export interface RollbackKeeper {
  /** Undefined where the plan asks for none. */
  readonly checks?: Checks;
  /** The rollback point of a host that is owed a check. */
  pending(host: Named | undefined): RollbackPoint | undefined;
  /** Writes the rollback point on the host, where a later run finds it. */
  owe(host: Named, point: RollbackPoint): Promise<void>;
  clear(host: Named): Promise<void>;
  /** False when the host has its previous layout already. */
  rollBack(host: CurrentHost, point: RollbackPoint): Promise<boolean>;
}

export interface ChangeLog {
  /** `hostId` is undefined for a host that does not exist. */
  add(run: RunBasis, plan: HostPlan, outcome: HostOutcome, hostId: string | undefined): Promise<void>;
}

/** What every part of one apply shares. */
export interface RunBasis extends Pick<HostInput, "purpose"> {
  readonly engine: Engine;
  readonly settings: ApplySettings;
  readonly warnings: string[];
  /** Undefined in a rollback, which the event of the failed change tells of. */
  readonly changeLog?: ChangeLog;
  /** Undefined in a rollback, which is not checked again. */
  readonly rollbacks?: RollbackKeeper;
}

/** What the hosts of one run share. */
export interface Run extends RunBasis {
  /** Read once, at the start. */
  readonly fleet: Omit<CurrentFleet, "hosts">;
  /** A warning has said that this login may not refresh. */
  refreshDenied?: boolean;
  /** For what a rule asks for when a host is planned again, and `fleet` lacks. */
  sharedReads?: Engine;
}

/** `subject` names a host, a definition or the lock. */
export function warn({ settings, warnings }: RunBasis, subject: string, message: string): void {
  warnings.push(`${subject}: ${message}`);
  settings.onEvent({ type: "warning", host: subject, message });
}
