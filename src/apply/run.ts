import type { Engine } from "../engine/engine.js";
import type { CurrentFleet } from "../model/current.js";
import type { ApplySettings } from "./options.js";

/** What the hosts of one run share. */
export interface Run {
  readonly engine: Engine;
  readonly settings: ApplySettings;
  /** Read once, at the start. */
  readonly fleet: Omit<CurrentFleet, "hosts">;
  readonly warnings: string[];
  /** A warning has said that this login may not refresh. */
  refreshDenied?: boolean;
}
