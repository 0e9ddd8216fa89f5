/** The order of the operations on definitions. */

import type { DefinedFleet } from "../../model/definitions/current.js";
import {
  isOn,
  OPERATIONS,
  STAGES_AFTER_HOSTS,
  STAGES_BEFORE_HOSTS,
  type Stage,
} from "../../model/definitions/operation.js";
import { groupBy } from "../../model/group-by.js";
import type { Task } from "./draft.js";
import { definitionsAfter } from "./project.js";

const STAGES: readonly Stage[] = [...STAGES_BEFORE_HOSTS, ...STAGES_AFTER_HOSTS];

const NAMES = Object.keys(OPERATIONS);

type Staged = Pick<Task, "stage" | "operation">;

/** The planner has ordered the operations that kinds share and those on storage, so those all rank alike. */
const rankOf = ({ stage, operation }: Staged): number =>
  STAGES.indexOf(stage) * NAMES.length +
  NAMES.indexOf(isOn(operation, "any", "storageDomain") ? "add-definition" : operation.kind);

/** Equals keep their order, which within one definition is the order in which they were planned. */
export const inOrder = <T extends Staged>(tasks: readonly T[]): T[] => tasks.toSorted((a, b) => rankOf(a) - rankOf(b));

export const comesBeforeHosts = ({ stage }: Staged): boolean => STAGES.indexOf(stage) < STAGES_BEFORE_HOSTS.length;

/** The items in their order, except that one which takes something comes after those that give it up. */
export function giversFirst<Item, Thing>(
  items: readonly Item[],
  exchangeOf: (item: Item) => { readonly had: Thing | undefined; readonly wanted: Thing | undefined },
): Item[] {
  const changing = items
    .map((item) => ({ item, ...exchangeOf(item) }))
    .filter(({ had, wanted }) => wanted !== undefined && wanted !== had);
  const givers = groupBy(changing, ({ had }) => had);
  const wants = new Map(changing.map(({ item, wanted }) => [item, wanted]));
  const pending = new Set(items);
  const ordered: Item[] = [];
  const take = (item: Item): void => {
    if (!pending.delete(item)) return;
    const wanted = wants.get(item);
    if (wanted !== undefined) for (const giver of givers.get(wanted) ?? []) take(giver.item);
    ordered.push(item);
  };
  for (const item of items) take(item);
  return ordered;
}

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
