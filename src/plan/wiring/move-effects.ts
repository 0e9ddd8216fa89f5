/** What a move to another cluster does to a host's networks. */
import { named } from "../../model/compare.js";
import { holderOf } from "../../model/definitions/find.js";
import type { Hazard } from "../../model/hazard.js";
import { type Attachment, attachmentOf, type Layout, sameAddressing } from "../../model/layout.js";
import { fitsHost, nameOnHost } from "../../model/name-on-host.js";
import { lostGateway, type RouteHolder } from "./default-route.js";
import { wipeHazards } from "./hazards.js";
import { wipedAddresses } from "./outside-addresses.js";
import { runningLayout } from "./running.js";
import { relabelledNetworks } from "./start.js";
import type { Transition } from "./transition.js";

export interface MoveEffects {
  /** Of what the engine does to the networks of a host that it moves. */
  readonly moveHazards?: readonly Hazard[];
  /** The move leaves work on the networks that no file declares, for the engine or for this plan. */
  readonly followsMove?: boolean;
}

/** The networks with the default route before and after a move that sets one of them up again. */
export function routeOfMove({ input, target, sync }: Transition): [RouteHolder, RouteHolder] | undefined {
  const { current, currentCluster, targetCluster } = input;
  const from = holderOf(currentCluster, "defaultRoute");
  const to = holderOf(targetCluster, "defaultRoute");
  if (!current?.networking || !from || !to || from === to) return undefined;
  if (!sync.includes(from.name) && !sync.includes(to.name)) return undefined;
  return [
    { network: from, layout: current.networking.layout },
    { network: to, layout: target },
  ];
}

/** A host that runs a network under a name made of its id does not run that network's namesake of another data center. */
function checkNamesakes({ input, start, findings }: Transition, from: Layout): void {
  for (const { network } of from.attachments.filter((old) => attachmentOf(start.layout, old.network))) {
    const old = named(input.currentCluster.networks, network);
    const next = named(input.targetCluster.networks, network);
    if (!old || !next || nameOnHost(old) === nameOnHost(next)) continue;
    const message = `${findings.host} runs ${network} as ${nameOnHost(old)}, which cluster ${input.targetCluster.name} would not recognise.`;
    findings.refuse(
      "needs-two-applies",
      ["cluster"],
      message,
      `Detach ${network} in an apply of its own, and attach it again with the move.`,
    );
  }
}

/** The engine brings no network to an interface that carries an unmanaged one, and the move itself may leave one there. */
function checkLabelsHaveRoom({ input, start, findings }: Transition, relabelled: readonly string[]): void {
  if (!input.targetCluster.capabilities.moveJoinsLabels) return;
  const { attachments } = start.layout;
  for (const { network, interface: carrier } of attachments.filter(({ unmanaged }) => unmanaged)) {
    const brought = attachments.find((one) => one.interface === carrier && relabelled.includes(one.network));
    if (!brought) continue;
    const message = `After the move, ${network} would stay unmanaged on ${carrier} of ${findings.host}, so its label could not bring ${brought.network}.`;
    const hint = `Take ${network} or the label off ${carrier} in an apply of its own, and put the label back with the move.`;
    findings.refuse("needs-two-applies", ["cluster"], message, hint);
  }
}

export function moveEffectsOf(transition: Transition): MoveEffects {
  const { input, start, target, sync } = transition;
  const now = input.current?.networking;
  if (!now || start.assumed || start === now) return {};
  const { devices, layout: from } = now;
  checkNamesakes(transition, from);
  const relabelled = relabelledNetworks(from, start.layout);
  checkLabelsHaveRoom(transition, relabelled);
  const wiped = wipedAddresses({ devices, from, to: start.layout, sync: [], cluster: input.targetCluster });
  const running = runningLayout(now);
  // A label that swaps a network for its namesake of another data center takes the addresses too.
  const isDetached = (old: Attachment): boolean => {
    const next = attachmentOf(start.layout, old.network);
    if (!next || relabelled.includes(old.network)) return true;
    return !sameAddressing(old, next) && !sameAddressing(attachmentOf(running, old.network) ?? old, next);
  };
  const leftovers = transition.delta.removedAttachments.filter(({ network }) => !fitsHost(network));
  const route = routeOfMove(transition);
  const moveHazards: Hazard[] = wipeHazards(input, wiped, target);
  if (from.attachments.some(isDetached)) moveHazards.push("detach-network");
  if (route && lostGateway(...route).length > 0) moveHazards.push("lose-address");
  return { moveHazards, followsMove: sync.length + relabelled.length + leftovers.length > 0 };
}
