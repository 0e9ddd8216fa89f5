import { type Settings, sameSet, setting } from "./compare.js";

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
  ["ad_select", ["stable", "bandwidth", "count"]],
  ["arp_validate", ["none", "active", "backup", "all", "filter", "filter_active", "filter_backup"]],
  ["arp_all_targets", ["any", "all"]],
  ["fail_over_mac", ["none", "active", "follow"]],
  ["primary_reselect", ["always", "better", "failure"]],
]);

const KERNEL_DEFAULTS: Settings = {
  ad_actor_sys_prio: "65535",
  ad_select: "0",
  ad_user_port_key: "0",
  all_slaves_active: "0",
  arp_all_targets: "0",
  arp_interval: "0",
  arp_validate: "0",
  downdelay: "0",
  fail_over_mac: "0",
  lacp_rate: "0",
  lp_interval: "1",
  min_links: "0",
  num_grat_arp: "1",
  num_unsol_na: "1",
  packets_per_slave: "1",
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
  ["ad_actor_sys_prio", [4]],
  ["ad_actor_system", [4]],
  ["ad_user_port_key", [4]],
  ["primary", [1, 5, 6]],
  ["packets_per_slave", [0]],
  ["tlb_dynamic_lb", [5, 6]],
  ["arp_interval", [0, 1, 2, 3]],
  ["arp_validate", [0, 1, 2, 3]],
]);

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

/** Hosts leave out options that have their default value, so a missing one reads as that default. */
export function effectiveOption(options: Settings, name: string): string | undefined {
  const value = setting(options, name);
  if (value !== undefined) return optionNumber(name, value);
  if (name === "miimon") return (modeOf(options) ?? 0) >= 4 ? "100" : "0";
  return setting(KERNEL_DEFAULTS, name);
}

export const sameBondOptions = (a: Settings, b: Settings): boolean =>
  Object.keys({ ...a, ...b }).every((name) => effectiveOption(a, name) === effectiveOption(b, name));

export const sameBond = (a: Bond, b: Bond): boolean =>
  sameSet(a.slaves, b.slaves) && sameBondOptions(a.options, b.options);

export const optionFitsMode = (name: string, mode: number): boolean =>
  MODES_OF_OPTION.get(name)?.includes(mode) ?? true;

/** Modes 0, 5 and 6 break the bridge that a VM network needs. */
export const carriesVmNetworks = (mode: number | undefined): boolean => mode !== undefined && mode >= 1 && mode <= 4;
