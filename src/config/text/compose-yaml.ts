/**
 * Runs the YAML parser within the limits. Its tokens take forty times the memory of their text, so the finished entries
 * of a long section are composed, and their tokens dropped, while the rest is still being read. That edits the
 * parser's own stack, which no release of `yaml` promises to keep, so package.json pins its exact version.
 */
import { Composer, CST, type Document, type ErrorCode, isCollection, isMap, isNode, isPair, Lexer, Parser } from "yaml";
import { RENDER_FIRST } from "../checks/placeholders.js";
import { describeLimit, MAX_ENTRY_TOKENS, MAX_NESTING, MAX_WRITTEN, type Usage } from "../limits.js";

/** With the failsafe schema every scalar is text, whatever a `%YAML` line says. */
const OPTIONS = { schema: "failsafe", resolveKnownTags: false, uniqueKeys: false, merge: false } as const;
const BATCH_TOKENS = 10_000;

export type Explanation = readonly [code: string, message: string, hint?: string];

export const UNFILLED_TEMPLATE: Explanation = [
  "placeholder",
  "This is a template that was not filled in.",
  RENDER_FIRST,
];

/** Why the reading ends at an offset. */
export class Halt extends Error {
  readonly offset: number;
  readonly explanation: Explanation;

  constructor(offset: number, explanation: Explanation) {
    super();
    this.offset = offset;
    this.explanation = explanation;
  }
}

export interface SyntaxMistake {
  readonly code: ErrorCode;
  readonly pos: readonly [number, number];
}

type Section = CST.BlockMap | CST.BlockSequence | CST.FlowCollection;

const isMapping = (token: CST.Token | undefined): token is CST.BlockMap | CST.FlowCollection =>
  token?.type === "block-map" || (token?.type === "flow-collection" && token.start.source === "{");

/** The top-level mapping, and the section of it that is being read. */
function openSections({ 1: root, 2: section }: readonly CST.Token[]): Section[] {
  if (!isMapping(root)) return [];
  return isMapping(section) || section?.type === "block-seq" ? [root, section] : [root];
}

/** Takes all items out but the last two, at which the parser still looks. Both parts remain well-formed. */
function takeFinished(section: Section): Section | undefined {
  const count = section.items.length - 2;
  const next: CST.CollectionItem | undefined = section.items[count];
  const offset = (next?.start[0] ?? next?.key ?? next?.sep?.[0])?.offset;
  if (count < 1 || !next || offset === undefined) return undefined;
  const finished = { ...section };
  if (finished.type === "flow-collection") {
    const comma = next.start.findIndex(({ type }) => type === "comma");
    if (comma < 0 || !finished.items[count - 1]?.key) return undefined;
    next.start.splice(comma, 1);
    finished.end = [{ type: "flow-map-end", offset, indent: finished.indent, source: "}" }];
  } else section.offset = offset;
  return Object.assign(finished, { items: section.items.splice(0, count) });
}

function documentOf(value: Section): CST.Document {
  const start: CST.SourceToken[] = [
    { type: "doc-start", offset: 0, indent: 0, source: "---" },
    { type: "newline", offset: 0, indent: 0, source: "\n" },
  ];
  return { type: "document", offset: 0, start, value };
}

/** Roughly what a token costs in memory. */
function weightOf(lexeme: string): number {
  if (lexeme === CST.SCALAR || lexeme === CST.DOCUMENT) return 0;
  return /^(?:#.*|\s*)$/.test(lexeme) && lexeme.length < 1000 ? 0.1 : 1 + (lexeme.length >> 4);
}

/** A stack trace for each of very many errors would take more memory than all else. */
function withoutStackTraces<T>(work: () => T): T {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = limit;
  }
}

export class Composition {
  /** In a long text, the reading ends soon after the first. */
  readonly mistakes: SyntaxMistake[] = [];
  readonly #text: string;
  readonly #usage: Usage;
  readonly #batchTokens: number;
  readonly #parser = new Parser();
  readonly #composer = new Composer(OPTIONS);
  /** What has been taken out of each section, and where the section began. */
  readonly #taken = new Map<Section, { readonly start: number; readonly items: unknown[] }>();
  readonly #directives: CST.Directive[] = [];
  #entry = { root: 0, section: 0, start: 0, tokens: 0 };

  constructor(text: string, usage: Usage, batchTokens = BATCH_TOKENS) {
    this.#text = text;
    this.#usage = usage;
    this.#batchTokens = batchTokens;
  }

