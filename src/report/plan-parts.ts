/** The parts of a plan that its text and its Markdown have in common. */

import type { DefinitionPlan } from "../model/definitions/plan.js";
import type { Hazard } from "../model/hazard.js";
import type { Plan } from "../model/plan.js";
import { byKind, namerAmong } from "./definition-names.js";
import { type Line, line } from "./lines.js";
import { type Block, summaryLine } from "./plan-block.js";
import { comesAfterHosts, definitionBlock } from "./plan-definitions.js";
import { hostBlocks } from "./plan-hosts.js";
import { owedBlock, PROBE } from "./plan-owed.js";
import { count, noteLines, type Quote, someNames } from "./wording.js";

export interface PlanDetail {
  /** Shows every host by itself, with whole ids, marker tags and the XML body of each call. Default false. */
  readonly verbose?: boolean;
  /** Shows a line for each group of alike hosts, then hazards and totals. Default false. */
  readonly summary?: boolean;
}

/** In the order in which their work starts. */
export function blocksOf({ hosts, definitions = [], owed = [] }: Plan, { verbose = false }: PlanDetail): Block[] {
  const isLate = ({ steps }: DefinitionPlan): boolean => steps.length > 0 && steps.every(comesAfterHosts);
  const blocks = (late: boolean): Block[] =>
    definitions.filter((one) => isLate(one) === late).map((one) => definitionBlock(one, verbose));
  return [...owed.map(owedBlock), ...blocks(false), ...hostBlocks(hosts, verbose), ...blocks(true)];
}

/** A note can be a warning, so a summary says that there are some. */
export function summaryLines(plan: Plan): Line[] {
  const notes = noteLines(plan.notes).length;
  return [
    ...blocksOf(plan, {}).map(summaryLine),
    ...(notes > 0 ? [line("* ", `The full plan has ${count(notes, "note")}.`)] : []),
  ];
}

/** The definitions, and then the hosts. Each list is shortened by itself, so that neither crowds the other out. */
export function subjectsWith({ hosts, definitions = [] }: Plan, hazard: Hazard, quote: Quote = String): string[] {
  const hasIt = ({ steps }: { steps: readonly { hazards: readonly Hazard[] }[] }): boolean =>
    steps.some((step) => step.hazards.includes(hazard));
  const lists = [
    someNames(definitions.filter(hasIt).map(namerAmong(definitions, quote))),
    someNames(
      hosts.filter(hasIt).map(({ name }) => name),
      quote,
    ),
  ];
  return lists.filter((list) => list !== "");
}

/** The flag for the hazards that neither the files nor `accepted` accept already. */
export function allowFlag({ summary, allow }: Plan, accepted: readonly Hazard[] = []): string | undefined {
  const open = summary.hazards.filter((hazard) => !allow.includes(hazard) && !accepted.includes(hazard));
  return open.length > 0 ? `--allow ${open.join(",")}` : undefined;
}

/** Only for clusters where the limit will hold a host back. */
const limitLines = ({ rollout, hosts }: Plan): Line[] =>
  rollout
    .filter(
      (limit) =>
        hosts.filter((host) => host.interrupts && host.cluster === limit.cluster).length > limit.maxUnavailable,
    )
    .map((limit) =>
      line("* ", `Cluster ${limit.cluster}: at most ${count(limit.maxUnavailable, "host")} disrupted at a time.`),
    );

function checkLines({ checks }: Plan): Line[] {
  if (!checks) return [];
  const wanted = [checks.link && "link", checks.lacp && "LACP"].filter(Boolean).join(" and ");
  const ofLinks = `After a network change, apply waits up to ${checks.settleMs / 1000} s for ${wanted}. A host that fails this check gets its previous layout back, and the run stops.`;
  const ofReach = [
    `On each network whose path or address changes, the host must reach another host. The probe is ${PROBE}`,
    "If no answer comes, the host gets its previous layout back, and the run stops.",
  ];
  return [...(wanted ? [line("* ", ofLinks)] : []), ...(checks.reach ? [line("* ", ofReach.join(" "))] : [])];
}

export const rolloutLines = (plan: Plan): Line[] => [...limitLines(plan), ...checkLines(plan)];

/** Such as `3 to add (1 network, 2 hosts)`. */
function totalOf({ summary, definitions = [] }: Plan, action: DefinitionPlan["action"]): string {
  const hosts = summary[action];
  const own = definitions.filter((one) => one.action === action);
  const kinds = [
    ...byKind(own).map(({ noun, members }) => count(members.length, noun)),
    ...(hosts > 0 ? [count(hosts, "host")] : []),
  ];
  return `${hosts + own.length} to ${action}${definitions.length > 0 && kinds.length > 0 ? ` (${kinds.join(", ")})` : ""}`;
}

export function planTotals(plan: Plan): string {
  const { add, change, remove, unchanged, steps } = plan.summary;
  const hasDefinitions = Boolean(plan.definitions?.length);
  const owed = plan.owed && `${count(plan.owed.length, "host")} to check`;
  if (add + change + remove === 0 && !hasDefinitions) {
    if (owed) return `Plan: ${owed}, and nothing to change.`;
    return `No changes. ${count(unchanged, "host")} ${unchanged === 1 ? "matches" : "match"} the configuration.`;
  }
  const totals = (["add", "change", "remove"] as const).map((action) => totalOf(plan, action));
  if (owed) totals.push(owed);
  return `Plan: ${totals.join(", ")}, ${hasDefinitions ? count(unchanged, "host") : unchanged} unchanged; ${count(steps, "call")}.`;
}
