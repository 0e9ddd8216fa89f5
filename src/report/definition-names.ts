/** How reports name and count data centers, logical networks and clusters. */
import { type DefinitionPlan, describeDefinition } from "../model/definitions/plan.js";
import { groupBy } from "../model/group-by.js";
import type { Spell } from "./wording.js";

type Definition = Pick<DefinitionPlan, "kind" | "name" | "dataCenter">;

const NOUNS = [
  ["dataCenter", "data center"],
  ["cluster", "cluster"],
  ["network", "network"],
] as const;

export const spellDefinition = ({ kind, name }: Definition, spell: Spell = String): string =>
  describeDefinition({ kind, name: spell(name) });

export const spellInFull = (definition: Definition, spell: Spell = String): string =>
  definition.dataCenter === undefined || definition.kind === "dataCenter"
    ? spellDefinition(definition, spell)
    : `${spellDefinition(definition, spell)} in data center ${spell(definition.dataCenter)}`;

/** Gives a function that names the data center only where two of these definitions would read alike without it. */
export function namerAmong(all: readonly Definition[], spell: Spell = String): (definition: Definition) => string {
  const namesakes = groupBy(all, describeDefinition);
  return (definition) =>
    (namesakes.get(describeDefinition(definition))?.length ?? 0) > 1
      ? spellInFull(definition, spell)
      : spellDefinition(definition, spell);
}

/** The kinds that occur, each with its noun. */
export const byKind = <T extends Definition>(definitions: readonly T[]): { noun: string; members: T[] }[] =>
  NOUNS.map(([kind, noun]) => ({ noun, members: definitions.filter((one) => one.kind === kind) })).filter(
    ({ members }) => members.length > 0,
  );
