import type { SourcePosition } from "../../model/diagnostic.js";
import { announcedSecrets, isReference, mask, type Span, secretSpans, startsEntry, valueEnd } from "./redact.js";

const MAX_EXCERPT = 240;
const indentOf = (line: string): number => line.search(/\S|$/);
const withoutComment = (line: string): string => line.replace(/(?:^|\s)#.*/s, "").trimEnd();

/** The text of one file. Lines are worked out only when a message needs one. */
export class Source {
  readonly name: string;
  readonly text: string;
  /** The text as the file has it. */
  readonly original: string;
  /** 0 for the configuration's own files, and from 1 for each overlay in its order. */
  readonly layer: number;
  #lineStarts: number[] | undefined;
  /** By line, the columns that are not shown. */
  readonly #hidden = new Map<number, Span[]>();
  #secretBlocks: Set<number> | undefined;

  constructor(name: string, text: string, layer = 0) {
    this.name = name;
    this.layer = layer;
    this.original = text;
    // Files that were joined with `cat` have byte-order marks in the middle too.
    this.text = text.replace(/\r\n?/g, "\n").replace(/^\uFEFF+/gm, "");
  }

  position(offset: number): SourcePosition {
    const line = this.#lineAt(offset);
    return { file: this.name, line: line + 1, column: offset - this.#startOf(line) + 1 };
  }

  /** Keeps a stretch that may be a secret out of excerpts, with whatever YAML may have cut off from its end. */
  hide(start: number, end: number): void {
    for (let line = this.#lineAt(start); line <= this.#lineAt(end - 1); line++) {
      const from = Math.max(0, start - this.#startOf(line));
      if (from > MAX_EXCERPT) continue;
      const text = withoutComment(this.#textOf(line));
      const to = Math.max(from + 1, valueEnd(text, Math.min(end - this.#startOf(line), text.length)));
      const spans = this.#hidden.get(line) ?? [];
      if (!spans.some((span) => span[0] <= from && to <= span[1])) this.#hidden.set(line, [...spans, [from, to]]);
    }
  }

  /** Whether what stands at this offset may be part of a secret, and so must not be quoted. */
  conceals(offset: number): boolean {
    const line = this.#lineAt(offset);
    const column = offset - this.#startOf(line);
    const spans = [...this.#hiddenIn(line), ...announcedSecrets(withoutComment(this.#textOf(line)))];
    return spans.some(([start, end]) => start <= column && column < end);
  }

  excerpt(offset: number): string {
    const line = this.#lineAt(offset);
    const text = withoutComment(this.#textOf(line));
    const hidden = this.#hiddenIn(line).map(([start, end]): Span => [Math.max(start, indentOf(text)), end]);
    const safe = mask(text, [...hidden, ...secretSpans(text)], offset - this.#startOf(line));
    return safe.replace(/\t/g, " ").replace(/\p{C}/gu, "\uFFFD");
  }

  #hiddenIn(line: number): Span[] {
    this.#secretBlocks ??= linesUnderSecrets(this.text);
    if (this.#secretBlocks.has(line)) return [[0, Infinity]];
    // A line that is cut short could lose the `@` by which credentials in a URL are found.
    const url = this.#textOf(line).length > MAX_EXCERPT ? this.#textOf(line).indexOf("://") : -1;
    return [...(this.#hidden.get(line) ?? []), [url < 0 ? MAX_EXCERPT : url, Infinity]];
  }

  #starts(): number[] {
    this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), (match) => match.index + 1)];
    return this.#lineStarts;
  }

  #startOf(line: number): number {
    return this.#starts()[line] ?? this.text.length + 1;
  }

  #textOf(line: number): string {
    const start = this.#startOf(line);
    return this.text.slice(start, Math.min(this.#startOf(line + 1) - 1, start + MAX_EXCERPT + 1));
  }

  #lineAt(offset: number): number {
    let low = 0;
    let high = this.#starts().length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.#startOf(middle) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

/** The lines that may continue a secret: those indented under its key, or the next one when it has no value yet. */
function linesUnderSecrets(text: string): Set<number> {
  const lines = new Set<number>();
  let keyIndent = Infinity;
  let awaitsValue = false;
  let isFirstUnderKey = false;
  for (const [index, whole] of text.split("\n").entries()) {
    const line = withoutComment(whole.slice(0, MAX_EXCERPT));
    if (line === "") continue;
    if (isFirstUnderKey && startsEntry(line.trimStart())) keyIndent = Infinity;
    const mayBeReference = awaitsValue && indentOf(line) > keyIndent;
    isFirstUnderKey = false;
    if (mayBeReference && isReference(line.trimStart())) continue;
    if (indentOf(line) > keyIndent || (awaitsValue && !/^\s*[\w-]+:(\s|$)/.test(line))) {
      lines.add(index);
    } else {
      const start = announcedSecrets(line).at(-1)?.[0];
      isFirstUnderKey = start === line.length;
      keyIndent = start === undefined ? Infinity : line.search(/[^\s-]|$/);
      awaitsValue = start !== undefined && /^(?:[|>][-+\d]*|"[^"]*|'[^']*)?$/.test(line.slice(start));
    }
  }
  return lines;
}
