/** The pieces that the two API versions spell differently. Renderers list their fields in the order of the v3 schema. */
import type { Host, Settings } from "../../core/model.js";
import type { SoftwareVersion } from "../../core/release.js";
import { type Content, type Fields, isFields } from "../../xml/write.js";
import type { Call } from "../call.js";

const LEADING = ["actions", "name", "description", "comment", "link"];

/** API v4 orders the common fields first, then values, then references, each alphabetically. */
export function inV4Order(fields: Fields, ordered: Record<string, Content> = {}): Fields {
  const references: string[] = [];
  for (const name of LEADING) if (fields[name] !== undefined) ordered[name] = fields[name];
  for (const name of Object.keys(fields).sort()) {
    const content = fields[name];
    if (isFields(content) && "@href" in content) references.push(name);
    else if (content !== undefined) ordered[name] = content;
  }
  for (const name of references) ordered[name] = fields[name];
  return ordered;
}

/** A reference has no name. */
export const reference = (call: Call, collection: string, id: string): Fields => ({
  "@href": `${call.base}/${collection}/${id}`,
  "@id": id,
});

export const hostReference = (call: Call, host: { readonly id: string }): Fields => reference(call, "hosts", host.id);

export const under = (host: Host, collection: string): string => `hosts/${host.id}/${collection}`;

export function resource(call: Call, collection: string, id: string, fields: Fields): Fields {
  const identity = reference(call, collection, id);
  return call.api === 4 ? inV4Order(fields, identity) : Object.assign(identity, fields);
}

export const links = (call: Call, path: string, rels: readonly string[]): Fields[] =>
  rels.map((rel) => ({ "@href": `${call.base}/${path}/${rel}`, "@rel": rel }));

/** Values that are attributes in v3 and children in v4. */
export const values = (call: Call, fields: Fields): Fields =>
  call.api === 4
    ? inV4Order(fields)
    : Object.fromEntries(Object.entries(fields).map(([name, value]) => [`@${name}`, value]));

export const status = (call: Call, state: string, detail?: string): Content =>
  call.api === 3 ? { state, detail } : state;

export const options = (
  call: Call,
  settings: Settings,
  typeOf?: (name: string, value: string) => string | undefined,
): Fields => ({
  option: Object.entries(settings).map(([name, value]) => values(call, { name, value, type: typeOf?.(name, value) })),
});

export const properties = (settings: Settings): Fields => ({
  property: Object.entries(settings).map(([name, value]) => ({ name, value })),
});

export const softwareVersion = (
  call: Call,
  { major, minor, build, full }: Omit<SoftwareVersion, "full"> & { readonly full?: string },
): Fields => values(call, { major, minor, build, revision: build === undefined ? undefined : 0, full_version: full });

export function level(call: Call, value: number): Fields {
  const [major, minor] = value.toFixed(1).split(".");
  return values(call, { major, minor });
}

/** `fields` if the condition holds, for spreading. */
export const when = (condition: boolean, fields: Fields): Fields => (condition ? fields : {});
