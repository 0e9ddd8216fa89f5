/** The statistics that `status` picks out, in human units. A dash stands for one that the engine lacks. */
import { named } from "../model/compare.js";
import type { Statistic } from "../model/current.js";
import { describeBitRate, describeBytes, describePercent } from "./units.js";

interface Measured {
  readonly statistics?: readonly Statistic[];
}

function total(sources: readonly Measured[], names: readonly string[], describe: (sum: number) => string): string {
  const values = sources.flatMap((source) => names.flatMap((name) => named(source.statistics, name)?.value ?? []));
  return values.length > 0 ? describe(values.reduce((sum, value) => sum + value)) : "-";
}

export const cpuUse = (host: Measured): string =>
  total([host], ["cpu.current.user", "cpu.current.system"], describePercent);

export const memoryUse = (host: Measured): string =>
  ["memory.used", "memory.total"].map((name) => total([host], [name], describeBytes)).join(" / ");

export const rate = (interfaces: readonly Measured[], direction: "rx" | "tx"): string =>
  total(interfaces, [`data.current.${direction}`], (bytes) => describeBitRate(bytes * 8));

export function errors(interfaces: readonly Measured[], ...directions: readonly ("rx" | "tx")[]): string {
  const names = directions.map((direction) => `errors.total.${direction}`);
  return total(interfaces, names, String);
}
