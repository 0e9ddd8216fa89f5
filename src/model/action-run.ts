/** What came of one action on several hosts. */
import type { ActionName, ActionResult, Failure } from "./outcome.js";

/** The parts of a result are known for a host that is done. */
export interface ActionOutcome
  extends Partial<Failure>,
    Partial<Pick<ActionResult, "status" | "power" | "targets" | "updateAvailable">> {
  readonly name: string;
  readonly cluster: string;
  readonly outcome: "done" | "failed" | "not-attempted";
}

export interface ActionsResult {
  readonly formatVersion: 1;
  readonly action: ActionName;
  /** The action is done on every selected host. */
  readonly ok: boolean;
  readonly interrupted: boolean;
  /** Finds this run in the engine's events and logs. */
  readonly correlationId: string;
  readonly summary: { readonly done: number; readonly failed: number; readonly notAttempted: number };
  readonly hosts: readonly ActionOutcome[];
}
