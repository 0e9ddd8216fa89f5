/**
 * A bond fails over only while it watches its links, by `miimon` or by `arp_interval` with a target. It cannot do both.
 * A file names the monitor that it wants, and the rest follows here.
 */
import {
  DELAY_OPTIONS,
  effectiveOption,
  isOn,
  modeOf,
  optionFitsMode,
  TARGET_OPTIONS,
  targetsIn,
  withoutOptions,
} from "../../model/bond.js";
import { type Settings, setting } from "../../model/compare.js";
import type { DesiredBond } from "../../model/desired.js";
import type { Findings } from "../draft.js";

const LINK_CHECK_MS = "100";
const ARP_OPTIONS = ["arp_interval", "arp_validate", ...TARGET_OPTIONS];

const written = ({ options }: DesiredBond, name: string): string | undefined => options?.[name] ?? undefined;
const asksFor = (declared: DesiredBond, name: string): boolean => Number(written(declared, name)) > 0;

/** The kernel ignores these as targets, and older hosts do not say so. */
const UNPROBED = /^(?:0\.|255\.255\.255\.255$)/;

const hasTarget = (options: Settings): boolean =>
  TARGET_OPTIONS.some((name) => targetsIn(effectiveOption(options, name) ?? "").some((one) => !UNPROBED.test(one)));

const isMonitored = (options: Settings): boolean => isOn(options, "miimon") || isOn(options, "arp_interval");

/** `options` are the declared ones laid over the `live` ones. What is written is never overruled. */
export function withOneMonitor(options: Settings, declared: DesiredBond, live: Settings | undefined): Settings {
  const unwritten = (names: readonly string[]): string[] => names.filter((name) => !written(declared, name));
  let next = options;
  if (asksFor(declared, "arp_interval") && isOn(next, "miimon")) next = { ...next, miimon: "0" };
  if (asksFor(declared, "miimon")) next = withoutOptions(next, unwritten(["arp_interval"]));

  const isRebuilt = !live || modeOf(live) !== modeOf(next);
  const isLeftToUs = !written(declared, "miimon") && (isRebuilt || isMonitored(live));
  if (isLeftToUs && !isOn(next, "arp_interval") && !Number(setting(next, "miimon"))) {
    next = { ...next, miimon: LINK_CHECK_MS };
  }

  // A host refuses the settings of a monitor that is off.
  const stops = (name: string): boolean => live !== undefined && isOn(live, name) && !isOn(next, name);
  const leftovers = [...(stops("miimon") ? DELAY_OPTIONS : []), ...(stops("arp_interval") ? ARP_OPTIONS : [])];
  return withoutOptions(next, unwritten(leftovers));
}

/** For a bond that is created or changed. `isStrict` is for hosts that refuse a target which nothing probes. */
export function checkMonitor(options: Settings, declared: DesiredBond, isStrict: boolean, findings: Findings): void {
  const { name } = declared;
  const where = `${name} on ${findings.host}`;
  const refuse = (option: string, message: string, hint: string): void =>
    findings.refuse("invalid-link-monitor", ["bonds", name, "options", option], message, hint);
  const byCarrier = isOn(options, "miimon");
  const byArp = isOn(options, "arp_interval");
  const target = TARGET_OPTIONS.find((option) => effectiveOption(options, option));

  if (byCarrier && byArp) {
    const hint = 'Write "miimon: 0" or "arp_interval: 0" for the one that is to go.';
    refuse("arp_interval", `${where} has both miimon and arp_interval, and can run only one.`, hint);
  } else if (byArp && !hasTarget(options)) {
    const hint = 'Write an address that it can probe, or "arp_interval: 0" to use miimon.';
    const lack = target ? `no ${target} that the kernel takes` : "no arp_ip_target";
    refuse("arp_interval", `${where} would have arp_interval and ${lack}, so no working link monitor.`, hint);
  } else if (!byArp && target && isStrict) {
    refuse(target, `${target} of ${where} needs arp_interval.`, `Write that too, or "${target}: absent".`);
  } else if (!byCarrier && written(declared, "miimon") && !optionFitsMode("arp_interval", modeOf(options) ?? 0)) {
    refuse(
      "miimon",
      `${where} has a mode that needs miimon.`,
      'Write an interval, or "miimon: absent" for the usual one.',
    );
  } else if (!byArp && !byCarrier) {
    findings.note(
      `${name} has no link monitor, so it will not fail over. "miimon: ${LINK_CHECK_MS}" would give it one.`,
    );
  }
  for (const option of byArp ? [] : ARP_OPTIONS) {
    if (effectiveOption(options, option) !== effectiveOption({}, option))
      findings.note(`${option} of ${name} has no effect without arp_interval.`);
  }
  for (const delay of DELAY_OPTIONS) {
    const asked = written(declared, delay);
    const effective = effectiveOption(options, delay);
    if (!byCarrier && asksFor(declared, delay)) {
      refuse(delay, `${delay} of ${where} needs miimon, which is off.`, `Remove it, or write "${delay}: absent".`);
    } else if (asked !== undefined && asked !== effective) {
      findings.note(
        `${delay} of ${name} becomes ${effective}, because the kernel rounds it down to a multiple of miimon.`,
      );
    }
  }
}
