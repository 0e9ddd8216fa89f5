import { named } from "../../model/compare.js";
import { attachmentOf, type Layout, sameLayout } from "../../model/layout.js";
import { optionsResetLater } from "../../model/nmstate-bond.js";
import { type DraftStep, withHazards } from "../draft.js";
import { layoutStep, networkStep } from "./hazards.js";
import { withInterimNames } from "./interim-bond.js";
import { detachReason } from "./reasons.js";
import { withOptionsOf } from "./recreate-bonds.js";
import { withRouteRepair } from "./route-repair.js";
import type { Transition } from "./transition.js";

/** As much of the target as the host can reach in one call. */
function firstLayout({ input, start, target, delta, recreated = [] }: Transition): Layout {
  if (!input.targetCluster.capabilities.runsNmstate) return target;
  const bonds = target.bonds.map((bond) => {
    const live = named(start.layout.bonds, bond.name);
    const isEdited = live && delta.bonds.includes(bond) && !recreated.includes(bond.name);
    return isEdited ? withOptionsOf(live, optionsResetLater(live, bond), bond) : bond;
  });
  return withInterimNames({ ...target, bonds }, recreated);
}

/** One call with every difference, and a second for what a bond cannot take with the first. */
function layoutCalls(transition: Transition, from: Layout, save: boolean): DraftStep[] {
  const { target, sync, recreated = [] } = transition;
  const halfway = firstLayout(transition);
  const first = layoutStep({ ...transition, target: halfway }, from, { layout: halfway, sync, save });
  if (sameLayout(halfway, target)) return [first];
  // The engine moves a network that an advertised route keeps out of sync only if it may apply it again.
  const moved = sync.filter((network) => recreated.includes(attachmentOf(target, network)?.interface ?? ""));
  const second = layoutStep({ ...transition, recreated: [] }, halfway, { layout: target, sync: moved, save });
  return [withHazards(first, recreated.length > 0 ? ["recreate-bond"] : []), second];
}

/** Unmanaged networks have no attachment to name in a call, so they go first. */
export function deltaCalls(transition: Transition): DraftStep[] {
  const { input, start, target, delta, sync } = transition;
  const leftovers = delta.removedAttachments.filter(({ unmanaged }) => unmanaged);
  const removals = leftovers.map((old) =>
    networkStep(transition, { kind: "remove-unmanaged", network: old.network }, detachReason(old), [old.network]),
  );
  const from = { ...start.layout, attachments: start.layout.attachments.filter((old) => !leftovers.includes(old)) };
  if (sameLayout(from, target) && sync.length === 0) return removals;
  const save = input.targetCluster.capabilities.savesWithNetworkCall && removals.length === 0;
  return [...removals, ...withRouteRepair(transition, layoutCalls(transition, from, save), save)];
}
