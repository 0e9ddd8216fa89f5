import type { Ipv6 } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { Hazard } from "../../model/hazard.js";
import { type Attachment, attachmentOf, type Layout } from "../../model/layout.js";
import type { NetworkOperation } from "../../model/operation.js";
import type { Change } from "../../model/plan.js";
import { FAMILIES, heldGateway } from "../../model/reported-ip.js";
import { diffField } from "../changes.js";
import { type DraftStep, type HostInput, step, tentatively } from "../draft.js";
import { bricksOf } from "../quorum.js";
import { fateOf, networksAround, type OutsideAddress, wipedAddresses } from "./outside-addresses.js";
import { layoutReason } from "./reasons.js";
import { runningAttachment } from "./running.js";
import { definitionOf, layoutChangeOf, rolesOf, type Transition, touchedNetworks } from "./transition.js";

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

/** The gateway of a lease goes with the lease, and no setting of the network shows it. */
export function leasedGatewayChanges({ start, target }: Transition, network: string): Change[] {
  const old = attachmentOf(start.layout, network);
  const next = attachmentOf(target, network);
  const device = start.devices.find((one) => one.network === network);
  return FAMILIES.flatMap((family) => {
    const before = old?.[family];
    const after = next?.[family];
    if (!device || !before || before.method === "static" || after?.method !== "static" || after.gateway) return [];
    return diffField(["interfaces", device.name, `${family} gateway`], heldGateway(device, family), null);
  });
}

/** A gateway that is left out, or what the machine runs where the file says nothing and the engine's record wins. */
function losesUnmentioned(transition: Transition, old: Attachment, next: Attachment): boolean {
  const declared = named(transition.input.desired.networks, old.network);
  const losesSetting = FAMILIES.some((family) => {
    const before = old[family];
    const after = next[family];
    const losesGateway = before?.method === "static" && before.gateway && after?.method === "static" && !after.gateway;
    return losesGateway || (!declared?.[family] && after !== undefined && !survives(before, after, false));
  });
  return losesSetting || leasedGatewayChanges(transition, old.network).length > 0;
}

const hasBricks = ({ current, currentCluster }: HostInput): boolean => bricksOf(current?.id, currentCluster).length > 0;

const among = (hazards: readonly (Hazard | false | undefined)[]): Hazard[] =>
  hazards.filter((hazard) => typeof hazard === "string");

/** Bricks are often named by DNS, which is not ours to resolve, so any address of a host with bricks may be theirs. */
function hazardsOf(transition: Transition, network: string): Hazard[] {
  const { input, start, target, sync } = transition;
  const stored = attachmentOf(start.layout, network);
  const next = attachmentOf(target, network);
  const old = stored && (!next || sync.includes(network)) ? runningAttachment(start, stored) : stored;
  const definition = definitionOf(transition, network);
  const roles = definition && !start.assumed ? rolesOf(transition, definition) : [];
  const mayCarryBricks = hasBricks(input) || roles.includes("gluster");
  return among([
    old && !next && "detach-network",
    definition?.management && "management-network",
    mayCarryBricks && old && losesAddress(old, next) && "gluster-bricks",
    old && next && losesUnmentioned(transition, old, next) && "lose-address",
  ]);
}

export function wipeHazards(input: HostInput, wiped: readonly OutsideAddress[], target: Layout): Hazard[] {
  const fates = wiped.map((address) => fateOf(address, target));
  return among([
    fates.some((fate) => fate !== "kept") && "lose-address",
    fates.includes("lost") && hasBricks(input) && "gluster-bricks",
  ]);
}

/** A step has the hazards of the networks that it touches, and of the addresses that it wipes. */
function stepWith(
  transition: Transition,
  { operation, reason }: Pick<DraftStep, "operation" | "reason">,
  networks: readonly string[],
  wiped: readonly OutsideAddress[],
): DraftStep {
  const { input, start, target } = transition;
  const hazards = [...networks.flatMap((one) => hazardsOf(transition, one)), ...wipeHazards(input, wiped, target)];
  return start.assumed ? tentatively(step(operation, reason, hazards)) : step(operation, reason, hazards);
}

export function networkStep(
  transition: Transition,
  operation: NetworkOperation,
  reason: string,
  networks: readonly string[],
): DraftStep {
  const change = layoutChangeOf(transition);
  const wiped = wipedAddresses(change).filter((address) =>
    networksAround(address, change).some((network) => networks.includes(network)),
  );
  return stepWith(transition, { operation, reason }, networks, wiped);
}

export function layoutStep(
  transition: Transition,
  from: Layout,
  { layout, sync, save }: { layout: Layout; sync: readonly string[]; save: boolean },
): DraftStep {
  const operation = { kind: "set-networks", layout, sync, save } as const;
  const reason = layoutReason(from, layout, sync) + (save ? "; save" : "");
  const wiped = wipedAddresses({ ...layoutChangeOf(transition), from, to: layout, sync });
  return stepWith(transition, { operation, reason }, touchedNetworks(from, layout, sync), wiped);
}
