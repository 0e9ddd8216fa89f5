import { named } from "../../model/compare.js";
import type { DesiredHost } from "../../model/desired.js";
import type { Hazard } from "../../model/hazard.js";
import { attachmentOf, type Layout, layoutDelta, sameLayout } from "../../model/layout.js";
import { didYouMean } from "../../model/suggest.js";
import { type DraftStep, type Findings, type HostCase, NO_WORK, type Work } from "../draft.js";
import { checkAttachments, noteIdleNameServers } from "./attachment-rules.js";
import { deltaCalls } from "./delta-calls.js";
import { diffOf } from "./diff.js";
import { checkGuards } from "./guards.js";
import { wipeHazards } from "./hazards.js";
import { aroundLabels } from "./label-calls.js";
import { wipedAddresses } from "./outside-addresses.js";
import { perNicCalls } from "./per-nic-calls.js";
import { checkRules } from "./rules.js";
import { type Start, startOf } from "./start.js";
import { syncOf } from "./sync.js";
import { targetLayout } from "./target.js";
import { reattachedNetworks, type Transition, touchedNetworks } from "./transition.js";
import { wholeLayoutCalls } from "./whole-layout-calls.js";
import { noteWire } from "./wire-notes.js";

export interface NetworkWork extends Work {
  /** Both are undefined when the host's networks are neither declared nor needed. */
  readonly before?: Layout;
  readonly after?: Layout;
  /** A network that the host already runs goes down for a moment. */
  readonly interrupts?: boolean;
  /** Of what the engine does to the networks of a host that it moves. */
  readonly moveHazards?: readonly Hazard[];
}

export const declaresNetworking = ({ bonds, networks, labels }: DesiredHost): boolean =>
  Boolean(bonds ?? networks ?? labels);

function checkKnown({ desired, cluster }: HostCase, findings: Findings): void {
  for (const { name, absent } of desired.networks ?? []) {
    if (absent || named(cluster.networks, name)) continue;
    const known = cluster.networks.map((network) => network.name);
    const hint =
      didYouMean(name, known) ?? `It has ${known.join(", ")}. List ${name} under clusters.${cluster.name}.networks.`;
    findings.refuse(
      ["networks", name],
      `Cluster ${cluster.name}, where ${findings.host} belongs, has no network ${name}.`,
      hint,
    );
  }
}

/** A move that makes a network unmanaged has a note of its own. */
export const unmanagedNotes = ({ from }: HostCase, layout: Layout | undefined): string[] =>
  (layout?.attachments ?? [])
    .filter(({ network, unmanaged }) => unmanaged && !named(from.networks, network))
    .map(
      ({ network, interface: carrier }) =>
        `${network} is on ${carrier}, unmanaged, since cluster ${from.name} does not have it. "${network}: absent" removes it.`,
    );

function moveHazardsOf(subject: HostCase, start: Start, target: Layout): Hazard[] {
  const now = subject.current?.networking;
  if (!now || start.assumed || start === now) return [];
  const { devices, layout: from } = now;
  const wiped = wipedAddresses({ devices, from, to: start.layout, sync: [], cluster: subject.cluster });
  const { attachments, removedAttachments } = layoutDelta(from, start.layout);
  // A label that swaps a network for its namesake of another data center takes the addresses too.
  const detaches = removedAttachments.length > 0 || attachments.some(({ network }) => attachmentOf(from, network));
  return [...(detaches ? (["detach-network"] as const) : []), ...wipeHazards(subject, wiped, target)];
}

function callsOf(transition: Transition): DraftStep[] {
  const style = transition.subject.cluster.capabilities.networkCalls;
  if (style === "delta") return deltaCalls(transition);
  const calls = style === "per-nic" ? perNicCalls : wholeLayoutCalls;
  return aroundLabels(transition, (from, to) => calls(transition, from, to));
}

function checkListed(start: Start | undefined, findings: Findings): start is Start {
  if (start && (start.layout.nics.length > 0 || start.assumed)) return true;
  const hint = `Try "hostform action refresh ${findings.host}".`;
  findings.cannotCompare(["networks"], `The engine lists no interface of ${findings.host}.`, hint);
  return false;
}

/** With nothing declared, only a move changes a host's networks. */
function planUndeclared(subject: HostCase, start: Start | undefined, findings: Findings): NetworkWork {
  const layouts = { before: start?.layout, after: start?.layout };
  if (!start || start.assumed || subject.from.id === subject.cluster.id) return { ...NO_WORK, ...layouts };
  const target = start.layout;
  const diff = diffOf({ subject, start, target, delta: layoutDelta(target, target), sync: [], findings });
  return { ...diff, steps: [], ...layouts, moveHazards: moveHazardsOf(subject, start, target) };
}

export function planNetworks(subject: HostCase, endsInMaintenance: boolean, findings: Findings): NetworkWork {
  const start = startOf(subject);
  if (!declaresNetworking(subject.desired)) return planUndeclared(subject, start, findings);
  if (!checkListed(start, findings)) return NO_WORK;
  checkKnown(subject, findings);
  const target = targetLayout(subject, start.layout, findings);
  const sync = syncOf(subject, start, target, findings);
  for (const note of unmanagedNotes(subject, target)) findings.note(note);
  const transition = { subject, start, target, delta: layoutDelta(start.layout, target), sync, findings };
  noteIdleNameServers(transition);
  const unchanged = sameLayout(start.layout, target) && sync.length === 0;
  const layouts = { before: start.layout, after: target };
  if (unchanged && start === subject.current?.networking) return { ...NO_WORK, ...layouts };

  const work = { ...diffOf(transition), ...layouts, moveHazards: moveHazardsOf(subject, start, target) };
  if (unchanged) return { ...work, steps: [] };
  if (start.incomplete || subject.cluster.networksIncomplete) {
    const message = `The engine does not list all that a network change on ${findings.host} rests on.`;
    findings.refuse(["networks"], message, "Check that this user may read the host's and the cluster's networks.");
  }
  if (subject.cluster.capabilities.networksReadOnly) {
    const message = `API v3 of this engine has no call to change the networks of ${findings.host}.`;
    findings.refuse(["networks"], message, "Use API v4.");
  }
  noteWire(transition);
  checkRules(transition);
  checkAttachments(transition);
  checkGuards(transition, endsInMaintenance);
  const rebuilt = touchedNetworks(start.layout, target, [...sync, ...reattachedNetworks(transition)]);
  const interrupts = rebuilt.some((name) => attachmentOf(start.layout, name));
  return { ...work, steps: findings.refusals.length > 0 ? [] : callsOf(transition), interrupts };
}
