import { canonicalAddress } from "./address.js";
import { type Settings, sameSet, setting, sorted } from "./compare.js";

export interface Bond {
  readonly name: string;
  readonly slaves: readonly string[];
  /** `mode` included. A live bond keeps the host's own order and spelling. */
  readonly options: Settings;
}

/** The kernel's names, by mode number. */
export const BOND_MODES: readonly string[] = [
  "balance-rr",
  "active-backup",
  "balance-xor",
  "broadcast",
  "802.3ad",
  "balance-tlb",
  "balance-alb",
];

/** Options whose values have names; hosts report the position in the list. */
export const NAMED_OPTION_VALUES: ReadonlyMap<string, readonly string[]> = new Map([
  ["mode", BOND_MODES],
  ["xmit_hash_policy", ["layer2", "layer3+4", "layer2+3", "encap2+3", "encap3+4", "vlan+srcmac"]],
  ["lacp_rate", ["slow", "fast"]],
  ["lacp_active", ["off", "on"]],
  ["ad_select", ["stable", "bandwidth", "count"]],
  ["arp_validate", ["none", "active", "backup", "all", "filter", "filter_active", "filter_backup"]],
  ["arp_all_targets", ["any", "all"]],
  ["fail_over_mac", ["none", "active", "follow"]],
  ["primary_reselect", ["always", "better", "failure"]],
]);

/** An empty value is how the kernel says "none". */
const KERNEL_DEFAULTS: Settings = {
  ad_actor_sys_prio: "65535",
  ad_select: "0",
  ad_user_port_key: "0",
  all_slaves_active: "0",
  arp_all_targets: "0",
  arp_interval: "0",
  arp_ip_target: "",
  arp_missed_max: "2",
  arp_validate: "0",
  downdelay: "0",
  fail_over_mac: "0",
  lacp_active: "1",
  lacp_rate: "0",
  lp_interval: "1",
  min_links: "0",
  ns_ip6_target: "",
  num_grat_arp: "1",
  num_unsol_na: "1",
  packets_per_slave: "1",
  peer_notif_delay: "0",
  primary: "",
  primary_reselect: "0",
  resend_igmp: "1",
  tlb_dynamic_lb: "1",
  updelay: "0",
  use_carrier: "1",
  xmit_hash_policy: "0",
};

/** Options that the kernel takes in some modes only. */
const MODES_OF_OPTION: ReadonlyMap<string, readonly number[]> = new Map([
  ["lacp_rate", [4]],
  ["lacp_active", [4]],
  ["ad_actor_sys_prio", [4]],
  ["ad_actor_system", [4]],
  ["ad_user_port_key", [4]],
  ["primary", [1, 5, 6]],
  ["active_slave", [1, 5, 6]],
  ["packets_per_slave", [0]],
  ["tlb_dynamic_lb", [5, 6]],
  ["arp_interval", [0, 1, 2, 3]],
  ["arp_validate", [0, 1, 2, 3]],
]);

/** The addresses that ARP monitoring probes, separated by commas. */
export const TARGET_OPTIONS: readonly string[] = ["arp_ip_target", "ns_ip6_target"];

/** The kernel counts these in whole `miimon` intervals, and refuses them while that is off. */
export const DELAY_OPTIONS: readonly string[] = ["updelay", "downdelay", "peer_notif_delay"];

/** The settings of each link monitor, which do nothing while its interval is 0. */
const MONITOR_OF_OPTION: ReadonlyMap<string, string> = new Map([
  ...DELAY_OPTIONS.map((name) => [name, "miimon"] as const),
  ...[...TARGET_OPTIONS, "arp_validate"].map((name) => [name, "arp_interval"] as const),
]);

/** Two names for one value of the kernel. */
export const TWIN_OPTIONS: readonly string[] = ["num_grat_arp", "num_unsol_na"];

/** A host leaves these out when it reports what the kernel runs. */
export const UNREPORTED_OPTIONS: readonly string[] = ["ad_actor_system", "active_slave"];

/** The number that a host would report for a value written by name. */
export function optionNumber(name: string, value: string): string {
  const position = NAMED_OPTION_VALUES.get(name)?.indexOf(value) ?? -1;
  return position < 0 ? value : String(position);
}

