/** Elements that are already written, at the depth where they will stand. */
export class Fragment {
  constructor(readonly xml: string) {}
}

/** A list repeats the element, and `undefined` leaves it out. */
export type Content = string | number | boolean | undefined | Fragment | Fields | readonly Content[];

/** The inside of an element: `@name` is an attribute, `#text` its text, and any other key a child. */
export interface Fields {
  readonly [name: string]: Content;
}

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

const ESCAPES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\r": "&#13;",
  "\n": "&#10;",
  "\t": "&#9;",
};
const SPECIAL_IN_TEXT = /[&<>\r]/g;
const SPECIAL_IN_ATTRIBUTE = /[&<>"\r\n\t]/g;

function escaped(value: Content, special: RegExp): string {
  const text = String(value);
  return text.search(special) < 0 ? text : text.replace(special, (character) => ESCAPES[character] ?? "");
}

export const isList = (content: Content): content is readonly Content[] => Array.isArray(content);

export const isFields = (content: Content): content is Fields =>
  typeof content === "object" && !isList(content) && !(content instanceof Fragment);

/** An empty string is `<a></a>` and an empty object `<a/>`: the Python SDK tells them apart. */
function writeLines(lines: string[], name: string, content: Content, indent: string): void {
  if (content === undefined) return;
  if (typeof content !== "object") lines.push(`${indent}<${name}>${escaped(content, SPECIAL_IN_TEXT)}</${name}>\n`);
  else if (content instanceof Fragment) lines.push(content.xml);
  else if (isList(content)) for (const item of content) writeLines(lines, name, item, indent);
  else writeFields(lines, name, content, indent);
}

function writeFields(lines: string[], name: string, fields: Fields, indent: string): void {
  // The start tag is known only once the attributes and children have been seen.
  const first = lines.push("") - 1;
  const deeper = `${indent}    `;
  let start = `${indent}<${name}`;
  let text: Content;
  for (const key in fields) {
    const value = fields[key];
    if (value === undefined) continue;
    if (key === "#text") text = value;
    else if (key[0] === "@") start += ` ${key.slice(1)}="${escaped(value, SPECIAL_IN_ATTRIBUTE)}"`;
    else writeLines(lines, key, value, deeper);
  }
  if (lines.length === first + 1) {
    lines[first] = text === undefined ? `${start}/>\n` : `${start}>${escaped(text, SPECIAL_IN_TEXT)}</${name}>\n`;
    return;
  }
  lines[first] = `${start}>\n`;
  lines.push(`${indent}</${name}>\n`);
}

export function writeElement(name: string, content: Content, indent = ""): string {
  const lines: string[] = [];
  writeLines(lines, name, content, indent);
  return lines.join("");
}
