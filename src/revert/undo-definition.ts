/** What takes the plan of one definition back. */
import { absenceKey, definitionKey, entryPath, wholeEntry } from "../import/definition-keys.js";
import { type Key, type Obstacle, startsWith } from "../import/keys.js";
import { describeDefinition, kindOf } from "../kinds/index.js";
import { offers } from "../kinds/kind.js";
import { named } from "../model/compare.js";
import type { DefinitionBefore, DefinitionPlan } from "../model/definitions/plan.js";
import type { Change, HostPlan } from "../model/plan.js";
import { formerly } from "../plan/index.js";
import { additionsOf } from "./additions.js";
import { isFollower, NEVER_REVOKED, Undoing } from "./undoing.js";

const isOnHost = ({ path }: Change): boolean => path[0] === "hosts";

/** The engine takes a network off its hosts and brings it back by itself, but not what they had set on it. */
const isLostOnHost = ({ path, before }: Change): boolean =>
  before !== null && !isFollower(path.slice(2)) && path.at(-1) !== "interface";

function keyOf(change: Change, definition: DefinitionPlan, before: DefinitionBefore): Key | Obstacle {
  if (change.path[0] === "name") return { path: ["renamedFrom"], value: definition.name };
  if (change.path[0] === "permissions") return NEVER_REVOKED;
  if (change.field === "level") return { reason: "The engine never lowers a level." };
  if (kindOf(definition).fields[change.field]?.createOnly) {
    return { reason: "Declare the old value, and apply it with --upgrade-cluster." };
  }
  return definitionKey(change.path, definition, before);
}

/** A plan reads what a definition links to only if the files use that kind, and never reads whom it was granted to. */
function unrecordedKeys(definition: DefinitionPlan, { engine, fields = {} }: DefinitionBefore): string[] {
  const unread = Object.entries(kindOf(definition).fields)
    .filter(([, field]) => (field.codec.target ?? field.defaultsFrom) && offers(engine, field))
    .map(([key]) => key)
    .filter((key) => fields[key] === undefined);
  return definition.kind === "cluster" ? [...unread, "permissions"] : unread;
}

/** A role that no network had ends with the assignment of the network that it went to. */
const endsWithAssignment = ({ path, before, after }: Change, { assignments }: DefinitionBefore): boolean =>
  path[0] === "roles" && before === null && !named(assignments, String(after));

export function undoDefinition(definition: DefinitionPlan, hosts: readonly HostPlan[]): Undoing {
  const { kind, name, dataCenter, action, before, steps } = definition;
  const former = formerly(definition, steps);
  const undoing = new Undoing(describeDefinition(former), entryPath(former));
  const changes = definition.changes.filter((change) => !isOnHost(change));
  if (action === "add") {
    const key = absenceKey(definition);
    if (key.value !== undefined) undoing.keys.push(key);
    else undoing.note(`It was created, and hostform never removes a ${kindOf(definition).noun}.`);
  } else if (!before) {
    undoing.keys.push(...additionsOf({ name, changes: definition.changes }));
  } else if (action === "remove") {
    const notes: string[] = [];
    undoing.keys.push({ path: [], value: wholeEntry(definition, before, notes) });
    for (const note of notes) undoing.note(note);
    for (const key of unrecordedKeys(definition, before)) undoing.note(`The plan has no record of its ${key}.`, key);
  } else if (before.fields) {
    // The network's name alone may not tell the checks of a file which data center is meant.
    if (kind === "cluster" && dataCenter) undoing.keys.push({ path: ["dataCenter"], value: dataCenter });
    for (const change of changes) {
      if (!endsWithAssignment(change, before)) undoing.take(change, keyOf(change, definition, before));
    }
  }
  for (const change of definition.changes.filter(isOnHost).filter(isLostOnHost)) {
    undoing.take(change, { reason: "The engine did that by itself, so the plan has no record of the host." });
  }
  const isAttached = hosts.some((host) => host.changes.some(({ path }) => startsWith(path, ["networks", name])));
  if (former.name !== name && isAttached) {
    undoing.note(`It gets its name back only once no host has it. Apply this file with --target '*' first.`, "name");
  }
  return undoing;
}
