import type { KeyPath } from "../../model/desired.js";
import { type Entry, listOf, mappingOf, type Node } from "./tree.js";

export type Edit = (node: Node, path: KeyPath) => Node;

/** Replaces the nodes at a pattern, in which `*` is any key or item. What does not change is shared, not copied. */
export function edited(node: Node, pattern: readonly string[], edit: Edit, path: KeyPath = []): Node {
  const step = pattern[path.length];
  if (node.rejected) return node;
  if (step === undefined) return edit(node, path);
  if (node.kind === "scalar") return node;
  if (node.kind === "list") {
    const items = step === "*" ? node.items.map((item, index) => edited(item, pattern, edit, [...path, index])) : [];
    return items.some((item, index) => item !== node.items[index]) ? listOf(node, items, node.end) : node;
  }
  let entries: Map<string, Entry> | undefined;
  for (const key of step === "*" ? node.entries.keys() : [step]) {
    const entry = node.entries.get(key);
    const value = entry && edited(entry.value, pattern, edit, [...path, key]);
    if (!entry || !value || value === entry.value) continue;
    entries ??= new Map(node.entries);
    entries.set(key, { ...entry, value });
  }
  return entries ? mappingOf(node, entries, node.end) : node;
}

export const withoutKeys = (node: Node, ...keys: string[]): Node =>
  node.kind === "mapping" && !node.rejected && keys.some((key) => node.entries.has(key))
    ? mappingOf(node, new Map([...node.entries].filter(([key]) => !keys.includes(key))), node.end)
    : node;

/** Writes a key that follows from the rest of the mapping, and so has its place. */
export function withImplied(node: Node, key: string, text: string): Node {
  if (node.kind !== "mapping" || node.rejected) return node;
  const { source, offset } = node;
  const value: Node = { kind: "scalar", source, offset, end: offset, size: 1, text };
  return mappingOf(node, new Map(node.entries).set(key, { source, offset, value }), node.end);
}
