import type { KeyPath } from "./desired.js";
import type { Diagnostic } from "./diagnostic.js";

/** A reason why no plan can be made. It becomes a diagnostic at the line of its key. */
export interface Problem extends Pick<Diagnostic, "code" | "message" | "hint" | "host"> {
  /** The key to blame. A rule gives it below the host or definition that it judges, and `Findings` completes it. */
  readonly path?: KeyPath;
  /** Declared and live cannot even be compared, so a drift check fails too. */
  readonly incomparable?: true;
}
