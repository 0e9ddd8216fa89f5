import type { Settings } from "../compare.js";

/** The properties that a scheduling policy knows, each with the pattern of its values. */
export interface PolicyProperties {
  readonly policyId: string;
  readonly patterns: Settings;
}

/** A compatibility level that the engine supports. */
export interface Level {
  /** Such as `4.7`. */
  readonly name: string;
  /** Each vendor's go from the weakest to the best. Undefined when the engine does not show them to this user. */
  readonly cpuTypes?: readonly string[];
}
