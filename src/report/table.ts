import { inert } from "./inert-text.js";
import { fixedLine, type Line, padded, type Tone, widest } from "./lines.js";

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
  const widths = header.map((_, column) => widest(all.map(({ cells }) => cells[column] ?? "")));
  return all.flatMap(({ cells, tone, below = [] }) => [
    fixedLine(cells.map((cell, column) => padded(cell, widths[column] ?? 0)).join("  "), tone),
    ...below,
  ]);
}

/** Labels and their values, aligned. Those with no value are left out. */
export function facts(pairs: readonly (readonly [label: string, value: string | undefined])[]): Line[] {
  const known = pairs.filter(([, value]) => value);
  const width = widest(known.map(([label]) => label));
  return known.map(([label, value = ""]) => ({ lead: `${padded(label, width)}  `, text: value }));
}
