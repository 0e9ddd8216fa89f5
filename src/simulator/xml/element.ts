import { XMLParser, XMLValidator } from "fast-xml-parser";
import type { Fields } from "./write.js";

/** A body that the engine's parser rejects before any command runs. */
export class Malformed extends Error {
  constructor(
    readonly kind: "syntax" | "value" | "id",
    message: string,
  ) {
    super(message);
  }
}

/** One element of a request. Paths are child names joined by `/`; of a repeated element the last counts. */
export class Element {
  constructor(
    readonly name: string,
    readonly attributes: Readonly<Record<string, string>>,
    readonly children: readonly Element[],
    readonly content: string,
  ) {}

  child(path: string): Element | undefined {
    return path
      .split("/")
      .reduce<Element | undefined>((parent, name) => parent?.children.findLast((each) => each.name === name), this);
  }

  /** The items of a wrapper; undefined when the wrapper is absent. */
  list(wrapper: string, item: string): Element[] | undefined {
    return this.child(wrapper)?.children.filter(({ name }) => name === item);
  }

  text(path: string): string | undefined {
    return this.child(path)?.content;
  }

  number(path: string): number | undefined {
    const text = this.text(path);
    return text === undefined ? undefined : Number(text);
  }

  /** Anything but the four spellings of XML Schema counts as absent. */
  flag(path: string): boolean | undefined {
    const text = this.text(path)?.trim() ?? "";
    return /^(true|false|1|0)$/.test(text) ? text === "true" || text === "1" : undefined;
  }

  toFields(): Fields {
    const attributes = Object.entries(this.attributes).map(([name, value]) => [`@${name}`, value]);
    const names = new Set(this.children.map(({ name }) => name));
    const children = [...names].map((name) => [
      name,
      this.children.filter((each) => each.name === name).map((each) => each.toFields()),
    ]);
    return Object.fromEntries([...attributes, ...children, ["#text", (names.size === 0 && this.content) || undefined]]);
  }
}

type Parsed = Readonly<Record<string, unknown>>;

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const FORBIDDEN_CHARACTER = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: "",
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  ignoreDeclaration: true,
  ignorePiTags: true,
  cdataPropName: "#cdata",
});

function decode(text: string): string {
  const decoded = text.replace(
    /&(?:#x([\da-f]+);|#(\d+);|(amp|lt|gt|quot|apos);)?/gi,
    (_, hex?: string, decimal?: string, name = "") =>
      ENTITIES[name] ?? String.fromCodePoint(hex ? Number.parseInt(hex, 16) : Number(decimal)),
  );
  if (FORBIDDEN_CHARACTER.test(decoded)) throw new RangeError("An invalid XML character was found.");
  return decoded;
}

function elementOf(name: string, nodes: readonly Parsed[], attributes: Parsed = {}): Element {
  const children: Element[] = [];
  let content = "";
  for (const { ":@": ownAttributes, ...node } of nodes) {
    const [key = "", value] = Object.entries(node)[0] ?? [];
    if (key === "#text") content += decode(String(value));
    else if (key === "#cdata") content += (value as Parsed[])[0]?.["#text"] ?? "";
    else children.push(elementOf(key, value as Parsed[], ownAttributes as Parsed | undefined));
  }
  const decoded = Object.entries(attributes).map(([key, value]) => [
    key,
    decode(String(value).replace(/[\t\n]/g, " ")),
  ]);
  return new Element(name, Object.fromEntries(decoded), children, content);
}

export function parseXml(xml: string): Element {
  try {
    const verdict = XMLValidator.validate(xml);
    if (verdict !== true) throw new SyntaxError(verdict.err.msg);
    const [root, ...others] = elementOf("", parser.parse(xml)).children;
    if (!root || others.length > 0) throw new SyntaxError("A document has exactly one root element.");
    return root;
  } catch (error) {
    throw new Malformed("syntax", error instanceof Error ? error.message : String(error));
  }
}
