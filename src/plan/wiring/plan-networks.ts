import { named, sorted } from "../../model/compare.js";
import type { DesiredHost } from "../../model/desired.js";
import { attachmentOf, type Layout, layoutDelta, sameLayout } from "../../model/layout.js";
import type { Change } from "../../model/plan.js";
import { didYouMean } from "../../model/suggest.js";
import { needAspect, needHostLabels, needNetworkLabels } from "../../model/unread.js";
import { isAboutLayout, isAboutSlaves } from "../changes.js";
import { type DraftStep, type Findings, type HostInput, NO_WORK, type Outage, type Work } from "../draft.js";
import { checkAttachments, noteIdleNameServers } from "./attachment-rules.js";
import { deltaCalls } from "./delta-calls.js";
import { diffOf } from "./diff.js";
import { checkGuards } from "./guards.js";
import { withoutInterimNames } from "./interim-bond.js";
import { aroundLabels } from "./label-calls.js";
import { noteLinkFaults, noteNetworks } from "./link-notes.js";
import { type MoveEffects, moveEffectsOf } from "./move-effects.js";
import { perNicCalls } from "./per-nic-calls.js";
import { planRecreation, withNetworksOf } from "./recreate-bonds.js";
import { checkRules } from "./rules.js";
import { type Start, startOf } from "./start.js";
import { syncOf } from "./sync.js";
import { targetLayout } from "./target.js";
import { reattachedNetworks, type Transition, touchedNetworks } from "./transition.js";
import { wholeLayoutCalls } from "./whole-layout-calls.js";

export interface NetworkWork extends Work, MoveEffects {
  /** Both are undefined when the host's networks are neither declared nor needed. */
  readonly before?: Layout;
  readonly after?: Layout;
  /** Undefined when no call changes its networks. */
  readonly outage?: Outage;
}

export const declaresNetworking = ({ bonds, networks, labels }: DesiredHost): boolean =>
  Boolean(bonds ?? networks ?? labels);

function checkKnown({ desired, targetCluster }: HostInput, findings: Findings): void {
  for (const { name, absent } of desired.networks ?? []) {
    if (absent || named(targetCluster.networks, name)) continue;
    const known = targetCluster.networks.map((network) => network.name);
    const hint =
      didYouMean(name, known) ??
      `It has ${known.join(", ")}. List ${name} under clusters.${targetCluster.name}.networks.`;
    findings.refuse(
      "unknown-network",
      ["networks", name],
      `Cluster ${targetCluster.name}, where ${findings.host} belongs, has no network ${name}.`,
      hint,
    );
  }
}

/** A move that makes a network unmanaged has a note of its own. */
export const unmanagedNotes = ({ currentCluster }: HostInput, layout: Layout | undefined): string[] =>
  (layout?.attachments ?? [])
    .filter(({ network, unmanaged }) => unmanaged && !named(currentCluster.networks, network))
    .map(
      ({ network, interface: carrier }) =>
        `${network} is on ${carrier}, unmanaged, since cluster ${currentCluster.name} does not have it. "${network}: absent" removes it.`,
    );

function deltaBetween(transition: Transition, from: Layout, to: Layout): DraftStep[] {
  const start = { ...transition.start, layout: from };
  return deltaCalls({ ...transition, start, target: to, delta: layoutDelta(from, to) });
}

const CALLS = { delta: deltaBetween, "whole-layout": wholeLayoutCalls, "per-nic": perNicCalls };

function callsOf(transition: Transition): DraftStep[] {
  const { networkCalls, labelCalls } = transition.input.targetCluster.capabilities;
  if (!labelCalls) return deltaCalls(transition);
  return aroundLabels(transition, (from, to) => CALLS[networkCalls](transition, from, to));
}

function checkListed(start: Start | undefined, findings: Findings): start is Start {
  if (start && (start.layout.nics.length > 0 || start.assumed)) return true;
  const hint = `Try "hostform action refresh ${findings.host}".`;
  findings.cannotCompare(
    "not-listed-by-engine",
    ["networks"],
    `The engine lists no interface of ${findings.host}.`,
    hint,
  );
  return false;
}

