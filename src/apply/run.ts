import type { Engine } from "../engine/engine.js";
import type { CurrentFleet } from "../model/current.js";
import type { ApplySettings } from "./options.js";

/** What every part of one apply shares. */
export interface RunBasis {
  readonly engine: Engine;
  readonly settings: ApplySettings;
  readonly warnings: string[];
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
