/** What a file says, as plain values, and where. */
import { isDeepStrictEqual } from "node:util";
import type { Fields, Value } from "../config/checks/check-data.js";
import type { Node } from "../config/text/tree.js";

/** The schema decides what a scalar is, so `24` and `"24"` say the same. The first reads better in a copy. */
function scalarValue(text: string): Value {
  if (text === "true" || text === "false") return text === "true";
  return /^(?:0|-?[1-9]\d{0,8})$/.test(text) ? Number(text) : text;
}

/** With aliases and merge keys spelled out. */
export function writtenValue(node: Node): Value {
  if (node.kind === "scalar") return scalarValue(node.text ?? "");
  if (node.kind === "list") return node.items.map(writtenValue);
  return new Map([...node.entries].map(([key, { value }]) => [key, writtenValue(value)]));
}

function asText(value: Value | undefined): unknown {
  if (typeof value !== "object") return value === undefined ? undefined : String(value);
  return Array.isArray(value) ? value.map(asText) : new Map([...value].map(([key, part]) => [key, asText(part)]));
}

/** The order of a mapping's keys makes no difference. */
export const saysSame = (a: Value | undefined, b: Value | undefined): boolean =>
  isDeepStrictEqual(asText(a), asText(b));

export function withoutValueAt(fields: Fields, [key = "", ...below]: readonly string[]): Fields {
  const copy = new Map(fields);
  const inner = fields.get(key);
  if (below.length === 0) copy.delete(key);
  else if (inner instanceof Map) copy.set(key, withoutValueAt(inner, below));
  return copy;
}
