/** Reads the configuration's JSON Schema, which also guides type conversion and the wording of errors. */
import document from "../../../schemas/hostform.schema.json" with { type: "json" };
import type { KeyPath } from "../../model/desired.js";

export interface Schema {
  readonly $ref?: string;
  readonly allOf?: readonly Schema[];
  /** Completes the sentence "It must be ...". */
  readonly title?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly (string | number)[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly minItems?: number;
  readonly pattern?: string;
  readonly required?: readonly string[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly propertyNames?: object;
  readonly items?: Schema;
  /** What text must be, where a mapping or a list is the usual value. */
  readonly then?: Schema;
}

const DEFINITIONS: Readonly<Record<string, Schema>> = document.definitions;

export const FILE_SCHEMA: Schema = document;
export const HOST_SCHEMA: Schema = document.definitions.host;
export const CLUSTER_SCHEMA: Schema = document.definitions.cluster;
export const PATH_SCHEMA: Schema = document.definitions.path;
export const SECRET_SCHEMA: Schema = document.definitions.secret;

const BY_REFERENCE = new Map(Object.entries(DEFINITIONS).map(([name, schema]) => [`#/definitions/${name}`, schema]));

export function resolved(schema: Schema | undefined): Schema | undefined {
  const target = schema?.$ref === undefined ? schema?.allOf?.[0] : BY_REFERENCE.get(schema.$ref);
  return target ? resolved(target) : schema;
}

/** Undefined for a key that the schema does not know, or does not look into. */
export function childSchema(
  { items, properties, additionalProperties }: Schema,
  key: string | number,
): Schema | undefined {
  if (properties && Object.hasOwn(properties, key)) return resolved(properties[key]);
  return resolved(typeof additionalProperties === "object" ? additionalProperties : items);
}

export const schemaAt = (path: KeyPath): Schema | undefined =>
  path.reduce<Schema | undefined>((schema, key) => schema && childSchema(schema, key), FILE_SCHEMA);

export const allowsType = ({ type }: Schema, name: string): boolean =>
  typeof type === "string" ? type === name : (type?.includes(name) ?? false);

/** The words that are valid here, if it takes only certain ones. */
export const choicesOf = (schema: Schema): readonly (string | number)[] | undefined => schema.enum ?? schema.then?.enum;
