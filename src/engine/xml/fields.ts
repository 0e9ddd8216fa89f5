/** Reads and writes the fields of a table as XML. */
import {
  rowsOf,
  type Table,
  type Values,
  type XmlContent,
  type XmlContext,
  type XmlPath,
  type XmlReader,
} from "../../kinds/field.js";
import { type Child, leaf, type Node, node } from "./build.js";
import type { Element } from "./parse.js";
import { all, flag, numeric, settingsAt, text, word, words } from "./select.js";

export type XmlTree = Readonly<Record<string, XmlContent>>;

const pathIn = (xml: XmlPath, apiVersion: 3 | 4): string => (typeof xml === "string" ? xml : xml[`v${apiVersion}`]);

const readerOf = (element: Element): XmlReader => ({
  text: (path) => text(element, path),
  word: (path) => word(element, path),
  words: (path) => words(element, path),
  numeric: (path) => numeric(element, path),
  flag: (path) => flag(element, path),
  settings: (path) => settingsAt(element, path),
  all: (path) => all(element, path).map(readerOf),
});

/** A field that the engine does not show has its default. */
export function readFields(table: Table, element: Element, apiVersion: 3 | 4): Values {
  const reader = readerOf(element);
  const entries = Object.entries(table).map(([key, { codec, xml, default: usual }]) => {
    const value = xml === undefined ? undefined : codec.read(reader, pathIn(xml, apiVersion).replace("@", ""));
    return [key, value ?? usual];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const isTree = (content: XmlContent): content is XmlTree => typeof content === "object" && !Array.isArray(content);

function withContent(tree: XmlContent, [name, ...below]: readonly string[], content: XmlContent): XmlContent {
  const siblings = isTree(tree) ? tree : {};
  if (name) return { ...siblings, [name]: withContent(siblings[name], below, content) };
  return isTree(content) ? { ...siblings, ...content } : content;
}

/** The content for the values that are given. Fields whose paths start alike share those elements. */
export function writeFields(table: Table, values: object, context: XmlContext): XmlTree {
  let tree: XmlContent = {};
  for (const { field, value } of rowsOf(table, values)) {
    if (field.xml === undefined) continue;
    tree = withContent(tree, pathIn(field.xml, context.apiVersion).split("/"), field.codec.write(value, context));
  }
  return tree as XmlTree;
}

function childrenOf(name: string, content: XmlContent): Child[] {
  if (isTree(content)) return [elementOf(name, content)];
  return typeof content === "object" ? content.flatMap((item) => childrenOf(name, item)) : [leaf(name, content)];
}

/** The children that `order` names come first, in that order. */
export function elementOf(name: string, tree: XmlTree, order: readonly string[] = []): Node {
  const names = [...new Set([...order, ...Object.keys(tree)])].filter((child) => tree[child] !== undefined);
  const attributes = names.filter((child) => child.startsWith("@"));
  return node(
    name,
    names.filter((child) => !attributes.includes(child)).flatMap((child) => childrenOf(child, tree[child])),
    Object.fromEntries(attributes.map((attribute) => [attribute.slice(1), String(tree[attribute])])),
  );
}
