/** Where the parts of a YAML text begin and end, and the splices that add, drop or replace one in the text's own style. */
import { isCollection, isPair, isScalar, type Pair, type ParsedNode, type YAMLMap, type YAMLSeq } from "yaml";
import type { Fields, Value } from "../config/checks/check-data.js";
import { blockLines, flowText } from "../import/yaml-text.js";
import type { Splice } from "./splices.js";

export type ParsedPair = Pair<ParsedNode, ParsedNode | null>;
export type Item = ParsedNode | ParsedPair;
export type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

const insertion = (at: number, text: string): Splice => ({ start: at, end: at, text });

const jsonOf = (value: Value): string =>
  JSON.stringify(value, (_, part) => (part instanceof Map ? Object.fromEntries(part) : part));

function isJson(text: string): boolean {
  try {
    return typeof JSON.parse(text) === "object";
  } catch {
    return false;
  }
}

export class YamlLayout {
  readonly #text: string;
  /** JSON is YAML too, and stays JSON. */
  readonly #isJson: boolean;
  readonly #indent: number;

  constructor(text: string) {
    this.#text = text;
    this.#isJson = isJson(text);
    this.#indent = /^\w.*:\s*(?:#.*\s*)*\n( +)[^\s#-]/m.exec(text)?.[1]?.length ?? 2;
  }

  /** `old` lends its quotes. */
  inline(value: Value, old?: ParsedNode): string {
    if (this.#isJson) return jsonOf(value);
    const plain = flowText(value);
    if (typeof value !== "string" || !isScalar(old) || plain.startsWith('"')) return plain;
    if (old.type === "QUOTE_DOUBLE") return JSON.stringify(value);
    return old.type === "QUOTE_SINGLE" ? `'${value.replaceAll("'", "''")}'` : plain;
  }

  /** `owner` is the pair whose value the node is. A block gives way to one line, which keeps the key's comment. */
  replace(node: ParsedNode, text: string, owner?: ParsedPair): Splice[] {
    const end = this.#endOf(node);
    if (!owner || !isCollection(node) || node.flow) return [{ start: node.range[0], end, text }];
    const afterKey = owner.key.range[1];
    const colon = /^\s*:(?:[ \t]+[&!]\S*)*/.exec(this.#text.slice(afterKey, node.range[0]))?.[0] ?? "";
    const at = afterKey + colon.length;
    return [insertion(at, ` ${text}`), { start: this.#lineEnd(at), end: this.#lineEnd(end), text: "" }];
  }

  /** Undefined where the collection must be written anew, as when none of it would be left. */
  change(node: Collection, dropped: ReadonlySet<Item>, added: Fields | Value[]): Splice[] | undefined {
    const items: readonly Item[] = node.items;
    const isGrowing = [...added].length > 0;
    if (dropped.size === 0 && !isGrowing) return [];
    const kept = items.findLast((item) => !dropped.has(item));
    if (node.flow) return kept && [...this.#dropFromFlow(items, dropped, kept), ...this.#addToFlow(kept, added)];
    const column = node.range[0] - this.#lineStart(node.range[0]);
    // The first key of a list's item shares its line with the dash.
    const sharesLine = dropped.has(items[0] as Item) && !this.#startsLine(node.range[0]);
    if (sharesLine || !(kept || isGrowing)) return undefined;
    const lines = isGrowing ? blockLines(added, this.#indent) : [];
    const text = lines.map((line) => `\n${" ".repeat(column)}${line}`).join("");
    return [...[...dropped].map((item) => this.#dropLines(item)), insertion(this.#lineEnd(this.#endOf(node)), text)];
  }

  #dropFromFlow(items: readonly Item[], dropped: ReadonlySet<Item>, lastKept: Item): Splice[] {
    const lastPlace = items.indexOf(lastKept);
    return items.flatMap((item, index) => {
      if (!dropped.has(item)) return [];
      if (this.#hasOwnLines(item) && !this.#isJson) return this.#dropLines(item);
      // An item goes with the comma after it, and past the last one that stays with the comma before it.
      return index < lastPlace
        ? { start: this.#startOf(item), end: this.#startOf(items[index + 1] as Item), text: "" }
        : { start: this.#endOf(items[index - 1] as Item), end: this.#endOf(item), text: "" };
    });
  }

  #addToFlow(last: Item, added: Fields | Value[]): Splice[] {
    const texts = Array.isArray(added)
      ? added.map((value) => this.inline(value))
      : [...added].map(([key, value]) => `${this.inline(key)}: ${this.inline(value)}`);
    if (texts.length === 0) return [];
    const end = this.#endOf(last);
    if (!this.#hasOwnLines(last)) return [insertion(end, texts.map((text) => `, ${text}`).join(""))];
    const start = this.#startOf(last);
    const lines = texts.map((text) => `\n${this.#text.slice(this.#lineStart(start), start)}${text}`).join(",");
    if (this.#isJson) return [insertion(end, `,${lines}`)];
    const lineEnd = this.#lineEnd(end);
    const hasComma = /^\s*,/.test(this.#text.slice(end, lineEnd));
    return hasComma ? [insertion(lineEnd, `${lines},`)] : [insertion(end, ","), insertion(lineEnd, lines)];
  }

  /** With the line end before them, since the file's last line may have none of its own. */
  #dropLines(item: Item): Splice {
    return { start: this.#lineStart(this.#startOf(item, true)) - 1, end: this.#lineEnd(this.#endOf(item)), text: "" };
  }

  #hasOwnLines(item: Item): boolean {
    const end = this.#endOf(item);
    return (
      this.#startsLine(this.#startOf(item)) && /^\s*,?\s*(?:#.*)?$/.test(this.#text.slice(end, this.#lineEnd(end)))
    );
  }

  #startsLine(offset: number): boolean {
    return this.#text.slice(this.#lineStart(offset), offset).trim() === "";
  }

  /** The parser's range leaves out an item's anchor and tag, and the dash of a list's item. */
  #startOf(item: Item, withDash = false): number {
    const start = (isPair(item) ? item.key : item).range[0];
    const ofItem = withDash ? /(?:-\s+)?(?:[&!]\S*\s+)*$/ : /(?:[&!][^\s,]*\s+)*$/;
    // An anchor on the line above a key is that of the mapping.
    const lead = isPair(item) ? /(?:[&!][^\s,]* +)*$/ : ofItem;
    const from = this.#lineStart(this.#lineStart(start) - 1);
    return start - (lead.exec(this.#text.slice(from, start))?.[0].length ?? 0);
  }

  /** Just past the last character that is neither space nor comment. */
  #endOf(item: Item): number {
    if (isPair(item)) return this.#endOf(item.value ?? item.key);
    const last = isCollection(item) && !item.flow ? item.items.at(-1) : undefined;
    if (last) return this.#endOf(last);
    const [start, end] = item.range;
    return start + this.#text.slice(start, end).trimEnd().length;
  }

  #lineStart(offset: number): number {
    return offset <= 0 ? 0 : this.#text.lastIndexOf("\n", offset - 1) + 1;
  }

  #lineEnd(offset: number): number {
    const end = this.#text.indexOf("\n", offset);
    return end < 0 ? this.#text.length : end;
  }
}
