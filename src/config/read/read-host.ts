/** Reads a host or a profile into the model, checking each value on its own. */

import { BOND_MODES } from "../../model/bond.js";
import { type Settings, sameSettings } from "../../model/compare.js";
import type { DesiredBond, DesiredFenceAgent, DesiredHost, DesiredNetwork } from "../../model/desired.js";
import { isMarker } from "../../model/marker.js";
import { canonicalMac } from "../../model/nic-names.js";
import { below, type Report } from "../problems.js";
import { ABSENT, type BondEntry, type HostEntry, meansAbsent, type NetworkEntry } from "../schema/file-format.js";
import { HOST_SCHEMA } from "../schema/schema.js";
import { acceptedValue } from "../text/plain-value.js";
import { quote } from "../text/redact.js";
import type { Node } from "../text/tree.js";
import { checkHostAddress, readDns, readIpv4, readIpv6 } from "./read-address.js";
import { readBondOption } from "./read-bond-option.js";

const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

/** An ordinary object with only the fields that have a value, as if it had been read from JSON. */
export function compact<T extends object>(fields: T): T {
  const result: Partial<T> = {};
  for (const key in fields) if (fields[key] !== undefined) result[key] = fields[key];
  return result as T;
}

function readBond(name: string, { slaves, mode, options }: BondEntry, report: Report): DesiredBond {
  return compact({
    name,
    slaves,
    mode: typeof mode === "string" ? BOND_MODES.indexOf(mode) : mode,
    options:
      options &&
      Object.fromEntries(
        Object.entries(options).map(([key, value]) => [key, readBondOption(key, value, below(report, "options", key))]),
      ),
  });
}

function readNetwork(name: string, entry: NetworkEntry, report: Report): DesiredNetwork {
  const { ipv4, ipv6, dns, properties } = entry;
  return compact({
    name,
    interface: entry.interface,
    ipv4: ipv4 === undefined ? undefined : readIpv4(ipv4, below(report, "ipv4")),
    ipv6: ipv6 === undefined ? undefined : readIpv6(ipv6, below(report, "ipv6")),
    dns: dns && readDns(dns, below(report, "dns")),
    properties: properties && Object.fromEntries(Object.entries(properties).filter(([, value]) => !meansAbsent(value))),
    sync: entry.sync,
  });
}

export function readSection<Entry, Desired>(
  section: Readonly<Record<string, Entry | typeof ABSENT>> | undefined,
  read: (name: string, entry: Entry, report: Report) => Desired,
  report: Report,
): (Desired | { name: string; absent: true })[] | undefined {
  return (
    section &&
    Object.entries(section).map(([name, entry]) =>
      entry === ABSENT ? { name, absent: true } : read(name, entry, below(report, name)),
    )
  );
}

const cannotBeToldApart = (a: DesiredFenceAgent, b: DesiredFenceAgent): boolean =>
  a.type === b.type && a.address === b.address && (!a.options || !b.options || sameSettings(a.options, b.options));

function checkAgents(agents: readonly DesiredFenceAgent[], report: Report): void {
  for (const [index, agent] of agents.entries()) {
    if (!agents.slice(0, index).some((other) => cannotBeToldApart(agent, other))) continue;
    const message = `The ${agent.type} agent at ${quote(agent.address)} is listed twice.`;
    const hint = "Agents of one type and address are told apart by their options, such as the port of a power strip.";
    report("duplicate-fence-agent", [index], message, hint);
  }
}

const TAG_NAME = /^[\p{L}0-9._-]{1,50}$/u;

function readTags(tags: readonly string[], report: Report): string[] {
  for (const [index, tag] of tags.entries()) {
    if (isMarker(tag)) {
      const message = `The tag ${quote(tag)} starts with "hostform-", which marks unfinished work.`;
      report("reserved-tag", [index], message, "Choose another name.");
    } else if (!TAG_NAME.test(tag)) {
      const hint = 'Write 1 to 50 letters, digits, ".", "_" or "-".';
      report("invalid-name", [index], `The engine takes no tag named ${quote(tag)}.`, hint);
    }
  }
  return distinct(tags);
}

function readMacAliases(aliases: HostEntry["aliases"] = {}, report: Report): Settings | undefined {
  const byMac = new Map<string, string>();
  for (const [alias, target] of Object.entries(aliases)) {
    if (typeof target === "string") continue;
    const mac = canonicalMac(target.mac);
    const first = byMac.get(mac);
    if (first === undefined) byMac.set(mac, alias);
    else {
      const message = `${first} and ${alias} have the same MAC address.`;
      report("duplicate-address", [alias, "mac"], message, "Give each NIC its own.");
    }
  }
  return byMac.size > 0 ? Object.fromEntries([...byMac].map(([mac, alias]) => [alias, mac])) : undefined;
}

function readHost(name: string, entry: HostEntry, report: Report): DesiredHost {
  const { profile: _, number: __, aliases, labels, kernelParameters, powerManagement: power, tags, ...rest } = entry;
  if (entry.address !== undefined) checkHostAddress(entry.address, below(report, "address"));
  if (entry.consoleAddress) checkHostAddress(entry.consoleAddress, below(report, "consoleAddress"));
  checkAgents(power?.agents ?? [], below(report, "powerManagement", "agents"));
  return compact({
    name,
    ...rest,
    bonds: readSection(entry.bonds, readBond, below(report, "bonds")),
    networks: readSection(entry.networks, readNetwork, below(report, "networks")),
    labels:
      labels &&
      Object.entries(labels).map(([device, names]) => ({
        interface: device,
        names: names === ABSENT ? [] : distinct(names),
      })),
    macAliases: readMacAliases(aliases, below(report, "aliases")),
    kernelParameters: typeof kernelParameters === "object" ? kernelParameters.join(" ") : kernelParameters?.trim(),
    powerManagement: power?.proxies ? { ...power, proxies: distinct(power.proxies) } : power,
    tags: tags && readTags(tags, below(report, "tags")),
  });
}

export const readHostNode = (name: string, node: Node, report: Report): DesiredHost =>
  readHost(name, acceptedValue<HostEntry>(node, HOST_SCHEMA) ?? {}, report);