  /** Throws a `Halt` at a limit or a template. */
  *documents(): Generator<Document.Parsed> {
    let pending = 0;
    for (const lexeme of new Lexer().lex(this.#text)) {
      if (lexeme === "{") this.#refuseTemplate(this.#parser.offset);
      if (lexeme === CST.DOCUMENT || lexeme === "---") this.#entry.root = -1;
      for (const token of this.#parser.next(lexeme)) {
        if (token.type === "directive" && token.source.startsWith("%TAG")) this.#directives.push(token);
        yield* this.#finish(() => this.#composer.next(token));
      }
      const weight = weightOf(lexeme);
      this.#checkEntry(weight);
      pending += weight;
      if (pending < this.#batchTokens) continue;
      if (this.#composeFinished()) pending = 0;
      if (this.mistakes.length > 0) return;
    }
    for (const token of this.#parser.end()) yield* this.#finish(() => this.#composer.next(token));
    yield* this.#finish(() => this.#composer.end(true, this.#text.length));
  }

  /** No valid file has `{{`, `{%`, `{#` or `${` where YAML sees a bracket. Formatters turn the first into `{ {`. */
  #refuseTemplate(offset: number): void {
    if (this.#text[offset - 1] === "$") throw new Halt(offset - 1, UNFILLED_TEMPLATE);
    if (/^(?:[{%#]| \{)/.test(this.#text.slice(offset + 1, offset + 3))) throw new Halt(offset, UNFILLED_TEMPLATE);
  }

  /** Gives up as soon as a limit is passed, before anything recurses over the entry. */
  #checkEntry(weight: number): void {
    const { stack, offset } = this.#parser;
    // The stack also holds the document and the scalar being read.
    if (stack.length > MAX_NESTING + 2) {
      const message = `Values are nested more than ${MAX_NESTING} levels deep, which is the limit.`;
      throw new Halt(offset - 1, ["too-large", message]);
    }
    const sections = openSections(stack);
    const root = sections[0]?.items.length ?? 0;
    const section = sections[1]?.items.length ?? 0;
    const isNew = root !== this.#entry.root || section !== this.#entry.section;
    if (isNew) this.#entry = { root, section, start: offset, tokens: 0 };
    this.#entry.tokens += weight;
    if (this.#entry.tokens <= MAX_ENTRY_TOKENS) return;
    const message = `This entry has more than ${describeLimit(MAX_ENTRY_TOKENS)} YAML tokens, which is the limit.`;
    const hint = "Check that its brackets and quotes are closed, or split it.";
    throw new Halt(this.#entry.start, ["too-large", message, hint]);
  }

  #composeFinished(): boolean {
    let hasTaken = false;
    for (const section of openSections(this.#parser.stack)) {
      const value = takeFinished(section);
      if (!value) continue;
      hasTaken = true;
      const taken = this.#taken.get(section) ?? { start: value.offset, items: [] };
      this.#taken.set(section, taken);
      const batch = [...this.#directives, documentOf(value)];
      for (const document of withoutStackTraces(() => [...new Composer(OPTIONS).compose(batch)])) {
        this.#account(document);
        for (const item of isCollection(document.contents) ? document.contents.items : []) taken.items.push(item);
      }
    }
    return hasTaken;
  }

  *#finish(compose: () => Iterable<Document.Parsed>): Generator<Document.Parsed> {
    for (const document of withoutStackTraces(() => [...compose()])) {
      this.#account(document);
      this.#restoreTaken(document);
      yield document;
    }
  }

  #restoreTaken({ contents }: Document.Parsed): void {
    const byOffset = new Map([...this.#taken.keys()].map((section) => [section.offset, section]));
    const restore = (node: Document.Parsed["contents"]): void => {
      const section = node && byOffset.get(node.range[0]);
      const taken = section && this.#taken.get(section);
      if (!taken || !isCollection(node)) return;
      this.#taken.delete(section);
      Object.assign(node, { items: taken.items.concat(node.items) });
      node.range[0] = taken.start;
    };
    restore(contents);
    if (isMap(contents)) for (const { value } of contents.items) restore(value);
  }

  #account(document: Document.Parsed): void {
    for (const { code, pos } of document.errors) this.mistakes.push({ code, pos });
    this.#count(document.contents);
  }

  #count(node: unknown): void {
    if (isPair(node)) {
      this.#count(node.key);
      this.#count(node.value);
    } else if (isNode(node)) {
      if (++this.#usage.written > MAX_WRITTEN) {
        const message = `The files have more than ${describeLimit(MAX_WRITTEN)} keys and values, which is the limit.`;
        throw new Halt(node.range?.[0] ?? 0, ["too-large", message, "Move what the hosts share into profiles."]);
      }
      if (isCollection(node)) for (const item of node.items) this.#count(item);
      // Quoted text is built a character at a time, and stays thirty times its size until something reads it.
      else if (node.source) /./.test(node.source);
    }
  }
}
