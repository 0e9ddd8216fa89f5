/** Expands ranges of networks such as `vlan[100:120]`, wherever a network is a key. */
import type { KeyPath } from "../../model/desired.js";
import { isRange, namesInRange } from "../../model/name-range.js";
import { MAX_VALUES, type Usage } from "../limits.js";
import { addProblem, type Problem } from "../problems.js";
import { tooManyValues } from "../text/build-tree.js";
import { type Edit, edited } from "../text/edit-tree.js";
import { quote } from "../text/redact.js";
import { describePlace, type Entry, listOf, type Mapping, mappingOf, type Node, type Place } from "../text/tree.js";
import { LOGICAL_NETWORK_SHAPE, NETWORK_SHAPE, overlay } from "./overlay.js";
import { fillFields, fillFieldsOrSum, type Identity, identityOf, type Refuse } from "./patterns.js";

const SECTIONS = ["dataCenters", "clusters", "profiles", "hosts"];

function withNetworksEdited(document: Mapping, edit: Edit): Mapping {
  const result = SECTIONS.reduce<Node>((node, section) => edited(node, [section, "*", "networks"], edit), document);
  return result.kind === "mapping" ? result : document;
}

/** A copy for each network, so that a value which is refused for one still counts for the others. */
function filledIn(node: Node, who: Identity, problems: Problem[]): Node {
  const refuseAt =
    (at: Place): Refuse =>
    (message, hint) =>
      void addProblem(problems, { code: "invalid-range", at, message, hint });
  if (node.rejected) return node;
  if (node.kind === "list") {
    const items = node.items.map((item) => filledIn(item, who, problems));
    return listOf(node, items, node.end);
  }
  if (node.kind === "mapping") {
    const entries = [...node.entries].map(([key, entry]): [string, Entry] => [
      fillFields(key, who, refuseAt(entry)) ?? key,
      { ...entry, value: filledIn(entry.value, who, problems) },
    ]);
    return mappingOf(node, new Map(entries), node.end);
  }
  const text = node.text && fillFieldsOrSum(node.text, who, refuseAt(node));
  if (text === undefined) return { ...node, rejected: true };
  return text === node.text ? node : { ...node, text, computed: true };
}

/** One network of two entries, where one came from a range and the other is its own. Otherwise undefined. */
export function overRange(a: Entry, b: Entry, [section]: KeyPath): Entry | undefined {
  if ((a.range === undefined) === (b.range === undefined)) return undefined;
  const range = a.range === undefined ? b : a;
  const own = range === a ? b : a;
  const shape = section === "dataCenters" ? LOGICAL_NETWORK_SHAPE : NETWORK_SHAPE;
  return { ...own, value: overlay(range.value, own.value, shape) };
}

function expanded(networks: Mapping, path: KeyPath, problems: Problem[], usage: Usage): Mapping {
  const entries = new Map<string, Entry>();
  const ranges = new Map<string, Entry>();
  for (const [key, entry] of networks.entries) {
    const names = isRange(key) ? namesInRange(key, "networks") : [];
    if ("message" in names) {
      addProblem(problems, { code: "invalid-range", at: entry, ...names });
      continue;
    }
    if (names.length === 0) {
      const range = entries.get(key);
      entries.set(key, (range && overRange(range, entry, path)) ?? entry);
      continue;
    }
    if (usage.inRanges > MAX_VALUES) continue;
    usage.inRanges += names.length * (entry.value.size + 1);
    if (usage.inRanges > MAX_VALUES) {
      problems.push({ code: "too-large", at: entry, message: tooManyValues("Ranges") });
      continue;
    }
    const twice = names.find((name) => ranges.has(name));
    const first = ranges.get(twice ?? "");
    if (first) {
      const message = `The network ${quote(twice ?? "")} is in two ranges, first at ${describePlace(first)}.`;
      const hint = "Let the ranges meet without overlapping.";
      addProblem(problems, { code: "overlapping-ranges", at: entry, message, hint });
      continue;
    }
    for (const name of names) {
      const member = { ...entry, range: key, value: filledIn(entry.value, identityOf("network", name), problems) };
      const own = entries.get(name);
      entries.set(name, (own && overRange(member, own, path)) ?? member);
      ranges.set(name, entry);
    }
  }
  return mappingOf(networks, entries, networks.end);
}

export const withNetworkRangesExpanded = (document: Mapping, problems: Problem[], usage: Usage): Mapping =>
  withNetworksEdited(document, (networks, path) =>
    networks.kind === "mapping" && [...networks.entries.keys()].some(isRange)
      ? expanded(networks, path, problems, usage)
      : networks,
  );

/** The key of a network whose name reads as a range has a backslash in front. */
export const networkKey = (name: string): string => (isRange(name.replace(/^\\+/, "")) ? `\\${name}` : name);

const isEscaped = (key: string): boolean => key.startsWith("\\") && networkKey(key.slice(1)) === key;

/** This follows the schema's check, which would take such a name for a range. */
export const withNetworkKeysUnescaped = (document: Mapping): Mapping =>
  withNetworksEdited(document, (networks) => {
    if (networks.kind !== "mapping" || ![...networks.entries.keys()].some(isEscaped)) return networks;
    const entries = [...networks.entries].map(([key, entry]) => [isEscaped(key) ? key.slice(1) : key, entry] as const);
    return mappingOf(networks, new Map(entries), networks.end);
  });
