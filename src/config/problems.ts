import type { KeyPath } from "../model/desired.js";
import type { Diagnostic } from "../model/diagnostic.js";
import { gistOf, withHostsNamed } from "../model/fold-diagnostics.js";
import { didYouMean } from "../model/suggest.js";
import { placeholderIn } from "./checks/placeholders.js";
import { MAX_PROBLEMS } from "./limits.js";
import { type Entry, entryAt, type Node, type Place, placeOfValue } from "./text/tree.js";

/** A diagnostic before its line is looked up. The message names no host, so that one mistake in a profile is one. */
export interface Problem {
  readonly code: string;
  readonly at: Place | Entry | Node;
  readonly message: string;
  readonly hint?: string | undefined;
  readonly path?: KeyPath;
  /** What it misses could be in another file. */
  readonly needsFile?: true;
}

export const isFull = (problems: readonly Problem[]): boolean => problems.length >= MAX_PROBLEMS;

/** For checks that can find a mistake in every value. */
export function addProblem(problems: Problem[], problem: Problem): void {
  if (!isFull(problems)) problems.push(problem);
}

/** Reports a problem at a path below the part that is being checked. */
export type Report = (code: string, path: KeyPath, message: string, hint?: string) => void;

/** Reports at paths below a node, which itself stands at `prefix`. */
export const reporterFor =
  (node: Node, prefix: KeyPath, problems: Problem[]): Report =>
  (code, path, message, hint) =>
    addProblem(problems, { code, at: placeOfValue(entryAt(node, path)), path: [...prefix, ...path], message, hint });

export const below =
  (report: Report, ...prefix: KeyPath): Report =>
  (code, path, message, hint) =>
    report(code, [...prefix, ...path], message, hint);

const MAX_SUGGESTIONS = 200;

/** For candidates that come from the file: a search through them for each of very many mistakes is quadratic. */
export const suggest = (
  word: string,
  candidates: Iterable<string>,
  problems: readonly Problem[],
): string | undefined => (problems.length < MAX_SUGGESTIONS ? didYouMean(word, candidates) : undefined);

const MAX_LISTED = 8;

export function listNames(names: readonly string[]): string {
  const listed = names.slice(0, names.length > MAX_LISTED ? MAX_LISTED : -1);
  const last = names.length > MAX_LISTED ? `${names.length - MAX_LISTED} more` : names.at(-1);
  return [listed.join(", "), last].filter(Boolean).join(" and ");
}

export const locationOf = ({ source, offset }: Place): Pick<Diagnostic, "position" | "excerpt"> => ({
  position: source.position(offset),
  excerpt: source.excerpt(offset),
});

/** A value is often refused only because it was never filled in, and then that is the thing to mend. */
function hintOf({ at, hint, path }: Problem): string | undefined {
  const node = "value" in at ? at.value : "kind" in at ? at : undefined;
  const cause =
    (node?.kind === "scalar" && placeholderIn(node.text ?? "")) ||
    ("value" in at && placeholderIn(`${path?.at(-1) ?? ""}`));
  if (!cause) return hint;
  return `${cause.message} ${at.source.conceals(node?.offset ?? at.offset) && hint ? hint : cause.hint}`;
}

/** In the order of the files, and each mistake once however many hosts share it. */
export function diagnosticsOf(problems: readonly Problem[], files: readonly string[]): Diagnostic[] {
  const distinct = new Map<string, { problem: Problem; hosts: Set<string> }>();
  for (const problem of problems) {
    const [section, name] = problem.path ?? [];
    const host = section === "hosts" && name !== undefined ? String(name) : undefined;
    const gist = host === undefined ? problem.message : gistOf(problem.message, new Set([host]));
    const key = `${problem.at.source.name}:${problem.at.offset}:${gist}`;
    const wordForWord = `${problem.at.source.name}:${problem.at.offset}:${problem.message}`;
    const group = distinct.get(wordForWord) ?? distinct.get(key) ?? { problem, hosts: new Set() };
    distinct.set(key, group).set(wordForWord, group);
    if (host !== undefined && !problem.at.source.conceals(problem.at.offset)) group.hosts.add(host);
  }
  const rank = new Map(files.map((file, index) => [file, index]));
  const fileRank = ({ at }: Problem): number => rank.get(at.source.name) ?? 0;
  return [...new Set(distinct.values())]
    .sort((a, b) => fileRank(a.problem) - fileRank(b.problem) || a.problem.at.offset - b.problem.at.offset)
    .map(({ problem, hosts }) => ({ ...problem, hint: hintOf(problem), hosts: [...hosts] }))
    .map(({ code, at, message, hint, hosts }) => ({
      code,
      message: withHostsNamed(message, hosts),
      ...(hint !== undefined && { hint }),
      ...(hosts.length === 1 && { host: hosts[0] }),
      ...locationOf(at),
    }));
}
