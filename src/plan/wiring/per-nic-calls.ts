/**
 * The vendor manual's calls, one network at a time. Each function below offers the next call of its kind that the
 * engine would accept in the present layout; taking the first offer again and again gives the dependency order.
 */
import { type Ipv4, NO_ADDRESS, sameIp, staticAddress } from "../../model/address.js";
import { sameBondOptions } from "../../model/bond.js";
import { named } from "../../model/compare.js";
import {
  type Attachment,
  attachmentOf,
  attachmentsOn,
  type Layout,
  layoutDelta,
  masterOf,
  sameLayout,
} from "../../model/layout.js";
import { layoutAfter, withIpv4 } from "../../model/layout-after.js";
import type { NetworkOperation } from "../../model/operation.js";
import type { DraftStep } from "../draft.js";
import { layoutStep, networkStep } from "./hazards.js";
import { isWiped } from "./outside-addresses.js";
import { checkPerNicLimits, checkUpdate, isUntagged, refusePerNic } from "./per-nic-limits.js";
import { addressReason, detachReason } from "./reasons.js";
import { sharingProblem } from "./rules.js";
import { definitionOf, layoutChangeOf, type Transition } from "./transition.js";

interface Move {
  readonly operation: NetworkOperation & { readonly network: string };
  readonly reason: string;
}

type Offer = (transition: Transition, now: Layout, to: Layout) => Move | undefined;

/** The entry of the NIC list that carries a network. One that is out of sync may sit on another tag. */
function entryOf(transition: Transition, { network, interface: base }: Attachment): string {
  const carrier = transition.start.devices.find((device) => device.network === network);
  if (carrier && (carrier.base ?? carrier.name) === base) return carrier.name;
  const vlan = definitionOf(transition, network)?.vlan;
  return vlan === undefined ? base : `${base}.${vlan}`;
}

/** A bond dissolves with its last network, so that one goes only when the bond is to go too. */
const release: Offer = (transition, now, to) => {
  const isLast = (old: Attachment): boolean => attachmentsOn(now, old.interface).length === 1;
  const leaving = now.attachments
    .filter((old) => attachmentOf(to, old.network)?.interface !== old.interface)
    .filter((old) => !(named(to.bonds, old.interface) && isLast(old)));
  // With the untagged network last, DELETE can take the bond, which needs no maintenance.
  const old = leaving.find((one) => entryOf(transition, one) !== one.interface) ?? leaving[0];
  if (!old) return undefined;
  const { network } = old;
  const device = entryOf(transition, old);
  const dissolves = named(now.bonds, old.interface) !== undefined && isLast(old);
  const kind = dissolves && device === old.interface ? "delete-bond" : "detach";
  const reason = detachReason(old) + (dissolves ? `, which removes ${old.interface}` : "");
  return { operation: { kind, device, network }, reason };
};

const waiting = (now: Layout, to: Layout): Attachment[] =>
  to.attachments.filter(({ network }) => !attachmentOf(now, network));

const createBond: Offer = (_, now, to) => {
  const isFree = (nic: string): boolean => !masterOf(now, nic) && attachmentsOn(now, nic).length === 0;
  for (const first of waiting(now, to)) {
    const bond = named(to.bonds, first.interface);
    if (!bond || named(now.bonds, bond.name) || !bond.slaves.every(isFree)) continue;
    const { network } = first;
    const reason = `create ${bond.name} from ${bond.slaves.join(", ")}, with ${network}`;
    return { operation: { kind: "create-bond", bond, network }, reason };
  }
  return undefined;
};

/** An untagged network inherits whatever address its interface had, but not the gateway. */
const inheritedFrom = (ip: Ipv4): Ipv4 => (ip.method === "static" ? staticAddress(ip.address, ip.prefix) : ip);

/** Undefined when an earlier call may have wiped it, so that the address is set whatever it is to be. */
function leftOn(transition: Transition, name: string, now: Layout): Ipv4 | undefined {
  const device = named(transition.start.devices, name);
  if (!device?.strayIpv4) return NO_ADDRESS;
  return isWiped(device, { ...layoutChangeOf(transition), to: now }) ? undefined : inheritedFrom(device.strayIpv4);
}

const attach: Offer = (transition, now, to) => {
  const next = waiting(now, to).find((one) => {
    const isReady =
      named(now.bonds, one.interface) || (now.nics.includes(one.interface) && !masterOf(now, one.interface));
    const sharing = [...attachmentsOn(now, one.interface), one];
    const definitions = sharing.flatMap(({ network }) => definitionOf(transition, network) ?? []);
    return isReady && !sharingProblem(transition, definitions);
  });
  if (!next) return undefined;
  const { network, interface: device } = next;
  return { operation: { kind: "attach", device, network }, reason: `attach ${network} to ${device}` };
};

function updates(transition: Transition, now: Layout, to: Layout): DraftStep[] {
  const { input, sync } = transition;
  // A PUT would change the machine, and leave the old address in the attachment.
  if (input.targetCluster.capabilities.attachments) {
    const isDone = sameLayout(now, to) && sync.length === 0;
    return isDone ? [] : [layoutStep(transition, now, { layout: to, sync, save: false })];
  }
  return to.attachments.flatMap((next) => {
    const { network, ipv4 = NO_ADDRESS } = next;
    const [old, bond] = [named(now.bonds, next.interface), named(to.bonds, next.interface)];
    const retunes = old && bond && !sameBondOptions(old.options, bond.options) && isUntagged(transition, network);
    const readdresses = !sameIp(attachmentOf(now, network)?.ipv4, next.ipv4);
    if (!retunes && !readdresses) return [];
    checkUpdate(transition, next);
    const device = entryOf(transition, next);
    const checkConnectivity = definitionOf(transition, network)?.management ?? false;
    const operation = {
      kind: "update-nic",
      device,
      network,
      ipv4,
      bondOptions: bond?.options,
      checkConnectivity,
    } as const;
    const reason = [readdresses && addressReason(next), retunes && `change the options of ${bond.name}`];
    const touched = retunes ? attachmentsOn(to, bond.name).map((one) => one.network) : [network];
    return [networkStep(transition, operation, reason.filter(Boolean).join("; "), touched)];
  });
}

export function perNicCalls(transition: Transition, from: Layout, to: Layout): DraftStep[] {
  checkPerNicLimits(transition, from, to);
  if (transition.findings.refusals.length > 0) return [];
  const steps: DraftStep[] = [];
  let now = from;
  for (;;) {
    const move = release(transition, now, to) ?? createBond(transition, now, to) ?? attach(transition, now, to);
    if (!move) break;
    const { operation, reason } = move;
    steps.push(networkStep(transition, operation, reason, [operation.network]));
    const after = layoutAfter(now, operation);
    const inherits = operation.kind === "attach" && isUntagged(transition, operation.network);
    now = inherits ? withIpv4(after, operation.network, leftOn(transition, operation.device, now)) : after;
  }
  const stuck = now.attachments.find((old) => attachmentOf(to, old.network)?.interface !== old.interface);
  const unplaced = stuck ?? waiting(now, to)[0] ?? layoutDelta(now, to).removedAttachments[0];
  if (!unplaced) return [...steps, ...updates(transition, now, to)];
  const why = stuck ? `${stuck.interface} would dissolve with its last network` : `${unplaced.interface} is not free`;
  refusePerNic(transition, ["networks", unplaced.network], `${stuck ? "detach" : "attach"} ${unplaced.network}`, why);
  return [];
}
