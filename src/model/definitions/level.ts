/** A compatibility level that the engine supports. */
export interface Level {
  /** Such as `4.7`. */
  readonly name: string;
  /** Undefined when the engine does not show them to this user. */
  readonly cpuTypes?: readonly string[];
}
