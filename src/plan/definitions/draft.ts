/** The working types of the planner for definitions. */

import type { DefinitionOperation } from "../../model/definitions/operation.js";
import type { DefinitionPlan, Stage } from "../../model/definitions/plan.js";
import type { KeyPath } from "../../model/desired.js";
import type { Note } from "../../model/plan.js";
import type { Problem as Refusal } from "../../model/problem.js";

export type Definition = Pick<DefinitionPlan, "kind" | "name" | "dataCenter">;

/** An operation, with the key that asks for it. */
export interface Task {
  readonly definition: Definition;
  readonly operation: DefinitionOperation;
  readonly stage: Stage;
  readonly path: KeyPath;
}

export interface Problem {
  readonly message: string;
  readonly hint: string;
  /** The key to blame, below that of the task. */
  readonly key?: string;
}

/** A rule, with the problem that it is when broken. */
export type Check = readonly [isBroken: unknown, message: string, hint: string, key?: string];

/** Collects what stands against the definitions, and what is worth knowing about them. */
export class DefinitionFindings {
  readonly refusals: Refusal[] = [];
  readonly notes: Note[] = [];

  refuse(path: KeyPath, message: string, hint?: string): void {
    this.refusals.push({ path, message, hint });
  }

  /** A key that the engine cannot honour is an error, never a silent no-op. */
  need(value: unknown, isOffered: boolean, path: KeyPath, feature: string, since: string): void {
    if (value === undefined || isOffered) return;
    const message = `This engine cannot set ${feature}.`;
    this.refusals.push({ path, message, hint: `It needs ${since}. Remove the key.`, incomparable: true });
  }

  note(message: string): void {
    this.notes.push({ host: null, message });
  }
}
