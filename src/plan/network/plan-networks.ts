import { named } from "../../model/compare.js";
import type { DesiredHost } from "../../model/desired.js";
import { attachmentOf, type Layout, layoutDelta, sameLayout } from "../../model/layout.js";
import type { Change } from "../../model/plan.js";
import { didYouMean } from "../../model/suggest.js";
import { changed } from "../changes.js";
import { type DraftStep, type Findings, type HostCase, NO_WORK, type Work } from "../draft.js";
import { checkAttachments } from "./attachment-rules.js";
import { describeOutOfSync, layoutChanges } from "./changes.js";
import { deltaCalls } from "./delta-calls.js";
import { checkGuards } from "./guards.js";
import { aroundLabels } from "./label-calls.js";
import { perNicCalls } from "./per-nic-calls.js";
import { checkRules } from "./rules.js";
import { type Start, startOf } from "./start.js";
import { targetLayout } from "./target.js";
import { type Transition, touchedNetworks } from "./transition.js";
import { wholeLayoutCalls } from "./whole-layout-calls.js";

export interface NetworkWork extends Work {
  /** Both are undefined when the host's networks are neither declared nor needed. */
  readonly before?: Layout;
  readonly after?: Layout;
  /** A network that the host already runs goes down for a moment. */
  readonly interrupts?: boolean;
}

export const declaresNetworking = ({ bonds, networks, labels }: DesiredHost): boolean =>
  Boolean(bonds ?? networks ?? labels);

function checkKnown({ desired, cluster }: HostCase, findings: Findings): void {
  for (const { name, absent } of desired.networks ?? []) {
    if (absent || named(cluster.networks, name)) continue;
    const known = cluster.networks.map((network) => network.name);
    const hint = didYouMean(name, known) ?? `It has ${known.join(", ")}. Assign ${name} to it in the engine first.`;
    findings.refuse(
      ["networks", name],
      `Cluster ${cluster.name}, where ${findings.host} belongs, has no network ${name}.`,
      hint,
    );
  }
}

/** The networks to re-apply. The others that are out of sync are only mentioned. */
function syncOf({ desired }: HostCase, start: Start, target: Layout, findings: Findings): string[] {
  const staying = start.outOfSync.filter(({ network }) => attachmentOf(target, network));
  const wanted = staying.filter(({ network }) => named(desired.networks, network)?.sync);
  for (const entry of staying) {
    if (wanted.includes(entry)) continue;
    findings.note(`${entry.network} is ${describeOutOfSync(entry)}. "sync: true" would re-apply it.`);
  }
  return wanted.map(({ network }) => network);
}

function changesOf({ subject, start, target, sync }: Transition): Change[] {
  if (start.assumed) {
    // What was assumed is no change: only what is declared is shown.
    const all = layoutChanges({ ...target, bonds: [], attachments: [], labels: [] }, target);
    return all.filter(({ path: [section, name = "", key = ""] }) => {
      if (section !== "networks" || !attachmentOf(start.layout, name)) return true;
      return Object.entries(named(subject.desired.networks, name) ?? {}).some(([own, value]) => own === key && value);
    });
  }
  const synced = start.outOfSync.filter(({ network }) => sync.includes(network));
  return [
    ...layoutChanges(start.layout, target),
    ...synced.flatMap((entry) => changed(["networks", entry.network, "sync"], describeOutOfSync(entry), "in sync")),
  ];
}

function callsOf(transition: Transition): DraftStep[] {
  const style = transition.subject.cluster.capabilities.networkCalls;
  if (style === "delta") return deltaCalls(transition);
  const calls = style === "per-nic" ? perNicCalls : wholeLayoutCalls;
  return aroundLabels(transition, (from, to) => calls(transition, from, to));
}

export function planNetworks(subject: HostCase, endsInMaintenance: boolean, findings: Findings): NetworkWork {
  const start = startOf(subject);
  if (!declaresNetworking(subject.desired)) return { ...NO_WORK, before: start?.layout, after: start?.layout };
  if (!start || (start.layout.nics.length === 0 && !start.assumed)) {
    const hint = `Try "hostform action refresh ${findings.host}".`;
    findings.cannotCompare(["networks"], `The engine lists no interface of ${findings.host}.`, hint);
    return NO_WORK;
  }
  checkKnown(subject, findings);
  const target = targetLayout(subject, start.layout, findings);
  const sync = syncOf(subject, start, target, findings);
  const unchanged = sameLayout(start.layout, target) && sync.length === 0;
  const layouts = { before: start.layout, after: target };
  if (unchanged && !start.assumed) return { ...NO_WORK, ...layouts };

  const transition = { subject, start, target, delta: layoutDelta(start.layout, target), sync, findings };
  const changes = changesOf(transition);
  if (unchanged) return { changes, steps: [], ...layouts };
  if (start.incomplete || subject.cluster.networksIncomplete) {
    const message = `The engine does not list all that a network change on ${findings.host} rests on.`;
    findings.refuse(["networks"], message, "Check that this user may read the host's and the cluster's networks.");
  }
  if (subject.cluster.capabilities.networksReadOnly) {
    const message = `API v3 of this engine has no call to change the networks of ${findings.host}.`;
    findings.refuse(["networks"], message, "Use API v4.");
  }
  checkRules(transition);
  checkAttachments(transition);
  checkGuards(transition, endsInMaintenance);
  const interrupts = touchedNetworks(start.layout, target, sync).some((name) => attachmentOf(start.layout, name));
  return { changes, steps: findings.refusals.length > 0 ? [] : callsOf(transition), ...layouts, interrupts };
}
