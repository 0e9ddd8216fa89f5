/** The tables of the file reference, made from the configuration's schema. */
import { KINDS } from "../src/kinds/index.js";
import { HOST_KEYS, pathOf } from "./generated.js";
import { code, markdownTable } from "./markdown-table.js";

interface Schema {
  readonly $ref?: string;
  readonly allOf?: readonly Schema[];
  readonly title?: string;
  readonly description?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly (string | number)[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema;
  readonly definitions?: Readonly<Record<string, Schema>>;
}

/** A table's header gives the path of its keys. That of the top level gives none. */
const TABLE = /^\| (Key(?: under `(.+?)`)?) \|.*\n(?:\|.*\n)*/gm;

/** A field of src/kinds has its own words for the values that it takes. */
const FIELD_VALUES = new Map(
  [
    { path: "hosts.NAME", fields: HOST_KEYS },
    ...KINDS.map((kind) => ({ path: pathOf(kind), fields: kind.fields })),
  ].flatMap(({ path, fields }) => Object.entries(fields).map(([key, { codec }]) => [`${path}.${key}`, codec.takes])),
);

/** The page explains these definitions of the schema, so their names say enough. */
const NAMED_VALUES = ["secret", "name", "path", "text"];

const definitionName = ({ $ref }: Schema): string | undefined => $ref?.split("/").at(-1);

function resolve(schema: Schema, root: Schema): Schema {
  const target = root.definitions?.[definitionName(schema) ?? ""] ?? schema.allOf?.[0];
  return target ? resolve(target, root) : schema;
}

function valuesOf(written: Schema, root: Schema): string {
  const name = NAMED_VALUES.find((one) => definitionName(written)?.toLowerCase().endsWith(one));
  if (name) return name;
  const { enum: words, type, title, minimum, maximum, items, properties } = resolve(written, root);
  if (words) return words.map(code).join(", ");
  if (type === "array") return items?.enum ? `list of ${valuesOf(items, root)}` : (title ?? "list");
  if (type === "object") return properties ? "mapping" : "mapping by name";
  if (type === "integer") return `${minimum} to ${maximum}`;
  return title ?? [type].flat().join(" or ").replace("string", "text").replace("array", "list");
}

/** What a schema holds, each with the text that it adds to a key's path. */
function partsOf({ properties = {}, additionalProperties, items }: Schema): Map<string, Schema> {
  const parts = new Map(Object.entries(properties).map(([key, part]) => [`.${key}`, part]));
  if (typeof additionalProperties === "object") parts.set(".NAME", additionalProperties);
  if (items) parts.set("[]", items);
  return parts;
}

function schemaAt(path: string, root: Schema): Schema {
  return (path.match(/\.\w+|\[\]/g) ?? []).reduce((owner, step) => {
    const part = partsOf(owner).get(step);
    if (!part) throw new Error(`The file reference has a table for ${path.slice(1)}, which the schema lacks.`);
    return resolve(part, root);
  }, root);
}

/** Keys that have no table of their own go into the table above them, so none is left out. */
export function withKeyTables(page: string, root: Schema): string {
  const pathIn = (under: string | undefined): string => (under ? `.${under}` : "");
  const described = [...page.matchAll(TABLE)].map(([, , under]) => schemaAt(pathIn(under), root));

  const rowsOf = (owner: Schema, base: string, prefix: string): string[][] =>
    [...partsOf(owner)].flatMap(([step, written]) => {
      const key = prefix + step;
      const schema = resolve(written, root);
      const fieldValues = FIELD_VALUES.get((base + key).slice(1));
      const row = [code(key.slice(1)), fieldValues ?? valuesOf(written, root), written.description ?? ""];
      const own = step === ".NAME" || step === "[]" ? [] : [row];
      if (fieldValues || described.includes(schema) || definitionName(written) === "secret") return own;
      const isOnlyGroup = schema.type === "object" && schema.properties !== undefined;
      return [...(isOnlyGroup ? [] : own), ...rowsOf(schema, base, key)];
    });

  return page.replace(TABLE, (_, heading: string, under: string | undefined) => {
    const path = pathIn(under);
    return markdownTable([heading, "Value", "Meaning"], rowsOf(schemaAt(path, root), path, ""));
  });
}
