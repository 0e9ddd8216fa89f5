/** Resolves aliases and merge keys in one pass. The parser's own conversion is quadratic and forgets positions. */
import { type Alias, isAlias, isMap, isScalar, isSeq, type ParsedNode, type YAMLMap } from "yaml";
import { describeLimit, MAX_VALUES, type Usage } from "../limits.js";
import { addProblem, isFull, type Problem, suggest } from "../problems.js";
import { foreignTag } from "./foreign-tags.js";
import { MASK, quote } from "./redact.js";
import type { Source } from "./source.js";
import {
  describePlace,
  type Entry,
  itemsOf,
  lengthSize,
  listOf,
  type Mapping,
  mappingOf,
  type Node,
  type Scalar,
} from "./tree.js";

const NO_VALUE = new Set(["", "~", "null", "Null", "NULL"]);
/** Tags that yq, SOPS and other writers of YAML put on ordinary values. A bare `!` marks text. */
const STANDARD_TAG = /^(?:!|tag:yaml\.org,2002:(?:str|int|float|bool|null|timestamp|map|seq|merge))$/;
/** How far before its value a tag is looked for, since the parser does not say where it stands. */
const TAG_REACH = 500;
const STRAY_ITEM = /\n[ \t]*(?=- )/;

/** A tag decides what a scalar is. Without one, only a scalar with no quotes can be anything but text. */
const isOfType = ({ tag, type }: { tag?: string; type?: string }, name: "null" | "merge"): boolean =>
  tag ? tag.endsWith(`:${name}`) : type === "PLAIN";

class TreeBuilder {
  readonly #source: Source;
  readonly #problems: Problem[];
  /** Null while the anchored value is still being read. */
  readonly #anchors = new Map<string, Node | null>();
  readonly #usage: Usage;

  constructor(source: Source, problems: Problem[], usage: Usage) {
    this.#usage = usage;
    this.#source = source;
    this.#problems = problems;
  }

  build(parsed: ParsedNode | null, near: number): Node {
    if (parsed === null) return this.#scalar(null, near, near);
    if (isAlias(parsed)) return this.#resolve(parsed, parsed.range[0]);
    if (parsed.anchor) this.#anchors.set(parsed.anchor, null);
    const node = this.#convert(parsed);
    if (parsed.anchor) {
      node.anchored = true;
      this.#anchors.set(parsed.anchor, node);
    }
    if (parsed.tag && !STANDARD_TAG.test(parsed.tag))
      this.#refuseTag(parsed.tag.replace("tag:yaml.org,2002:", "!!"), node);
    // The parser's nodes are large, and are let go as soon as they are converted.
    if (!isScalar(parsed)) parsed.items = [];
    return node;
  }

