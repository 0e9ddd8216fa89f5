/** What a plan shows of a host's networking. */

import { named } from "../../model/compare.js";
import { isAdvertisedRoute } from "../../model/host-routes.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import type { Change } from "../../model/plan.js";
import { diffField, missingFromDiff } from "../changes.js";
import type { Work } from "../draft.js";
import { describeOutOfSync, layoutChanges } from "./changes.js";
import { routeChanges } from "./default-route.js";
import { leasedGatewayChanges } from "./hazards.js";
import { routeOfMove } from "./move-effects.js";
import { addressChange, type OutsideAddress, outsideAddresses, wipedAddresses } from "./outside-addresses.js";
import { runningLayout } from "./running.js";
import { layoutChangeOf, type Transition } from "./transition.js";

/** What was assumed is no change: only what is declared is shown. */
function declaredOnly({ input, start, target }: Transition): Change[] {
  const all = layoutChanges({ ...target, bonds: [], attachments: [], labels: [] }, target);
  return all.filter(({ path: [section, name = "", key = ""] }) => {
    if (section !== "networks" || !attachmentOf(start.layout, name)) return true;
    return Object.entries(named(input.desired.networks, name) ?? {}).some(([own, value]) => own === key && value);
  });
}

/** What a move wipes stays wiped, even when the calls after it undo the rest of what it did. */
function wipedOnTheWay(transition: Transition, now: Layout): OutsideAddress[] {
  const change = layoutChangeOf(transition);
  const legs = [
    { ...change, from: now },
    { ...change, from: now, to: change.from, sync: [] },
  ];
  const wiped = (now === change.from ? [change] : legs).flatMap(wipedAddresses);
  return outsideAddresses(change.devices).filter(({ device }) => wiped.some((one) => one.device === device));
}

/** From what the machine runs now, so that what a move does by itself is shown too. */
export function diffOf(transition: Transition): Omit<Work, "steps"> {
  const { input, start, target, delta, sync } = transition;
  const now = input.current?.networking;
  if (start.assumed || !now) return { changes: declaredOnly(transition) };
  const isRebuilt = (network: string): boolean => sync.includes(network) || !attachmentOf(target, network);
  const ofLayout = layoutChanges(runningLayout(now, isRebuilt), target);
  const synced = start.outOfSync
    .filter(({ network }) => sync.includes(network))
    .flatMap((entry) =>
      diffField(
        ["networks", entry.network, "sync"],
        describeOutOfSync(entry),
        isAdvertisedRoute(entry, start) ? "applied again" : "in sync",
      ),
    );
  const route = routeOfMove(transition);
  const lost = [
    ...(route ? routeChanges(...route) : []),
    ...wipedOnTheWay(transition, now.layout).flatMap(addressChange),
    ...delta.attachments.flatMap(({ network }) => leasedGatewayChanges(transition, network)),
  ];
  const ofMove = start === now ? [] : missingFromDiff(ofLayout, layoutChanges(runningLayout(start, isRebuilt), target));
  return { changes: [...ofLayout, ...synced, ...lost], sideEffects: [...ofMove, ...lost] };
}
