import type { Settings } from "../../model/compare.js";
import type { Element } from "./parse.js";

function follow(element: Element | undefined, path: string): Element | Element[] | undefined {
  let found: Element | Element[] | undefined = element;
  for (const name of path.split("/")) {
    const parent: Element | undefined = Array.isArray(found) ? found[0] : found;
    if (typeof parent !== "object") return undefined;
    found = parent[name];
  }
  return found;
}

/** Every element at a path of direct children, such as `bonding/slaves/host_nic`. */
export function all(element: Element | undefined, path: string): Element[] {
  const found = follow(element, path) ?? [];
  return Array.isArray(found) ? found : [found];
}

export function first(element: Element | undefined, path: string): Element | undefined {
  const found = follow(element, path);
  return Array.isArray(found) ? found[0] : found;
}

/** V8 keeps a whole answer in memory for as long as one substring of it lives, so values are copied out. */
const copyOf = (value: string): string => ` ${value}`.slice(1);

function ownText(element: Element | undefined): string | undefined {
  const value = typeof element === "object" ? element["#text"] : element;
  if (typeof value === "number") return String(value);
  return typeof value === "string" ? copyOf(value) : undefined;
}

/** Letter for letter: an empty element gives "", a missing one undefined. */
export const text = (element: Element | undefined, path: string): string | undefined => ownText(first(element, path));

/** For the engine's own words and ids, where empty means absent. */
export const word = (element: Element | undefined, path: string): string | undefined =>
  text(element, path)?.trim() || undefined;

export const words = (element: Element | undefined, path: string): string[] =>
  all(element, path).flatMap((item) => ownText(item)?.trim() || []);

export function numeric(element: Element | undefined, path: string): number | undefined {
  const value = Number(word(element, path));
  return Number.isFinite(value) ? value : undefined;
}

export function flag(element: Element | undefined, path: string): boolean | undefined {
  const value = word(element, path);
  return value === undefined ? undefined : value === "true" || value === "1";
}

/** In lower case, from v3's `<status><state>` or v4's `<status>`. */
export const statusOf = (element: Element | undefined): string | undefined =>
  (word(element, "status/state") ?? word(element, "status"))?.toLowerCase();

/** Name and value pairs, in the engine's order. */
export const settingsAt = (element: Element | undefined, path: string): Settings =>
  Object.fromEntries(
    all(element, path).flatMap((pair) => {
      const name = word(pair, "name");
      return name ? [[name, text(pair, "value") ?? ""]] : [];
    }),
  );
