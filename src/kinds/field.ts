/** A field is one row of a table. Its schema, requests, diff, drift, import and documentation all come from that row. */

import { type BoundaryName, has } from "../model/boundaries.js";
import type { FieldValue } from "../model/change.js";
import { canonicalJson } from "../model/checksum.js";
import type { Settings } from "../model/compare.js";
import type { Named } from "../model/current.js";
import type { CurrentDefinitions, Release } from "../model/definitions/current.js";
import type { Values } from "../model/definitions/desired.js";
import type { Problem } from "../model/problem.js";

/** An element of an answer. A path such as `vlan/id` finds attributes and children alike. */
export interface XmlReader {
  text(path: string): string | undefined;
  word(path: string): string | undefined;
  words(path: string): string[];
  numeric(path: string): number | undefined;
  flag(path: string): boolean | undefined;
  settings(path: string): Settings;
  all(path: string): XmlReader[];
}

/** What an element of a request holds. A list repeats the element, and a name that starts with "@" is an attribute. */
export type XmlContent =
  string | number | boolean | undefined | readonly XmlContent[] | { readonly [name: string]: XmlContent };

/** What a link can point to. */
export interface LinkTarget {
  /** Such as `network filter`. */
  describe(dataCenter: string | undefined): string;
  /** The kind's name, if files can declare what the link points to. */
  readonly kind?: string;
  /** Undefined while they are not read. */
  among(definitions: CurrentDefinitions, dataCenter: string | undefined): readonly Named[] | undefined;
}

export interface XmlContext {
  readonly apiVersion: 3 | 4;
  idOf(target: LinkTarget, name: string): string;
}

/** A value as YAML has it. */
export type Written = string | number | boolean | readonly Written[] | { readonly [key: string]: Written };

/** One type of value, in each of its forms. */
export interface Codec<T> {
  /** Its JSON Schema in a file, and in a saved plan. */
  readonly schema: object;
  readonly storedSchema: object;
  /** What the file reference says that it takes. */
  readonly takes: string;
  /** A link is read as an id, and has the name of its target from then on. */
  readonly target?: LinkTarget;
  /** `written` has passed the schema. */
  parse(written: Written, report: (problem: Required<Pick<Problem, "code">> & Problem) => void): T;
  format(value: T): Written;
  /** Undefined when the engine does not show it. */
  read(element: XmlReader, path: string): T | undefined;
  write(value: T, context: XmlContext): XmlContent;
  /** In a diff. Null is nothing, and each of a mapping's entries gets a line. */
  show(value: T): FieldValue | Settings | null;
}

/** Such as `vlan/@id`, where "@" marks an attribute. */
export type XmlPath = string | { readonly v3: string; readonly v4: string };

export type { Values };

export interface Field<T = unknown> {
  readonly codec: Codec<T>;
  /** A field without a path has calls of its own. */
  readonly xml?: XmlPath;
  /** Markdown, for the schema and the file reference. */
  readonly doc: string;
  /** What it is unless it is set. That is not imported, and gets no line when its owner is added or removed. */
  readonly default?: T;
  /** The default of engines before a boundary. */
  readonly formerDefault?: { readonly before: BoundaryName; readonly value: T };
  /** For a mapping whose missing entries come from a definition of another kind. It is unknown until those are read. */
  readonly defaultsFrom?: {
    readonly kind: string;
    of(live: Values, definitions: CurrentDefinitions): Settings | undefined;
  };
  /** The keys, or groups of keys, whose change makes the engine reset this field unless the request restates it. */
  readonly resetBy?: readonly string[];
  /** What a new owner gets, where the engine has its own idea of that. */
  initial?(given: Values): T;
  /** Whether import writes it, in place of the rule that defaults are left out. */
  isImported?(live: Values, definitions?: CurrentDefinitions): boolean;
  /** The boundary from which engines have it. */
  readonly since?: BoundaryName;
  /** Later engines that lack it all the same, and what it then needs, in words. */
  readonly gap?: { covers(release: Release): boolean; readonly requirement: string };
  /** Its owner cannot be created without it. */
  readonly required?: true;
  /** The field serves only to create its owner. The note about a live value that differs calls it this. */
  readonly createOnly?: string;
  /** `--upgrade-cluster` changes such a field all the same. */
  readonly isUpgraded?: true;
}

/** Rows by key. The dots of a key such as `memory.ksm` are mappings in the file. */
export type Table = Readonly<Record<string, Field>>;

/** A table that has at least the fields of a type, which are those that hand-written rules look at. */
export type TableOf<Known> = Table & { readonly [Key in keyof Known]-?: Field<Exclude<Known[Key], undefined>> };

export type ValuesOf<Rows> = { readonly [Key in keyof Rows]: Rows[Key] extends Field<infer T> ? T : never };

export const field = <T>(
  codec: Codec<T>,
  xml: XmlPath | undefined,
  doc: string,
  options: NoInfer<Omit<Field<T>, "codec" | "xml" | "doc">> = {},
): Field<T> => ({ codec, xml, doc, ...options });

export const defaultOf = ({ default: usual, formerDefault }: Field, release: Release): unknown =>
  formerDefault && !has(release, formerDefault.before) ? formerDefault.value : usual;

export const keyPath = (key: string): string[] => key.split(".");

export const isSame = (a: unknown, b: unknown): boolean =>
  a === undefined || b === undefined ? a === b : canonicalJson(a) === canonicalJson(b);

export interface Row {
  readonly key: string;
  readonly field: Field;
  readonly value: unknown;
}

/** The rows for which an object has a value, in the order of the table unless `first` names them. */
export const rowsOf = (table: Table, owner: object, first: readonly string[] = []): Row[] =>
  [...new Set([...first, ...Object.keys(table)])].flatMap((key) => {
    const field = table[key];
    const value = (owner as Values)[key];
    return field && value !== undefined ? { key, field, value } : [];
  });

export const valuesOf = (rows: readonly Row[]): Values =>
  Object.fromEntries(rows.map(({ key, value }) => [key, value]));

/** The values that the live object does not have yet. */
export const unmet = <T extends object>(values: T, live: object): T =>
  Object.fromEntries(
    Object.entries(values).filter(([key, value]) => value !== undefined && !isSame(value, (live as Values)[key])),
  ) as T;

export const isEmpty = (values: object): boolean => Object.keys(values).length === 0;

/** Tells a mapping from the other values that a codec shows. */
export const isSettings = (shown: FieldValue | Settings | null): shown is Settings =>
  typeof shown === "object" && shown !== null && !Array.isArray(shown);
