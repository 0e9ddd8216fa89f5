import { sameLayout } from "../../model/layout.js";
import type { DraftStep } from "../draft.js";
import { layoutStep, networkStep } from "./hazards.js";
import { detachReason } from "./reasons.js";
import type { Transition } from "./transition.js";

/** One call with every difference. Unmanaged networks have no attachment to name in it, so they go first. */
export function deltaCalls(transition: Transition): DraftStep[] {
  const { input, start, target, delta, sync } = transition;
  const leftovers = delta.removedAttachments.filter(({ unmanaged }) => unmanaged);
  const removals = leftovers.map((old) =>
    networkStep(transition, { kind: "remove-unmanaged", network: old.network }, detachReason(old), [old.network]),
  );
  const from = { ...start.layout, attachments: start.layout.attachments.filter((old) => !leftovers.includes(old)) };
  if (sameLayout(from, target) && sync.length === 0) return removals;
  const save = input.targetCluster.capabilities.savesWithNetworkCall && removals.length === 0;
  return [...removals, layoutStep(transition, from, { layout: target, sync, save })];
}
