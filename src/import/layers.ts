/** What a host must still say when it is laid over a profile or a range. */
import type { Fields } from "../config/checks/check-data.js";
import { type MergeShape, shapeUnder } from "../config/merge/overlay.js";

export const textOf = (value: unknown): string =>
  JSON.stringify(value, (_, part) => (part instanceof Map ? [...part] : part));

export const mapAt = (fields: Fields, key: string): Fields => {
  const value = fields.get(key);
  return value instanceof Map ? value : new Map();
};

/** The layer has no key that the host lacks. */
export const fits = (layer: Fields, fields: Fields, shape: MergeShape): boolean =>
  [...layer.keys()].every((key) => {
    const inner = shapeUnder(shape, key);
    return fields.has(key) && (!inner || fits(mapAt(layer, key), mapAt(fields, key), inner));
  });

export function beyond(layer: Fields, fields: Fields, shape: MergeShape): Fields {
  const rest: Fields = new Map();
  for (const [key, value] of fields) {
    const inner = layer.has(key) ? shapeUnder(shape, key) : undefined;
    const part = inner && beyond(mapAt(layer, key), mapAt(fields, key), inner);
    if (part ? part.size > 0 : textOf(value) !== textOf(layer.get(key))) rest.set(key, part ?? value);
  }
  return rest;
}
