/** The edits for one definition. It has no profiles, so each key is set in the document whose value wins. */
import type { Value } from "../config/checks/check-data.js";
import { absenceKey, definitionKey, entryPath, wholeEntry } from "../import/definition-keys.js";
import { distinctKeys, type Key, NO_KEY, type Obstacle } from "../import/keys.js";
import type { Change } from "../model/plan.js";
import type { DefinitionDraft } from "../plan/index.js";
import { RENAMED } from "./differences.js";
import type { Document, Edit } from "./documents.js";
import { editIn, keysIn, nearestTo, nodeIn, type Spot, topmost, winnerIn } from "./spots.js";
import { writtenValue } from "./values.js";

export function keyOfDefinition({ path }: Change, definition: DefinitionDraft): Key | Obstacle {
  if (definition.steps.some(({ operation }) => operation.kind === "rename-network")) return RENAMED;
  return definition.before ? definitionKey(path, definition, definition.before) : NO_KEY;
}

/** The written permissions, less those that a plan would have to grant. */
function heldGrants({ steps }: DefinitionDraft, stack: readonly Spot[]): Key[] {
  const owed = steps.filter(({ operation }) => operation.kind === "grant-on-cluster").map(({ path }) => path.at(-1));
  const written = topmost(stack, ["permissions"]);
  if (owed.length === 0 || written?.kind !== "list") return [];
  return [
    { path: ["permissions"], value: written.items.filter((_, index) => !owed.includes(index)).map(writtenValue) },
  ];
}

/** Each written entry with its live value, so that the file comes to manage no more than it did. */
function writtenEntries({ path, value }: Key, stack: readonly Spot[]): Key[] {
  const live = value instanceof Map ? value : new Map<string, Value>();
  return stack.flatMap((spot) => keysIn(spot, path)).map((name) => ({ path: [...path, name], value: live.get(name) }));
}

function keysOf(definition: DefinitionDraft, stack: readonly Spot[]): Key[] {
  const { action, before, changes } = definition;
  if (action === "add") return [absenceKey(definition)];
  if (action === "change" || !before) {
    const keys = distinctKeys(changes.map((change) => keyOfDefinition(change, definition)));
    return [
      ...keys.flatMap((key) => (key.isPartial ? writtenEntries(key, stack) : key)),
      ...heldGrants(definition, stack),
    ];
  }
  // A cluster's entry stays, and only its state says that it is to go.
  if (definition.kind === "cluster") return [{ path: ["state"], value: undefined }];
  return [{ path: [], value: wholeEntry(definition, before, []) }];
}

export function definitionEdits(definition: DefinitionDraft, documents: readonly Document[]): Edit[] {
  const stack = documents.map((document) => ({ document, base: entryPath(definition) }));
  return keysOf(definition, stack).flatMap(({ path, value }) => {
    const spots =
      value === undefined
        ? stack.filter((spot) => nodeIn(spot, path))
        : [stack[winnerIn(stack, path)] ?? nearestTo(path, stack) ?? []].flat();
    return spots.map((spot) => editIn(spot, path, value));
  });
}
