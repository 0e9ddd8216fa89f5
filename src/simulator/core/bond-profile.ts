/**
 * How nmstate and NetworkManager change a bond. A request goes into the bond's profile, and the profile into the
 * kernel's device. That device outlives every edit, so it can keep a value that the profile no longer has.
 */
import { hasPrimary, isDefault, isOn, MODES_WITHOUT_ARP, modeOf, numeric } from "./bonds.js";
import type { Bond, Settings } from "./model.js";
import { type Refusal, refused } from "./refusal.js";

/** NetworkManager cannot change these on a running bond, so it activates the bond again. */
const NEED_ACTIVATION = [
  "mode",
  "lacp_rate",
  "ad_select",
  "fail_over_mac",
  "ad_user_port_key",
  "tlb_dynamic_lb",
  "num_unsol_na",
];

/** An activation writes no default value, except for these. */
const RESET_BY_ACTIVATION = ["mode", "miimon", "arp_interval", "tlb_dynamic_lb", "all_slaves_active"];

/** It writes the default of these only if the profile has it. */
const RESET_IF_SENT = ["num_grat_arp", "num_unsol_na", "updelay", "downdelay"];

const filtered = (options: Settings, keeps: (name: string, value: string) => boolean): Settings =>
  Object.fromEntries(Object.entries(options).filter(([name, value]) => keeps(name, value)));

const invalid = (reason: string): Refusal => refused(400, `Invalid Bonding definition: ${reason}`);

const profileOf = (bond: Bond): Settings => bond.profile ?? bond.options;

/** An empty value takes these out of the profile. For any other option it is refused. */
export const isCleared = (name: string, value: string): boolean =>
  value === "" && ["primary", "arp_ip_target"].includes(name);

/** The kernel has one value under both names. */
function withPeerNotifications(options: Settings): Settings {
  const count = options.num_grat_arp ?? options.num_unsol_na;
  return count === undefined ? options : { ...options, num_grat_arp: count, num_unsol_na: count };
}

/** An option that is left out stays in the profile, unless the mode changes. */
function mergedProfile(sent: Bond, running: Bond | undefined): Settings {
  const kept = running && modeOf(running) === modeOf(sent) ? profileOf(running) : {};
  const all = { ...kept, ...withPeerNotifications(sent.options) };
  const endsArp = all.arp_interval !== undefined && !isOn(all.arp_interval);
  return filtered(all, (name, value) => !isCleared(name, value) && !(endsArp && name === "arp_ip_target"));
}

function checkProfile(mode: number, profile: Settings): void {
  const { miimon, arp_interval, arp_ip_target, lacp_rate = "0" } = profile;
  if (mode !== 4 && !isDefault("lacp_rate", lacp_rate)) throw invalid("lacp_rate is only valid in mode 802.3ad");
  const lacksMii = miimon === undefined ? isOn(arp_interval) : !isOn(miimon);
  for (const delay of ["updelay", "downdelay"]) {
    if (lacksMii && isOn(profile[delay])) throw invalid(`${delay} needs miimon`);
  }
  if (isOn(arp_interval) !== (arp_ip_target !== undefined))
    throw invalid("arp_interval and arp_ip_target need each other");
  if (isOn(arp_interval) && (isOn(miimon) || MODES_WITHOUT_ARP.includes(mode)))
    throw invalid("ARP monitoring does not go with miimon, or with this mode");
}

function needsActivation(before: Settings, after: Settings): boolean {
  const setting = (options: Settings, name: string): string | undefined => {
    const value = options[name];
    return value === undefined || isDefault(name, value) ? undefined : numeric(name, value);
  };
  return NEED_ACTIVATION.some((name) => setting(before, name) !== setting(after, name));
}

/** What the kernel's device keeps although the profile leaves it out, or has its default. */
function leftovers(running: Bond, profile: Settings): Settings {
  const activates = needsActivation(profileOf(running), profile);
  const modeChanges = modeOf(running) !== modeOf({ options: profile });
  const isWritten = (name: string): boolean => {
    const value = profile[name];
    if (value !== undefined && !isDefault(name, value)) return true;
    // The kernel forgets this one by itself when the mode changes.
    if (name === "arp_validate" && modeChanges) return true;
    if (activates) return RESET_BY_ACTIVATION.includes(name) || (value !== undefined && RESET_IF_SENT.includes(name));
    return name === "mode" || (name !== "primary" && !NEED_ACTIVATION.includes(name));
  };
  return filtered(
    { ...running.hidden, ...running.options },
    (name, value) => !isWritten(name) && !isDefault(name, value),
  );
}

/** The kernel counts delays in `miimon` periods, so ARP monitoring leaves none. */
function inEffect(bond: Bond): Settings {
  return filtered(bond.options, (name) => {
    if (name === "primary") return hasPrimary(bond);
    if (name === "ad_user_port_key") return modeOf(bond) === 4;
    return !(name.endsWith("delay") && isOn(bond.options.arp_interval));
  });
}

export function byNmstate(sent: Bond, running: Bond | undefined): Bond {
  const profile = mergedProfile(sent, running);
  checkProfile(modeOf(sent), profile);
  const options = { ...profile, ...(running && leftovers(running, profile)) };
  const shown = inEffect({ ...sent, options });
  const hidden = filtered(options, (name) => !(name in shown) && !name.endsWith("delay"));
  return { ...sent, options: shown, profile, hidden };
}

/** A boot makes the device anew, from its profile alone. */
export const afterBoot = (bond: Bond): Bond =>
  bond.profile ? { ...bond, options: inEffect({ ...bond, options: bond.profile }), hidden: {} } : bond;
