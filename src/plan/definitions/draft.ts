/** The working types of the planner for definitions. */
import type { DefinitionOperation, Stage } from "../../model/definitions/operation.js";
import type { Definition } from "../../model/definitions/plan.js";
import type { KeyPath } from "../../model/desired.js";
import type { Note } from "../../model/plan.js";
import type { Problem } from "../../model/problem.js";

/** An operation, with the key that asks for it. */
export interface Task {
  readonly definition: Definition;
  readonly operation: DefinitionOperation;
  readonly stage: Stage;
  readonly path: KeyPath;
}

/** Collects what stands against the definitions, and what is worth knowing about them. */
export class DefinitionFindings {
  readonly problems: Problem[] = [];
  readonly notes: Note[] = [];

  refuse(code: string, path: KeyPath, message: string, hint?: string): void {
    this.problems.push({ code, path, message, hint });
  }

  /** A key that the engine cannot honour is an error, never a silent no-op. */
  unsupported(path: KeyPath, feature: string, requirement: string): void {
    const message = `This engine cannot set ${feature}.`;
    const hint = `It needs ${requirement}. Remove the key.`;
    this.problems.push({ code: "unsupported-by-engine", path, message, hint, incomparable: true });
  }

  note(message: string, about: Pick<Note, "code" | "definition"> = {}): void {
    this.notes.push({ host: null, message, ...about });
  }
}
