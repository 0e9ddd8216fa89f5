/** Checks that the bonds, networks and labels of one host fit together. */
import { BOND_MODES, optionFitsMode, TWIN_OPTIONS } from "../../model/bond.js";
import type { DesiredBond, DesiredHost } from "../../model/desired.js";
import { didYouMean } from "../../model/suggest.js";
import { below, type Report } from "../problems.js";

/** Only a bond's name gives its VLAN devices away. A NIC may have a dot in its own, so the plan judges those. */
const bondUnder = (device: string): string | undefined => /^(bond\w+)\.\d+$/.exec(device)?.[1];

interface Devices {
  readonly bonds: ReadonlyMap<string, DesiredBond>;
  /** The bond of each slave. */
  readonly masters: Map<string, string>;
}

function checkSlaves(bond: DesiredBond, { bonds, masters }: Devices, report: Report): void {
  for (const [index, slave] of (bond.slaves ?? []).entries()) {
    const master = masters.get(slave);
    if (bonds.has(slave) || /^bond\d+$/.test(slave) || bondUnder(slave)) {
      const kind = bondUnder(slave) ? "a VLAN device" : "a bond";
      const message = `${slave} is ${kind}, so it cannot be a slave of ${bond.name}.`;
      report("invalid-slave", [index], message, "List physical NICs.");
    } else if (master === bond.name) {
      const message = `${bond.name} lists ${slave} twice.`;
      report("duplicate-slave", [index], message, "A bond needs at least two different NICs.");
    } else if (master !== undefined) {
      const message = `${slave} is a slave of both ${master} and ${bond.name}.`;
      report("duplicate-slave", [index], message, "A NIC can be in one bond only.");
    } else {
      masters.set(slave, bond.name);
    }
  }
}

function checkOptions({ name, slaves, mode, options }: DesiredBond, report: Report): void {
  for (const [option, value] of Object.entries(options ?? {})) {
    if (value === null) continue;
    if (mode !== undefined && !optionFitsMode(option, mode)) {
      const modes = BOND_MODES.filter((_, candidate) => optionFitsMode(option, candidate)).join(", ");
      const hint = `It is for ${modes}. Remove it, or write "${option}: absent" to drop an inherited one.`;
      const message = `${name} has mode ${BOND_MODES[mode]}, in which the kernel refuses ${option}.`;
      report("option-not-in-mode", [option], message, hint);
    } else if (option === "primary" && slaves && !slaves.includes(value)) {
      const message = `The primary of ${name}, ${value}, is not one of its slaves.`;
      report("primary-not-a-slave", [option], message, didYouMean(value, slaves));
    }
  }
}

/** What the host already has may supply the rest, so only what is written can clash here. */
function checkOptionPairs({ name, options = {} }: DesiredBond, report: Report): void {
  const { miimon, arp_interval: arpInterval, arp_ip_target: arpTarget, ns_ip6_target: ipv6Target } = options;
  if (Number(arpInterval) > 0 && Number(miimon) > 0) {
    const hint = 'A bond has one link monitor. Remove the other, or write "absent" to drop an inherited one.';
    report("two-link-monitors", ["arp_interval"], `${name} has both miimon and arp_interval.`, hint);
  } else if (Number(arpInterval) > 0 && arpTarget === null && !ipv6Target) {
    const message = `${name} has arp_interval and no arp_ip_target.`;
    report("missing-arp-target", ["arp_ip_target"], message, "Write an address that it can probe.");
  }
  if (new Set(TWIN_OPTIONS.flatMap((twin) => options[twin] ?? [])).size > 1) {
    const message = `${TWIN_OPTIONS.join(" and ")} of ${name} differ.`;
    report("conflicting-bond-options", [], message, "They are one setting of the kernel, so write one.");
  }
}

function checkCarrier(subject: string, device: string, { bonds, masters }: Devices, report: Report): void {
  const master = masters.get(device);
  if (master !== undefined) {
    const message = `${subject} is on ${device}, which is a slave of ${master}.`;
    report("interface-is-slave", [], message, `Put it on ${master}.`);
  } else if (bonds.get(device)?.absent) {
    const message = `${subject} is on ${device}, which is absent.`;
    report("interface-is-absent", [], message, "Move it, or make it absent too.");
  } else if (bondUnder(device)) {
    const hint = `Write ${bondUnder(device)}; the VLAN tag belongs to the logical network.`;
    report("interface-is-vlan", [], `${subject} is on ${device}, which is a VLAN device.`, hint);
  }
}

function checkNetworks(host: DesiredHost, devices: Devices, report: Report): void {
  const holders = new Map<string, string>();
  for (const network of host.networks ?? []) {
    if (network.interface !== undefined) {
      checkCarrier(`The network ${network.name}`, network.interface, devices, below(report, network.name, "interface"));
    }
    for (const family of ["ipv4", "ipv6"] as const) {
      const ip = network[family];
      if (ip?.method !== "static") continue;
      const holder = holders.get(ip.address);
      if (holder === undefined) holders.set(ip.address, network.name);
      else {
        const message = `${ip.address} is the address of both ${holder} and ${network.name}.`;
        report("duplicate-address", [network.name, family], message);
      }
    }
  }
}

function checkLabels(host: DesiredHost, devices: Devices, report: Report): void {
  const carriers = new Map<string, string>();
  for (const { interface: device, names } of host.labels ?? []) {
    for (const [index, name] of names.entries()) {
      checkCarrier(`The label ${name}`, device, devices, below(report, device, index));
      const carrier = carriers.get(name);
      if (carrier === undefined) carriers.set(name, device);
      else {
        const message = `The label ${name} is on both ${carrier} and ${device}.`;
        report("duplicate-label", [device, index], message, "Keep it on one.");
      }
    }
  }
}

export function checkLayout(host: DesiredHost, report: Report): void {
  const devices: Devices = { bonds: new Map(host.bonds?.map((bond) => [bond.name, bond])), masters: new Map() };
  for (const bond of devices.bonds.values()) {
    checkSlaves(bond, devices, below(report, "bonds", bond.name, "slaves"));
    checkOptions(bond, below(report, "bonds", bond.name, "options"));
    checkOptionPairs(bond, below(report, "bonds", bond.name, "options"));
  }
  checkNetworks(host, devices, below(report, "networks"));
  checkLabels(host, devices, below(report, "labels"));
}
