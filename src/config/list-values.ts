/** Lists the values of a merged document, each with the place where it was written. */
import type { WrittenValue } from "../model/config.js";
import type { KeyPath } from "../model/desired.js";
import { childSchema, type Schema, SECRET_SCHEMA, schemaAt } from "./schema/schema.js";
import { plainValue } from "./text/plain-value.js";
import { MASK, namesSecret, redact } from "./text/redact.js";
import type { Node } from "./text/tree.js";

type Value = WrittenValue["value"];

/** A reference to a secret is shown. Text that only looks like one, as in an agent's options, is not. */
function shown(node: Node, schema: Schema, path: KeyPath): Value {
  const isFreeForm = ["options", "properties"].includes(String(path.at(-2)));
  if (isFreeForm && node.kind === "scalar" && namesSecret(String(path.at(-1)))) return MASK;
  const value = plainValue(node, schema) as Value;
  if (schema === SECRET_SCHEMA) return value;
  if (Array.isArray(value)) return value.map((item) => (typeof item === "string" ? redact(item) : item));
  return typeof value === "string" ? redact(value) : value;
}

function childrenOf(node: Node, schema: Schema): (readonly [string | number, Node])[] {
  if (node.kind === "scalar" || schema === SECRET_SCHEMA) return [];
  if (node.kind === "mapping") return [...node.entries].map(([key, { value }]) => [key, value]);
  return node.items.every(({ kind }) => kind === "scalar") ? [] : [...node.items.entries()];
}

export function* valuesIn(node: Node, path: KeyPath, schema: Schema = schemaAt(path) ?? {}): Generator<WrittenValue> {
  const children = childrenOf(node, schema);
  if (children.length === 0)
    yield { path, value: shown(node, schema, path), position: node.source.position(node.offset) };
  for (const [key, child] of children) yield* valuesIn(child, [...path, key], childSchema(schema, key));
}
