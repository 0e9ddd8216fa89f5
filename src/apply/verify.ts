/** Done means seen: the host is as declared, in sync, and has lost nothing that the plan did not show. */

import { effectiveOption, TWIN_OPTIONS } from "../model/bond.js";
import { named } from "../model/compare.js";
import type { CurrentHost } from "../model/current.js";
import type { HostformError } from "../model/diagnostic.js";
import { curableOutOfSync, remarksOn } from "../model/host-routes.js";
import type { Change } from "../model/plan.js";
import type { Problem } from "../model/problem.js";
import {
  describeOutOfSync,
  hostChanges,
  installs,
  isAboutInterfaces,
  isAboutLayout,
  isSync,
  isTakenOver,
  missingFromDiff,
  showChange,
  showOutcome,
} from "../plan/index.js";
import { problem } from "./failure.js";
import type { HostWork } from "./host-work.js";
import { inputOf, replan } from "./replan.js";

function notConverged(differences: readonly string[], refusals: readonly Problem[] = []): HostformError {
  const message = [`It did not converge: ${differences.join("; ")}.`, ...refusals.map((one) => one.message)].join(" ");
  return problem("not-converged", message, refusals[0]?.hint);
}

/** Only the declared layout is saved. A network that stays out of sync is no reason to leave the rest unsaved. */
export async function verifyLayout({ plan, host, tags }: HostWork): Promise<void> {
  if (host.refreshState === "service") {
    const message = "Nothing is saved unseen, and a refresh to see it would take the host out of service.";
    const hint = 'Give it the networks that its cluster requires, or write "state: maintenance".';
    throw problem("missing-required-network", message, hint);
  }
  const { changes } = await replan(plan, host, tags);
  const unmet = changes.filter((change) => isAboutLayout(change) && !isSync(change));
  if (unmet.length > 0) throw notConverged(unmet.map(showChange));
}

/** Throws unless a new plan for this host is empty, and the machine runs each network that was set up. */
export async function verifyHost({ plan, host, tags, progress: { touched } }: HostWork): Promise<void> {
  if (host.current) await host.rereadAll();
  const { changes, steps, findings } = await replan(plan, host, tags);
  if (steps.length > 0 || findings.refusals.length > 0) {
    if (changes.length > 0) throw notConverged(changes.map(showChange), findings.refusals);
    throw notConverged([
      ...findings.refusals.map(({ message }) => message),
      ...steps.map(({ reason }) => `still to do: ${reason}`),
    ]);
  }
  const networking = host.current?.networking;
  for (const remark of networking ? [...touched].flatMap((network) => remarksOn(network, networking)) : [])
    host.warn(remark);
  const outOfSync = curableOutOfSync(networking).filter(({ network }) => touched.has(network));
  if (outOfSync.length > 0)
    throw notConverged(outOfSync.map((entry) => `${entry.network} is ${describeOutOfSync(entry)}`));
  // An installation leaves a network alone that the machine has already, which no plan could see.
  if (!host.current || !plan.steps.some(({ operation }) => installs(operation))) return;
  if (!host.layout) await host.reread(["networks"]);
  for (const entry of curableOutOfSync(host.current.networking)) {
    const hint = 'The next apply mends what the files declare of it, and "sync: true" the rest.';
    host.warn(`${entry.network} is ${describeOutOfSync(entry)}. ${hint}`);
  }
}

/** A host may report a bond option that has its default value, or leave it out. */
function isDefaultOption({ path: [section, name, key, option = ""] }: Change, hosts: readonly CurrentHost[]): boolean {
  const [old, next] = hosts.map(({ networking }) => named(networking?.layout.bonds, name));
  if (section !== "bonds" || key !== "options" || !old || !next) return false;
  return effectiveOption(old.options, option) === effectiveOption(next.options, option);
}

/** The kernel reports one value under two names, and a file need write only one. */
const isTwinOfShown = ({ path: [section, name, , option = ""] }: Change, shown: readonly Change[]): boolean =>
  TWIN_OPTIONS.includes(option) &&
  shown.some(({ path }) => path[0] === section && path[1] === name && TWIN_OPTIONS.includes(path[3] ?? ""));

/** An installation learns the keys, and what a host inherits belongs to its cluster. */
const isEnginesOwn = ({ path: [section, key] }: Change, before: CurrentHost, after: CurrentHost): boolean =>
  (section === "ssh" && key !== "port") || (section === "permissions" && before.clusterId !== after.clusterId);

const isLoss = ({ path, before, after }: Change): boolean =>
  path[1] !== "proxies" && (after === null || (Array.isArray(before) && before.some((item) => !after.includes(item))));

/** A host that was replaced may have come back on another machine, or on one that was set up anew. */
function mayBeAnotherMachine(before: CurrentHost, after: CurrentHost): boolean {
  const [old, next] = [before, after].map(({ networking }) =>
    (networking?.devices ?? []).flatMap(({ mac }) => mac ?? []),
  );
  const sharesNic = old?.some((mac) => next?.includes(mac));
  return before.id !== after.id && (before.status !== "up" || before.address !== after.address || !sharesNic);
}

/** Warns of what changed without a line in the plan, and says what was lost so. */
export function reportSurprises({ plan, host }: HostWork, before: CurrentHost | undefined): string | undefined {
  const after = host.current;
  if (!before || !after) return undefined;
  const surprises = missingFromDiff(hostChanges(before, after, inputOf(plan, host)), plan.changes).filter(
    (change) =>
      !isDefaultOption(change, [before, after]) &&
      !isTwinOfShown(change, plan.changes) &&
      !isEnginesOwn(change, before, after) &&
      !isTakenOver(change, plan.changes),
  );
  const isOldMachines = (change: Change): boolean =>
    (isAboutLayout(change) || isAboutInterfaces(change)) && mayBeAnotherMachine(before, after);
  const leftBehind = surprises.filter(isLoss).filter(isOldMachines);
  if (leftBehind.length > 0) {
    host.warn(`The machine that was added lacks what the old one had: ${leftBehind.map(showOutcome).join("; ")}.`);
  }
  const lost = surprises.filter(isLoss).filter((change) => !isOldMachines(change));
  const others = surprises.filter((change) => !isLoss(change));
  if (others.length > 0 && plan.action !== "replace") {
    host.warn(`More changed than the plan showed: ${others.map(showOutcome).join("; ")}.`);
  }
  return lost.length > 0 ? `It lost what the plan did not show: ${lost.map(showOutcome).join("; ")}.` : undefined;
}
