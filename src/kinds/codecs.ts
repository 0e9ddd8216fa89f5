/** The types of value that fields have. A field with a quirk spreads one of these, and replaces a part. */
import type { Settings } from "../model/compare.js";
import { type Codec, field, type LinkTarget, type XmlContent } from "./field.js";

export const NONE = "none";

export const schemaRef = (name: string): object => ({ $ref: `#/definitions/${name}` });

/** The schema of a value that may also be a word. */
export const orWord = (type: string, ...words: string[]): object => ({
  type: [type, "string"],
  if: { type: "string" },
  // biome-ignore lint/suspicious/noThenProperty: JSON Schema has this keyword.
  then: { enum: words },
});

/** API v3 writes small values as attributes, and v4 as children. */
const smallValues = (values: Settings, apiVersion: 3 | 4): XmlContent =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [apiVersion === 3 ? `@${key}` : key, value]));

export const text: Codec<string> = {
  schema: schemaRef("text"),
  storedSchema: { type: "string" },
  takes: "text",
  parse: String,
  format: String,
  read: (element, path) => element.text(path),
  write: String,
  show: (value) => value || null,
};

/** Text on one line. */
export const name: Codec<string> = {
  ...text,
  schema: schemaRef("name"),
  takes: "name",
  read: (element, path) => element.word(path),
};

export const flag: Codec<boolean> = {
  schema: { type: "boolean" },
  storedSchema: { type: "boolean" },
  takes: "boolean",
  parse: Boolean,
  format: Boolean,
  read: (element, path) => element.flag(path),
  write: Boolean,
  show: String,
};

export const whole = (minimum: number, maximum: number): Codec<number> => ({
  schema: { type: "integer", minimum, maximum },
  storedSchema: { type: "integer" },
  takes: `${minimum} to ${maximum}`,
  parse: Number,
  format: Number,
  read: (element, path) => element.numeric(path),
  write: Number,
  show: String,
});

export const oneOf = (words: readonly string[]): Codec<string> => ({
  ...text,
  schema: { enum: words },
  takes: words.map((word) => `\`${word}\``).join(", "),
  read: (element, path) => element.word(path)?.toLowerCase(),
});

/** The engine has one child for the word, which is `custom` for a number, and another for the number. */
export const wordOrNumber = (
  words: readonly string[],
  [minimum, maximum]: readonly [number, number],
  [wordChild, numberChild]: readonly [string, string],
): Codec<string | number> => ({
  schema: {
    title: `${words.join(", ")}, or a whole number from ${minimum} to ${maximum}`,
    minimum,
    maximum,
    ...orWord("integer", ...words),
  },
  storedSchema: { type: ["string", "integer"] },
  takes: `${oneOf(words).takes}, or a number`,
  parse: (written) => (typeof written === "number" ? written : String(written)),
  format: (value) => value,
  read(element, path) {
    const word = element.word(`${path}/${wordChild}`);
    return word === "custom" ? element.numeric(`${path}/${numberChild}`) : word;
  },
  write: (value) =>
    typeof value === "number" ? { [wordChild]: "custom", [numberChild]: value } : { [wordChild]: value },
  show: String,
});

/** Null is `none` in a file, and an element without the value in a request. */
export const orNone = <T>(codec: Codec<T>): Codec<T | null> => ({
  ...codec,
  storedSchema: { anyOf: [codec.storedSchema, { type: "null" }] },
  takes: `${codec.takes}, or \`none\``,
  parse: (written, report) => (String(written).toLowerCase() === NONE ? null : codec.parse(written, report)),
  format: (value) => (value === null ? NONE : codec.format(value)),
  write: (value, context) => (value === null ? undefined : codec.write(value, context)),
  show: (value) => (value === null ? null : codec.show(value)),
});

export const link = (target: LinkTarget): Codec<string> => ({
  ...name,
  target,
  write: (value, { idOf }) => idOf(target, value),
});

/** A compatibility level, such as `4.7`. */
export const level: Codec<string> = {
  ...text,
  schema: {
    title: "a compatibility level such as 4.7",
    type: ["string", "number"],
    pattern: "^[0-9]{1,2}\\.[0-9]{1,2}$",
  },
  takes: "version, such as `4.7`",
  read: (element, path) => ["major", "minor"].map((part) => element.numeric(`${path}/${part}`) ?? 0).join("."),
  write(value, { apiVersion }) {
    const [major = "", minor = ""] = value.split(".");
    return smallValues({ major, minor }, apiVersion);
  },
};

/** Names with their values. The mapping is complete when it is written. */
export const settings: Codec<Settings> = {
  schema: {
    type: "object",
    propertyNames: schemaRef("name"),
    additionalProperties: { description: "The property's value.", ...schemaRef("setting") },
  },
  storedSchema: schemaRef("settings"),
  takes: "mapping",
  parse: (written) => ({ ...(written as Settings) }),
  format: (value) => value,
  read: (element, path) => element.settings(path),
  write: (values, { apiVersion }) =>
    Object.entries(values).map(([name, value]) => smallValues({ name, value }, apiVersion)),
  show: (value) => value,
};

/** Most kinds have these two rows. */
export const description = field(text, "description", 'The description that the engine shows. `""` clears it.', {
  default: "",
});
export const comment = field(text, "comment", 'The comment that the engine shows. `""` clears it.', { default: "" });
