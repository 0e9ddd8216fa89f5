import { inert } from "./inert-text.js";
import { fixedLine, type Line, type Tone } from "./lines.js";

export interface Row {
  readonly cells: readonly string[];
  readonly tone?: Tone | undefined;
  /** Lines under the row, which take no part in the columns. */
  readonly below?: readonly Line[];
}

export function table(header: readonly string[], rows: readonly Row[]): Line[] {
  const all: Row[] = [
    { cells: header, tone: "strong" },
    ...rows.map((row) => ({ ...row, cells: row.cells.map(inert) })),
  ];
  const widths = header.map((_, column) =>
    all.reduce((most, row) => Math.max(most, row.cells[column]?.length ?? 0), 0),
  );
  return all.flatMap(({ cells, tone, below = [] }) => [
    fixedLine(cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  "), tone),
    ...below,
  ]);
}

/** Labels and their values, aligned. Those with no value are left out. */
export function facts(pairs: readonly (readonly [label: string, value: string | undefined])[]): Line[] {
  const known = pairs.filter(([, value]) => value);
  const width = Math.max(...known.map(([label]) => label.length));
  return known.map(([label, value = ""]) => ({ lead: `${label.padEnd(width)}  `, text: value }));
}