/** With nothing declared, only a move changes a host's networks. */
function planUndeclared(input: HostInput, start: Start | undefined, findings: Findings): NetworkWork {
  const layouts = { before: start?.layout, after: start?.layout };
  if (!start || start.assumed || input.currentCluster.id === input.targetCluster.id) return { ...NO_WORK, ...layouts };
  const target = start.layout;
  const transition = { input, start, target, delta: layoutDelta(target, target), sync: [], findings };
  return { ...diffOf(transition), steps: [], ...layouts, ...moveEffectsOf(transition) };
}

/** A move bears on a host's networks and labels, whether or not they are declared. */
function askForLayout({ desired, current, currentCluster, targetCluster, fleet }: HostInput): void {
  const moves = currentCluster.id !== targetCluster.id;
  if (current && (moves || declaresNetworking(desired))) needAspect(current, "networking");
  if (!(moves || desired.labels) || !currentCluster.capabilities.labels) return;
  needNetworkLabels(fleet, [currentCluster, targetCluster]);
  if (current) needHostLabels(current);
}

/** Undeclared labels still matter to a change: they hold networks, keep a NIC out of a bond, and go with a bond. */
function askForLabels({ input, recreated = [] }: Transition, changes: readonly Change[]): void {
  const { current, targetCluster, fleet, isReplanned } = input;
  if (!current || isReplanned || !targetCluster.capabilities.labels || !changes.some(isAboutLayout)) return;
  needNetworkLabels(fleet, [targetCluster]);
  const buildsBond = changes.some(isAboutSlaves) || recreated.length > 0;
  if (buildsBond || targetCluster.networks.some(({ label }) => label)) needHostLabels(current);
}

function outageOf(transition: Transition): Outage {
  const { input, start, target, delta, sync } = transition;
  const isRunning = (network: string): boolean => attachmentOf(start.layout, network) !== undefined;
  const reattached = reattachedNetworks(transition);
  const rebuilt = touchedNetworks(start.layout, target, [...sync, ...reattached]);
  const detached = [...delta.removedAttachments.map(({ network }) => network), ...reattached];
  const edited = [...delta.attachments.map(({ network }) => network), ...sync].filter(isRunning);
  const guarded = input.targetCluster.capabilities.editsAttachmentsUnderVms ? detached : [...detached, ...edited];
  return { interrupted: sorted(rebuilt.filter(isRunning)), guarded: sorted(new Set(guarded)) };
}

export function planNetworks(input: HostInput, endsInMaintenance: boolean, findings: Findings): NetworkWork {
  askForLayout(input);
  const start = startOf(input);
  if (!declaresNetworking(input.desired)) return planUndeclared(input, start, findings);
  if (!checkListed(start, findings)) return NO_WORK;
  checkKnown(input, findings);
  const wanted = targetLayout(input, withoutInterimNames(start.layout, input.desired.bonds), findings);
  const { target, recreated } = planRecreation(input, start.layout, wanted, findings);
  const delta = withNetworksOf(recreated, layoutDelta(start.layout, target), target);
  const sync = syncOf(input, start, target, delta, findings);
  for (const note of unmanagedNotes(input, target)) findings.note(note);
  const transition = { input, start, target, delta, sync, recreated, findings };
  noteIdleNameServers(transition);
  noteNetworks(transition);
  const unchanged = sameLayout(start.layout, target) && sync.length === 0;
  const layouts = { before: start.layout, after: target };
  if (unchanged && start === input.current?.networking) return { ...NO_WORK, ...layouts };

  const work = { ...diffOf(transition), ...layouts, ...moveEffectsOf(transition) };
  if (unchanged) return { ...work, steps: [] };
  askForLabels(transition, work.changes);
  if (start.incomplete || input.targetCluster.networksIncomplete) {
    const message = `The engine does not list all that a network change on ${findings.host} rests on.`;
    findings.refuse(
      "not-listed-by-engine",
      ["networks"],
      message,
      "Check that this user may read the host's and the cluster's networks.",
    );
  }
  if (input.targetCluster.capabilities.networksReadOnly) {
    const message = `API v3 of this engine has no call to change the networks of ${findings.host}.`;
    findings.refuse("unsupported-by-engine", ["networks"], message, "Use API v4.");
  }
  noteLinkFaults(transition);
  checkRules(transition);
  checkAttachments(transition);
  checkGuards(transition, endsInMaintenance);
  return { ...work, steps: findings.refusals.length > 0 ? [] : callsOf(transition), outage: outageOf(transition) };
}
