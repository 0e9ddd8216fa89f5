/** What makes a layout impossible, however it is reached. Engines judge the whole host, not only what changes. */

import { BOND_MODES, type Bond, carriesVmNetworks, modeOf } from "../../model/bond.js";
import { named, setting } from "../../model/compare.js";
import type { ClusterNetwork } from "../../model/current.js";
import { DEFAULT_MTU } from "../../model/defaults.js";
import type { KeyPath } from "../../model/desired.js";
import { groupBy } from "../../model/group-by.js";
import { attachmentsOn, masterOf } from "../../model/layout.js";
import { didYouMean } from "../../model/suggest.js";
import { asVlanName } from "../../model/vlan-name.js";
import type { HostInput } from "../draft.js";
import { definitionOf, type Transition } from "./transition.js";

const DEVICE_NAME_LIMIT = 15;

function lacking({ target, findings }: Transition, input: string, device: string, path: KeyPath): void {
  const present = [...target.nics, ...target.bonds.map(({ name }) => name)];
  const hint = [didYouMean(device, present), `It has ${present.join(", ")}.`].filter(Boolean).join(" ");
  findings.refuse("unknown-interface", path, `${input} ${device}, which ${findings.host} lacks.`, hint);
}

/** The interface under a VLAN device, be it one that the host has or one that the file's author expects. */
function vlanBaseOf({ start, target }: Transition, device: string): string | undefined {
  const known = named(start.devices, device);
  if (known) return known.base;
  const base = asVlanName(device)?.base;
  // A host that has not reported yet cannot show that such a name is a NIC's.
  return base && (start.assumed || target.nics.includes(base) || named(target.bonds, base)) ? base : undefined;
}

function checkBond(transition: Transition, bond: Bond): void {
  const { input, start, target, findings } = transition;
  const { name, slaves } = bond;
  const path = ["bonds", name];
  const where = `${name} on ${findings.host}`;
  const free = input.targetCluster.capabilities.freeBondNames;
  if (
    !named(start.layout.bonds, name) &&
    (!(free ? /^bond\w+$/ : /^bond\d+$/).test(name) || target.nics.includes(name))
  ) {
    const hint = `Name it "bond" followed by ${free ? "letters or digits" : "digits"}.`;
    findings.refuse(
      "invalid-bond-name",
      path,
      `Cluster ${input.targetCluster.name} cannot have a bond named ${name}.`,
      hint,
    );
  }
  if (slaves.length < 2)
    findings.refuse("too-few-slaves", [...path, "slaves"], `${where} would have one slave.`, "It needs two or more.");
  for (const [index, slave] of slaves.entries()) {
    const rival = target.bonds.find((other) => other !== bond && other.slaves.includes(slave));
    if (vlanBaseOf(transition, slave)) {
      const message = `${where} lists ${slave}, which is a VLAN device.`;
      findings.refuse("vlan-device", [...path, "slaves", index], message, "List physical NICs.");
    } else if (!target.nics.includes(slave)) {
      lacking(transition, `${name} lists`, slave, [...path, "slaves", index]);
    }
    if (!rival) continue;
    const message = `${where} lists ${slave}, which stays a slave of ${rival.name}.`;
    findings.refuse(
      "slave-in-two-bonds",
      [...path, "slaves", index],
      message,
      `Write ${rival.name} without it, or make ${rival.name} absent.`,
    );
  }
  for (const option of ["primary", "active_slave"]) {
    const chosen = setting(bond.options, option);
    if (!chosen || slaves.includes(chosen)) continue;
    const message = `The ${option} of ${where}, ${chosen}, would not be one of its slaves.`;
    findings.refuse(
      "primary-not-a-slave",
      [...path, "options", option],
      message,
      `Write another one, or "${option}: absent".`,
    );
  }
}

/**
 * Older hosts report only the options in a bond's own file, and may have the real ones in the module's. When they set
 * up a bond that has none, or a network on it, they make it 802.3ad.
 */