/** The name that a person would write for a value reported by number. */
export const optionLabel = (name: string, value: string): string =>
  (/^\d+$/.test(value) && NAMED_OPTION_VALUES.get(name)?.[Number(value)]) || value;

export function modeOf(options: Settings): number | undefined {
  const mode = optionNumber("mode", setting(options, "mode") ?? "");
  return /^[0-6]$/.test(mode) ? Number(mode) : undefined;
}

/** The kernel keeps a set, and network scripts write a `+` before each member. */
export const targetsIn = (value: string): string[] =>
  sorted(new Set(value.split(",").flatMap((target) => canonicalAddress(target.replace(/^\+/, "")) || [])));

function kernelValue(options: Settings, name: string, value: string): string {
  if (TARGET_OPTIONS.includes(name)) return targetsIn(value).join(",");
  if (name === "ad_actor_system") return value.toLowerCase();
  const interval = DELAY_OPTIONS.includes(name) && /^\d+$/.test(value) && Number(effectiveOption(options, "miimon"));
  return interval ? String(Number(value) - (Number(value) % interval)) : optionNumber(name, value);
}

/** What the kernel makes of an option. Hosts leave out those that have their default, so a missing one reads as that. */
export function effectiveOption(options: Settings, name: string): string | undefined {
  const names = TWIN_OPTIONS.includes(name) ? [name, ...TWIN_OPTIONS] : [name];
  const [value] = names.flatMap((one) => setting(options, one) ?? []);
  if (value !== undefined) return kernelValue(options, name, value);
  if (name === "miimon") return (modeOf(options) ?? 0) >= 4 ? "100" : "0";
  return setting(KERNEL_DEFAULTS, name);
}

/** Whether an interval or a delay is above zero. */
export const isOn = (options: Settings, name: string): boolean => Number(effectiveOption(options, name)) > 0;

/** Whether the option would do anything on a bond with this mode and these monitors. */
export function isInForce(options: Settings, name: string): boolean {
  const mode = modeOf(options);
  const fits = (option: string): boolean => mode === undefined || optionFitsMode(option, mode);
  const monitor = MONITOR_OF_OPTION.get(name);
  return fits(name) && (monitor === undefined || (fits(monitor) && isOn(options, monitor)));
}

/**
 * The kernel's device outlives a change of mode or monitor, and goes on reporting options of the old one. A host
 * refuses those when they are sent back, so they are not compared, shown, imported or sent.
 */
export const optionsInForce = (options: Settings): Settings =>
  Object.fromEntries(Object.entries(options).filter(([name]) => isInForce(options, name)));

/** The wanted options of which the host does not say whether it has them. */
export const unreportedOptions = (reported: Settings, wanted: Settings): string[] =>
  UNREPORTED_OPTIONS.filter((name) => setting(wanted, name) !== undefined && setting(reported, name) === undefined);

/** An option that is not reported counts as met, or it would be waited for for ever. So the order matters. */
export function sameBondOptions(reported: Settings, wanted: Settings): boolean {
  const unknown = unreportedOptions(reported, wanted);
  const have = optionsInForce(reported);
  const want = optionsInForce(wanted);
  return Object.keys({ ...have, ...want }).every(
    (name) => unknown.includes(name) || effectiveOption(have, name) === effectiveOption(want, name),
  );
}

export const sameBond = (reported: Bond, wanted: Bond): boolean =>
  sameSet(reported.slaves, wanted.slaves) && sameBondOptions(reported.options, wanted.options);

export const withoutOptions = (options: Settings, names: readonly string[]): Settings =>
  Object.fromEntries(Object.entries(options).filter(([name]) => !names.includes(name)));

export const optionFitsMode = (name: string, mode: number): boolean =>
  MODES_OF_OPTION.get(name)?.includes(mode) ?? true;

/** Modes 0, 5 and 6 break the bridge that a VM network needs. */
export const carriesVmNetworks = (mode: number | undefined): boolean => mode !== undefined && mode >= 1 && mode <= 4;
