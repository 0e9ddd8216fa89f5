/** How reports name and count data centers, logical networks and clusters. */
import { type DefinitionPlan, describeDefinition } from "../model/definitions/plan.js";
import { groupBy } from "../model/group-by.js";
import type { Quote } from "./wording.js";

type Definition = Pick<DefinitionPlan, "kind" | "name" | "dataCenter">;

const NOUNS = [
  ["dataCenter", "data center"],
  ["cluster", "cluster"],
  ["network", "network"],
] as const;

export const quoteDefinition = ({ kind, name }: Definition, spell: Quote = String): string =>
  describeDefinition({ kind, name: spell(name) });

export const quoteInFull = (definition: Definition, spell: Quote = String): string =>
  definition.dataCenter === undefined || definition.kind === "dataCenter"
    ? quoteDefinition(definition, spell)
    : `${quoteDefinition(definition, spell)} in data center ${spell(definition.dataCenter)}`;

/** Gives a function that names the data center only where two of these definitions would read alike without it. */
export function namerAmong(all: readonly Definition[], spell: Quote = String): (definition: Definition) => string {
  const namesakes = groupBy(all, describeDefinition);
  return (definition) =>
    (namesakes.get(describeDefinition(definition))?.length ?? 0) > 1
      ? quoteInFull(definition, spell)
      : quoteDefinition(definition, spell);
}

/** The kinds that occur, each with its noun. */
export const byKind = <T extends Definition>(definitions: readonly T[]): { noun: string; members: T[] }[] =>
  NOUNS.map(([kind, noun]) => ({ noun, members: definitions.filter((one) => one.kind === kind) })).filter(
    ({ members }) => members.length > 0,
  );
