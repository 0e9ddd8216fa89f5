/**
 * On a host that runs nmstate, DHCP without the default route gives a network a routing table of its own, which it keeps
 * when it turns static. If it is then given the default route, the host has none. Only DHCP with the default route puts
 * the network back in the main table. The engine does not show whether a network once used DHCP.
 */
import { hasOldRoute, lacksRoute } from "../../model/host-routes.js";
import { attachmentOf, type Layout, sameLayout } from "../../model/layout.js";
import { withIpv4 } from "../../model/layout-after.js";
import { type DraftStep, step } from "../draft.js";
import { bricksOf } from "../quorum.js";
import { definitionOf, type Transition } from "./transition.js";

/** `calls`, with the two that give the host its default route back. They are tentative until it is seen to have none. */
export function withRouteRepair(transition: Transition, calls: readonly DraftStep[], save: boolean): DraftStep[] {
  const { input, start, target, sync } = transition;
  const network = start.outOfSync.find((entry) => lacksRoute(entry) && sync.includes(entry.network))?.network;
  if (network === undefined || !input.targetCluster.capabilities.runsNmstate) return [...calls];
  const ipv4 = attachmentOf(target, network)?.ipv4;
  // The engine would lose a host whose management network gave up its address.
  if (ipv4?.method !== "static" || !ipv4.gateway || definitionOf(transition, network)?.management) return [...calls];

  const hazards = bricksOf(input.current?.id, input.currentCluster).length > 0 ? (["gluster-bricks"] as const) : [];
  const call = (layout: Layout, reason: string): DraftStep =>
    step({ kind: "set-networks", layout, sync: [network], save }, reason + (save ? "; save" : ""), hazards);
  const repair = [
    call(
      withIpv4(target, network, { method: "dhcp" }),
      `put ${network} on DHCP, if it has not taken the default route`,
    ),
    call(target, `give ${network} its static address back`),
  ];
  const isLost = !hasOldRoute(start) && sync.length === 1 && sameLayout(start.layout, target);
  return isLost ? repair : [...calls, ...repair.map((one) => ({ ...one, tentative: true as const }))];
}
