/** Phrases that several reports share. */
import type { EngineInfo, OutOfSync } from "../model/current.js";
import { groupBy } from "../model/group-by.js";
import { foldNames } from "../model/name-range.js";
import type { FieldValue, Note } from "../model/plan.js";
import { allOf, someOf } from "../model/some-of.js";
import { type Line, line } from "./lines.js";

export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? "" : "s"}`;

/** Makes a name from a file or an engine safe for the format at hand. */
export type Quote = (name: string) => string;

/** Such as `a, b and c`. */
export const inWords = (items: readonly string[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");

const NAMES_IN_A_HEADING = 4;

/** A heading names all of these, one by one or in ranges. */
export const fitsHeading = (names: readonly string[]): boolean => foldNames(names).length <= NAMES_IN_A_HEADING;

/** Such as `gs[01:40]`, or `a, b, c and 297 more`. */
export const someNames = (names: readonly string[], quote: Quote = String): string =>
  someOf(names, fitsHeading(names) ? NAMES_IN_A_HEADING : NAMES_IN_A_HEADING - 1, quote);

/** Quotes only what would be misread bare: nothing, odd spacing, a line break, an arrow or brackets. */
const quoteIfUnclear = (text: string): string =>
  /^$|^[\s"[(]|\s$|\s\s|[\t\r\n]|->/.test(text) ? JSON.stringify(text) : text;

export function describeValue(value: FieldValue | null): string {
  if (value === null) return "(none)";
  return typeof value === "string" ? quoteIfUnclear(value) : `[${value.map(quoteIfUnclear).join(", ")}]`;
}

export const describeRelease = ({ product, version, apiVersion }: EngineInfo): string =>
  `${`${product} ${version}`.trim()}, API v${apiVersion}`;

export const engineLines = (engine: EngineInfo): Line[] => [
  line("Engine: ", engine.url, "faint"),
  line("        ", describeRelease(engine), "faint"),
];

export function describeOutOfSync({ network, mismatches }: OutOfSync): string {
  const details = mismatches.map(
    ({ property, expected, actual }) => `${property} is ${describeValue(actual)}, expected ${describeValue(expected)}`,
  );
  return `${network} is out of sync${details.length > 0 ? `: ${details.join("; ")}` : ""}`;
}

const wordsOf = (text: string): string[] => text.split(/[^\p{L}\p{N}._-]+/u).map((word) => word.replace(/\.$/, ""));

/** The host that a message is about, unless the message names it already. */
export const unnamedHost = (host: string | null | undefined, message: string): string | undefined =>
  host && !wordsOf(message).includes(host) ? host : undefined;

/** A note that is the same for many hosts is given once. */
export const noteLines = (notes: readonly Note[]): Line[] =>
  [...groupBy(notes, (note) => note.message)].map(([message, alike]) => {
    const hosts = alike.flatMap((note) => unnamedHost(note.host, message) ?? []);
    return line("* ", hosts.length > 0 ? `${allOf(hosts)}: ${message}` : message);
  });
