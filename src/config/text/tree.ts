/** A parsed document that remembers where each part was written. An alias is the very node of its anchor. */
import type { KeyPath } from "../../model/desired.js";
import type { Source } from "./source.js";

export interface Place {
  readonly source: Source;
  readonly offset: number;
}

interface NodeBase extends Place {
  readonly end: number;
  /** How many values the node holds once aliases are expanded. Long text counts as several. */
  readonly size: number;
  anchored?: true;
  /** The node has been reported, and later checks treat it as not written. */
  rejected?: true;
}

export interface Scalar extends NodeBase {
  readonly kind: "scalar";
  /** As written, since only the schema knows whether `010` is a name or a number. Null when there is no value. */
  readonly text: string | null;
  /** The text was worked out from the name or number of its host or network. */
  readonly computed?: true;
}

export interface List extends NodeBase {
  readonly kind: "list";
  readonly items: readonly Node[];
}

export interface Mapping extends NodeBase {
  readonly kind: "mapping";
  readonly entries: ReadonlyMap<string, Entry>;
}

export type Node = Scalar | List | Mapping;

/** A value, at the place of its key. */
export interface Entry extends Place {
  readonly value: Node;
  /** The key as it is written, where that is a range of networks. */
  readonly range?: string;
}

export const entryOf = (value: Node): Entry => ({ source: value.source, offset: value.offset, value });

/** What a key or a text adds to the size through its length. */
export const lengthSize = (text: string | null): number => (text?.length ?? 0) >> 6;

export function mappingOf({ source, offset }: Place, entries: ReadonlyMap<string, Entry>, end = offset): Mapping {
  let size = 1;
  for (const [key, { value }] of entries) size += lengthSize(key) + value.size;
  return { kind: "mapping", source, offset, end, size, entries };
}

export function listOf({ source, offset }: Place, items: readonly Node[], end = offset): List {
  return { kind: "list", source, offset, end, size: items.reduce((sum, item) => sum + item.size, 1), items };
}

const NO_ENTRIES: ReadonlyMap<string, Entry> = new Map();

export const entriesOf = (node: Node | undefined): ReadonlyMap<string, Entry> =>
  node?.kind === "mapping" ? node.entries : NO_ENTRIES;

/** The accepted text of a node, or of one of its keys. */
export function textAt(node: Node | undefined, key?: string): string | undefined {
  const value = key === undefined ? node : entriesOf(node).get(key)?.value;
  return value?.kind === "scalar" && !value.rejected ? (value.text ?? undefined) : undefined;
}

/** The items of a list, or the one value that stands for a list. */
export const itemsOf = (node: Node): readonly Node[] => (node.kind === "list" ? node.items : [node]);

function childOf(node: Node, key: string | number): Entry | undefined {
  if (node.kind !== "list") return entriesOf(node).get(String(key));
  const item = typeof key === "number" || /^\d+$/.test(key) ? node.items[Number(key)] : undefined;
  const found = item ?? node.items.find((candidate) => candidate.kind === "scalar" && candidate.text === key);
  return found && entryOf(found);
}

/** The entry at a path or, failing that, the nearest one above it. A list item is named by its index or its text. */
export function entryAt(root: Node, path: KeyPath): Entry {
  let entry = entryOf(root);
  for (const key of path) {
    const child = childOf(entry.value, key);
    if (!child) break;
    entry = child;
  }
  return entry;
}

/** Where a wrong value is shown. One that has an anchor is shown there, so that all its uses give one error. */
export function placeOfValue(entry: Entry): Place {
  const { value } = entry;
  return value.anchored || (value.kind === "scalar" && value.text !== null) ? value : entry;
}

export function describePlace({ source, offset }: Place): string {
  const { file, line, column } = source.position(offset);
  return `${file}:${line}:${column}`;
}
