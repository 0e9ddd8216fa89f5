import { Document, type Node, Pair, Scalar, YAMLMap, YAMLSeq } from "yaml";
import type { Fields, Value } from "../config/checks/check-data.js";
import { inert } from "../report/inert-text.js";
import type { DefinitionDrafts } from "./definition-drafts.js";
import type { Draft } from "./draft.js";

const LINE_WIDTH = 120;
/** Sections of a host that have a line for each entry. */
const BLOCK_KEYS = ["bonds", "networks", "labels", "powerManagement", "agents", "permissions", "hosts"];

const commentOf = (notes: readonly string[]): string | null =>
  [...new Set(notes)].map((note) => ` ${inert(note)}`).join("\n") || null;

function scalarOf(value: string | number | boolean): Scalar {
  const scalar = new Scalar(value);
  // Only double quotes have escapes, and a plain `<<` would be a merge key.
  if (typeof value === "string" && (value === "<<" || value !== inert(value))) scalar.type = "QUOTE_DOUBLE";
  return scalar;
}

/** `[a, b]` beside `{ a: b }`. The library has one padding for both. */
class FlowList extends YAMLSeq {
  override toString(...[context, ...rest]: Parameters<YAMLSeq["toString"]>): string {
    return super.toString(context, ...rest).replace(/^\[ (.*) \]$/, "[$1]");
  }
}

/** About how many columns a value takes on one line. */
function widthOf(value: Value): number {
  if (typeof value !== "object") return String(value).length + 2;
  return [...value].flat().reduce<number>((sum, part) => sum + widthOf(part), 4);
}

function nodeOf(value: Value, key: string, depth: number): Scalar | YAMLMap | YAMLSeq {
  if (typeof value !== "object") return scalarOf(value);
  const keys = value instanceof Map ? [key, ...value.keys()] : [key];
  const fits = !keys.some((one) => BLOCK_KEYS.includes(one)) && 2 * depth + key.length + widthOf(value) <= LINE_WIDTH;
  if (value instanceof Map) return Object.assign(mapOf(value, depth), { flow: fits || value.size === 0 });
  const items = value.map((item) => nodeOf(item, "", depth + 1));
  return Object.assign(new FlowList(), { flow: fits || items.length === 0, items });
}

function mapOf(fields: Fields, depth: number): YAMLMap {
  const map = new YAMLMap();
  map.items = [...fields].map(([key, value]) => new Pair(scalarOf(key), nodeOf(value, key, depth + 1)));
  return map;
}

function sectionOf(name: string, drafts: readonly Draft[], notes: readonly string[] = []): Pair {
  const entries = Object.assign(new YAMLMap(), { flow: drafts.length === 0 });
  entries.items = drafts.map((draft) => {
    const key = Object.assign(scalarOf(draft.name), { commentBefore: commentOf(draft.notes) });
    return new Pair(key, Object.assign(mapOf(draft.fields, 1), { flow: draft.fields.size === 0 }));
  });
  return new Pair(Object.assign(scalarOf(name), { spaceBefore: true, commentBefore: commentOf(notes) }), entries);
}

function printed(root: Node, heading: readonly string[] = [], indent = 2): string {
  // Quoting for YAML 1.1 as well keeps `010` and `on` text in other tools.
  const document = new Document(root, { compat: "yaml-1.1" });
  document.commentBefore = commentOf(heading);
  const text = document.toString({ lineWidth: 0, doubleQuotedAsJSON: true, indent });
  // What `inert` still finds is inside double quotes, where its spelling is a YAML escape.
  return text.split("\n").map(inert).join("\n");
}

/** The lines of these entries of a mapping, or items of a list, for a file that indents by `indent` columns. */
export function blockLines(value: Fields | Value[], indent: number): string[] {
  const root = Object.assign(nodeOf(value, "", 2), { flow: false });
  return printed(root, [], indent).trimEnd().split("\n");
}

/** The value on one line, fit to stand in brackets. */
export function flowText(value: Value): string {
  const list = Object.assign(new YAMLSeq(), { flow: true, items: [nodeOf(value, "", 0)] });
  return printed(list).trim().slice(1, -1).trim();
}

/** A file of these sections, with a line for each of their entries. */
export function sectionsText(heading: readonly string[], sections: ReadonlyMap<string, Fields>): string {
  const root = mapOf(new Map([["version", 1]]), 0);
  for (const [name, entries] of sections) {
    root.items.push(new Pair(Object.assign(scalarOf(name), { spaceBefore: true }), mapOf(entries, 1)));
  }
  return printed(root, heading);
}

interface FileDraft {
  readonly heading: readonly string[];
  readonly definitions?: DefinitionDrafts;
  readonly profiles: readonly Draft[];
  readonly hosts: readonly Draft[];
  /** About the hosts that the file lacks. */
  readonly leftOut: readonly string[];
}

export function yamlText({ heading, definitions, profiles, hosts, leftOut }: FileDraft): string {
  const root = mapOf(new Map([["version", 1]]), 0);
  for (const [name, drafts] of definitions?.sections ?? []) {
    root.items.push(sectionOf(name, drafts, name === "clusters" ? definitions?.leftOut : []));
  }
  if (profiles.length > 0) root.items.push(sectionOf("profiles", profiles));
  root.items.push(sectionOf("hosts", hosts, leftOut));
  return printed(root, heading);
}
