/** Runs the JSON Schema over a document, and words what it finds. */

import type { ErrorObject } from "ajv";
import { KINDS } from "../../kinds/index.js";
import { didYouMean } from "../../model/suggest.js";
import { hideSuspectValues } from "../checks/suspect-values.js";
import { isFull, type Problem } from "../problems.js";
import { plainValue } from "../text/plain-value.js";
import { MASK, quote } from "../text/redact.js";
import {
  type Entry,
  entriesOf,
  entryAt,
  entryOf,
  type Mapping,
  mappingOf,
  type Node,
  placeOfValue,
} from "../text/tree.js";
import { configErrors } from "./config-validator.js";
import { meansAbsent } from "./file-format.js";
import { hintForKey, hintForList, hintForValue, isPlainForeignKey, ON_THE_NETWORK } from "./other-spellings.js";
import {
  allowsType,
  CLUSTER_SCHEMA,
  childSchema,
  choicesOf,
  FILE_SCHEMA,
  HOST_SCHEMA,
  resolved,
  type Schema,
  SECRET_SCHEMA,
  schemaAt,
} from "./schema.js";

type Finding = Omit<Problem, "path">;

const TYPE_WORDS: Readonly<Record<string, string>> = {
  object: "a mapping of keys to values",
  array: "a list",
  string: "text",
  number: "a number",
  boolean: "true or false",
};

const ONE_VALUE = "Write one value, in quotes if it has brackets or braces.";
const MISSING_SPACE = "Put a space after the colon.";

function expectation(schema: Schema): string {
  if (schema.title) return schema.title;
  if (schema.enum) return `one of ${schema.enum.join(", ")}`;
  if (schema.type === "integer") return `a whole number from ${schema.minimum} to ${schema.maximum}`;
  return [schema.type ?? []]
    .flat()
    .map((type) => TYPE_WORDS[type])
    .join(" or ");
}

function keyHint(key: string, schema: Schema): string {
  const foreign = hintForKey(key, schema);
  if (foreign) return foreign;
  const keys = Object.keys(schema.properties ?? {});
  const close = didYouMean(key, keys);
  if (close) return close;
  if (["vlan", "mtu"].includes(key)) return ON_THE_NETWORK;
  for (const parent of keys) {
    const inner = Object.keys(childSchema(schema, parent)?.properties ?? {});
    if (inner.includes(key)) return `It belongs under "${parent}".`;
    const nested = didYouMean(key, inner);
    if (nested) return `${nested} It belongs under "${parent}".`;
  }
  return `The keys here are ${keys.join(", ")}${schema === FILE_SCHEMA ? ", and x-NAME to hold anchors" : ""}.`;
}

const isBare = (value: Node): boolean => value.kind === "scalar" && value.text === null;

