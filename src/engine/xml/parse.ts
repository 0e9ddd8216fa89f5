import { XMLParser } from "fast-xml-parser";

/**
 * Attributes and child elements are read alike. API v3 writes `<ip address="…"/>` where v4 writes
 * `<ip><address>…</address></ip>`, and the path `ip/address` finds both. Only JSON gives numbers.
 */
export type Element = string | number | { readonly [name: string]: Element | Element[] | undefined };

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
  // Otherwise the parser builds the path of every element, for callbacks that hostform does not use.
  jPath: false,
  // Half of a host's elements are in these. They stay text, for `parseDeferred`.
  stopNodes: ["..actions", "..reported_configurations"],
  // The built-in decoder leaves numeric entities alone.
  entityDecoder: {
    decode: (text) => (text.includes("&") ? text.replace(/&(#x[\da-fA-F]+|#\d+|\w+);/g, decodeEntity) : text),
    addInputEntities: ignore,
    setExternalEntities: ignore,
    setXmlVersion: ignore,
    reset: ignore,
  },
});

export const isHtml = (source: string): boolean => /<!doctype html|<html[\s>]/i.test(source.slice(0, 1000));

const END = "hostform-end";

/**
 * The parser takes a cut-off list for a shorter one. An element that is put after the text ends up beside the root only
 * if every element was closed, which costs far less than the validator's second pass.
 */
function documentOf(source: string): XmlDocument | undefined {
  const top: Exclude<Element, string | number> = parser.parse(`${source}<${END}/>`);
  if (top[END] === undefined) return undefined;
  const [rootName, ...others] = Object.keys(top).filter((name) => name !== "#text" && name !== END);
  const root = top[rootName ?? ""];
  return rootName && root !== undefined && !others.length && !Array.isArray(root) ? { rootName, root } : undefined;
}

/** Undefined unless the text is one complete XML document. Engines declare no entities, so a DOCTYPE is refused. */
export function parseXml(source: string): XmlDocument | undefined {
  const markup = source.trim();
  if (!markup.startsWith("<") || !markup.endsWith(">") || markup.includes("<!DOCTYPE")) return undefined;
  try {
    return documentOf(source);
  } catch {
    return undefined;
  }
}

/** The children of an element that the parser has left as text. */
export const parseDeferred = (element: Element | undefined): Element | undefined =>
  typeof element === "string" ? parseXml(`<deferred>${element}</deferred>`)?.root : element;
