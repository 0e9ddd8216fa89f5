/** Applies the file's rules to values that were never text, so that import writes only what will load. */

import type { Problem } from "../problems.js";
import { readFleet } from "../read/read-fleet.js";
import { checkSchema } from "../schema/check-schema.js";
import { Source } from "../text/source.js";
import { entryOf, listOf, type Mapping, mappingOf, type Node, type Place } from "../text/tree.js";

export type Value = string | number | boolean | Value[] | Fields;
/** A `Map`, which keeps its order and takes any name. */
export type Fields = Map<string, Value>;

function nodeOf(value: Value, place: Place): Node {
  if (value instanceof Map) return mappingNodeOf(value, place);
  if (!Array.isArray(value)) return { ...place, kind: "scalar", end: 0, size: 1, text: String(value) };
  const items = value.map((item) => nodeOf(item, place));
  return listOf(place, items);
}

const mappingNodeOf = (fields: Fields, place: Place): Mapping =>
  mappingOf(place, new Map([...fields].map(([key, value]) => [key, entryOf(nodeOf(value, place))])));

/** What would be wrong with a file that has these entries in a section. Each path starts with the section. */
export function checkSection(section: string, entries: Fields): Pick<Problem, "path" | "message">[] {
  const root = mappingNodeOf(new Map([[section, entries]]), { source: new Source("", ""), offset: 0 });
  const problems: Problem[] = [];
  checkSchema(root, problems);
  readFleet(root, problems);
  return problems;
}
