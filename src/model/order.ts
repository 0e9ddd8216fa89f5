/** An engine lists things in whatever order its database gives them, and that may change between two reads. */
import { canonicalJson } from "./checksum.js";
import { naturalOrder } from "./compare.js";

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

const nameOf = (item: unknown): string => (isObject(item) && typeof item.name === "string" ? item.name : "");

/** For a list whose order means nothing: by name, and then by content. */
export const inOrder = <Item>(items: readonly Item[]): Item[] =>
  items.toSorted((a, b) => naturalOrder(nameOf(a), nameOf(b)) || naturalOrder(canonicalJson(a), canonicalJson(b)));

const isNamed = (item: unknown): boolean => isObject(item) && "id" in item && "name" in item;

/** A copy in which each list of things that have an id and a name is in order. */
export function ordered<Value>(value: Value): Value {
  if (Array.isArray(value)) {
    const items = value.map(ordered);
    return (items.every(isNamed) ? inOrder(items) : items) as Value;
  }
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, ordered(member)])) as Value;
}
