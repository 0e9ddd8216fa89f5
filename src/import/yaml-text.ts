import { Document, Pair, Scalar, YAMLMap, YAMLSeq } from "yaml";
import type { Fields, Value } from "../config/checks/check-data.js";
import { inert } from "../report/inert-text.js";
import type { DefinitionDrafts } from "./definition-drafts.js";
import type { Draft } from "./draft.js";

const LINE_WIDTH = 120;
/** Sections of a host that have a line for each entry. */
const BLOCK_KEYS = ["bonds", "networks", "labels", "powerManagement", "agents", "permissions"];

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
    return super.toString(context && { ...context, flowCollectionPadding: "" }, ...rest);
  }
}

/** About how many columns a value takes on one line. */
function widthOf(value: Value): number {
  if (typeof value !== "object") return String(value).length + 2;
  return [...value].flat().reduce<number>((sum, part) => sum + widthOf(part), 4);
}

function nodeOf(value: Value, key: string, depth: number): Scalar | YAMLMap | YAMLSeq {
  if (typeof value !== "object") return scalarOf(value);
  const fits = !BLOCK_KEYS.includes(key) && 2 * depth + key.length + widthOf(value) <= LINE_WIDTH;
  if (value instanceof Map) return Object.assign(mapOf(value, depth), { flow: fits || value.size === 0 });
  const items = value.map((item) => nodeOf(item, "", depth + 1));
  return Object.assign(fits ? new FlowList() : new YAMLSeq(), { flow: fits, items });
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
  // Quoting for YAML 1.1 as well keeps `010` and `on` text in other tools.
  const document = new Document(root, { compat: "yaml-1.1" });
  document.commentBefore = commentOf(heading);
  const text = document.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
  // What `inert` still finds is inside double quotes, where its spelling is a YAML escape.
  return text.split("\n").map(inert).join("\n");
}
