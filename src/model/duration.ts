const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** Reads `90s`, `1.5m` or a bare number of seconds as milliseconds. Anything else gives undefined. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit = "s"] = /^(\d+(?:\.\d+)?) ?(ms|s|m|h)?$/.exec(text) ?? [];
  return amount === undefined ? undefined : Math.round(Number(amount) * (MILLISECONDS[unit] ?? 0));
}
