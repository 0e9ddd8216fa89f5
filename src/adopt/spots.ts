/** The places where the files speak of one host or definition, and which of them decides a key. */
import type { Value } from "../config/checks/check-data.js";
import { entriesOf, type Node } from "../config/text/tree.js";
import { type Document, type Edit, editAt, nodeAt } from "./documents.js";

type Path = readonly string[];

/** An entry of one document, such as a profile or a range. The entry need not exist yet. */
export interface Spot {
  readonly document: Document;
  readonly base: Path;
}

export const nodeIn = ({ document, base }: Spot, path: Path = []): Node | undefined =>
  nodeAt(document.expanded, [...base, ...path]);

/** How many keys of the path the spot has. */
function depthIn({ document, base }: Spot, path: Path): number {
  const whole = [...base, ...path];
  const missing = whole.findIndex((_, index) => !nodeAt(document.expanded, whole.slice(0, index + 1)));
  return (missing < 0 ? whole.length : missing) - base.length;
}

/** A word such as `absent` hides all that lies under it. An address does not: it takes the mask and gateway there. */
function decides(spot: Spot, path: Path): boolean {
  const depth = depthIn(spot, path);
  if (depth < 0 || depth === path.length) return depth === path.length;
  const node = nodeIn(spot, path.slice(0, depth));
  return node?.kind === "scalar" && !/[.:]/.test(node.text ?? "");
}

/** The place in the stack of the spot whose value wins, or -1. A stack runs from the lowest spot to the highest. */
export const winnerIn = (stack: readonly Spot[], path: Path): number =>
  stack.findLastIndex((spot) => decides(spot, path));

export const topmost = (stack: readonly Spot[], path: Path): Node | undefined => {
  const spot = stack[winnerIn(stack, path)];
  return spot && nodeIn(spot, path);
};

/** The spot that writes most of the path, and of several the first. */
export const nearestTo = (path: Path, spots: readonly Spot[]): Spot | undefined =>
  spots.toSorted((a, b) => depthIn(b, path) - depthIn(a, path))[0];

/** The spot has the key as one of its own, which a member of a range of networks is not. */
export const spellsOut = ({ document, base }: Spot, path: Path): boolean =>
  nodeAt(document.root, editAt(document, [...base, ...path], undefined).path) !== undefined;

export const editIn = ({ document, base }: Spot, path: Path, value: Value | undefined): Edit =>
  editAt(document, [...base, ...path], value);

/** The spots that the documents have at a path. */
export const spotsAt = (documents: readonly Document[], base: Path): Spot[] =>
  documents.filter(({ expanded }) => nodeAt(expanded, base)).map((document) => ({ document, base }));

export const keysIn = (spot: Spot, path: Path): string[] => [...entriesOf(nodeIn(spot, path)).keys()];
