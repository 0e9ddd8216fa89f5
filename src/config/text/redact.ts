/** Finds secrets by the words around them, so that it works on text that does not parse. In doubt, it hides. */
import { escapeCharacter } from "../../model/escape-character.js";
import { didYouMean } from "../../model/suggest.js";
import { childSchema, HOST_SCHEMA } from "../schema/schema.js";
import { foreignTag } from "./foreign-tags.js";

export const MASK = "***";

/** From its first character to just past its last. */
export type Span = readonly [start: number, end: number];

const SECRET_WORD = /passw|passphrase|pwd|secret|token|credential|community|(?:^|[_-]|root)(?:pw|pass)$/i;
const SECRET_KEYS = ["password", "rootPassword", "token"];

export const namesSecret = (word: string): boolean =>
  SECRET_WORD.test(word) || didYouMean(word, SECRET_KEYS) !== undefined;

const NEXT_KEY = String.raw`,\s+["']?[\w.-]+["']?:(?:\s|$)|,"[\w.-]+":`;
/** In brackets, a value ends before the next key or the closing brackets. Any other comma may be part of a secret. */
const END_IN_BRACKETS = new RegExp(String.raw`(?:\s*[}\]])*\s*(?:${NEXT_KEY}|,?$)`);
const QUOTED = /^(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*')/;
const REFERENCE = /^["']?(?:env["']?:\s*["']?[A-Za-z_][\w.-]*|file["']?:\s*["']?[^\s,{}"']+)["']?/;

const NETWORK_SCHEMA = childSchema(childSchema(HOST_SCHEMA, "networks") ?? {}, "");
const ENTRY_KEYS = new Set([HOST_SCHEMA, NETWORK_SCHEMA].flatMap((schema) => Object.keys(schema?.properties ?? {})));

/** Whether these are the keys of a host, a profile or a network, whose name only happens to sound like a secret. */
export const startsEntry = (text: string): boolean => ENTRY_KEYS.has(/^["']?(\w+)["']?:/.exec(text)?.[1] ?? "");

export const isReference = (text: string): boolean => text.replace(REFERENCE, "") === "";

function isInBrackets(line: string, column: number): boolean {
  const before = line.slice(0, column).replace(/"[^"]*"|'[^']*'/g, "");
  // A quote that is still open makes all that follows one value.
  return before.replace(/[^{[]/g, "").length > before.replace(/[^}\]]/g, "").length && !/[\s{[]["']/.test(before);
}

/** Where the value that goes on at this column ends. */
export function valueEnd(line: string, column: number): number {
  return isInBrackets(line, column) ? column + line.slice(column).search(END_IN_BRACKETS) : line.length;
}

function secretAt(line: string, column: number): Span | undefined {
  const tag = /^(!\S+)(?:\s+|$)/.exec(line.slice(column));
  const start = column + (tag && foreignTag(tag[1] ?? "") ? tag[0].length : 0);
  const value = line.slice(start);
  const [, inner, rest = ""] = /^\{\s*([^{}]*?)\s*\}(.*)/.exec(value) ?? [];
  const endsThere = rest.search(END_IN_BRACKETS) === 0;
  if (inner !== undefined && endsThere && (inner === "" || isReference(inner))) return undefined;
  if (value.startsWith("{") && startsEntry(value.slice(1).trimStart())) return undefined;
  if (/^[{[]/.test(value)) return [start, inner !== undefined && endsThere ? line.length - rest.length : line.length];
  return [start, valueEnd(line, start + (QUOTED.exec(value)?.[0].length ?? 0))];
}

/** What follows each word that announces a secret. It is empty when the line ends there. */
export function announcedSecrets(line: string): Span[] {
  const spans: Span[] = [];
  for (const { 0: whole, 1: word = "", 2: sign, index } of line.matchAll(/([\w-]+)["']?[ \t]*([:=]?)[ \t]*/g)) {
    const start = index + whole.length;
    if (index < (spans.at(-1)?.[1] ?? 0)) continue;
    // Only a key can be a misspelt one: in a sentence, "broken" is no "token".
    const isKey = sign !== "" || /^[\s-]*$/.test(line.slice(0, index));
    if (!(isKey ? namesSecret(word) : SECRET_WORD.test(word))) continue;
    // A part of a path, a host name or a list announces nothing.
    if (sign === "" && /^[.,/@](?![\w.]*=)/.test(line.slice(index + word.length))) continue;
    const span = secretAt(line, start);
    if (span && (isKey || span[0] < span[1])) spans.push(span);
  }
  return spans;
}

/** As in `https://user:password@host` and `user:password@host`. */
function credentials(line: string): Span[] {
  const spans: Span[] = [];
  for (const { index } of line.matchAll(/(?<=:\/\/)|(?<![^\s"'])(?=[^\s:/"']+:[^\s/]\S*@)/g)) {
    const rest = line.slice(index);
    const value = line.endsWith("://", index) ? rest.slice(0, rest.search(`${NEXT_KEY}|$`)) : rest.split(/\s/, 1)[0];
    const length = value?.lastIndexOf("@") ?? -1;
    if (length > 0) spans.push([index, index + length]);
  }
  return spans;
}

export const secretSpans = (line: string): Span[] => [...announcedSecrets(line), ...credentials(line)];

/** What ends by the column `caret` keeps its width, so that a caret under the line still points at its place. */
export function mask(line: string, spans: readonly Span[], caret = 0): string {
  let result = "";
  let done = 0;
  for (const [start, end] of spans.toSorted((a, b) => a[0] - b[0])) {
    const from = Math.max(start, done);
    const to = Math.min(end, line.length);
    if (from >= to) continue;
    const cover = to <= caret ? "*".repeat(to - from) : start <= done && result.endsWith(MASK) ? "" : MASK;
    result += line.slice(done, from) + cover;
    done = to;
  }
  return result + line.slice(done);
}

/** Longer text is not searched, and so not shown. */
const MAX_SEARCHED = 4096;

export function redact(text: string): string {
  if (text.length <= MAX_SEARCHED) return mask(text, secretSpans(text));
  return redact(text.slice(0, MAX_SEARCHED).replace(/:\/\/.*/s, "://")) + MASK;
}

const MAX_QUOTED = 80;

/** Text from a file, made fit for a message: short, free of secrets, and with invisible characters escaped. */
export function quote(text: string): string {
  const safe = redact(text);
  const short = safe.length > MAX_QUOTED ? `${safe.slice(0, MAX_QUOTED)}...` : safe;
  return JSON.stringify(short).replace(/(?! )[\p{C}\p{Z}]/gu, escapeCharacter);
}
