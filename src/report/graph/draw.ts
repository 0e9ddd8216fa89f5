/** Turns the parts of a host's wiring into the nodes and edges of a diagram. */
import { optionLabel } from "../../model/bond.js";
import { naturalOrder, type Settings, setting } from "../../model/compare.js";
import type { Diagram, DiagramEdge, DiagramNode, Mark } from "../../model/diagram.js";
import { groupBy } from "../../model/group-by.js";
import { foldNames } from "../../model/name-range.js";

/** A line from a part to what lies under it: a NIC's switch, a bond's slave, or a network's NIC or bond. */
export interface Link {
  readonly kind: DiagramNode["kind"];
  readonly name: string;
  readonly label?: string;
  readonly vlan?: number;
  readonly mark?: Mark;
}

export interface Part extends DiagramNode {
  readonly links: readonly Link[];
}

const KINDS: readonly DiagramNode["kind"][] = ["switch", "nic", "bond", "network"];

export const keyOf = ({ kind, name }: Pick<DiagramNode, "kind" | "name">): string => `${kind} ${name}`;

export function bondDetails(options: Settings): string[] {
  const mode = setting(options, "mode");
  return mode === undefined ? [] : [optionLabel("mode", mode)];
}

/** Such as `VLAN 20` or `VLAN 100-199, 300`. */
function describeTags(tags: readonly number[]): string | undefined {
  const runs: { first: number; last: number }[] = [];
  for (const tag of tags.toSorted((a, b) => a - b)) {
    const run = runs.at(-1);
    if (run?.last === tag - 1) run.last = tag;
    else runs.push({ first: tag, last: tag });
  }
  const spans = runs.map(({ first, last }) => (first === last ? first : `${first}-${last}`));
  return spans.length > 0 ? `VLAN ${spans.join(", ")}` : undefined;
}

/** A hundred tenant VLANs on one bond are one box. */
function foldNetworks(networks: readonly Part[]): Part[] {
  const likeness = ({ details, mark, links }: Part): string =>
    JSON.stringify([details, mark, links.map((link) => [keyOf(link), link.mark, link.vlan === undefined])]);
  return [...groupBy(networks, likeness).values()].flatMap((alike) => {
    const tags = new Map(alike.map(({ name, links }) => [name, links[0]?.vlan]));
    return foldNames([...tags.keys()]).map(({ text, members }) => {
      const label = describeTags(members.flatMap((name) => tags.get(name) ?? []));
      return { ...alike[0], name: text, links: alike[0].links.map((link) => ({ ...link, label })) };
    });
  });
}

export function draw(parts: readonly Part[]): Diagram {
  const ordered = parts.toSorted(
    (a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || naturalOrder(a.name, b.name),
  );
  const networks = foldNetworks(ordered.filter(({ kind }) => kind === "network"));
  const drawn = [...ordered.filter(({ kind }) => kind !== "network"), ...networks];
  const places = new Map(drawn.map((part, place) => [keyOf(part), place]));
  const edges = drawn.flatMap(({ links }, to) =>
    links.flatMap((link): DiagramEdge[] => {
      const from = places.get(keyOf(link));
      return from === undefined ? [] : [{ from, to, label: link.label, mark: link.mark }];
    }),
  );
  return { nodes: drawn.map(({ kind, name, details, mark }) => ({ kind, name, details, mark })), edges };
}
