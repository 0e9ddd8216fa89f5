/** Which bonds must be made anew, because their host cannot return an option to its default. */
import { type Bond, optionLabel } from "../../model/bond.js";
import { named } from "../../model/compare.js";
import type { DesiredBond } from "../../model/desired.js";
import { attachmentsOn, type Layout, type LayoutDelta, layoutDelta } from "../../model/layout.js";
import { isKnownToNmstate, optionsThatMayReturn, stuckOptions } from "../../model/nmstate-bond.js";
import type { Findings, HostInput } from "../draft.js";
import { interimName } from "./interim-bond.js";

interface Recreation {
  /** What is declared, unless a rollback has to leave an option as it is. */
  readonly target: Layout;
  readonly recreated: readonly string[];
}

interface Obstacle {
  readonly code: string;
  readonly because: string;
  readonly hint: string;
}

export function withOptionsOf(live: Bond, names: readonly string[], bond: Bond): Bond {
  const kept = Object.entries(live.options).filter(([name]) => names.includes(name));
  return { ...bond, options: { ...bond.options, ...Object.fromEntries(kept) } };
}

function unusedBondName(layouts: readonly Layout[]): string {
  const taken = layouts.flatMap(({ nics, bonds }) => [...nics, ...bonds.map(({ name }) => name)]);
  let number = 0;
  while (taken.includes(`bond${number}`)) number++;
  return `bond${number}`;
}

function declaredOptions({ desired }: HostInput, name: string): DesiredBond["options"] {
  const declared = named(desired.bonds, name);
  return declared?.absent ? undefined : declared?.options;
}

function obstacleTo(bond: Bond, input: HostInput, start: Layout, target: Layout): Obstacle | undefined {
  const { name } = bond;
  const carried = attachmentsOn(target, name);
  const management = carried.find(({ network }) => named(input.targetCluster.networks, network)?.management);
  const unmanaged = carried.find((one) => one.unmanaged);
  const declared = declaredOptions(input, name);
  const foreign = Object.keys(bond.options).find((option) => !isKnownToNmstate(option) && !declared?.[option]);
  if (unmanaged) {
    const hint = `Write "${unmanaged.network}: absent" to remove it.`;
    return {
      code: "unmanaged-network-in-the-way",
      because: `it carries the unmanaged network ${unmanaged.network}`,
      hint,
    };
  }
  if (foreign) {
    const hint = `Write "${foreign}: absent" to give that up.`;
    return { code: "unsupported-bond-option", because: `a new bond would not have its ${foreign}`, hint };
  }
  const other = unusedBondName([start, target]);
  const hint =
    `Write "${name}: absent", declare ${other} with the same slaves and the mode and options that you want, and put ` +
    `the networks and labels of ${name} on ${other}. That is one call, which the host undoes if it loses the engine.`;
  if (management)
    return {
      code: "recreates-management-bond",
      because: `it carries the management network ${management.network}`,
      hint,
    };
  if ([start, target].some(({ bonds }) => named(bonds, interimName(name))))
    return { code: "device-name-taken", because: `its interim name ${interimName(name)} is taken`, hint };
  return undefined;
}

export function planRecreation(input: HostInput, start: Layout, wanted: Layout, findings: Findings): Recreation {
  const recreated: string[] = [];
  let { bonds } = wanted;
  for (const bond of input.targetCluster.capabilities.runsNmstate ? layoutDelta(start, wanted).bonds : []) {
    const live = named(start.bonds, bond.name);
    if (!live) continue;
    const stuck = stuckOptions(live, bond);
    const unseen = optionsThatMayReturn(live, bond).filter(
      (name) => declaredOptions(input, bond.name)?.[name] !== undefined,
    );
    if (stuck.length + unseen.length === 0) continue;
    const obstacle = obstacleTo(bond, input, start, wanted);
    const values = stuck.map((name) => `${name}=${optionLabel(name, live.options[name] ?? "")}`);
    const what = stuck.length > 0 ? `keeps ${values.join(", ")}` : `may hold an earlier ${unseen.join(", ")} unseen`;
    const keeps = `${what} until it is made anew`;
    if (!obstacle) {
      recreated.push(bond.name);
      findings.note(`${bond.name} ${keeps}, so its slaves and networks go to ${interimName(bond.name)} and back.`);
    } else if (input.purpose === "rollback" || stuck.length === 0) {
      bonds = bonds.map((other) => (other === bond ? withOptionsOf(live, stuck, bond) : other));
      findings.note(`${bond.name} ${keeps}. hostform does not make it anew, since ${obstacle.because}.`);
    } else {
      const message = `${bond.name} on ${findings.host} ${keeps}. hostform does not make it anew, since ${obstacle.because}.`;
      findings.refuse(obstacle.code, ["bonds", bond.name, "options", stuck[0] ?? ""], message, obstacle.hint);
    }
  }
  return { target: { ...wanted, bonds }, recreated };
}

/** The networks of a bond that is made anew are set up again, so the rules for a changed network hold for them. */
export const withNetworksOf = (recreated: readonly string[], delta: LayoutDelta, target: Layout): LayoutDelta => ({
  ...delta,
  attachments: target.attachments.filter((one) => delta.attachments.includes(one) || recreated.includes(one.interface)),
});