function checkModesKnown({ input, target, delta, sync, findings }: Transition): void {
  const rewritesBond = input.targetCluster.capabilities.networkCalls !== "delta";
  for (const bond of target.bonds.filter(({ options }) => Object.keys(options).length === 0)) {
    const setsUp = attachmentsOn(target, bond.name).some(
      (one) => delta.attachments.includes(one) || sync.includes(one.network),
    );
    if (!delta.bonds.includes(bond) && !(setsUp && rewritesBond)) continue;
    findings.refuse(
      "unknown-bond-mode",
      ["bonds", bond.name],
      `${findings.host} does not report the mode of ${bond.name}, and this change would make it 802.3ad.`,
      `Write its mode, which /proc/net/bonding/${bond.name} on the host shows.`,
    );
  }
}

/** `ownPath` is blamed unless a change of bonds is what takes the interface away. */
function checkCarrier(transition: Transition, what: string, device: string, ownPath: KeyPath, hint: string): void {
  const { start, target, delta, findings } = transition;
  const master = masterOf(target, device);
  const base = vlanBaseOf(transition, device);
  if (base) {
    const message = `${what} on ${findings.host} is declared on ${device}, which is a VLAN device.`;
    findings.refuse("vlan-device", ownPath, message, `Write ${base}; the VLAN tag belongs to the logical network.`);
  } else if (master) {
    const path = named(delta.bonds, master.name) ? ["bonds", master.name, "slaves"] : ownPath;
    findings.refuse(
      "interface-is-slave",
      path,
      `${what} on ${findings.host} would be on ${device}, a slave of ${master.name}.`,
      hint,
    );
  } else if (named(start.layout.bonds, device) && !named(target.bonds, device)) {
    const message = `${device} on ${findings.host} would be removed while ${what} is on it.`;
    findings.refuse("bond-in-use", ["bonds", device], message, `${hint} Or list ${device} under bonds.`);
  } else if (!target.nics.includes(device) && !named(target.bonds, device)) {
    lacking(transition, `${what} is declared on`, device, ownPath);
  }
}

function checkCarriers(transition: Transition): void {
  for (const { network, interface: device, unmanaged } of transition.target.attachments) {
    const hint = unmanaged ? `Write "${network}: absent" to remove it.` : `Give ${network} another interface.`;
    const what = unmanaged ? `the unmanaged network ${network}` : network;
    checkCarrier(transition, what, device, ["networks", network, "interface"], hint);
  }
  for (const label of transition.target.labels) {
    const hint = "Move or remove it under labels.";
    checkCarrier(transition, `the label ${label.name}`, label.interface, ["labels", label.interface], hint);
  }
}

/** A host's own QoS is part of the engine's record of it, which a replacement or another data center does not keep. */
function ownQos({ current, currentCluster, replace }: HostInput, { id, name }: ClusterNetwork): boolean | undefined {
  const isKept = !replace && named(currentCluster.networks, name)?.id === id;
  return isKept ? current?.networking?.ownQos?.get(name) : undefined;
}

/** Why these networks cannot share one interface, or nothing when they can. */
export function sharingProblem({ input }: Transition, networks: readonly ClusterNetwork[]): string | undefined {
  const { untaggedVmNetworkShares, defaultMtuIs1500 } = input.targetCluster.capabilities;
  for (const [vlan, alike] of groupBy(networks, (network) => network.vlan)) {
    if (alike.length < 2) continue;
    const names = alike.map(({ name }) => name).join(" and ");
    return vlan === undefined ? `${names} are both untagged` : `${names} both have VLAN ${vlan}`;
  }
  const hasQos = (network: ClusterNetwork): boolean => ownQos(input, network) ?? network.hasQos === true;
  const shaped = networks.find(hasQos);
  const plain = networks.find((network) => !hasQos(network));
  if (shaped && plain) {
    return `${shaped.name} has QoS${ownQos(input, shaped) ? " of the host's own" : ""} and ${plain.name} has none`;
  }
  const untagged = networks.find((network) => network.vlan === undefined);
  if (!untagged || networks.length < 2) return undefined;
  if (untagged.vm && !untaggedVmNetworkShares) {
    return `${untagged.name} is an untagged VM network, which must be alone on its interface on this engine`;
  }
  const mtuOf = ({ mtu }: ClusterNetwork): number | string => mtu || (defaultMtuIs1500 ? DEFAULT_MTU : "default");
  const odd = networks.find((network) => mtuOf(network) !== mtuOf(untagged));
  return odd && `${odd.name} has MTU ${mtuOf(odd)}, and the untagged ${untagged.name} has MTU ${mtuOf(untagged)}`;
}

