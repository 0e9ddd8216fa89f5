import type { SourcePosition } from "../model/diagnostic.js";
import { MASK, redact, secretStart } from "./redact.js";

const MAX_EXCERPT = 240;
const indentOf = (line: string): number => line.search(/\S|$/);
const withoutComment = (line: string): string => line.replace(/(?:^|\s)#.*/s, "").trimEnd();

/** The text of one file. Lines are worked out only when a message needs one. */
export class Source {
  readonly name: string;
  readonly text: string;
  #lineStarts: number[] | undefined;
  /** By line, the column from which it is not shown. */
  readonly #hiddenFrom = new Map<number, number>();
  #secretBlocks: Set<number> | undefined;

  constructor(name: string, text: string) {
    this.name = name;
    // Files that were joined with `cat` have byte-order marks in the middle too.
    this.text = text.replace(/\r\n?/g, "\n").replace(/^\uFEFF+/gm, "");
  }

  position(offset: number): SourcePosition {
    const line = this.#lineAt(offset);
    return { file: this.name, line: line + 1, column: offset - this.#startOf(line) + 1 };
  }

  /** Keeps a stretch that may be a secret, and the rest of its last line, out of excerpts. */
  hide(start: number, end: number): void {
    for (let line = this.#lineAt(start); line <= this.#lineAt(end - 1); line++) {
      const column = Math.max(0, start - this.#startOf(line));
      this.#hiddenFrom.set(line, Math.min(column, this.#hiddenFrom.get(line) ?? column));
    }
  }

  /** Whether what stands at this offset may be part of a secret, and so must not be quoted. */
  conceals(offset: number): boolean {
    const line = this.#lineAt(offset);
    const column = offset - this.#startOf(line);
    const limit = Math.min(this.#shownLength(line), secretStart(this.#textOf(line)) ?? MAX_EXCERPT);
    return column >= limit;
  }

  excerpt(offset: number): string {
    const line = this.#lineAt(offset);
    const text = withoutComment(this.#textOf(line));
    const shown = Math.max(this.#shownLength(line), indentOf(text));
    const safe = redact(shown < text.length ? text.slice(0, shown) + MASK : text);
    return safe.replace(/\t/g, " ").replace(/\p{C}/gu, "\uFFFD");
  }

  #shownLength(line: number): number {
    this.#secretBlocks ??= linesUnderSecrets(this.text);
    // A line that is cut short could lose the `@` by which credentials in a URL are found.
    const url = this.#textOf(line).length > MAX_EXCERPT ? this.#textOf(line).indexOf("://") : -1;
    return this.#secretBlocks.has(line)
      ? 0
      : Math.min(this.#hiddenFrom.get(line) ?? MAX_EXCERPT, url < 0 ? MAX_EXCERPT : url);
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
    let [low, high] = [0, this.#starts().length - 1];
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
  for (const [index, whole] of text.split("\n").entries()) {
    const line = withoutComment(whole.slice(0, MAX_EXCERPT));
    if (line === "") continue;
    if (indentOf(line) > keyIndent || (awaitsValue && !/^\s*[\w-]+:(\s|$)/.test(line))) {
      lines.add(index);
    } else {
      const start = secretStart(line);
      keyIndent = start === undefined ? Infinity : line.search(/[^\s-]|$/);
      awaitsValue = start !== undefined && /^(?:[|>][-+\d]*|"[^"]*|'[^']*)?$/.test(line.slice(start));
    }
  }
  return lines;
}
