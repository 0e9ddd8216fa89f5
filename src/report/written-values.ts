/** The result of `render`. It comes in pieces, since the files may expand to a million values. */
import type { WrittenValue } from "../model/config.js";
import type { KeyPath } from "../model/desired.js";
import { formatJson } from "./inert-text.js";
import { fixedLine, type Line, padded, renderLines, type TextOptions } from "./lines.js";

const COMMENT_COLUMN = 56;

/** Quoted wherever YAML could read it as something else. */
const yamlText = (text: string): string =>
  /^\w[\w./@=+-]*(?:(?: |:+)[\w./@=+-]+)*$/.test(text) && !/^null$/i.test(text) ? text : JSON.stringify(text);

function yamlValue(value: WrittenValue["value"]): string {
  if (typeof value !== "object") return typeof value === "string" ? yamlText(value) : String(value);
  if (Array.isArray(value)) return `[${value.map(yamlValue).join(", ")}]`;
  const entries = Object.entries(value).map(([key, text]) => `${key}: ${yamlText(text)}`);
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

/** The keys that the value before it has not opened, and then the value with its place. */
function linesOf({ path, value, position }: WrittenValue, previous: KeyPath): Line[] {
  const firstNew = path.findIndex((key, depth) => key !== previous[depth]);
  return path.flatMap((key, depth) => {
    if (depth < firstNew || typeof key === "number") return [];
    const opensItem = depth > firstNew && typeof path[depth - 1] === "number";
    const head = `${opensItem ? `${"  ".repeat(depth - 1)}- ` : "  ".repeat(depth)}${yamlText(key)}:`;
    if (depth < path.length - 1) return fixedLine(head);
    return fixedLine(`${padded(`${head} ${yamlValue(value)}`, COMMENT_COLUMN)} # ${position.file}:${position.line}`);
  });
}

/** YAML, with the file and line of each value in a comment. */
export function* writtenValuesText(values: Iterable<WrittenValue>, options: TextOptions): Generator<string> {
  yield "version: 1\n";
  let previous: KeyPath = [];
  for (const value of values) {
    yield renderLines(linesOf(value, previous), options);
    previous = value.path;
  }
}

export function* writtenValuesJson(values: Iterable<WrittenValue>): Generator<string> {
  yield '{\n  "formatVersion": 1,\n  "values": [';
  let separator = "";
  for (const value of values) {
    yield `${separator}\n    ${formatJson(value).replace(/\n */g, " ").trimEnd()}`;
    separator = ",";
  }
  yield "\n  ]\n}\n";
}
