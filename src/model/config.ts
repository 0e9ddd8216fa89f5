import type { DesiredFleet, EngineSettings, KeyPath } from "./desired.js";
import type { Diagnostic } from "./diagnostic.js";

/** Valid configuration files, merged. */
export interface Config {
  readonly engine: EngineSettings;
  readonly desired: DesiredFleet;
  readonly files: readonly string[];
  /** Where a key was written, through profiles and anchors; failing that, the nearest key above it. */
  locate(path: KeyPath): Pick<Diagnostic, "position" | "excerpt">;
}
