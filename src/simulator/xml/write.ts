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
const escaped = (value: Content, special: RegExp): string =>
  String(value).replace(special, (character) => ESCAPES[character] ?? "");
const text = (value: Content): string => escaped(value, /[&<>\r]/g);

export const isList = (content: Content): content is readonly Content[] => Array.isArray(content);

export const isFields = (content: Content): content is Fields =>
  typeof content === "object" && !isList(content) && !(content instanceof Fragment);

/** An empty string is `<a></a>` and an empty object `<a/>`: the Python SDK tells them apart. */
export function writeElement(name: string, content: Content, indent = ""): string {
  if (content === undefined) return "";
  if (typeof content !== "object") return `${indent}<${name}>${text(content)}</${name}>\n`;
  if (content instanceof Fragment) return content.xml;
  if (isList(content)) return content.map((item) => writeElement(name, item, indent)).join("");
  let start = `${indent}<${name}`;
  const children: string[] = [];
  const deeper = `${indent}    `;
  for (const key in content) {
    const value = content[key];
    if (value === undefined || key === "#text") continue;
    if (key.startsWith("@")) start += ` ${key.slice(1)}="${escaped(value, /[&<>"\r\n\t]/g)}"`;
    else children.push(writeElement(key, value, deeper));
  }
  if (content["#text"] !== undefined) return `${start}>${text(content["#text"])}</${name}>\n`;
  const inside = children.join("");
  return inside === "" ? `${start}/>\n` : `${start}>\n${inside}${indent}</${name}>\n`;
}
