import { modeOf, optionString, reportedOptions } from "../bonds.js";
import { devicesOf } from "../devices.js";
import { attachmentsOn, bondNamed, definitionOf, isPhysical, masterOf, withBond, withoutBond } from "../layout.js";
import type { Bond, Host, Layout, Settings } from "../model.js";
import { checkBondName, refuseSetup } from "../network-rules.js";
import { lookUp, type World } from "../world.js";
import type { BondChange, Delta } from "./request.js";

const DEFAULT_OPTIONS: Settings = { mode: "4", miimon: "100", xmit_hash_policy: "2" };
const MODES_FOR_VM_NETWORKS = [1, 2, 3, 4];

function changedBond(world: World, host: Host, change: BondChange): Bond {
  const devices = devicesOf(host);
  const device = lookUp(devices, change);
  const name = device?.name ?? (change.id === undefined ? change.name : undefined);
  if (name === undefined) refuseSetup(400, `Bond ${change.id ?? "without a name"} does not exist on the host.`);
  if (device && !device.bond) refuseSetup(409, `Network Interface ${name} is not a bond.`);
  checkBondName(host, name);
  const existing = device?.bond;
  const listed = change.slaves?.map((reference) => {
    const slave = lookUp(devices, reference);
    if (!slave) refuseSetup(400, `Network Interface ${reference.id ?? reference.name} does not exist on the host.`);
    if (!isPhysical(host.recordedNics, slave.name))
      refuseSetup(409, `${slave.name} is a bond or a VLAN device and cannot be a slave.`);
    return slave.name;
  });
  const slaves = [...new Set(listed ?? existing?.slaves)];
  if (slaves.length < 2) refuseSetup(400, `The following Bonds consist of less than two Network Interfaces: ${name}.`);
  const sent = change.options && (Object.keys(change.options).length > 0 ? change.options : DEFAULT_OPTIONS);
  const reported = existing && reportedOptions(world, host, existing);
  const unchanged =
    existing &&
    reported &&
    slaves.toSorted().join() === existing.slaves.toSorted().join() &&
    (!sent || optionString(sent) === optionString(reported));
  // Without options the engine sends the host those that it has reported.
  return unchanged ? existing : { name, slaves, options: sent ?? reported ?? DEFAULT_OPTIONS };
}

/** The host's layout with the bonds of the request; its attachments are still where they were. */
export function applyBondChanges(world: World, host: Host, delta: Delta): Layout {
  const modified = (delta.modifiedBonds ?? []).map((change) => changedBond(world, host, change));
  let layout = modified.filter((bond) => !host.record.bonds.includes(bond)).reduce(withBond, host.record);
  for (const reference of delta.removedBonds ?? []) {
    const device = lookUp(devicesOf(host), reference);
    if (!device) refuseSetup(400, `The following bonds do not exist on the host: ${reference.id ?? reference.name}.`);
    if (!device.bond) refuseSetup(409, `Network Interface ${device.name} is not a bond.`);
    if (modified.some(({ name }) => name === device.name)) {
      refuseSetup(400, `Bond ${device.name} cannot be updated and removed at the same time.`);
    }
    layout = withoutBond(layout, device.name);
  }
  return layout;
}

function checkSlave(host: Host, layout: Layout, bond: Bond, slave: string): void {
  const other = layout.bonds.find((each) => each !== bond && each.slaves.includes(slave));
  if (other && masterOf(host.record, slave)?.name === other.name) {
    refuseSetup(409, `Network Interface ${slave} is already in bond ${other.name}.`);
  }
  if (other) refuseSetup(409, `Network Interface ${slave} is used as a slave more than once.`);
  for (const { network } of attachmentsOn(layout, slave)) {
    if (!definitionOf(host, network))
      refuseSetup(400, `${slave} carries the unmanaged network ${network} and cannot be a slave.`);
    refuseSetup(409, `Network Interface ${slave} is attached to network ${network} and cannot be a slave.`);
  }
}

/** Bonds against the attachments that the call leaves. */
export function checkBonds(host: Host, layout: Layout): void {
  for (const bond of layout.bonds.filter((each) => !host.record.bonds.includes(each))) {
    for (const slave of bond.slaves) checkSlave(host, layout, bond, slave);
  }
  for (const { name } of host.record.bonds.filter((bond) => !bondNamed(layout, bond.name))) {
    const networks = attachmentsOn(layout, name).map(({ network }) => network);
    if (networks.length > 0)
      refuseSetup(409, `Bond ${name} is still used by network attachments: ${networks.join(", ")}.`);
  }
}

export function checkBondModes(host: Host, layout: Layout): void {
  for (const bond of layout.bonds.filter((each) => !MODES_FOR_VM_NETWORKS.includes(modeOf(each)))) {
    const carried = attachmentsOn(layout, bond.name).find(({ network }) => definitionOf(host, network)?.vm);
    if (carried)
      refuseSetup(
        400,
        `VM network ${carried.network} cannot be attached to bond ${bond.name} in mode ${modeOf(bond)}.`,
      );
  }
}
