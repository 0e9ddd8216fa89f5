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
  // The built-in decoder leaves numeric entities alone.
  entityDecoder: {
    decode: (text) => (text.includes("&") ? text.replace(/&(#x[\da-fA-F]+|#\d+|\w+);/g, decodeEntity) : text),
    addInputEntities: ignore,
    setExternalEntities: ignore,
    setXmlVersion: ignore,
    reset: ignore,
  },
});

/** Cuts what is never read, which is most of an answer. Only whole elements go, so a cut-off text stays invalid. */
function slim(source: string): string {
  // Inside CDATA and comments, what looks like a tag is none.
  if (source.includes("<!")) return source;
  return source
    .replace(/<link\s[^<>]*\/>/g, "")
    .replace(/<actions>\s*<\/actions>/g, "")
    .replace(
      /<reported_configurations>(?:[^<]*<(?!\/?reported_configurations|in_sync>f))*[^<]*<\/reported_configurations>/g,
      "",
    )
    .replace(/(<\w+(?: id="[^"<]*")?) href="[^"<]*"/g, "$1")
    .replace(/>\s+<(?=\w)/g, "><");
}

export const isHtml = (source: string): boolean => /<!doctype html|<html[\s>]/i.test(source.slice(0, 1000));

/** Undefined unless the text is one complete XML document. Engines declare no entities, so a DOCTYPE is refused. */
export function parseXml(source: string): XmlDocument | undefined {
  if (source.includes("<!DOCTYPE")) return undefined;
  try {
    const slimmed = slim(source);
    // The parser alone takes a cut-off list for a shorter one.
    if (XMLValidator.validate(slimmed) !== true) return undefined;
    const top: Record<string, Element> = parser.parse(slimmed);
    const [rootName, ...others] = Object.keys(top).filter((name) => name !== "#text");
    const root = top[rootName ?? ""];
    return rootName && root !== undefined && !others.length && !Array.isArray(root) ? { rootName, root } : undefined;
  } catch {
    return undefined;
  }
}
