import type { Ipv6 } from "../../model/address.js";
import type { Hazard } from "../../model/hazard.js";
import { type Attachment, attachmentOf, type Layout } from "../../model/layout.js";
import type { NetworkOperation } from "../../model/operation.js";
import { type DraftStep, step } from "../draft.js";
import { bricksOf } from "../quorum.js";
import { layoutReason } from "./reasons.js";
import { definitionOf, type Transition, touchedNetworks } from "./transition.js";

/** A lease follows the MAC address, so a move may change it. */
function survives(old: Ipv6 | undefined, next: Ipv6 | undefined, moved: boolean): boolean {
  if (!old || old.method === "none") return true;
  if (old.method !== "static") return old.method === next?.method && !moved;
  return next?.method === "static" && next.address === old.address && next.prefix === old.prefix;
}

function losesAddress(old: Attachment, next: Attachment | undefined): boolean {
  const moved = old.interface !== next?.interface;
  return !survives(old.ipv4, next?.ipv4, moved) || !survives(old.ipv6, next?.ipv6, moved);
}

/** Bricks are often named by DNS, which is not ours to resolve, so any address of a host with bricks may be theirs. */
function hazardsOf(transition: Transition, network: string): Hazard[] {
  const { subject, start, target } = transition;
  const [old, next] = [attachmentOf(start.layout, network), attachmentOf(target, network)];
  const definition = definitionOf(transition, network);
  const mayCarryBricks =
    bricksOf(subject.current?.id, subject.from).length > 0 || (!start.assumed && definition?.roles.includes("gluster"));
  const hazards: (Hazard | false | undefined)[] = [
    old && !next && "detach-network",
    definition?.management && "management-network",
    mayCarryBricks && old && losesAddress(old, next) && "gluster-bricks",
  ];
  return hazards.filter((hazard) => typeof hazard === "string");
}

/** A step has the hazards of the networks that it touches. */
export const networkStep = (
  transition: Transition,
  operation: NetworkOperation,
  reason: string,
  networks: readonly string[],
): DraftStep =>
  step(
    operation,
    reason,
    networks.flatMap((network) => hazardsOf(transition, network)),
  );

export const layoutStep = (
  transition: Transition,
  from: Layout,
  { layout, sync, save }: { layout: Layout; sync: readonly string[]; save: boolean },
): DraftStep =>
  networkStep(
    transition,
    { kind: "set-networks", layout, sync, save },
    layoutReason(from, layout, sync) + (save ? "; save" : ""),
    touchedNetworks(from, layout, sync),
  );
