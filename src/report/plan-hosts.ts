/** The block of a host, or of a group of alike hosts, in a plan. */

import { sorted } from "../model/compare.js";
import { groupBy } from "../model/group-by.js";
import { inHazardOrder } from "../model/hazard.js";
import type { HostPlan } from "../model/plan.js";
import { allOf } from "../model/some-of.js";
import { changeTree, describeTopics, type Sign, signedLine } from "./change-tree.js";
import { aloneInGroup, groupHosts, type HostGroup } from "./host-groups.js";
import { type Line, line, titled } from "./lines.js";
import type { Block } from "./plan-block.js";
import { callLines } from "./plan-calls.js";
import { facts, table } from "./table.js";
import { count, fitsHeading, someNames } from "./wording.js";

const ACTIONS: Readonly<Record<HostPlan["action"], { sign: Sign; phrase: string }>> = {
  add: { sign: "+", phrase: "added to" },
  change: { sign: "~", phrase: "changed in" },
  replace: { sign: "~", phrase: "removed and added again in" },
  remove: { sign: "-", phrase: "removed from" },
};

const namesOf = (hosts: readonly HostPlan[]): string[] => hosts.map((host) => host.name);

function bookkeepingLines({ bookkeeping }: HostGroup): Line[] {
  const tags = sorted(new Set(bookkeeping));
  if (tags.length === 0) return [];
  return [line("Marker tags: ", `${count(bookkeeping.length, "more call")} in all, for ${tags.join(", ")}`, "faint")];
}

function orderLines({ hosts }: HostGroup): Line[] {
  const waiting = hosts.filter((host) => host.waitsFor.length > 0);
  return [...groupBy(waiting, (host) => allOf(host.waitsFor))].map(([earlier, alike]) =>
    line("", `${allOf(namesOf(alike))} ${alike.length === 1 ? "waits" : "wait"} for ${earlier}.`),
  );
}

/** Whatever the heading and the shared diff leave out about single hosts, in one line for each. */
function memberLines({ hosts, columns }: HostGroup): Line[] {
  const names = namesOf(hosts);
  const [first] = columns;
  if (!first) return fitsHeading(names) ? [] : [line("Hosts: ", allOf(names))];
  if (columns.length > 1) {
    const rows = names.map((name, row) => ({ cells: [name, ...columns.map(({ cells }) => cells[row] ?? "")] }));
    return titled("Per host:", table(["host", ...columns.map(({ title }) => title)], rows));
  }
  return titled("Per host:", facts(names.map((name, row) => [name, `${first.title}: ${first.cells[row]}`])));
}

function blockOf(group: HostGroup, verbose: boolean): Block {
  const { hosts, changes, varying, steps } = group;
  const [{ action, cluster }] = hosts;
  const { sign, phrase } = ACTIONS[action];
  const calls = hosts.reduce((sum, host) => sum + host.steps.length, 0);
  return {
    heading: (quote) =>
      signedLine(sign, `${someNames(namesOf(hosts), quote)} will be ${phrase} cluster ${quote(cluster)}`),
    body: [
      ...changeTree(changes, sign, varying),
      ...titled(
        hosts.length > 1 ? `Calls, for each of the ${hosts.length} hosts:` : "Calls:",
        callLines(steps, verbose),
      ),
      ...bookkeepingLines(group),
      ...orderLines(group),
      ...memberLines(group),
    ],
    gist: [...(sign === "~" ? describeTopics(changes) : []), count(calls, "call")],
    hazards: inHazardOrder(steps.flatMap((step) => step.hazards)),
    hosts: hosts.length,
    hostPlans: hosts,
  };
}

export const hostBlocks = (hosts: readonly HostPlan[], verbose: boolean): Block[] =>
  (verbose ? hosts.map(aloneInGroup) : groupHosts(hosts)).map((group) => blockOf(group, verbose));
