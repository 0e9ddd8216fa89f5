/** The order of the operations on definitions. */
import type { DefinedFleet } from "../../model/definitions/current.js";
import {
  isOn,
  OPERATIONS,
  STAGES_AFTER_HOSTS,
  STAGES_BEFORE_HOSTS,
  type Stage,
} from "../../model/definitions/operation.js";
import type { Task } from "./draft.js";
import { definitionsAfter } from "./project.js";

const STAGES: readonly Stage[] = [...STAGES_BEFORE_HOSTS, ...STAGES_AFTER_HOSTS];

const NAMES = Object.keys(OPERATIONS);

type Staged = Pick<Task, "stage" | "operation">;

/** The planner has ordered the operations that kinds share, so those all rank alike. */
const rankOf = ({ stage, operation }: Staged): number =>
  STAGES.indexOf(stage) * NAMES.length + NAMES.indexOf(isOn(operation, "any") ? "add-definition" : operation.kind);

/** Equals keep their order, which within one definition is the order in which they were planned. */
export const inOrder = <T extends Staged>(tasks: readonly T[]): T[] => tasks.toSorted((a, b) => rankOf(a) - rankOf(b));

export const comesBeforeHosts = ({ stage }: Staged): boolean => STAGES.indexOf(stage) < STAGES_BEFORE_HOSTS.length;

/** Collects tasks, and keeps the definitions as they are after those so far. What is removed stays in view. */
export class Schedule {
  readonly tasks: Task[] = [];
  fleet: DefinedFleet;

  constructor(fleet: DefinedFleet) {
    this.fleet = fleet;
  }

  add(task: Task): void {
    this.tasks.push(task);
    if (task.stage !== "removals") this.fleet = definitionsAfter(this.fleet, task.operation);
  }
}
