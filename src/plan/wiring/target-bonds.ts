import {
  type Bond,
  DELAY_OPTIONS,
  effectiveOption,
  isInForce,
  isOn,
  modeOf,
  optionFitsMode,
  optionNumber,
  optionsInForce,
  sameBond,
  sameBondOptions,
  TARGET_OPTIONS,
  TWIN_OPTIONS,
  targetsIn,
  unreportedOptions,
  withoutOptions,
} from "../../model/bond.js";
import type { Capabilities } from "../../model/capabilities.js";
import { named, type Settings, setting } from "../../model/compare.js";
import type { DesiredBond } from "../../model/desired.js";
import type { Findings, HostInput } from "../draft.js";
import { checkBondOptions } from "./bond-option-rules.js";
import { checkMonitor, withOneMonitor } from "./link-monitor.js";

const LACP = 4;

/**
 * The options before the declared ones are laid over them. What the kernel has kept from an earlier mode comes back into
 * force with that mode. ARP targets do not, since a call that turns ARP monitoring on replaces them.
 */
function baseOptions(declared: DesiredBond, live: Settings | undefined): Settings {
  if (!live) return { mode: String(declared.mode ?? LACP) };
  const base = isOn(optionsInForce(live), "arp_interval") ? live : withoutOptions(live, TARGET_OPTIONS);
  const { mode } = declared;
  if (mode === undefined || mode === modeOf(live)) return base;
  const kept = Object.entries(base).filter(([name]) => optionFitsMode(name, mode));
  return { ...Object.fromEntries(kept), mode: String(mode) };
}

function overlaid(base: Settings, declared: DesiredBond): Settings {
  let options = base;
  for (const [name, value] of Object.entries(declared.options ?? {})) {
    const twins = TWIN_OPTIONS.includes(name) ? TWIN_OPTIONS.filter((twin) => twin !== name) : [];
    if (value === null) {
      options = withoutOptions(options, [name, ...twins.filter((twin) => !declared.options?.[twin])]);
      continue;
    }
    const canonical = TARGET_OPTIONS.includes(name) ? targetsIn(value).join(",") : optionNumber(name, value);
    for (const one of [name, ...twins.filter((twin) => twin in base)]) options = { ...options, [one]: canonical };
  }
  return options;
}

/** So that the diff shows the delays that the bond will run. */
function withDelaysRounded(options: Settings): Settings {
  const delays = isOn(options, "miimon") ? DELAY_OPTIONS.filter((name) => name in options) : [];
  return { ...options, ...Object.fromEntries(delays.map((name) => [name, effectiveOption(options, name) ?? "0"])) };
}

/** An option that already has the wanted effect stays as the host writes it, or stays unreported. */
function asReportedBy(live: Settings, wanted: Settings): Settings {
  let options = wanted;
  for (const name of Object.keys({ ...live, ...wanted })) {
    const value = setting(live, name);
    const next = value === undefined ? withoutOptions(options, [name]) : { ...options, [name]: value };
    // A delay that only rounds to the wanted one would stay on the host as it is sent.
    const isOtherDelay = DELAY_OPTIONS.includes(name) && Number(value ?? 0) !== Number(setting(wanted, name) ?? 0);
    if (!isOtherDelay && effectiveOption(next, name) === effectiveOption(wanted, name)) options = next;
  }
  return options;
}

/** Options that are not in force go, unless the file asks for one that the host does not have. That one is judged. */
function withoutLeftovers(options: Settings, declared: DesiredBond, live: Settings = {}): Settings {
  const isAsked = (name: string): boolean =>
    Boolean(declared.options?.[name]) && effectiveOption(options, name) !== effectiveOption(live, name);
  return Object.fromEntries(Object.entries(options).filter(([name]) => isInForce(options, name) || isAsked(name)));
}

function optionsOf(asWritten: Settings, declared: DesiredBond, live: Settings | undefined): Settings {
  const options = withDelaysRounded(withOneMonitor(asWritten, declared, live));
  const reported = live && modeOf(live) === modeOf(options) ? asReportedBy(live, options) : options;
  return withoutLeftovers(reported, declared, live);
}

function leftAlone(live: Bond, wanted: Settings, findings: Findings): Settings {
  for (const option of unreportedOptions(live.options, wanted)) {
    const consequence = "so hostform cannot compare it, and sends it only when the bond changes in some other way";
    findings.note(`The host does not report ${option} of ${live.name}, ${consequence}.`);
  }
  return live.options;
}

function mergeBond(declared: DesiredBond, live: Bond | undefined, can: Capabilities, findings: Findings): Bond[] {
  const { name } = declared;
  const slaves = declared.slaves ?? live?.slaves;
  if (!slaves) {
    findings.refuse(
      "missing-slaves",
      ["bonds", name],
      `${findings.host} has no ${name} yet.`,
      "Write its slaves to create it.",
    );
    return [];
  }
  const asWritten = overlaid(baseOptions(declared, live?.options), declared);
  const wanted = optionsOf(asWritten, declared, live?.options);
  // A bond that already is what the file says is not touched, however its monitors stand.
  const isMet =
    live &&
    Object.keys(wanted).every((option) => isInForce(wanted, option)) &&
    [asWritten, wanted].some((options) => sameBond(live, { name, slaves, options }));
  // A whole-layout call that releases a slave must repeat the options letter for letter.
  const releases = can.networkCalls === "whole-layout" && live?.slaves.some((slave) => !slaves.includes(slave));
  const keepsOptions = live && (isMet || (releases && sameBondOptions(live.options, wanted)));
  const options = keepsOptions ? leftAlone(live, wanted, findings) : wanted;
  if (isMet) return [live];

  const bond = { name, slaves, options };
  checkBondOptions({ bond, declared, live, can }, findings);
  checkMonitor(options, declared, can.runsNmstate, findings);
  return [bond];
}

export function targetBonds(
  { desired, targetCluster }: HostInput,
  live: readonly Bond[],
  findings: Findings,
): readonly Bond[] {
  const { bonds, unlisted } = desired;
  if (!bonds) return live;
  const kept = unlisted === "keep" ? live.filter(({ name }) => !named(bonds, name)) : [];
  const merged = bonds
    .filter((bond) => !bond.absent)
    .flatMap((bond) => mergeBond(bond, named(live, bond.name), targetCluster.capabilities, findings));
  return [...kept, ...merged];
}