function checkInterface(transition: Transition, device: string): void {
  const { input, target, delta, findings } = transition;
  const networks = attachmentsOn(target, device).flatMap(({ network }) => definitionOf(transition, network) ?? []);
  const changing = networks.filter(({ name }) => delta.attachments.some(({ network }) => network === name));
  const bond = named(target.bonds, device);
  const bondChanges = named(delta.bonds, device) !== undefined;
  const style = input.targetCluster.capabilities.networkCalls;
  const isDottedNic = device.includes(".") && target.nics.includes(device) && !vlanBaseOf(transition, device);
  const touched = changing.length > 0 || bondChanges;
  const pathTo = (network: ClusterNetwork | undefined): KeyPath => ["networks", network?.name ?? "", "interface"];

  const problem = (touched || style !== "per-nic") && sharingProblem(transition, networks);
  if (problem) {
    const message = `${device} on ${findings.host} cannot carry ${networks.map(({ name }) => name).join(", ")}: ${problem}.`;
    findings.refuse(
      "cannot-share-interface",
      pathTo(changing.at(-1) ?? networks.at(-1)),
      message,
      "Put one of them on another interface.",
    );
  }
  if (changing.length > 0 && isDottedNic && !input.targetCluster.capabilities.dottedNics) {
    const message = `This engine would take ${device} on ${findings.host} for a VLAN device, and configure another NIC.`;
    findings.refuse(
      "dotted-nic",
      pathTo(changing[0]),
      message,
      "Use another interface. Engines from 3.5 on can use this one.",
    );
  }
  const vmNetwork = networks.find((network) => network.vm);
  const mode = bond && (modeOf(bond.options) ?? 0);
  if (mode !== undefined && vmNetwork && !carriesVmNetworks(mode) && (touched || style === "delta")) {
    findings.refuse(
      "bond-mode-without-vms",
      bondChanges ? ["bonds", device, "mode"] : pathTo(vmNetwork),
      `${device} on ${findings.host} has mode ${mode} (${BOND_MODES[mode]}), which cannot carry the VM network ${vmNetwork.name}.`,
      `Use one of ${BOND_MODES.filter((_, other) => carriesVmNetworks(other)).join(", ")}.`,
    );
  }
  for (const network of changing) {
    const name = network.vlan === undefined ? device : `${device}.${network.vlan}`;
    const needs = `${network.name} on ${findings.host} needs a device named ${name}`;
    if (name !== device && named(transition.start.devices, name)?.kind === "nic") {
      findings.refuse(
        "device-name-taken",
        pathTo(network),
        `${needs}, which is a NIC.`,
        "Put it on another interface.",
      );
    } else if (name.length > DEVICE_NAME_LIMIT && (name !== device || bond)) {
      const hint = `The kernel allows ${DEVICE_NAME_LIMIT} characters.`;
      findings.refuse("device-name-too-long", pathTo(network), `${needs}, which is too long.`, hint);
    }
  }
}

function checkAddresses({ target, delta, findings }: Transition): void {
  for (const family of ["ipv4", "ipv6"] as const) {
    const holders = groupBy(target.attachments, ({ [family]: ip }) =>
      ip?.method === "static" ? ip.address : undefined,
    );
    for (const [address, alike] of holders) {
      if (address === undefined || alike.length < 2) continue;
      const blamed = alike.find((attachment) => delta.attachments.includes(attachment)) ?? alike[0];
      const names = alike.map(({ network }) => network).join(" and ");
      const message = `${names} on ${findings.host} would both have ${address}.`;
      findings.refuse(
        "duplicate-address",
        ["networks", blamed?.network ?? "", family],
        message,
        "Give each its own address.",
      );
    }
  }
}

export function checkRules(transition: Transition): void {
  for (const bond of transition.delta.bonds) checkBond(transition, bond);
  checkModesKnown(transition);
  checkCarriers(transition);
  const devices = new Set(transition.target.attachments.map((attachment) => attachment.interface));
  for (const device of devices) checkInterface(transition, device);
  checkAddresses(transition);
}
