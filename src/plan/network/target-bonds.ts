import { type Bond, effectiveOption, modeOf, optionFitsMode, optionNumber, sameBond } from "../../model/bond.js";
import { named, type Settings, setting } from "../../model/compare.js";
import type { DesiredBond, DesiredHost } from "../../model/desired.js";
import type { Findings } from "../draft.js";

const LACP = 4;
const LINK_CHECK_MS = "100";

const without = (options: Settings, name: string): Settings =>
  Object.fromEntries(Object.entries(options).filter(([other]) => other !== name));

/** The options before the declared ones are laid over them. */
function baseOptions(declared: DesiredBond, live: Bond | undefined): Settings {
  const mode = declared.mode ?? (live ? modeOf(live.options) : LACP);
  if (live && (mode === undefined || mode === modeOf(live.options))) return live.options;
  const kept = Object.entries(live?.options ?? {}).filter(([name]) => optionFitsMode(name, mode ?? LACP));
  const options = { ...Object.fromEntries(kept), mode: String(mode) };
  // Without link monitoring a bond never fails over, and some modes leave it off unless told.
  const miimon = live ? effectiveOption(live.options, "miimon") : LINK_CHECK_MS;
  const monitorsByArp = Boolean(declared.options?.arp_interval);
  return miimon && miimon !== "0" && !monitorsByArp ? { ...options, miimon } : options;
}

/** An option that already has the declared effect keeps the host's spelling, or stays unreported. */
function optionsOf(declared: DesiredBond, live: Bond | undefined): Settings {
  const base = baseOptions(declared, live);
  let options = base;
  for (const [name, value] of Object.entries(declared.options ?? {})) {
    const next = value === null ? without(options, name) : { ...options, [name]: optionNumber(name, value) };
    if (base !== live?.options || effectiveOption(next, name) !== effectiveOption(options, name)) options = next;
  }
  return options;
}

function mergeBond(declared: DesiredBond, live: Bond | undefined, findings: Findings): Bond[] {
  const { name } = declared;
  const slaves = declared.slaves ?? live?.slaves;
  if (!slaves) {
    findings.refuse(["bonds", name], `${findings.host} has no ${name} yet.`, "Write its slaves to create it.");
    return [];
  }
  const bond = { name, slaves, options: optionsOf(declared, live) };
  if (live && sameBond(live, bond)) return [live];
  const mode = modeOf(bond.options);
  for (const option of Object.keys(declared.options ?? {})) {
    if (mode === undefined || setting(bond.options, option) === undefined || optionFitsMode(option, mode)) continue;
    const message = `${name} on ${findings.host} has mode ${mode}, in which the kernel refuses ${option}.`;
    findings.refuse(["bonds", name, "options", option], message, "Write the mode too, or remove the option.");
  }
  return [bond];
}

export function targetBonds(desired: DesiredHost, live: readonly Bond[], findings: Findings): readonly Bond[] {
  const { bonds, unlisted } = desired;
  if (!bonds) return live;
  const kept = unlisted === "keep" ? live.filter(({ name }) => !named(bonds, name)) : [];
  const declared = bonds.filter((bond) => !bond.absent);
  return [...kept, ...declared.flatMap((bond) => mergeBond(bond, named(live, bond.name), findings))];
}
