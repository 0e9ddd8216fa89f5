/** Diagrams as Mermaid, which GitHub and GitLab render. Names only ever stand in labels, where they stay text. */
import type { DiagramEdge, DiagramGroup, DiagramNode, Mark } from "../../model/diagram.js";
import { inert } from "../inert-text.js";
import { someNames } from "../wording.js";

/** Mermaid refuses a larger diagram, unless it is configured otherwise. */
const MAX_EDGES = 500;
const MAX_CHARACTERS = 50_000;

/** Punctuation that Mermaid and its Markdown leave alone where it stands here. */
const HARMLESS = /(?<=[\p{L}\p{N}\]])[._/-](?=[\p{L}\p{N}[])|(?<=[\p{L}\p{N}\],]) (?=[\p{L}\p{N}])|,|\[\d+:\d+\]/u;
/** Mermaid looks for these words in the whole line, and its Markdown makes a link of the last. */
const KEYWORD_START = /(?=style|classDef|direction|www)./iu;
const PIECE = new RegExp(`(${HARMLESS.source})|${KEYWORD_START.source}|[^\\p{L}\\p{N}]`, "giu");

const escaped = (text: string): string =>
  inert(text).replace(PIECE, (piece, harmless: string | undefined) => harmless ?? `#${piece.codePointAt(0)};`);

const labelOf = (lines: readonly string[]): string => `"${lines.map(escaped).join("<br>") || " "}"`;

const SHAPES: Readonly<Record<DiagramNode["kind"], (label: string) => string>> = {
  switch: (label) => `[[${label}]]`,
  nic: (label) => `[${label}]`,
  bond: (label) => `{{${label}}}`,
  network: (label) => `([${label}])`,
};

/** Only outlines are coloured, so that the diagram suits light and dark pages. */
const STYLES: Readonly<Record<Mark, string>> = {
  new: "stroke:#2da44e,stroke-width:3px",
  changed: "stroke:#d4a72c,stroke-width:3px",
  removed: "stroke:#cf222e,stroke-width:2px,stroke-dasharray:4",
};

const LINES: Readonly<Record<Mark, string>> = { new: "===", changed: "===", removed: "-.-" };

function groupRows({ cluster, hosts, nodes, edges }: DiagramGroup, group: number): string[] {
  const idOf = (place: number): string => `g${group}n${place}`;
  const nodeRow = ({ kind, name, details, mark }: DiagramNode, place: number): string =>
    idOf(place) + SHAPES[kind](labelOf([name, ...details, ...(mark ? [mark.toUpperCase()] : [])]));
  const edgeRow = ({ from, to, label, mark }: DiagramEdge): string =>
    `${idOf(from)} ${mark ? LINES[mark] : "---"}${label ? `|${labelOf([label])}|` : ""} ${idOf(to)}`;
  const title = [someNames(hosts), cluster].filter(Boolean).join(" in ");
  const rows = [
    "direction LR",
    ...(nodes.length > 0 ? nodes.map(nodeRow) : [`${idOf(0)}["no interfaces"]`]),
    ...edges.map(edgeRow),
    ...nodes.flatMap(({ mark }, place) => (mark ? `style ${idOf(place)} ${STYLES[mark]}` : [])),
  ];
  return [`subgraph g${group}[${labelOf([title])}]`, ...rows.map((row) => `  ${row}`), "end"];
}

/** One flowchart, with a frame for each group. */
export function formatMermaid(groups: readonly DiagramGroup[]): string {
  const edges = groups.flatMap((group) => group.edges);
  const rows = [
    ...groups.flatMap(groupRows),
    ...edges.flatMap(({ mark }, place) => (mark ? `linkStyle ${place} ${STYLES[mark]}` : [])),
  ];
  return `${["flowchart LR", ...rows].join("\n  ")}\n`;
}

export const fitsMermaid = (groups: readonly DiagramGroup[]): boolean =>
  groups.flatMap(({ edges }) => edges).length <= MAX_EDGES && formatMermaid(groups).length <= MAX_CHARACTERS;

/** No label has a backtick, so nothing can end the block early. */
export const mermaidBlock = (group: DiagramGroup): string => `\`\`\`mermaid\n${formatMermaid([group])}\`\`\`\n\n`;
