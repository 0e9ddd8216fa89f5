import type { Statistic } from "../model/current.js";

const rounded = (value: number): string => String(Number(value.toFixed(1)));

function scaled(value: number, step: number, units: readonly string[]): string {
  let power = 0;
  while (Math.abs(value) / step ** power >= step - 0.05 && power < units.length - 1) power++;
  return `${rounded(value / step ** power)} ${units[power]}`;
}

export const describeBytes = (bytes: number): string => scaled(bytes, 1024, ["B", "KiB", "MiB", "GiB", "TiB", "PiB"]);

export const describeBitRate = (bitsPerSecond: number): string =>
  scaled(bitsPerSecond, 1000, ["bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s"]);

export const describePercent = (percent: number): string => `${rounded(percent)}%`;

/** Rates are in bits, like link speeds, so that the two can be compared. */
export function describeStatistic({ name, value, unit }: Statistic): string {
  if (value === null) return "-";
  if (name === "boot.time") return new Date(value * 1000).toJSON()?.replace(".000", "") ?? String(value);
  // Engines call the load average a percentage, which it is not.
  if (name.startsWith("cpu.load.")) return String(value);
  if (unit === "bytes") return describeBytes(value);
  if (unit === "bytes_per_second") return describeBitRate(value * 8);
  if (unit === "bits_per_second") return describeBitRate(value);
  if (unit === "percent") return describePercent(value);
  return unit === "none" ? String(value) : `${value} ${unit}`;
}
