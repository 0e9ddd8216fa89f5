/** Text from files and engines must stay text: it may not move the cursor, reorder a line or break a document. */
import { escapeCharacter } from "../model/escape-character.js";

const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u200b\u2028\u2029\ufeff\ufffe\uffff]/gu;

/** One line, in which whatever a terminal would act on is escaped, as in `\u001b`. */
export const inert = (text: string): string => text.replace(/[\t\r\n]+/g, " ").replace(UNSAFE, escapeCharacter);

/** Indented JSON that is safe to print. It parses to the same value. */
export const formatJson = (value: unknown): string =>
  `${JSON.stringify(value, null, 2).replace(UNSAFE, (character) => (character === "\n" ? "\n" : escapeCharacter(character)))}\n`;

/** For the content and the attributes of XML and HTML. */
export const escapeMarkup = (text: string): string =>
  inert(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
