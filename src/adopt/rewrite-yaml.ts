/**
 * Makes a YAML text say other values, by splices that touch only what differs. An anchor comes before its aliases, so one
 * pass knows what each alias will stand for, and gives it values of its own where it must not follow its anchor.
 */
import { diffArrays } from "diff";
import {
  type Alias,
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type ParsedNode,
  parseAllDocuments,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import type { Fields, Value } from "../config/checks/check-data.js";
import type { Splice } from "./splices.js";
import { saysSame } from "./values.js";
import { type Collection, type Item, type ParsedPair, YamlLayout } from "./yaml-layout.js";

const OPTIONS = { schema: "failsafe", resolveKnownTags: false, uniqueKeys: false, merge: true } as const;

const NO_VALUE = /^(?:~|null|Null|NULL)$/;

const isMergeKey = ({ key }: ParsedPair): boolean => isScalar(key) && key.source === "<<" && key.type === "PLAIN";

const beyond = (base: Fields, wanted: Fields): Fields =>
  new Map([...wanted].filter(([key, value]) => !saysSame(base.get(key), value)));

const isWithin = (base: Fields, wanted: Fields): boolean => [...base.keys()].every((key) => wanted.has(key));

class Rewriter {
  readonly #document: Document.Parsed;
  readonly #layout: YamlLayout;
  /** What each anchor stands for in the new text. */
  readonly #anchors = new Map<string, Value>();

  constructor(document: Document.Parsed, layout: YamlLayout) {
    this.#document = document;
    this.#layout = layout;
  }

  rewrite(node: ParsedNode, wanted: Value, owner?: ParsedPair): Splice[] {
    if (isAlias(node)) return this.#alias(node, wanted);
    const splices = this.#inPlace(node, wanted);
    if (!splices) this.#forgetAnchors(node);
    if (node.anchor) this.#anchors.set(node.anchor, wanted);
    return splices ?? this.#layout.replace(node, this.#layout.inline(wanted, node), owner);
  }

  #inPlace(node: Exclude<ParsedNode, Alias.Parsed>, wanted: Value): Splice[] | undefined {
    if (isMap(node)) return wanted instanceof Map ? this.#mapping(node, wanted) : undefined;
    if (isSeq(node)) return Array.isArray(wanted) ? this.#list(node, wanted) : undefined;
    const isEmpty = wanted === "" && node.type === "PLAIN" && NO_VALUE.test(node.source);
    return isEmpty || saysSame(node.source, wanted) ? [] : undefined;
  }

  #alias(node: Alias.Parsed, wanted: Value): Splice[] {
    const base = this.#anchors.get(node.source);
    if (saysSame(base, wanted)) return [];
    const canMerge = base instanceof Map && wanted instanceof Map && isWithin(base, wanted);
    const own = canMerge ? beyond(base, wanted) : undefined;
    const text =
      own && own.size < (wanted as Fields).size
        ? `{ <<: *${node.source},${this.#layout.inline(own).slice(1)}`
        : this.#layout.inline(wanted);
    return this.#layout.replace(node, text);
  }

  /** What a merge key brings. Undefined if one of its anchors is gone. */
  #merged({ value }: ParsedPair, splices: Splice[]): Fields | undefined {
    const bases = (isSeq(value) ? value.items : [value]).map((part) => {
      if (isAlias(part)) return this.#anchors.get(part.source);
      const written = this.#asWritten(part as ParsedNode);
      splices.push(...this.rewrite(part as ParsedNode, written));
      return written;
    });
    if (!bases.every((base) => base instanceof Map)) return undefined;
    return new Map(bases.toReversed().flatMap((base) => [...base]));
  }

  #mapping(node: YAMLMap.Parsed, wanted: Fields): Splice[] | undefined {
    const splices: Splice[] = [];
    const dropped = new Set<Item>();
    const rest = new Map(wanted);
    let inherited: Fields = new Map();
    for (const pair of node.items) {
      if (isMergeKey(pair)) {
        const inner: Splice[] = [];
        const base = this.#merged(pair, inner);
        // No key takes back what a merge brings, so then the rest of it is spelled out.
        if (base && isWithin(base, wanted)) {
          inherited = base;
          splices.push(...inner);
        } else this.#drop(pair, dropped);
        continue;
      }
      const key = String(isScalar(pair.key) ? pair.key.source : this.#asWritten(pair.key));
      const value = wanted.get(key);
      rest.delete(key);
      if (isScalar(pair.key) && pair.key.anchor) this.#anchors.set(pair.key.anchor, key);
      if (value === undefined) this.#drop(pair, dropped);
      else if (pair.value) splices.push(...this.rewrite(pair.value, value, pair));
    }
    return this.#changed(node, splices, dropped, beyond(inherited, rest));
  }

  /** The places of the items that go. The others are rewritten in their order, and what is left over is added. */
  #surplus(node: YAMLSeq.Parsed, wanted: Value[]): number[] {
    let count = node.items.length - wanted.length;
    if (count <= 0) return [];
    const places: number[] = [];
    let place = 0;
    for (const part of diffArrays(this.#asWritten(node) as Value[], wanted, { comparator: saysSame })) {
      if (!part.added) place += part.count;
      for (let back = 1; part.removed && back <= part.count && count > 0; back++, count--) places.push(place - back);
    }
    return places;
  }

  #list(node: YAMLSeq.Parsed, wanted: Value[]): Splice[] | undefined {
    const surplus = this.#surplus(node, wanted);
    const splices: Splice[] = [];
    const dropped = new Set<Item>();
    const rest = [...wanted];
    for (const [place, item] of node.items.entries()) {
      const value = surplus.includes(place) ? undefined : rest.shift();
      if (value === undefined) this.#drop(item, dropped);
      else splices.push(...this.rewrite(item, value));
    }
    return this.#changed(node, splices, dropped, rest);
  }

  #changed(node: Collection, inner: Splice[], dropped: Set<Item>, added: Fields | Value[]): Splice[] | undefined {
    const own = this.#layout.change(node, dropped, added);
    return own && [...inner, ...own];
  }

  #drop(item: Item, dropped: Set<Item>): void {
    dropped.add(item);
    for (const node of "key" in item ? [item.key, item.value] : [item]) this.#forgetAnchors(node);
  }

  #forgetAnchors(root: ParsedNode | null): void {
    visit(root, { Node: (_, { anchor }) => void this.#anchors.delete(anchor ?? "") });
  }

  #asWritten(node: ParsedNode): Value {
    return node.toJS(this.#document, { mapAsMap: true, maxAliasCount: -1 });
  }
}

/** `text` is that of a `Source`, and `wanted` has a value for each of its documents that has content. */
export function splicesFor(text: string, wanted: readonly Value[]): Splice[] {
  const layout = new YamlLayout(text);
  const documents = parseAllDocuments(text, OPTIONS).filter(({ contents }) => isMap(contents));
  return documents.flatMap((document, index) => {
    const value = wanted[index];
    return document.contents && value ? new Rewriter(document, layout).rewrite(document.contents, value) : [];
  });
}
