import type { Checks, DesiredHost } from "./desired.js";

/** All that it takes to judge a host's links after a network change, and to undo the change. Its keys are stored in the lock. */
export interface RollbackPoint {
  /** The previous state of what the change touches, as a declaration. */
  readonly previous: Pick<DesiredHost, "name" | "state" | "bonds" | "networks" | "labels">;
  /** The management network, where the change makes its lease static. A new lease could be another address. */
  readonly staysStatic?: string;
  /** The NICs and bonds under the networks that the change touches. */
  readonly carriers: readonly string[];
  /** The faults that were there before, and that the change makes no worse. */
  readonly known: readonly string[];
  readonly checks: Checks;
}
