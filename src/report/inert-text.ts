/**
 * Text from files and engines must stay text: it may not move the cursor, reorder a line, break a document
 * or give a command to the CI system that reads the log.
 */
import { escapeCharacter } from "../model/escape-character.js";

/** Azure Pipelines, GitHub Actions and TeamCity act on `##vso[`, `##[` and `##teamcity[` anywhere in a line. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u200b\u2028\u2029\ufeff\ufffe\uffff]|(?<=#)#(?=[A-Za-z]{0,20}\[)/gu;
/** GitHub Actions and others act on `::name::` at the start of a line, after any white space. */
const LEADING_COMMAND = /^(\s*):(?=:[A-Za-z][\w-]*(?:\s.*)?::)/;

/** One line, in which whatever a terminal would act on is escaped, as in `\u001b`. */
export const inert = (text: string): string => text.replace(/[\t\r\n]+/g, " ").replace(UNSAFE, escapeCharacter);

/** For a whole row of output, since indenting and wrapping decide what starts a line. */
export const withoutLeadingCommand = (row: string): string =>
  row.replace(LEADING_COMMAND, (_, indent) => indent + escapeCharacter(":"));

/** Makes JSON safe to print. It parses to the same value. */
export const inertJson = (json: string): string =>
  json.replace(UNSAFE, (character) => (character === "\n" ? "\n" : escapeCharacter(character)));

export const formatJson = (value: unknown): string => `${inertJson(JSON.stringify(value, null, 2))}\n`;

/** For the content and the attributes of XML and HTML. */
export const escapeMarkup = (text: string): string =>
  inert(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
