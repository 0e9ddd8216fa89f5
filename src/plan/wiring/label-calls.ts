/** Where labels have calls of their own, one that is removed takes its networks off, and one that is added brings them. */
import { named } from "../../model/compare.js";
import { type Attachment, attachmentOf, type Label, type Layout, sameAttachment } from "../../model/layout.js";
import { layoutAfter, networkLabelsOf } from "../../model/layout-after.js";
import type { DraftStep } from "../draft.js";
import { networkStep } from "./hazards.js";
import { hasUnwrittenSettings } from "./per-nic-limits.js";
import { blankAttachment, labelOf } from "./target.js";
import { definitionOf, type Transition } from "./transition.js";

function checkStays(transition: Transition, old: Attachment, label: Label): void {
  const { findings } = transition;
  const management = definitionOf(transition, old.network)?.management;
  if (!management && !hasUnwrittenSettings(transition, old)) return;
  findings.refuse(
    "label-detaches-network",
    ["labels", label.interface],
    `On this engine, taking the label ${label.name} off ${label.interface} of ${findings.host} detaches ${old.network} first.`,
    management ? "Take the label off that network in the engine." : `Write the ipv4 and properties of ${old.network}.`,
  );
}

/** Removes labels, leaves the rest to `between`, and adds labels. */
export function aroundLabels(transition: Transition, between: (from: Layout, to: Layout) => DraftStep[]): DraftStep[] {
  const { input, start, target, delta } = transition;
  const going = start.layout.labels.filter((label) => named(target.labels, label.name)?.interface !== label.interface);
  const carriedBy = (label: Label, layout: Layout): Attachment[] =>
    layout.attachments.filter((one) => labelOf(one.network, [label], input.targetCluster)?.interface === one.interface);
  const labelStep = (kind: "add-label" | "remove-label", label: Label, carried: Attachment[]): DraftStep => {
    const networks = carried.map(({ network }) => network);
    const task = kind === "add-label" ? `put label ${label.name} on` : `remove label ${label.name} from`;
    const reason = `${task} ${label.interface}${networks.length > 0 ? `, with ${networks.join(", ")}` : ""}`;
    return networkStep(transition, { kind, label: label.name, interface: label.interface }, reason, networks);
  };

  for (const label of going) {
    for (const old of carriedBy(label, start.layout)) {
      if (attachmentOf(target, old.network)) checkStays(transition, old, label);
    }
  }
  const removals = going.map((label) => labelStep("remove-label", label, carriedBy(label, start.layout)));
  const networkLabels = networkLabelsOf(input.targetCluster);
  const from = going.reduce(
    (now, label) =>
      layoutAfter(now, { kind: "remove-label", label: label.name, interface: label.interface }, networkLabels),
    start.layout,
  );
  const comesByItself = (next: Attachment): boolean =>
    !attachmentOf(from, next.network) &&
    sameAttachment(next, blankAttachment(next.network, next.interface, input.targetCluster));
  const brought = delta.labels.flatMap((label) => carriedBy(label, target).filter(comesByItself));
  const to = {
    ...target,
    labels: from.labels,
    attachments: target.attachments.filter((next) => !brought.includes(next)),
  };
  return [
    ...removals,
    ...between(from, to),
    ...delta.labels.map((label) => labelStep("add-label", label, carriedBy(label, target).filter(comesByItself))),
  ];
}
