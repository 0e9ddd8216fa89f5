/** The parts of a plan that its text and its Markdown have in common. */

import { groupBy } from "../model/group-by.js";
import type { Hazard } from "../model/hazard.js";
import type { HostPlan, Plan } from "../model/plan.js";
import { changeTree, describeChange, type Sign, signedLine } from "./change-tree.js";
import { aloneInGroup, type GroupStep, groupHosts, type HostGroup, UUID } from "./host-groups.js";
import { fixedLine, indented, type Line, line, titled } from "./lines.js";
import { count, NAMES_IN_A_HEADING, someNames } from "./wording.js";

export interface PlanDetail {
  /** Shows every host by itself, with whole ids and the XML body of each call. Default false. */
  readonly verbose?: boolean;
  /** Shows a line for each group of alike hosts, then hazards and totals. Default false. */
  readonly summary?: boolean;
}

const ACTIONS: Readonly<Record<HostPlan["action"], { sign: Sign; phrase: string }>> = {
  add: { sign: "+", phrase: "added to" },
  change: { sign: "~", phrase: "changed in" },
  replace: { sign: "~", phrase: "removed and added again in" },
  remove: { sign: "-", phrase: "removed from" },
};

/** What fits beside a method at 80 columns. Only paths with two ids are longer. */
const LONGEST_PATH = 66;

const IF_NEEDED = " (only if the host turns out to need this call)";

export const namesOf = (hosts: readonly HostPlan[]): string[] => hosts.map((host) => host.name);

export const groupsOf = (plan: Plan, { verbose }: PlanDetail): HostGroup[] =>
  verbose ? plan.hosts.map(aloneInGroup) : groupHosts(plan.hosts);

export function groupHeading({ hosts }: HostGroup, spell: (name: string) => string = String): Line {
  const [{ action, cluster }] = hosts;
  const { sign, phrase } = ACTIONS[action];
  return signedLine(sign, `${someNames(namesOf(hosts), spell)} will be ${phrase} cluster ${spell(cluster)}`);
}

function stepLines(step: GroupStep, number: string, { verbose }: PlanDetail): Line[] {
  const path = verbose || step.path.length <= LONGEST_PATH ? step.path : step.path.replace(UUID, shortId);
  const body = verbose && step.body ? step.body.trimEnd().split(/\r?\n/) : [];
  const details = [
    fixedLine(`${step.method} ${path}`, "faint"),
    ...(step.onlyFor ? [line("only for: ", step.onlyFor.join(", "))] : []),
    ...(step.hazards.length > 0
      ? [line("hazard: ", step.hazards.join(", ") + (step.tentative ? IF_NEEDED : ""), "bad")]
      : []),
    ...indented(body.map((row) => fixedLine(row, "faint"))),
  ];
  return [line(number, step.reason), ...indented(details, " ".repeat(number.length))];
}

const shortId = (id: string): string => `${id.slice(0, 8)}...`;

function orderLines({ hosts }: HostGroup): Line[] {
  const waiting = hosts.filter((host) => host.waitsFor.length > 0);
  return [...groupBy(waiting, (host) => host.waitsFor.join(", "))].map(([earlier, alike]) =>
    line("", `${namesOf(alike).join(", ")} ${alike.length === 1 ? "waits" : "wait"} for ${earlier}.`),
  );
}

/** Whatever the heading and the shared diff leave out about single hosts. */
function memberLines({ hosts, varying }: HostGroup): Line[] {
  if (varying.size === 0) return hosts.length > NAMES_IN_A_HEADING ? [line("Hosts: ", namesOf(hosts).join(", "))] : [];
  const width = hosts.reduce((most, host) => Math.max(most, host.name.length), 0);
  const rows = hosts.flatMap((host) =>
    host.changes
      .filter((change) => varying.has(change.field))
      .map((change, index) =>
        line(`${(index ? "" : host.name).padEnd(width)}  `, `${change.field}: ${describeChange(change)}`),
      ),
  );
  return titled("Per host:", rows);
}

export function groupBody(group: HostGroup, detail: PlanDetail): Line[] {
  const [{ action, changes }] = group.hosts;
  const digits = String(group.steps.length).length;
  const calls = group.steps.flatMap((step, index) => stepLines(step, `${`${index + 1}`.padStart(digits)}. `, detail));
  return [
    ...changeTree(changes, ACTIONS[action].sign, group.varying),
    ...titled(group.hosts.length > 1 ? `Calls, for each of the ${group.hosts.length} hosts:` : "Calls:", calls),
    ...orderLines(group),
    ...memberLines(group),
  ];
}

export const hostsWith = (plan: Plan, hazard: Hazard): string[] =>
  namesOf(plan.hosts.filter((host) => host.steps.some((step) => step.hazards.includes(hazard))));

/** The flag for the hazards that neither the files nor `accepted` accept already. */
export function allowFlag({ summary, allow }: Plan, accepted: readonly Hazard[] = []): string | undefined {
  const open = summary.hazards.filter((hazard) => !allow.includes(hazard) && !accepted.includes(hazard));
  return open.length > 0 ? `--allow ${open.join(",")}` : undefined;
}

/** Only for clusters where the limit will hold a host back. */
export const rolloutLines = ({ rollout, hosts }: Plan): Line[] =>
  rollout
    .filter(
      (limit) =>
        hosts.filter((host) => host.interrupts && host.cluster === limit.cluster).length > limit.maxUnavailable,
    )
    .map((limit) =>
      line("* ", `Cluster ${limit.cluster}: at most ${count(limit.maxUnavailable, "host")} disrupted at a time.`),
    );

export function planTotals({ summary: { add, change, remove, unchanged, steps } }: Plan): string {
  if (add + change + remove === 0) {
    return `No changes. ${count(unchanged, "host")} ${unchanged === 1 ? "matches" : "match"} the configuration.`;
  }
  return `Plan: ${add} to add, ${change} to change, ${remove} to remove, ${unchanged} unchanged; ${count(steps, "call")}.`;
}
