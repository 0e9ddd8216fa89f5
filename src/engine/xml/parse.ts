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
  // Otherwise the parser builds the path of every element, for callbacks that hostform does not use.
  jPath: false,
  // The built-in decoder leaves numeric entities alone.
  entityDecoder: {
    decode: (text) => text.replace(/&(#x[\da-fA-F]+|#\d+|\w+);/g, decodeEntity),
    addInputEntities: ignore,
    setExternalEntities: ignore,
    setXmlVersion: ignore,
    reset: ignore,
  },
});

export const isHtml = (source: string): boolean => /<!doctype html|<html[\s>]/i.test(source.slice(0, 1000));

function documentOf(source: string): XmlDocument | undefined {
  // The parser alone takes a cut-off list for a shorter one.
  if (XMLValidator.validate(source) !== true) return undefined;
  const top: Exclude<Element, string> = parser.parse(source);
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
