/** The options that a bond ends with, which depend on who configures it: nmstate, or the init scripts and the kernel. */
import { isOn, kernelAccepts, modeOf, usesNmstate } from "./bonds.js";
import type { Bond, Settings } from "./model.js";
import { refused } from "./refusal.js";
import type { World } from "./world.js";

const MODES_WITHOUT_ARP = [4, 5, 6];

const invalid = (): Error => refused(400, "Invalid Bonding definition");

const omitting = (options: Settings, name: string): Settings =>
  Object.fromEntries(Object.entries(options).filter(([key]) => key !== name));

/** nmstate writes no empty value into the bond's profile. Only for these is that also what it reads back. */
const isCleared = (name: string, value: string): boolean => value === "" && ["primary", "arp_ip_target"].includes(name);

/** An option that is left out stays, unless the mode changes. The monitors are judged after that merge. */
function byNmstate(sent: Bond, running: Bond | undefined): Settings {
  const all = running && modeOf(running) === modeOf(sent) ? { ...running.options, ...sent.options } : sent.options;
  const merged = Object.fromEntries(Object.entries(all).filter(([name, value]) => !isCleared(name, value)));
  if (!isOn(merged.arp_interval)) return merged.arp_interval === undefined ? merged : omitting(merged, "arp_ip_target");
  if (isOn(merged.miimon) || !merged.arp_ip_target || MODES_WITHOUT_ARP.includes(modeOf(sent))) throw invalid();
  return merged;
}

/** Options are written one by one, and each monitor switches the other off. No error is reported. */
function byInitscripts(sent: Bond): Settings {
  const { options } = sent;
  if (!isOn(options.arp_interval)) return options;
  const names = Object.keys(options);
  const miiComesLast = isOn(options.miimon) && names.indexOf("miimon") > names.indexOf("arp_interval");
  if (miiComesLast || MODES_WITHOUT_ARP.includes(modeOf(sent))) return omitting(options, "arp_interval");
  return isOn(options.miimon) ? omitting(options, "miimon") : options;
}

/** The kernel keeps a target in its slot, and puts new ones behind. */
function withTargetsInSlots(options: Settings, running: Bond | undefined): Settings {
  const wanted = options.arp_ip_target?.split(",");
  if (!wanted) return options;
  const staying = running?.options.arp_ip_target?.split(",").filter((target) => wanted.includes(target)) ?? [];
  return { ...options, arp_ip_target: [...new Set([...staying, ...wanted])].join() };
}

export function configuredBond(world: World, sent: Bond, running: Bond | undefined): Bond {
  const accepted = ([name, value]: [string, string]): boolean =>
    kernelAccepts(name, value) || (usesNmstate(world) && isCleared(name, value));
  if (!Object.entries(sent.options).every(accepted)) throw invalid();
  // Agents up to 3.5 report the text of their configuration file, not what the kernel made of it.
  if (world.release.version < 3.6) return sent;
  return {
    ...sent,
    options: withTargetsInSlots(usesNmstate(world) ? byNmstate(sent, running) : byInitscripts(sent), running),
  };
}

/** What watches the bond's links. ARP monitoring without a target watches nothing. */
export function linkMonitorOf(bond: Bond): "miimon" | "arp" | "none" {
  const { miimon, arp_interval, arp_ip_target } = byInitscripts(bond);
  if (isOn(arp_interval)) return arp_ip_target ? "arp" : "none";
  // The kernel cannot run these modes without it, and switches it on by itself.
  return isOn(miimon) || (miimon === undefined && MODES_WITHOUT_ARP.includes(modeOf(bond))) ? "miimon" : "none";
}
