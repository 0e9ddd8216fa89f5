/** Reports are built as lines and rendered last, so that no text can skip being made inert. */
import { inert } from "./inert-text.js";

export interface TextOptions {
  /** Adds ANSI colours. Default false. */
  readonly color?: boolean;
  /** Wraps lines between words at this column. By default nothing is wrapped. */
  readonly width?: number;
}

const ANSI_CODES = { good: 32, bad: 31, caution: 33, strong: 1, faint: 2 } as const;
export type Tone = keyof typeof ANSI_CODES;

export interface Line {
  /** Indentation and markers. Wrapped text continues under the end of it. */
  readonly lead: string;
  readonly text: string;
  readonly tone?: Tone | undefined;
  /** Never wrapped, because its columns matter. */
  readonly fixed?: boolean;
}

export const line = (lead: string, text: string, tone?: Tone): Line => ({ lead, text, tone });

export const fixedLine = (text: string, tone?: Tone): Line => ({ lead: "", text, tone, fixed: true });

export const indented = (lines: readonly Line[], by = "  "): Line[] =>
  lines.map((item) => ({ ...item, lead: by + item.lead }));

/** Puts an empty line between the blocks that have content. */
export const paragraphs = (blocks: readonly (readonly Line[])[]): Line[] =>
  blocks.filter((block) => block.length > 0).flatMap((block, index) => (index ? [line("", ""), ...block] : block));

/** A heading over indented lines, or nothing when there are none. */
export const titled = (title: string, lines: readonly Line[], tone: Tone = "strong"): Line[] =>
  lines.length > 0 ? [line("", title, tone), ...indented(lines)] : [];

const NARROWEST_TEXT = 20;

function wrap(text: string, room: number): string[] {
  if (text.length <= room) return [text];
  const rows: string[] = [];
  for (const word of text.split(" ")) {
    const last = rows.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= room) rows[rows.length - 1] = `${last} ${word}`;
    else rows.push(word);
  }
  return rows;
}

/** The rows of a screen or file, without line ends. */
export function renderRows(lines: readonly Line[], { color = false, width = Infinity }: TextOptions = {}): string[] {
  return lines.flatMap((item) => {
    const lead = inert(item.lead);
    const room = item.fixed ? Infinity : Math.max(NARROWEST_TEXT, width - lead.length);
    return wrap(inert(item.text), room).map((text, index) => {
      const row = ((index ? " ".repeat(lead.length) : lead) + text).trimEnd();
      return color && item.tone ? `\u001b[${ANSI_CODES[item.tone]}m${row}\u001b[0m` : row;
    });
  });
}

export const renderLines = (lines: readonly Line[], options?: TextOptions): string =>
  renderRows(lines, options)
    .map((row) => `${row}\n`)
    .join("");
