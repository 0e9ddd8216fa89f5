/** The options that a bond ends with, which depend on who configures it: nmstate, or the init scripts and the kernel. */
import { byNmstate, isCleared } from "./bond-profile.js";
import { isOn, kernelAccepts, MODES_WITHOUT_ARP, modeOf, NEVER_REPORTED, numeric, usesNmstate } from "./bonds.js";
import type { Bond, Host, Settings } from "./model.js";
import { refused } from "./refusal.js";
import type { World } from "./world.js";

const omitting = (options: Settings, name: string): Settings =>
  Object.fromEntries(Object.entries(options).filter(([key]) => key !== name));

/** Options are written one by one, and each monitor switches the other off. No error is reported. */
function byInitscripts(sent: Bond): Settings {
  const { options } = sent;
  if (!isOn(options.arp_interval)) return options;
  const names = Object.keys(options);
  const miiComesLast = isOn(options.miimon) && names.indexOf("miimon") > names.indexOf("arp_interval");
  if (miiComesLast || MODES_WITHOUT_ARP.includes(modeOf(sent))) return omitting(options, "arp_interval");
  return isOn(options.miimon) ? omitting(options, "miimon") : options;
}

/** The init scripts add and remove targets one by one, so an old one keeps its slot and new ones come behind. */
function withTargetsInSlots(options: Settings, running: Bond | undefined): Settings {
  const wanted = options.arp_ip_target?.split(",");
  if (!wanted) return options;
  const staying = running?.options.arp_ip_target?.split(",").filter((target) => wanted.includes(target)) ?? [];
  return { ...options, arp_ip_target: [...new Set([...staying, ...wanted])].join() };
}

function accepts(world: World, host: Host, name: string, value: string): boolean {
  if (world.behaviourOf(host.name).extraBondOptions?.includes(name)) return true;
  // The agent checks names against the options that it reports.
  if (world.release.version >= 4 && NEVER_REPORTED.includes(name)) return false;
  if (usesNmstate(world)) return kernelAccepts(name, value) || isCleared(name, value);
  // The policy `vlan+srcmac` is newer than the kernels of these hosts.
  return kernelAccepts(name, value) && !(name === "xmit_hash_policy" && numeric(name, value) === "5");
}

export function configuredBond(world: World, host: Host, sent: Bond, running: Bond | undefined): Bond {
  if (!Object.entries(sent.options).every(([name, value]) => accepts(world, host, name, value)))
    throw refused(400, "Invalid Bonding definition");
  // Agents up to 3.5 report the text of their configuration file, not what the kernel made of it.
  if (world.release.version < 3.6) return sent;
  if (usesNmstate(world)) return byNmstate(sent, running);
  return { ...sent, options: withTargetsInSlots(byInitscripts(sent), running) };
}

/** What watches the bond's links. ARP monitoring without a target watches nothing. */
export function linkMonitorOf(bond: Bond): "miimon" | "arp" | "none" {
  const { miimon, arp_interval, arp_ip_target } = byInitscripts(bond);
  if (isOn(arp_interval)) return arp_ip_target ? "arp" : "none";
  // The kernel cannot run these modes without it, and switches it on by itself.
  return isOn(miimon) || (miimon === undefined && MODES_WITHOUT_ARP.includes(modeOf(bond))) ? "miimon" : "none";
}
