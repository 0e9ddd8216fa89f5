/** Reports are built as lines and rendered last, so that no text can skip being made inert. */
import stringWidth from "string-width";
import { inert, withoutLeadingCommand } from "./inert-text.js";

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

/** No terminal is wider, and the time that measuring takes grows with the square of the length. */
const LONGEST_MEASURED = 1000;

/** The columns that a text takes on a terminal, where some characters take two and some none. */
export const widthOf = (text: string): number => (text.length > LONGEST_MEASURED ? text.length : stringWidth(text));

export const widest = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);

export const padded = (text: string, width: number): string => text + " ".repeat(Math.max(0, width - widthOf(text)));

const NARROWEST_TEXT = 20;

function wrap(text: string, room: number): string[] {
  if (room === Infinity || widthOf(text) <= room) return [text];
  const rows: string[] = [];
  let used = Infinity;
  for (const word of text.split(" ")) {
    const width = widthOf(word);
    const fits = used + 1 + width <= room;
    rows.push(fits ? `${rows.pop()} ${word}` : word);
    used = fits ? used + 1 + width : width;
  }
  return rows;
}

/** The rows of a screen or file, without line ends. */
export function renderRows(lines: readonly Line[], { color = false, width = Infinity }: TextOptions = {}): string[] {
  return lines.flatMap((item) => {
    const lead = inert(item.lead);
    const room = item.fixed ? Infinity : Math.max(NARROWEST_TEXT, width - widthOf(lead));
    return wrap(inert(item.text), room).map((text, index) => {
      const row = withoutLeadingCommand((index ? " ".repeat(widthOf(lead)) : lead) + text).trimEnd();
      return color && item.tone ? `\u001b[${ANSI_CODES[item.tone]}m${row}\u001b[0m` : row;
    });
  });
}

export const renderLines = (lines: readonly Line[], options?: TextOptions): string =>
  renderRows(lines, options)
    .map((row) => `${row}\n`)
    .join("");
