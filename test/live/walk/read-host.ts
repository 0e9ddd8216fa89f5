/** One host in the walk's terms, as API v4 shows it. */
import { type Api, all, text, type Xml } from "../api.js";
import { pairs, refresh } from "../host-state.js";
import { type Attachment, type Bond, fitsMode, type Host, isStatic, mtuOf, type Network } from "./fleet.js";

export interface HostXml {
  readonly host: Xml;
  readonly nics: readonly Xml[];
  readonly attachments: readonly Xml[];
  readonly tags: readonly Xml[];
  readonly unmanaged: readonly Xml[];
}

/** Without `refreshes`, the NICs are those of the engine's record. */
export async function fetchHost(api: Api, id: string, refreshes = true): Promise<HostXml> {
  const path = `/hosts/${id}`;
  if (refreshes) await refresh(api, path);
  const [host, nics, attachments, tags, unmanaged] = await Promise.all([
    api.send("GET", path),
    api.list(`${path}/nics?follow=network_labels`, "host_nic"),
    api.list(`${path}/networkattachments`, "network_attachment"),
    api.list(`${path}/tags`, "tag"),
    api.list(`${path}/unmanagednetworks`, "unmanaged_network"),
  ]);
  return { host, nics, attachments, tags, unmanaged };
}

export function nameIn(items: readonly Xml[], id: string): string {
  const item = items.find((one) => text(one, "id") === id);
  return item ? text(item, "name") : id;
}

export const isBond = (nic: Xml): boolean => all(nic, "bonding").length > 0;

export const labelsOf = (xml: Xml): string[] =>
  all(xml, "network_labels/network_label")
    .map((label) => text(label, "id"))
    .sort();

function prefixOf(netmask: string): string {
  if (!netmask.includes(".")) return netmask;
  const bits = netmask.split(".").map((part) => Number(part).toString(2));
  return String(bits.join("").replaceAll("0", "").length);
}

function addressOf(method: string, ip: Xml): string {
  return method === "static" ? `${text(ip, "address")}/${prefixOf(text(ip, "netmask"))}` : method || "none";
}

function assignedAddress(attachment: Xml, version: "v4" | "v6"): string {
  const assignments = all(attachment, "ip_address_assignments/ip_address_assignment");
  const assignment = assignments.find((one) => text(one, "ip/version") === version);
  return addressOf(text(assignment, "assignment_method"), all(assignment, "ip")[0]);
}

export const ownNameServers = (attachment: Xml): string[] =>
  all(attachment, "dns_resolver_configuration/name_servers/name_server").map(String);

export function runningNameServers(attachment: Xml): string[] {
  const reported = all(attachment, "reported_configurations/reported_configuration");
  const dns = reported.find((one) => text(one, "name") === "dns_configuration");
  return text(dns, "actual_value")
    .split(/[\s,]+/)
    .filter(Boolean);
}

function attachmentOf(xml: Xml, nics: readonly Xml[]): Attachment {
  return {
    interface: nameIn(nics, text(xml, "host_nic/id")),
    ipv4: assignedAddress(xml, "v4"),
    ipv6: assignedAddress(xml, "v6"),
    dns: ownNameServers(xml),
    properties: pairs(all(xml, "properties/property")),
  };
}

function bondOf(nic: Xml, nics: readonly Xml[]): Bond {
  const { mode: reportedMode, ...reported } = pairs(all(nic, "bonding/options/option"));
  const mode = Number(reportedMode);
  // A host leaves out this default in modes 4 to 6, and may go on reporting the options of an earlier mode.
  const options = mode >= 4 ? { miimon: "100", ...reported } : reported;
  const isInForce = ([option, value]: [string, string]): boolean => fitsMode(option, mode) && value !== "0";
  const slaves = all(nic, "bonding/slaves/host_nic").map((slave) => nameIn(nics, text(slave, "id")));
  return { slaves: slaves.sort(), mode, options: Object.fromEntries(Object.entries(options).filter(isInForce)) };
}

/** `named` holds the clusters and networks that the host refers to. */
export function hostOf({ host, nics, attachments, tags }: HostXml, named: readonly Xml[]): Host {
  const labelled = nics.filter((nic) => labelsOf(nic).length > 0);
  return {
    cluster: nameIn(named, text(host, "cluster/id")),
    state: text(host, "status"),
    comment: text(host, "comment"),
    spmPriority: Number(text(host, "spm/priority")),
    consoleAddress: text(host, "display/address"),
    tags: tags.map((tag) => text(tag, "name")).sort(),
    bonds: Object.fromEntries(nics.filter(isBond).map((nic) => [text(nic, "name"), bondOf(nic, nics)])),
    networks: Object.fromEntries(
      attachments.map((one) => [nameIn(named, text(one, "network/id")), attachmentOf(one, nics)]),
    ),
    labels: Object.fromEntries(labelled.map((nic) => [text(nic, "name"), labelsOf(nic)])),
  };
}

/** One sentence for each thing that the machine runs otherwise than its attachments and their networks say. */
export function notRunning(xml: HostXml, host: Host, networks: Readonly<Record<string, Network>>): string[] {
  const faults = xml.unmanaged.map((one) => `the network ${text(one, "name")} is unmanaged`);
  if (xml.attachments.some((one) => text(one, "in_sync") === "false")) faults.push("a network is out of sync");
  const devices: string[] = [];
  for (const [name, attachment] of Object.entries(host.networks)) {
    const network = networks[name];
    if (!network) continue;
    const device = network.vlan === "none" ? attachment.interface : `${attachment.interface}.${network.vlan}`;
    devices.push(device);
    const nic = xml.nics.find((one) => text(one, "name") === device);
    const expect = (what: string, actual: string, wanted: string): void => {
      if (actual !== wanted) faults.push(`${device} has the ${what} "${actual}", and ${name} needs "${wanted}"`);
    };
    expect("MTU", text(nic, "mtu").replace(/^0$/, "1500"), String(mtuOf(network)));
    expect("bridging", text(nic, "bridged"), String(network.vm));
    expect("IPv4 setting", addressOf(text(nic, "boot_protocol"), all(nic, "ip")[0]), attachment.ipv4);
    if (isStatic(attachment.ipv6)) expect("IPv6 address", addressOf("static", all(nic, "ipv6")[0]), attachment.ipv6);
  }
  for (const nic of xml.nics) {
    const name = text(nic, "name");
    const isInUse = text(nic, "vlan/id") || text(nic, "network/id") || text(nic, "ip/address");
    if (isInUse && !devices.includes(name)) faults.push(`${name} is configured without a network`);
  }
  return faults;
}