/** A key that follows a secret may be the rest of it, as in `{ password: one,two }`. */
function quoteKey(key: string, { source, offset, value }: Entry): string {
  const mayContinue = isBare(value) || /^,[^"']/.test(source.text.slice(offset - 1, offset + 1));
  return quote(mayContinue && source.conceals(offset) ? MASK : key);
}

function unknownKey(key: string, entry: Entry, schema: Schema): Finding {
  const hint = /:\S/.test(key) ? MISSING_SPACE : keyHint(key, schema);
  return { code: "unknown-key", at: entry, message: `Unknown key ${quoteKey(key, entry)}.`, hint };
}

function badName(key: string, entry: Entry, path: readonly string[]): Finding {
  if (path[0] === "profiles" && path.length === 2) {
    const hint = key === "profile" ? "Profiles do not nest; give the host a list of them." : "Write it on the host.";
    return { code: "not-for-profile", at: entry, message: `A profile cannot have "${key}".`, hint };
  }
  const names = resolved(schemaAt(path)?.propertyNames) ?? {};
  const message = `The name ${quoteKey(key, entry)} must be ${expectation(names)}.`;
  return { code: "invalid-name", at: entry, message };
}

function emptyValueOf(schema: Schema): string | undefined {
  if (allowsType(schema, "object")) return schema.required ? undefined : "{}";
  if (schema.type === "array") return schema.minItems ? undefined : "[]";
  return schema.pattern !== undefined && new RegExp(schema.pattern, "u").test("") ? '""' : undefined;
}

function valueHint(text: string, schema: Schema): string | undefined {
  const foreign = hintForValue(text, schema);
  if (foreign) return foreign;
  if (schema.type === "array") return "Write it in brackets, as in [a, b].";
  if ((schema === HOST_SCHEMA || schema === CLUSTER_SCHEMA) && meansAbsent(text)) return "Write { state: absent }.";
  if (allowsType(schema, "object") && /^[\w-]+:\S/.test(text)) return MISSING_SPACE;
  return didYouMean(text, choicesOf(schema)?.filter((choice) => typeof choice === "string") ?? []);
}

/** YAML reads a bare `{name}` as a mapping. */
const bracesHint = ({ entries }: Mapping, schema: Schema): string | undefined =>
  schema.type === "string" && (entries.has("name") || entries.has("n"))
    ? 'Put it in quotes, as in "{name}".'
    : undefined;

function badValue(error: ErrorObject, entry: Entry, subject: string, schema: Schema): Finding {
  const { value } = entry;
  const at = placeOfValue(entry);
  const { missingProperty } = error.params;
  if (missingProperty) return { code: "missing-key", at, message: `${subject} needs "${missingProperty}".` };
  if (value.kind !== "scalar") {
    const hint = value.kind === "list" ? hintForList(schema, value) : bracesHint(value, schema);
    if (schema.type === "string") {
      const message = `${subject} must be text, and YAML reads this as a ${value.kind}.`;
      return { code: "invalid-value", at, message, hint: hint ?? ONE_VALUE };
    }
    return { code: "invalid-value", at, message: `${subject} must be ${expectation(schema)}.`, hint };
  }
  if (value.text === null) {
    const empty = emptyValueOf(schema);
    const hint = `Write ${empty ? `${empty} for an empty one` : expectation(schema)}, or remove it.`;
    return { code: "missing-value", at, message: `${subject} has no value.`, hint };
  }
  // Text where a mapping belongs may be anything, such as a login and its password.
  if (schema.type === "object") value.source.hide(value.offset, value.end);
  const found = value.source.conceals(value.offset) ? "" : `, not ${quote(value.text)}`;
  const hint = valueHint(value.text, schema);
  return { code: "invalid-value", at, message: `${subject} must be ${expectation(schema)}${found}.`, hint };
}

function subjectOf(root: Mapping, path: readonly string[]): string {
  const inList = entryAt(root, path.slice(0, -1)).value.kind === "list";
  return inList ? `An item of ${quote(path.at(-2) ?? "")}` : quote(path.at(-1) ?? "");
}

function problemOf(root: Mapping, error: ErrorObject): Problem | undefined {
  const parent = error.instancePath
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const key: string | undefined = error.params.additionalProperty ?? error.params.propertyName;
  const secretDepth = parent.findIndex((_, depth) => schemaAt(parent.slice(0, depth + 1)) === SECRET_SCHEMA) + 1;
  const path = secretDepth > 0 ? parent.slice(0, secretDepth) : key === undefined ? parent : [...parent, key];
  const entry = entryAt(root, path);
  const { value } = entry;
  const schema = schemaAt(parent) ?? {};
  const isKnownPlain = value.kind === "scalar" && isPlainForeignKey(key ?? "", schema);
  if (secretDepth > 0) value.source.hide(value.offset, value.end);
  else if (error.keyword === "additionalProperties" && !isKnownPlain) hideSuspectValues(key ?? "", value);
  if (value.rejected && (key === undefined || secretDepth > 0)) return undefined;
  value.rejected = true;

  if (secretDepth > 0) {
    const message = `${subjectOf(root, path)} must be ${SECRET_SCHEMA.title}.`;
    return { code: "secret-in-file", at: entry, path, message, hint: "A secret is never written in the file itself." };
  }
  if (key === undefined) return { path, ...badValue(error, entry, subjectOf(root, path), schema) };
  return {
    path,
    ...(error.keyword === "propertyNames" ? badName(key, entry, parent) : unknownKey(key, entry, schema)),
  };
}

const SLICE_VALUES = 5000;

/** The document with a few of its hosts or profiles at a time, since the validator's time is quadratic in its errors. */
function* slicesOf(document: Mapping): Generator<Mapping> {
  const rest = new Map(document.entries);
  for (const [name, section] of document.entries) {
    if (
      !["hosts", "profiles", ...KINDS.map(({ section }) => section)].includes(name) ||
      section.value.kind !== "mapping"
    )
      continue;
    rest.delete(name);
    let entries = new Map<string, Entry>();
    let size = 0;
    const slice = (): Mapping => mappingOf(document, new Map([[name, entryOf(mappingOf(section.value, entries))]]));
    for (const [key, entry] of section.value.entries) {
      entries.set(key, entry);
      size += entry.value.size;
      if (size < SLICE_VALUES) continue;
      yield slice();
      entries = new Map();
      size = 0;
    }
    yield slice();
  }
  yield mappingOf(document, rest);
}

/** Reports every value that breaks the schema, and marks it as rejected. A document that `isPartial` may lack any key. */
export function checkSchema(document: Mapping, problems: Problem[], isPartial = false): void {
  for (const slice of slicesOf(document)) {
    for (const error of configErrors(plainValue(slice, FILE_SCHEMA))) {
      if (isFull(problems)) return;
      // Such errors only repeat the error before or after them.
      if (error.keyword === "if" || error.propertyName !== undefined) continue;
      if (isPartial && error.keyword === "required") continue;
      const problem = problemOf(document, error);
      if (problem) problems.push(problem);
    }
  }
}

/** A document of another version follows other rules, so nothing else is said about it. */
export function checkVersion(document: Mapping, problems: Problem[]): boolean {
  const version = entriesOf(document).get("version")?.value;
  if (version?.kind !== "scalar" || !version.text) return true;
  if (plainValue(version, schemaAt(["version"]) ?? {}) === 1) return true;
  problems.push({
    code: "unknown-version",
    at: version,
    message: `The file is of version ${quote(version.text)}, and this hostform reads version 1.`,
    hint: 'Write "version: 1", or upgrade hostform if the file is meant for a newer one.',
  });
  return false;
}
