/** Named strings, such as bond options. Read them with `setting`, since any name may occur. */
export type Settings = Readonly<Record<string, string>>;

export const setting = (settings: Settings, name: string): string | undefined =>
  Object.hasOwn(settings, name) ? settings[name] : undefined;

export const sameSettings = (a: Settings, b: Settings): boolean =>
  Object.keys(a).length === Object.keys(b).length &&
  Object.entries(a).every(([name, value]) => setting(b, name) === value);

export const sameList = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((item, index) => item === b[index]);

export const sameSet = (a: readonly string[], b: readonly string[]): boolean =>
  a.every((item) => b.includes(item)) && b.every((item) => a.includes(item));

const padNumbers = (text: string): string => text.replace(/\d+/g, (digits) => digits.padStart(20, "0"));
const byCodeUnit = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** Puts node2 before node10, in every locale alike. */
export const naturalOrder = (a: string, b: string): number =>
  byCodeUnit(padNumbers(a), padNumbers(b)) || byCodeUnit(a, b);

export const sorted = (names: Iterable<string>): string[] => [...names].sort(naturalOrder);

/** Such as `lanplus=1`, for each setting. */
export const pairsOf = (settings: Settings): string[] => sorted(Object.entries(settings).map((pair) => pair.join("=")));

export const named = <T extends { readonly name: string }>(
  items: readonly T[] | undefined,
  name: string | undefined,
): T | undefined => items?.find((item) => item.name === name);
