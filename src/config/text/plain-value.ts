/** Turns nodes into plain data, reading each scalar as the type that the schema expects there. */
import { dirname, isAbsolute, join } from "node:path";
import { allowsType, childSchema, choicesOf, PATH_SCHEMA, type Schema } from "../schema/schema.js";
import type { Mapping, Node, Scalar } from "./tree.js";

const WHOLE_NUMBER = /^[+-]?\d+(?:\.0+)?$/;
const BOOLEANS = new Map([
  ["true", true],
  ["yes", true],
  ["on", true],
  ["false", false],
  ["no", false],
  ["off", false],
]);

function scalarValue({ text, source }: Scalar, schema: Schema): unknown {
  if (!text) return text;
  if (schema === PATH_SCHEMA) return isAbsolute(text) ? text : join(dirname(source.name), text);
  if (schema.type === "string") return text;
  const word = text.trim().toLowerCase();
  const value = WHOLE_NUMBER.test(word) ? Number(word) : word;
  if (choicesOf(schema)?.includes(value)) return value;
  if (schema.type === "boolean") return BOOLEANS.get(word) ?? text;
  return typeof value === "number" && allowsType(schema, "integer") ? value : text;
}

function mappingValue(node: Mapping, schema: Schema, lenient: boolean): unknown {
  // No prototype, so that `constructor` and `__proto__` are keys like any other.
  const result: Record<string, unknown> = Object.create(null);
  for (const [key, entry] of node.entries) {
    const value = convert(entry.value, childSchema(schema, key), lenient);
    if (value !== undefined) result[key] = value;
  }
  if (!lenient) return result;
  // The model holds ordinary objects, as if it had been read from JSON.
  return schema.required?.some((key) => !(key in result)) ? undefined : { ...result };
}

function convert(node: Node, schema: Schema | undefined, lenient: boolean): unknown {
  if (lenient && node.rejected) return undefined;
  if (!schema) return null;
  if (node.kind === "scalar") return scalarValue(node, schema);
  if (node.kind === "mapping") return mappingValue(node, schema, lenient);
  const items = node.items.map((item, index) => convert(item, childSchema(schema, index), lenient));
  return items.includes(undefined) ? undefined : items;
}

/** Everything as written, for the schema to judge. */
export const plainValue = (node: Node, schema: Schema): unknown => convert(node, schema, false);

/** What the schema accepted, so that further checks can run in the same pass. The caller names its type. */
export const acceptedValue = <T>(node: Node, schema: Schema | undefined): T | undefined =>
  convert(node, schema, true) as T | undefined;
