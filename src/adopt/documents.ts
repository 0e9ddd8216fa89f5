/** The documents of the user's files, and edits of them by path. */
import type { Fields, Value } from "../config/checks/check-data.js";
import type { Usage } from "../config/limits.js";
import { withNetworkKeysUnescaped, withNetworkRangesExpanded } from "../config/merge/network-ranges.js";
import { parseYaml } from "../config/text/parse-yaml.js";
import { Source } from "../config/text/source.js";
import { entriesOf, type Node } from "../config/text/tree.js";
import { withValueAt } from "../import/draft.js";
import { withNetworkKey } from "../import/keys.js";
import type { FileText } from "../model/config.js";
import { HostformError } from "../model/diagnostic.js";
import { groupBy } from "../model/group-by.js";
import { splicesFor } from "./rewrite-yaml.js";
import { spliced } from "./splices.js";
import { saysSame, withoutValueAt, writtenValue } from "./values.js";

export interface Document {
  readonly file: FileText;
  readonly root: Node;
  /** With each network under its own name, and none in a range. */
  readonly expanded: Node;
}

/** Sets a key of a document, or deletes it. */
export interface Edit {
  readonly document: Document;
  readonly path: readonly string[];
  readonly value: Value | undefined;
}

/** `path` has each network by its name, which the file may have to escape. */
export const editAt = (document: Document, path: readonly string[], value: Value | undefined): Edit => ({
  document,
  path: withNetworkKey(path),
  value,
});

const noUsage = (): Usage => ({ written: 0, mergedKeys: 0, inRanges: 0 });

const rootsOf = (name: string, text: string): Node[] => parseYaml(new Source(name, text), [], noUsage()) ?? [];

const expandedOf = (root: Node): Node =>
  root.kind === "mapping" ? withNetworkKeysUnescaped(withNetworkRangesExpanded(root, [], noUsage())) : root;

/** In the order in which they lie over each other. */
export const documentsOf = (files: readonly FileText[]): Document[] =>
  files.flatMap((file) => rootsOf(file.name, file.text).map((root) => ({ file, root, expanded: expandedOf(root) })));

export const nodeAt = (node: Node | undefined, path: readonly string[]): Node | undefined =>
  path.reduce((owner, key) => entriesOf(owner).get(key)?.value, node);

const isPlaceForAnchors = (key: string): boolean => key.startsWith("x-");

const partAt = (value: Value | undefined, key: string | number): Value | undefined =>
  value instanceof Map ? value.get(String(key)) : Array.isArray(value) ? value[Number(key)] : undefined;

const partsOf = (node: Node): [string | number, Node][] =>
  node.kind === "list" ? [...node.items.entries()] : [...entriesOf(node)].map(([key, { value }]) => [key, value]);

/** A value under an `x-` key says nothing by itself, so it takes what all its uses are to say. */
function withAnchorsFollowing(root: Node, wanted: Fields): Fields {
  const uses = new Map<Node, (Value | undefined)[]>();
  const collect = (node: Node, value: Value | undefined): void => {
    if (!uses.get(node)?.push(value)) uses.set(node, [value]);
    for (const [key, part] of partsOf(node)) collect(part, partAt(value, key));
  };
  const following = (node: Node): Value => {
    const [first, ...others] = uses.get(node) ?? [];
    if (first !== undefined && others.every((other) => saysSame(first, other))) return first;
    if (node.kind === "scalar") return writtenValue(node);
    const parts = partsOf(node).map(([key, part]) => [String(key), following(part)] as const);
    return node.kind === "list" ? parts.map(([, value]) => value) : new Map(parts);
  };
  const sections = [...entriesOf(root)];
  const anchors = sections.filter(([key]) => isPlaceForAnchors(key));
  if (anchors.length === 0) return wanted;
  for (const [key, { value }] of sections) if (!isPlaceForAnchors(key)) collect(value, wanted.get(key));
  return new Map([...wanted, ...anchors.map(([key, { value }]) => [key, following(value)] as const)]);
}

function wantedOf({ root }: Document, edits: readonly Edit[]): Fields {
  const edited = edits.reduce(
    (fields, { path, value }) =>
      value === undefined ? withoutValueAt(fields, path) : withValueAt(fields, path, value),
    writtenValue(root) as Fields,
  );
  return edits.length > 0 ? withAnchorsFollowing(root, edited) : edited;
}

function editedText(file: FileText, documents: readonly Document[], edits: readonly Edit[]): string {
  const byDocument = groupBy(edits, ({ document }) => document);
  const own = documents.filter((document) => document.file === file);
  const wanted = own.map((document) => wantedOf(document, byDocument.get(document) ?? []));
  const text = spliced(file.text, splicesFor(new Source(file.name, file.text).text, wanted));
  if (saysSame(rootsOf(file.name, text).map(writtenValue), wanted)) return text;
  throw new HostformError({ code: "cannot-edit", message: `hostform cannot edit ${file.name} as it is laid out.` });
}

/** The new text of each file that changes, by its name. Each is read again, and says what it should and nothing else. */
export function editedTexts(documents: readonly Document[], edits: readonly Edit[]): Map<string, string> {
  const texts = new Map<string, string>();
  for (const [file, own] of groupBy(edits, ({ document }) => document.file)) {
    const text = editedText(file, documents, own);
    if (text !== file.text) texts.set(file.name, text);
  }
  return texts;
}
