import { type Bond, sameBondOptions } from "../../model/bond.js";
import { named } from "../../model/compare.js";
import { attachmentsOn, type Layout, layoutDelta, masterOf, sameLayout } from "../../model/layout.js";
import { need } from "../../model/unread.js";
import { type DraftStep, Findings } from "../draft.js";
import { layoutStep } from "./hazards.js";
import { checkRules } from "./rules.js";
import type { Transition } from "./transition.js";

const leavers = (old: Bond, next: Bond): string[] => old.slaves.filter((slave) => !next.slaves.includes(slave));

/** The first bond that one call would get wrong: one that loses a slave and changes options, or hands it to another. */
function tangledBond(from: Layout, to: Layout): Bond | undefined {
  return from.bonds.find((old) => {
    const next = named(to.bonds, old.name);
    const leaving = next ? leavers(old, next) : [];
    if (!next || leaving.length === 0) return false;
    return !sameBondOptions(old.options, next.options) || leaving.some((slave) => masterOf(to, slave));
  });
}

/** Everything but the options of shrinking bonds, and the slaves that they hand over. */
function mostFirst(from: Layout, to: Layout): Layout {
  const bonds = to.bonds.map((next) => {
    const old = named(from.bonds, next.name);
    const isHandedOver = (slave: string): boolean => {
      const master = masterOf(from, slave)?.name;
      return master !== next.name && named(to.bonds, master) !== undefined;
    };
    const options = old && leavers(old, next).length > 0 ? old.options : next.options;
    return { ...next, slaves: next.slaves.filter((slave) => !isHandedOver(slave)), options };
  });
  return { ...to, bonds };
}

/** Only the shrinking bonds, which take on their new slaves where those are free. */
function releaseFirst(from: Layout, to: Layout): Layout {
  const isFree = (nic: string): boolean => !masterOf(from, nic) && attachmentsOn(from, nic).length === 0;
  const bonds = from.bonds.map((old) => {
    const next = named(to.bonds, old.name);
    if (!next || leavers(old, next).length === 0) return old;
    return { ...old, slaves: next.slaves.filter((slave) => old.slaves.includes(slave) || isFree(slave)) };
  });
  return { ...from, bonds };
}

function isSound(transition: Transition, from: Layout, target: Layout): boolean {
  const findings = new Findings("");
  checkRules({ ...transition, target, delta: layoutDelta(from, target), findings });
  return findings.refusals.length === 0 && !tangledBond(from, target);
}

function checkKeptNetworks({ input, findings }: Transition, { attachments }: Layout): void {
  for (const { network, unmanaged, ipv4 } of attachments) {
    const where = `${network} on ${findings.host}`;
    if (unmanaged && !need(input.fleet, "networkNames").includes(network)) {
      const message = `No data center defines ${where}, so any network change on this engine would delete it.`;
      findings.refuse(
        "undefined-network",
        ["networks"],
        message,
        `Write "${network}: absent" to remove it, or define it in the engine.`,
      );
    } else if (!ipv4) {
      const message = `${where} has an address setting that the engine would not take back with a network change.`;
      findings.refuse("unusable-address", ["networks", network], message, "Write its ipv4.");
    }
  }
}

/** One call with the complete layout, or two where one would silently do less. */
export function wholeLayoutCalls(transition: Transition, from: Layout, to: Layout): DraftStep[] {
  const { sync, findings } = transition;
  if (sameLayout(from, to) && sync.length === 0) return [];
  checkKeptNetworks(transition, to);
  const call = (before: Layout, layout: Layout, synced: readonly string[]): DraftStep =>
    layoutStep(transition, before, { layout, sync: synced, save: false });
  const tangled = tangledBond(from, to);
  if (!tangled) return [call(from, to, sync)];

  const isUsable = (middle: Layout): boolean => isSound(transition, from, middle) && !tangledBond(middle, to);
  const most = mostFirst(from, to);
  if (isUsable(most)) return [call(from, most, sync), call(most, to, [])];
  const released = releaseFirst(from, to);
  if (isUsable(released)) return [call(from, released, []), call(released, to, sync)];
  findings.refuse(
    "needs-two-applies",
    ["bonds", tangled.name, "slaves"],
    `On this engine ${tangled.name} on ${findings.host} must release its slaves in a call of its own, and no valid layout lies between.`,
    "Make the change in two applies, each leaving every bond two slaves.",
  );
  return [];
}