  #refuseTag(tag: string, node: Node): void {
    node.rejected = true;
    this.#source.hide(node.offset, node.end);
    if (isFull(this.#problems)) return;
    const known = foreignTag(tag);
    const before = this.#source.text.slice(Math.max(0, node.offset - TAG_REACH), node.offset);
    const offset = before.includes(tag) ? node.offset - before.length + before.lastIndexOf(tag) : node.offset;
    if (known) this.#refuse("unsupported-tag", offset, `The YAML tag "${tag}" ${known.meaning}.`, known.hint);
    else {
      const message = `The YAML tag ${this.#quote(tag, offset)} is not supported.`;
      this.#refuse("unsupported-tag", offset, message, 'Quote text that starts with "!".');
    }
  }

  #convert(parsed: Exclude<ParsedNode, Alias.Parsed>): Node {
    const [offset, end] = parsed.range;
    if (isMap(parsed)) return this.#mapping(parsed);
    if (isSeq(parsed)) {
      const items = parsed.items.map((item) => this.build(item, offset));
      return listOf({ source: this.#source, offset }, items, end);
    }
    const strayItem = parsed.type === "PLAIN" ? STRAY_ITEM.exec(this.#source.text.slice(offset, end)) : null;
    if (strayItem) {
      const message = "This list item is indented too far, so YAML would join it to the line above.";
      const dash = offset + strayItem.index + strayItem[0].length;
      return this.#refuse("invalid-yaml", dash, message, "Line up the dashes of a list.");
    }
    const isNull = NO_VALUE.has(parsed.source) && isOfType(parsed, "null");
    return this.#scalar(isNull ? null : parsed.source, offset, end);
  }

  #scalar(text: string | null, offset: number, end: number): Scalar {
    return { kind: "scalar", source: this.#source, offset, end, size: 1 + lengthSize(text), text };
  }

  #resolve({ source: name }: Alias, offset: number): Node {
    const node = this.#anchors.get(name);
    if (node) return node;
    const alias = this.#quote(`*${name}`, offset);
    if (node === null)
      return this.#refuse("invalid-anchor", offset, `The alias ${alias} is inside the value that it refers to.`);
    const hint =
      suggest(name, this.#anchors.keys(), this.#problems) ??
      "Anchors do not reach other documents or files; profiles do.";
    return this.#refuse("invalid-anchor", offset, `The alias ${alias} has no anchor above it.`, hint);
  }

  #mapping(parsed: YAMLMap.Parsed): Mapping {
    const source = this.#source;
    const entries = new Map<string, Entry>();
    let merged: Entry | undefined;
    for (const pair of parsed.items) {
      const key = this.build(pair.key, parsed.range[0]);
      const offset = pair.key?.range[0] ?? key.offset;
      const entry = { source, offset, value: this.build(pair.value, offset) };
      const name = isScalar(pair.key) ? pair.key.source : key.kind === "scalar" ? key.text : null;
      const isMerge = name === "<<" && isScalar(pair.key) && isOfType(pair.key, "merge");
      const first = isMerge ? merged : entries.get(name ?? "");
      if (!name) {
        if (!key.rejected) {
          const message = "A key must be a name.";
          this.#refuse("invalid-yaml", offset, message, "Look for a stray colon, bracket or question mark.");
        }
      } else if (first) {
        const message = `The key ${this.#quote(name, offset)} is written twice, first at ${describePlace(first)}.`;
        const hint = isMerge ? "Merge several anchors with <<: [*a, *b]." : "Keep one of them.";
        this.#refuse("duplicate-key", offset, message, hint);
      } else if (isMerge) merged = entry;
      else entries.set(name, entry);
    }
    if (merged) this.#merge(entries, merged);
    return mappingOf({ source, offset: parsed.range[0] }, entries, parsed.range[1]);
  }

  /** A mapping's own keys win, then those of the anchors in their order. */
  #merge(entries: Map<string, Entry>, { offset, value }: Entry): void {
    for (const base of itemsOf(value)) {
      if (this.#usage.mergedKeys > MAX_VALUES) return;
      if (base.kind === "mapping") {
        for (const [name, entry] of base.entries) if (!entries.has(name)) entries.set(name, entry);
        this.#usage.mergedKeys += base.entries.size + 1;
        if (this.#usage.mergedKeys > MAX_VALUES) this.#refuse("too-large", offset, tooManyValues("Merge keys"));
      } else if (!base.rejected) {
        this.#refuse("invalid-anchor", offset, '"<<" takes a mapping or a list of mappings, such as <<: *defaults.');
      }
    }
  }

  #quote(text: string, offset: number): string {
    return isFull(this.#problems) ? MASK : quote(this.#source.conceals(offset) ? MASK : text);
  }

  /** Gives a stand-in for the value, about which nothing more is reported. */
  #refuse(code: string, offset: number, message: string, hint?: string): Node {
    addProblem(this.#problems, { code, at: { source: this.#source, offset }, message, hint });
    return { ...this.#scalar("", offset, offset), rejected: true };
  }
}

export const tooManyValues = (cause: string): string =>
  `${cause} expand to more than ${describeLimit(MAX_VALUES)} values, which is the limit.`;

export const buildTree = (source: Source, contents: ParsedNode | null, problems: Problem[], usage: Usage): Node =>
  new TreeBuilder(source, problems, usage).build(contents, 0);
