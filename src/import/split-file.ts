/** Cuts an imported configuration into files by subject. Each entry keeps its text and its comments. */
import { isMap, isNode, type ParsedNode, parseDocument, type YAMLMap } from "yaml";
import { groupBy } from "../model/group-by.js";

interface Piece {
  readonly key: string;
  readonly value: ParsedNode | null;
  /** From the end of the entry before it, so with the comments above it. */
  readonly text: string;
  readonly start: number;
}

/** What a host's entry or a profile says of its cluster. */
interface Placed {
  readonly cluster?: string;
  readonly profile?: string | readonly string[];
}

const endOfLine = (text: string, offset: number): number => text.indexOf("\n", offset) + 1 || text.length;

function piecesOf(text: string, map: YAMLMap.Parsed, from: number): Piece[] {
  let start = from;
  return map.items.map(({ key, value }) => {
    const end = endOfLine(text, (value ?? key).range[1] - 1);
    const piece = { key: String(key), value, text: text.slice(start, end), start };
    start = end;
    return piece;
  });
}

function clusterOf({ cluster, profile = [] }: Placed, profiles: Readonly<Record<string, Placed>>): string | undefined {
  const inherited = [profile].flat().map((name) => clusterOf(profiles[name] ?? {}, profiles));
  return cluster ?? inherited.findLast((name) => name !== undefined);
}

/** Some file systems know no case, so clusters that differ only in that share a file. */
const fileNameOf = (name: string): string =>
  name
    .replace(/([a-z])([A-Z])/g, "$1-$2")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_-]+/gu, "-");

/** An entry that names no cluster is an exception to the range before it. */
function hostFiles(text: string, { value, start }: Piece, profiles: Record<string, Placed>): [string, string][] {
  if (!isMap(value) || value.items.length === 0) return [["hosts.yaml", text.slice(start)]];
  const firstEntry = endOfLine(text, text.indexOf("\nhosts:", start - 1) + 1);
  let cluster = "";
  const byFile = groupBy(piecesOf(text, value, firstEntry), (entry) => {
    cluster = clusterOf(entry.value?.toJSON() ?? {}, profiles) ?? cluster;
    return `hosts-${fileNameOf(cluster)}.yaml`;
  });
  // The comments above the section say which hosts were left out, which is said once.
  return [...byFile].map(([name, entries], index) => [
    name,
    (index === 0 ? text.slice(start, firstEntry) : "hosts:\n") + entries.map((entry) => entry.text).join(""),
  ]);
}

/** By name: a file for each section, and for the hosts of each cluster. None of them states the version. */
export function splitFile(text: string): Map<string, string> {
  const { contents } = parseDocument(text);
  const sections = isMap(contents) ? piecesOf(text, contents, 0).filter(({ key }) => key !== "version") : [];
  const profiles = sections.find(({ key }) => key === "profiles")?.value;
  const files = sections.flatMap((section): [string, string][] =>
    section.key === "hosts"
      ? hostFiles(text, section, isNode(profiles) ? profiles.toJSON() : {})
      : [[`${fileNameOf(section.key)}.yaml`, section.text]],
  );
  return new Map(files.map(([name, content]) => [name, content.replace(/^\n+/, "")]));
}
