import { addProblem, type Problem } from "../problems.js";
import { schemaAt } from "../schema/schema.js";
import { acceptedValue } from "../text/plain-value.js";
import { quote } from "../text/redact.js";
import { describePlace, type Entry, entriesOf, itemsOf, listOf, type Mapping, mappingOf } from "../text/tree.js";

/** Says what is wrong with writing a key a second time, if anything. */
type Clash = (key: string, first: Entry, second: Entry) => string | undefined;

const declaredTwice =
  (noun: string): Clash =>
  (name, first) =>
    `The ${noun} ${quote(name)} is declared twice, first at ${describePlace(first)}.`;

const conflicting =
  (section: string): Clash =>
  (key, first, second) => {
    const [a, b] = [first, second].map(({ value }) => JSON.stringify(acceptedValue(value, schemaAt([section, key]))));
    return a && b && a !== b ? `${section}.${key} has another value at ${describePlace(first)}.` : undefined;
  };

const KEYED_SECTIONS: ReadonlyMap<string, Clash> = new Map([
  ["engine", conflicting("engine")],
  ["rollout", conflicting("rollout")],
  ["profiles", declaredTwice("profile")],
  ["hosts", declaredTwice("host")],
]);

function joinKeys(parts: readonly Entry[], clash: Clash, problems: Problem[]): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  for (const [key, entry] of parts.flatMap((part) => [...entriesOf(part.value)])) {
    const first = entries.get(key);
    const message = first && clash(key, first, entry);
    if (message) addProblem(problems, { at: entry, message, hint: "Keep one of them." });
    if (!first) entries.set(key, entry);
  }
  return entries;
}

/** Joins the documents of all files into one. Lists add up. */
export function mergeDocuments(documents: readonly [Mapping, ...Mapping[]], problems: Problem[]): Mapping {
  const sections = new Map<string, Entry>();
  for (const section of ["allow", "prune", ...KEYED_SECTIONS.keys()]) {
    const parts = documents.flatMap((document) => document.entries.get(section) ?? []);
    const [first] = parts;
    if (!first) continue;
    const clash = KEYED_SECTIONS.get(section);
    const value = clash
      ? mappingOf(first, joinKeys(parts, clash, problems))
      : listOf(
          first,
          parts.flatMap((part) => itemsOf(part.value)),
        );
    sections.set(section, { ...first, value });
  }
  if (!documents.some((document) => document.entries.has("version"))) {
    problems.push({
      at: documents[0],
      message: "No file states its version.",
      hint: 'Add "version: 1" at the top.',
      needsFile: true,
    });
  }
  return mappingOf(documents[0], sections);
}
