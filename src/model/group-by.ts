export type Several<T> = [T, ...T[]];

/** `Map.groupBy`, which Node 20 lacks. Groups are in the order of their first members. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, Several<T>> {
  const groups = new Map<Key, Several<T>>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
