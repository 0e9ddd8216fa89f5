import type { Engine } from "../engine/engine.js";
import type { CurrentFleet } from "../model/current.js";
import type { Checks } from "../model/desired.js";
import type { RollbackPoint } from "../model/rollback-point.js";
import type { ApplySettings } from "./options.js";

/** What the checks of the wire need from outside a host's own run. */
export interface RollbackKeeper {
  /** Undefined where the plan asks for none. */
  readonly checks?: Checks;
  /** The fallback that a dead run has left for this host. */
  inherited(host: string): RollbackPoint | undefined;
  /** Stores the fallback where a later run finds it, or with none takes it away. */
  keep(host: string, fallback: RollbackPoint | undefined): Promise<void>;
  /** False when the host has its previous layout already. */
  rollBack(fallback: RollbackPoint): Promise<boolean>;
}

/** What every part of one apply shares. */
export interface RunBasis {
  readonly engine: Engine;
  readonly settings: ApplySettings;
  readonly warnings: string[];
  /** Undefined on the way back, which is not checked again. */
  readonly rollbacks?: RollbackKeeper;
}

/** What the hosts of one run share. */
export interface Run extends RunBasis {
  /** Read once, at the start. */
  readonly fleet: Omit<CurrentFleet, "hosts">;
  /** A warning has said that this login may not refresh. */
  refreshDenied?: boolean;
}

/** `subject` names a host, a definition or the lock. */
export function warn({ settings, warnings }: RunBasis, subject: string, message: string): void {
  warnings.push(`${subject}: ${message}`);
  settings.onEvent({ type: "warning", host: subject, message });
}
