/** How reports name and count definitions. */
import { describeDefinition, KINDS } from "../kinds/index.js";
import type { Definition } from "../model/definitions/plan.js";
import { groupBy } from "../model/group-by.js";
import type { Quote } from "./wording.js";

export const quoteDefinition = ({ kind, name }: Definition, quote: Quote = String): string =>
  describeDefinition({ kind, name: quote(name) });

export const quoteInFull = (definition: Definition, quote: Quote = String): string =>
  definition.dataCenter === undefined
    ? quoteDefinition(definition, quote)
    : `${quoteDefinition(definition, quote)} in data center ${quote(definition.dataCenter)}`;

/** Gives a function that names the data center only where two of these definitions would read alike without it. */
export function namerAmong(all: readonly Definition[], quote: Quote = String): (definition: Definition) => string {
  const namesakes = groupBy(all, describeDefinition);
  return (definition) =>
    (namesakes.get(describeDefinition(definition))?.length ?? 0) > 1
      ? quoteInFull(definition, quote)
      : quoteDefinition(definition, quote);
}

/** The kinds that occur, each with its noun. */
export const byKind = <T extends Definition>(definitions: readonly T[]): { noun: string; members: T[] }[] =>
  KINDS.map(({ name: kind, noun }) => ({ noun, members: definitions.filter((one) => one.kind === kind) })).filter(
    ({ members }) => members.length > 0,
  );
