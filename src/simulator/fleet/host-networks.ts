import { merged } from "../core/inventory.js";
import {
  attachmentOf,
  bareSettings,
  bondNamed,
  build,
  definitionOf,
  inCluster,
  isPhysical,
  masterOf,
  withAttachment,
  withBond,
  withoutBond,
  withoutNetwork,
} from "../core/layout.js";
import type { Attachment, Host, Layout, Nic } from "../core/model.js";
import { withoutDisplaced } from "../core/outside.js";
import { lookUp, type World } from "../core/world.js";
import type { AttachmentDescription, HostEdit } from "./description.js";
import { FleetError, required } from "./error.js";
import { withOutside } from "./host-outside.js";
import { ipOf, settingsOf } from "./values.js";

const TEN_GIGABITS = 10_000_000_000;
const SWITCH_MAC = "00:00:5e:00:53:01";

export function stockNic(serial: number, name: string, index: number): Nic {
  const mac = [0x52, 0x54, serial >> 16, serial >> 8, serial, index].map((byte) =>
    (byte & 255).toString(16).padStart(2, "0"),
  );
  return {
    name,
    mac: mac.join(":"),
    speed: TEN_GIGABITS,
    linkUp: true,
    lacp: true,
    switchMac: SWITCH_MAC,
    statistics: {},
  };
}

export const isNameList = (nics: HostEdit["nics"]): nics is readonly string[] => Array.isArray(nics);

export function editedNics(host: Host, before: readonly Nic[], changes: HostEdit["nics"] = {}): readonly Nic[] {
  if (isNameList(changes)) return changes.map((name, index) => stockNic(host.serial, name, index));
  const nics = new Map(before.map((nic) => [nic.name, nic]));
  for (const [name, change] of Object.entries(changes)) {
    if (change === null) {
      nics.delete(name);
      continue;
    }
    const nic = nics.get(name) ?? stockNic(host.serial, name, nics.size);
    const { mac, speed, link, lacp, switchMac, silentAddresses, portGroup = nic.portGroup, lldp = nic.lldp } = change;
    nics.set(name, {
      ...merged(nic, { mac, speed, lacp, switchMac, silentAddresses, linkUp: link && link === "up" }),
      portGroup: portGroup ?? undefined,
      lldp: lldp ?? undefined,
      trunk: change.trunk === null ? undefined : (change.trunk ?? nic.trunk),
      statistics: { ...nic.statistics, ...change.statistics },
    });
  }
  return [...nics.values()];
}

function editedAttachment(
  world: World,
  host: Host,
  layout: Layout,
  name: string,
  change: AttachmentDescription,
): Attachment {
  const existing = attachmentOf(layout, name);
  const base = required(
    change.interface ?? existing?.base,
    `Host ${host.name}: the network ${name} needs an interface.`,
  );
  const settings = merged(existing ?? bareSettings(name, base), {
    base,
    ipv4: change.ipv4 === undefined ? undefined : ipOf(host, change.ipv4),
    ipv6: change.ipv6 === undefined ? undefined : ipOf(host, change.ipv6),
    dns: change.dns,
    properties: change.properties && settingsOf(change.properties),
    qos: change.qos && settingsOf(change.qos),
  });
  for (const key of Object.keys(settings.properties)) world.customProperties.add(key);
  const definition = definitionOf(host, name) ??
    lookUp(world.networks, { name }) ?? { mtu: 0, vm: false, vlan: undefined, id: undefined };
  const { mtu = definition.mtu, vlan = definition.vlan, bridged = definition.vm, ipv4 } = change.running ?? {};
  const built = build(
    { ...settings, ipv4: ipv4 === undefined ? settings.ipv4 : ipOf(host, ipv4) },
    { mtu, vlan, vm: bridged, id: definition.id },
  );
  const running = merged(inCluster(host, built).running, { secondaryAddresses: change.running?.secondaryAddresses });
  // Before 3.6 the engine keeps no address of its own beside the host's.
  return {
    ...settings,
    ipv4: world.release.version < 3.6 ? running.ipv4 : settings.ipv4,
    nameOnHost: built.nameOnHost,
    running,
  };
}

/** A lease can be given before its network is attached. */
const leavesAlone = (layout: Layout, name: string, { lease, ...others }: AttachmentDescription): boolean =>
  Object.keys(others).length === 0 && (lease !== undefined || attachmentOf(layout, name) !== undefined);

function withLabels(host: Host, layout: Layout, changes: HostEdit["labels"] = {}): Layout {
  const labels = new Map([...host.labels].filter(([, base]) => !(base in changes)));
  for (const [base, names] of Object.entries(changes)) {
    for (const label of names ?? []) labels.set(label, base);
  }
  host.labels = labels;
  let result = layout;
  for (const [name, { network }] of host.cluster.networks) {
    const base = network.label === undefined ? undefined : labels.get(network.label);
    if (base !== undefined && base in changes && !attachmentOf(result, name))
      result = withAttachment(result, inCluster(host, build(bareSettings(name, base), network)));
  }
  return result;
}

export function editedLayout(world: World, host: Host, before: Layout, edit: HostEdit): Layout {
  let layout = before;
  for (const [name, change] of Object.entries(edit.bonds ?? {})) {
    const existing = bondNamed(layout, name);
    if (change === null) {
      layout = withoutBond(layout, name);
      continue;
    }
    const slaves = required(change.slaves ?? existing?.slaves, `Host ${host.name}: the bond ${name} needs slaves.`);
    const options = change.options ? settingsOf(change.options) : (existing?.options ?? { mode: "1", miimon: "100" });
    layout = withBond(layout, { name, slaves, options });
  }
  for (const [name, change] of Object.entries(edit.networks ?? {})) {
    if (change?.lease !== undefined) host.leases.set(name, change.lease);
    if (change === null) layout = withoutNetwork(layout, name);
    else if (!leavesAlone(layout, name, change))
      layout = withAttachment(layout, editedAttachment(world, host, layout, name, change));
  }
  return withOutside(host, withLabels(host, layout, edit.labels), edit);
}

/** The layout as a machine with these NICs would run it, if it could. */
export function runnable(host: Host, nics: readonly Nic[], layout: Layout): Layout {
  const fail = (problem: string): never => {
    throw new FleetError(`Host ${host.name}: ${problem}.`);
  };
  for (const bond of layout.bonds) {
    for (const slave of bond.slaves) {
      if (!isPhysical(nics, slave)) fail(`the bond ${bond.name} lists ${slave}, which the host lacks`);
      if (masterOf(layout, slave) !== bond) fail(`${slave} is in two bonds`);
    }
  }
  for (const { network, base } of layout.attachments) {
    if (!isPhysical(nics, base) && !bondNamed(layout, base))
      fail(`the network ${network} is on ${base}, which the host lacks`);
    if (masterOf(layout, base)) fail(`the network ${network} is on ${base}, which is a bond slave`);
  }
  return withoutDisplaced(nics, layout);
}
