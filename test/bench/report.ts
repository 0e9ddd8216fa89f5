/** Figures as Markdown, in the form that docs/reference/performance.md has them. */
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { medianTime, type Timed } from "./measure.js";

export type Row = Readonly<Record<string, string>>;

export const fixed = (value: number, digits = 0): string =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });

export const seconds = (ms: number): string => `${fixed(ms / 1000, 2)} s`;

export const megabytes = (bytes: number): string => `${fixed(bytes / 1e6)} MB`;

/** The median, and the range if there is more than one run. */
export function timeOf(runs: readonly Pick<Timed, "wallMs">[]): string {
  const times = runs.map(({ wallMs }) => wallMs);
  const range = ` (${fixed(Math.min(...times) / 1000, 2)} to ${fixed(Math.max(...times) / 1000, 2)})`;
  return seconds(medianTime(runs)) + (runs.length > 1 ? range : "");
}

export const ratioOf = (runs: readonly Timed[], baseline: readonly Timed[]): string =>
  fixed(medianTime(runs) / medianTime(baseline), 2);

/** The keys of the rows are the header. */
export function tableOf(rows: readonly Row[]): string {
  const header = Object.keys(rows[0] ?? {});
  const lines = [header, header.map(() => "---"), ...rows.map(Object.values)];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export const machine = (): string =>
  `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, ${fixed(totalmem() / 2 ** 30)} GiB, ${type()}, Node ${process.versions.node}`;
