/** Lays the files of an overlay over the configuration, key by key. */
import type { KeyPath } from "../../model/desired.js";
import { addProblem, type Problem, suggest } from "../problems.js";
import { childSchema, FILE_SCHEMA, HOST_SCHEMA, type Schema, SECRET_SCHEMA } from "../schema/schema.js";
import { edited, withoutKeys } from "../text/edit-tree.js";
import { quote } from "../text/redact.js";
import { type Entry, entriesOf, type Mapping, mappingOf, type Node } from "../text/tree.js";
import { HOST_SHAPE, overlay } from "./overlay.js";

/** A key that an overlay takes out of the files under it. */
export interface DroppedKey {
  readonly path: readonly string[];
  readonly entry: Entry;
}

/** A key with nothing after it may be a slip, so only the word counts. */
const saysNull = (node: Node): boolean =>
  node.kind === "scalar" && node.text === null && /^(?:null|~)$/i.test(node.source.text.slice(node.offset, node.end));

/** The mapping without the keys that say `null`, which are added to `dropped`. */
export function withoutNulls(node: Mapping, dropped: DroppedKey[], path: readonly string[] = []): Mapping {
  const entries = new Map<string, Entry>();
  for (const [key, entry] of node.entries) {
    const { value } = entry;
    if (path.length === 0 && key.startsWith("x-")) entries.set(key, entry);
    else if (saysNull(value)) dropped.push({ path: [...path, key], entry });
    else if (value.kind !== "mapping" || value.rejected) entries.set(key, entry);
    else entries.set(key, { ...entry, value: withoutNulls(value, dropped, [...path, key]) });
  }
  return mappingOf(node, entries, node.end);
}

const nodeAt = (root: Node, path: readonly string[]): Node | undefined =>
  path.reduce<Node | undefined>((node, key) => entriesOf(node).get(key)?.value, root);

function withoutKey(root: Node, { path, entry }: DroppedKey, problems: Problem[]): Node {
  const above = path.slice(0, -1);
  const key = path.at(-1) ?? "";
  const keys = entriesOf(nodeAt(root, above));
  const isAbove = (at: KeyPath): boolean => at.every((step, depth) => step === above[depth]);
  if (keys.has(key)) return edited(root, above, (node, at) => (isAbove(at) ? withoutKeys(node, key) : node));
  addProblem(problems, {
    code: "nothing-to-drop",
    at: entry,
    message: `The files under this overlay do not write ${quote(key)} here, so null has nothing to drop.`,
    hint: suggest(key, keys.keys(), problems) ?? "Write it where those files do, or remove it.",
  });
  return root;
}

function overlaid(base: Node, over: Node, schema: Schema | undefined): Node {
  if (schema === HOST_SCHEMA) return overlay(base, over, HOST_SHAPE);
  const isOneValue = !schema || schema === SECRET_SCHEMA;
  if (isOneValue || base.kind !== "mapping" || over.kind !== "mapping" || over.rejected) return over;
  const entries = new Map(base.entries);
  for (const [key, entry] of over.entries) {
    const under = entries.get(key);
    entries.set(key, under ? { ...entry, value: overlaid(under.value, entry.value, childSchema(schema, key)) } : entry);
  }
  return mappingOf(over, entries);
}

export function withOverlay(
  base: Mapping,
  over: Mapping,
  dropped: readonly DroppedKey[],
  problems: Problem[],
): Mapping {
  const rest = dropped.reduce<Node>((root, key) => withoutKey(root, key, problems), base);
  return mappingOf(base, entriesOf(overlaid(rest, over, FILE_SCHEMA)));
}
