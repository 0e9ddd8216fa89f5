import type { DesiredFleet, EngineSettings, KeyPath } from "./desired.js";
import type { Diagnostic } from "./diagnostic.js";

/** Valid configuration files, merged. */
export interface Config {
  readonly engine: EngineSettings;
  readonly desired: DesiredFleet;
  readonly files: readonly string[];
  /** What is valid but probably not meant, such as a template that was not filled in. Omitted when there is nothing. */
  readonly warnings?: readonly Diagnostic[];
  /** Where a key was written, through profiles and anchors; failing that, the nearest key above it. */
  locate(path: KeyPath): Pick<Diagnostic, "position" | "excerpt">;
}
