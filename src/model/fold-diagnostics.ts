/** A mistake in a profile or a range is one mistake, however many hosts it reaches. */

import type { Diagnostic } from "./diagnostic.js";
import { groupBy } from "./group-by.js";
import { foldNames } from "./name-range.js";
import { someOf } from "./some-of.js";

const MAX_NAMED = 50;
const WORD = /[\w:-]+(?:\.[\w:-]+)*/g;
const ADDRESS = /^\d+\.\d+\.\d+\.\d+$|:.*:/;
const SHORTENED = / and \d+ more\b/;

/** The message without what differs from host to host. */
export const gistOf = (message: string, hosts: ReadonlySet<string | undefined>): string =>
  message.replace(WORD, (word) => (hosts.has(word) || ADDRESS.test(word) ? "" : word));

export function withHostsNamed(message: string, hosts: readonly string[]): string {
  const words = new Set(message.match(WORD));
  const folded = foldNames(hosts).map(({ text }) => text);
  const isNamed = (text: string): boolean => words.has(text) || (text.includes("[") && message.includes(text));
  const namesThem =
    hosts.every(isNamed) || folded.every(isNamed) || (isNamed(folded[0] ?? "") && SHORTENED.test(message));
  if (hosts.length < 2 || namesThem) return message;
  const list = someOf(hosts, MAX_NAMED);
  return `${message} This concerns ${folded.length > MAX_NAMED ? list : list.replace(/, (?=[^,]*$)/, " and ")}.`;
}

/** Diagnostics that say the same of several hosts, at one place, become one that names the hosts. */
export function foldDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const concerned = new Set(diagnostics.map(({ host }) => host));
  const groups = groupBy(diagnostics, (one) =>
    one.position && one.host ? JSON.stringify([one.position, gistOf(one.message, concerned)]) : one,
  );
  return [...groups.values()].flatMap((alike) => {
    const hosts = [...new Set(alike.flatMap(({ host }) => host ?? []))];
    if (!alike[0] || hosts.length < 2) return alike;
    const { host: _, ...first } = alike[0];
    return { ...first, message: withHostsNamed(first.message, hosts) };
  });
}
