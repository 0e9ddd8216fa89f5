/** The block of a definition in a plan. */

import { STAGES_AFTER_HOSTS } from "../model/definitions/operation.js";
import type { DefinitionPlan, DefinitionStep } from "../model/definitions/plan.js";
import { groupBy } from "../model/group-by.js";
import { inHazardOrder } from "../model/hazard.js";
import type { Change } from "../model/plan.js";
import { allOf } from "../model/some-of.js";
import { changeTree, describeTopics, type Sign, signedLine } from "./change-tree.js";
import { quoteDefinition } from "./definition-names.js";
import { indented, type Line, titled } from "./lines.js";
import type { Block } from "./plan-block.js";
import { callLines } from "./plan-calls.js";
import { count } from "./wording.js";

const ACTIONS: Readonly<Record<DefinitionPlan["action"], { sign: Sign; verb: string; preposition: string }>> = {
  add: { sign: "+", verb: "added", preposition: "to" },
  change: { sign: "~", verb: "changed", preposition: "in" },
  remove: { sign: "-", verb: "removed", preposition: "from" },
};

export const comesAfterHosts = ({ stage }: DefinitionStep): boolean => STAGES_AFTER_HOSTS.some((one) => one === stage);

const isConsequence = ({ path }: Change): boolean => path[0] === "hosts" && path.length > 2;

/** Hosts to which the engine does exactly the same share their lines, and every one is named. */
function consequenceLines(changes: readonly Change[]): Line[] {
  const hosts = [...groupBy(changes, ({ path }) => path[1] ?? "")].map(([name, all]) => ({
    name,
    own: all.map(({ path, before, after }) => ({ field: path.slice(2).join("."), path: path.slice(2), before, after })),
  }));
  return [...groupBy(hosts, ({ own }) => JSON.stringify(own)).values()].flatMap((alike) => [
    signedLine("~", `${allOf(alike.map(({ name }) => name))}:`),
    ...indented(changeTree(alike[0].own, "~")),
  ]);
}

/** A vNIC profile that comes or goes with its network is headed by its name, which then needs no line. */
const withoutProfileNames = (changes: readonly Change[]): Change[] =>
  changes.flatMap((change) => {
    const [section, profile, key] = change.path;
    if (section !== "vnicProfiles" || profile === undefined || key !== "name") return change;
    if (changes.some((other) => other !== change && other.path[0] === section && other.path[1] === profile)) return [];
    const before = change.before && "default settings";
    const after = change.after && "default settings";
    return { ...change, path: [section, profile], before, after };
  });

export function definitionBlock(definition: DefinitionPlan, verbose: boolean): Block {
  const { action, dataCenter, changes, steps } = definition;
  const { sign, verb, preposition } = ACTIONS[action];
  const own = changes.filter((change) => !isConsequence(change));
  const consequences = changes.filter(isConsequence);
  const calls = steps.map((step) => ({ ...step, afterHosts: comesAfterHosts(step) }));
  const touched = new Set([
    ...steps.flatMap(({ reconfigures = [] }) => reconfigures),
    ...consequences.map(({ path }) => path[1]),
  ]);
  return {
    heading: (quote) => {
      const where = dataCenter === undefined ? "" : ` ${preposition} data center ${quote(dataCenter)}`;
      return signedLine(sign, `${quoteDefinition(definition, quote)} will be ${verb}${where}`);
    },
    body: [
      ...changeTree(sign === "~" ? own : withoutProfileNames(own), sign),
      ...titled("In consequence, the engine changes these hosts:", consequenceLines(consequences)),
      ...titled("Calls:", callLines(calls, verbose)),
    ],
    gist: [
      ...(sign === "~" ? describeTopics(own) : []),
      ...(touched.size > 0 ? [`the engine reconfigures ${count(touched.size, "host")}`] : []),
      count(steps.length, "call"),
    ],
    hazards: inHazardOrder(steps.flatMap((step) => step.hazards)),
    hosts: 0,
  };
}
