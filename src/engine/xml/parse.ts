import { XMLParser, XMLValidator } from "fast-xml-parser";

/**
 * Attributes and child elements are read alike. API v3 writes `<ip address="…"/>` where v4 writes
 * `<ip><address>…</address></ip>`, and the path `ip/address` finds both.
 */
export type Element = string | { readonly [name: string]: Element | Element[] | undefined };

export interface XmlDocument {
  readonly rootName: string;
  readonly root: Element;
}

const NAMED_ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

function decodeEntity(entity: string, name: string): string {
  if (!name.startsWith("#")) return NAMED_ENTITIES.get(name) ?? entity;
  return String.fromCodePoint(Number(name.replace("#", "0")));
}

const ignore = (): void => {};

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "",
  ignoreDeclaration: true,
  ignorePiTags: true,
  parseTagValue: false,
  trimValues: false,
  jPath: false,
  // `fold` gets from these nodes to plain objects faster than the parser's own, more general, code.
  preserveOrder: true,
  // The built-in decoder leaves numeric entities alone.
  entityDecoder: {
    decode: (text) => (text.includes("&") ? text.replace(/&(#x[\da-fA-F]+|#\d+|\w+);/g, decodeEntity) : text),
    addInputEntities: ignore,
    setExternalEntities: ignore,
    setXmlVersion: ignore,
    reset: ignore,
  },
});

/** One key, which is an element's name or `#text`, and the attributes under `:@`. */
type OrderedNode = Record<string, OrderedNode[] | string> & { readonly ":@"?: Record<string, string> };

/** An element with attributes is made out of their object, which the parser has no further use for. */
function fold(nodes: readonly OrderedNode[], attributes?: Record<string, string>): Element {
  let element: Record<string, Element | Element[]> | undefined = attributes;
  let text = "";
  for (const node of nodes) {
    for (const name in node) {
      const content = node[name];
      if (typeof content === "string") text += content;
      if (!Array.isArray(content)) continue;
      const child = fold(content, node[":@"]);
      element ??= {};
      const earlier = Object.hasOwn(element, name) ? element[name] : undefined;
      if (Array.isArray(earlier)) earlier.push(child);
      else element[name] = earlier === undefined ? child : [earlier, child];
    }
  }
  if (!element) return text;
  if (text) element["#text"] = text;
  return element;
}

export const isHtml = (source: string): boolean => /<!doctype html|<html[\s>]/i.test(source.slice(0, 1000));

function documentOf(source: string): XmlDocument | undefined {
  // The parser alone takes a cut-off list for a shorter one.
  if (XMLValidator.validate(source) !== true) return undefined;
  const top = fold(parser.parse(source));
  if (typeof top === "string") return undefined;
  const [rootName, ...others] = Object.keys(top).filter((name) => name !== "#text");
  const root = top[rootName ?? ""];
  return rootName && root !== undefined && !others.length && !Array.isArray(root) ? { rootName, root } : undefined;
}

/** Undefined unless the text is one complete XML document. Engines declare no entities, so a DOCTYPE is refused. */
export function parseXml(source: string): XmlDocument | undefined {
  if (source.includes("<!DOCTYPE")) return undefined;
  try {
    return documentOf(source);
  } catch {
    return undefined;
  }
}
