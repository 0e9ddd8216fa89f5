import { ENGINE_WIDE } from "../../kinds/index.js";
import { addProblem, type Problem } from "../problems.js";
import { schemaAt } from "../schema/schema.js";
import { acceptedValue } from "../text/plain-value.js";
import { quote } from "../text/redact.js";
import { describePlace, type Entry, entriesOf, itemsOf, listOf, type Mapping, mappingOf } from "../text/tree.js";
import { overRange } from "./network-ranges.js";

/** Makes one entry of those that the documents have at a path. */
type Join = (parts: readonly [Entry, ...Entry[]], path: readonly string[], problems: Problem[]) => Entry;

const KEEP_ONE = "Keep one of them.";

const once =
  (noun: string, hint = KEEP_ONE): Join =>
  ([first, ...others], path, problems) => {
    for (const at of others) {
      const message = `The ${noun} ${quote(path.at(-1) ?? "")} is declared twice, first at ${describePlace(first)}.`;
      addProblem(problems, { code: "declared-twice", at, message, hint });
    }
    return first;
  };

const agreeing: Join = ([first, ...others], path, problems) => {
  for (const at of others) {
    const [a, b] = [first, at].map(({ value }) => JSON.stringify(acceptedValue(value, schemaAt(path))));
    if (!a || !b || a === b) continue;
    const message = `${path.join(".")} has another value at ${describePlace(first)}.`;
    addProblem(problems, { code: "conflicting-values", at, message, hint: KEEP_ONE });
  }
  return first;
};

const addingUp: Join = (parts) => {
  const items = parts.flatMap((part) => itemsOf(part.value));
  return { ...parts[0], value: listOf(parts[0], items) };
};

const byKey =
  (joinOf: (key: string) => Join): Join =>
  (parts, path, problems) => {
    const groups = new Map<string, [Entry, ...Entry[]]>();
    for (const [key, entry] of parts.flatMap((part) => [...entriesOf(part.value)])) {
      if (!groups.get(key)?.push(entry)) groups.set(key, [entry]);
    }
    const entries = new Map<string, Entry>();
    for (const [key, group] of groups) {
      entries.set(key, group.length === 1 ? group[0] : joinOf(key)(group, [...path, key], problems));
    }
    return { ...parts[0], value: mappingOf(parts[0], entries) };
  };

const settings = byKey(() => agreeing);
const named = (noun: string): Join => byKey(() => once(noun));

const network: Join = (parts, path, problems) => {
  const [first, second, third] = parts;
  return (second && !third && overRange(first, second, path)) || once("network")(parts, path, problems);
};
const networks = byKey(() => network);
const dataCenter = byKey((key) => {
  if (key === "storageDomains") return named("storage domain");
  return key === "networks" ? networks : agreeing;
});

const onlyAddsNetworks = ({ value }: Entry): boolean => entriesOf(value).size === 1 && entriesOf(value).has("networks");

/** Further files may add networks to a cluster, a profile or a host, so that a network can have a file of its own. */
const withNetworks =
  (noun: string): Join =>
  (parts, path, problems) => {
    const main = parts.find((part) => !onlyAddsNetworks(part)) ?? parts[0];
    const others = parts.filter((part) => part !== main);
    if (main.value.kind === "mapping" && others.every(onlyAddsNetworks)) {
      return byKey(() => networks)([main, ...others], path, problems);
    }
    return once(noun, 'Keep one of them. A further entry may hold only "networks".')(parts, path, problems);
  };

const SECTIONS: ReadonlyMap<string, Join> = new Map([
  ["allow", addingUp],
  ["prune", addingUp],
  ["engine", settings],
  ["rollout", byKey((key) => (key === "checks" ? settings : agreeing))],
  ...ENGINE_WIDE.map(({ section, noun }) => [section, named(noun)] as const),
  ["dataCenters", byKey(() => dataCenter)],
  ["clusters", byKey(() => withNetworks("cluster"))],
  ["profiles", byKey(() => withNetworks("profile"))],
  ["hosts", byKey(() => withNetworks("host"))],
]);

/** Joins the documents of all files into one. Lists add up, and so do networks. */
export function mergeDocuments(documents: readonly [Mapping, ...Mapping[]], problems: Problem[]): Mapping {
  const sections = new Map<string, Entry>();
  for (const [section, join] of SECTIONS) {
    const [first, ...others] = documents.flatMap((document) => document.entries.get(section) ?? []);
    if (first) sections.set(section, join([first, ...others], [section], problems));
  }
  return mappingOf(documents[0], sections);
}
