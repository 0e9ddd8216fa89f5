/**
 * `setupnetworks` on API v3 takes the host's whole layout. What the list lacks is removed, entries inherit nothing,
 * and one that differs from the stored entry by a single letter is torn down and rebuilt.
 */
import { NO_ADDRESS, sameIp } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { Device, ReportedIp } from "../../model/current.js";
import { type Attachment, type Layout, masterOf } from "../../model/layout.js";
import { ipv4Of } from "../../model/reported-ip.js";
import { checkLayout, nameValuePairs, optionsToSend } from "../write/layouts.js";
import { action, type Draft, type Resolver } from "../write/resolver.js";
import { byName, type Child, group, leaf, type Node, node } from "../xml/build.js";
import { addressFields, bonding, ipElement } from "./nic-elements.js";

/** One network, and the entry of the list that carries it. */
interface Placement {
  readonly entry: string;
  readonly attachment: Attachment;
  readonly ip: ReportedIp;
  readonly sync: boolean;
  readonly qos: Device["qos"];
}

function addressOf({ ipv4 }: Attachment, carrier: Device | undefined): ReportedIp {
  if (!carrier || (ipv4 && !sameIp(ipv4, ipv4Of(carrier.ipv4)))) return addressFields(ipv4 ?? NO_ADDRESS);
  // Here an address with no protocol does not mean static, and would be dropped.
  return { ...carrier.ipv4, protocol: carrier.ipv4.protocol ?? (carrier.ipv4.address ? "static" : undefined) };
}

function place(attachment: Attachment, sync: boolean, names: Resolver): Placement {
  const carrier = names.networking().devices.find((device) => device.network === attachment.network);
  const definition = named(names.context.cluster.networks, attachment.network);
  const vlan = definition ? definition.vlan : carrier?.vlan;
  const byDefinition = vlan === undefined ? attachment.interface : `${attachment.interface}.${vlan}`;
  // An out-of-sync network may sit on the wrong tag, and renaming its entry would count as a move.
  const stays = carrier && !sync && (carrier.base ?? carrier.name) === attachment.interface;
  const entry = stays ? carrier.name : byDefinition;
  return { entry, attachment, ip: addressOf(attachment, carrier), sync, qos: carrier?.qos };
}

/** Slaves start from their stored state, so whatever they carry today is cleared. */
const slaveEntry = (name: string): Node =>
  node("host_nic", [
    leaf("name", name),
    node("network"),
    node("ip", [], { address: "", netmask: "", gateway: "" }),
    leaf("boot_protocol", "none"),
  ]);

function networkElement({ network, unmanaged }: Attachment, names: Resolver): Node {
  const known = named(names.context.cluster.networks, network);
  return unmanaged && !known ? byName("network", network) : names.network(network);
}

/** The engine reads an entry without this as a wish to drop the QoS, and crashes on one without a type. */
const qosElement = (limits: Device["qos"]): Child =>
  limits &&
  node(
    "qos",
    Object.entries(limits).map(([name, value]) => leaf(name, value)),
    { type: "hostnetwork" },
  );

function entryOf(name: string, bond: Child, placement: Placement | undefined, names: Resolver): Node {
  if (!placement) return node("host_nic", [leaf("name", name), bond, leaf("boot_protocol", "none")]);
  return node("host_nic", [
    leaf("name", name),
    networkElement(placement.attachment, names),
    ipElement(placement.ip),
    bond,
    leaf("boot_protocol", placement.ip.protocol),
    placement.sync && leaf("override_configuration", true),
    group("properties", nameValuePairs("property", placement.attachment.properties)),
    qosElement(placement.qos),
  ]);
}

export function wholeLayoutCall(layout: Layout, sync: readonly string[], names: Resolver): Draft {
  checkLayout(layout, names);
  const live = names.networking().layout;
  const placements = new Map<string, Placement>();
  for (const attachment of layout.attachments) {
    const placement = place(attachment, sync.includes(attachment.network), names);
    const rival = placements.get(placement.entry)?.attachment.network;
    names.require(!rival, `${rival} and ${attachment.network} would both be on ${placement.entry}`);
    names.require(!masterOf(layout, attachment.interface), `${attachment.network} would be on a slave`);
    placements.set(placement.entry, placement);
  }
  // A slave leaves its bond only by being listed at the top, and a VLAN device needs its base there.
  const free = (live.nics.length ? live.nics : layout.nics).filter((nic) => !masterOf(layout, nic));
  const bases = layout.attachments.map((attachment) => attachment.interface);
  const listed = new Set([...free, ...layout.bonds.map(({ name }) => name), ...bases, ...placements.keys()]);
  const entries = [...listed].map((name) => {
    const bond = named(layout.bonds, name);
    const bondElement = bond && bonding(optionsToSend(bond, live), bond.slaves.map(slaveEntry));
    return entryOf(name, bondElement, placements.get(name), names);
  });
  return action(`${names.hostPath()}/nics/setupnetworks`, [
    node("host_nics", entries),
    leaf("check_connectivity", true),
  ]);
}
