/** A mistake in a profile or a range is one mistake, however many hosts it reaches. */
import type { Diagnostic } from "./diagnostic.js";
import { groupBy } from "./group-by.js";

const MAX_NAMED = 50;
const WORD = /[\w:-]+(?:\.[\w:-]+)*/g;
const ADDRESS = /^\d+\.\d+\.\d+\.\d+$|:.*:/;
const SHORTENED = / and \d+ more\b/;

/** The message without what differs from host to host. */
export const gistOf = (message: string, hosts: ReadonlySet<string | undefined>): string =>
  message.replace(WORD, (word) => (hosts.has(word) || ADDRESS.test(word) ? "" : word));

export function withHostsNamed(message: string, hosts: readonly string[]): string {
  const words = new Set(message.match(WORD));
  const namesThem = hosts.every((host) => words.has(host)) || (words.has(hosts[0] ?? "") && SHORTENED.test(message));
  if (hosts.length < 2 || namesThem) return message;
  const listed = hosts.slice(0, hosts.length > MAX_NAMED ? MAX_NAMED : -1);
  const last = hosts.length > MAX_NAMED ? `${hosts.length - MAX_NAMED} more` : hosts.at(-1);
  return `${message} This concerns ${listed.join(", ")} and ${last}.`;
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
