import type { Bond, Host, Settings } from "./model.js";
import type { World } from "./world.js";

/** For each option with symbolic values, the names in the order of their numbers. */
const SYMBOLS = new Map<string, readonly string[]>([
  ["mode", ["balance-rr", "active-backup", "balance-xor", "broadcast", "802.3ad", "balance-tlb", "balance-alb"]],
  ["xmit_hash_policy", ["layer2", "layer3+4", "layer2+3", "encap2+3", "encap3+4", "vlan+srcmac"]],
  ["lacp_rate", ["slow", "fast"]],
  ["ad_select", ["stable", "bandwidth", "count"]],
  ["arp_validate", ["none", "active", "backup", "all", "filter", "filter_active", "filter_backup"]],
  ["arp_all_targets", ["any", "all"]],
  ["fail_over_mac", ["none", "active", "follow"]],
  ["primary_reselect", ["always", "better", "failure"]],
]);

const KERNEL_DEFAULTS: Settings = {
  miimon: "0",
  xmit_hash_policy: "0",
  lacp_rate: "0",
  ad_select: "0",
  ad_actor_sys_prio: "65535",
  ad_user_port_key: "0",
  all_slaves_active: "0",
  arp_all_targets: "0",
  arp_interval: "0",
  arp_validate: "0",
  downdelay: "0",
  updelay: "0",
  fail_over_mac: "0",
  lp_interval: "1",
  min_links: "0",
  num_grat_arp: "1",
  num_unsol_na: "1",
  packets_per_slave: "1",
  primary_reselect: "0",
  resend_igmp: "1",
  tlb_dynamic_lb: "1",
  use_carrier: "1",
};

const FREE_TEXT_OPTIONS = ["primary", "active_slave", "arp_ip_target", "ad_actor_system"];
export const MODES_WITHOUT_ARP = [4, 5, 6];
const MODES_WITH_PRIMARY = [1, 5, 6];
export const NEVER_REPORTED = ["active_slave", "ad_actor_system"];
const REPORTED_FIRST = ["mode", "miimon", "xmit_hash_policy"];

const MODE_LABELS = [
  "Round-robin",
  "Active-Backup",
  "Load balance (balance-xor)",
  "Broadcast",
  "Dynamic link aggregation (802.3ad)",
  "Adaptive transmit load balancing (balance-tlb)",
  "Adaptive load balancing (balance-alb)",
];

export function numeric(name: string, value: string): string {
  const index = SYMBOLS.get(name)?.indexOf(value) ?? -1;
  return index < 0 ? value : String(index);
}

/** Hosts of engines from 4.4. */
export const usesNmstate = (world: World): boolean => world.release.version >= 4.4;

export const isOn = (interval: string | undefined): boolean => Number(interval) > 0;

export const isDefault = (name: string, value: string): boolean => numeric(name, value) === KERNEL_DEFAULTS[name];

/** The kernel shows a primary only while it is a slave, in a mode that has one. */
export const hasPrimary = (bond: Bond): boolean =>
  MODES_WITH_PRIMARY.includes(modeOf(bond)) && bond.slaves.includes(bond.options.primary ?? "");

/** The kernel counts delays in whole `miimon` periods, and prints numbers and addresses its own way. */
function kernelSpelling({ options }: Bond, name: string, value: string): string {
  if (name === "arp_ip_target") return value.replaceAll("+", "");
  if (FREE_TEXT_OPTIONS.includes(name)) return value;
  const number = Number(numeric(name, value));
  if (Number.isNaN(number)) return value;
  const period = (name === "updelay" || name === "downdelay") && isOn(options.miimon) ? Number(options.miimon) : 1;
  return String(number - (number % period));
}

/** The kernel's mode; 0 when none was given. */
export const modeOf = (bond: Pick<Bond, "options">): number => Number(numeric("mode", bond.options.mode ?? "0"));

export const modeLabel = (mode: string): string | undefined => MODE_LABELS[Number(mode)];

export function kernelAccepts(name: string, value: string): boolean {
  if (/[\s=]/.test(name + value) || value === "") return false;
  if (FREE_TEXT_OPTIONS.includes(name)) return true;
  const number = numeric(name, value);
  const known = name === "mode" || Object.hasOwn(KERNEL_DEFAULTS, name);
  return known && /^\d+$/.test(number) && Number(number) < (SYMBOLS.get(name)?.length ?? 2 ** 31);
}

/** What the agent gives a bond that reaches it without options. */
export const agentDefaultOptions = (world: World): Settings =>
  world.release.version < 3.6 ? { mode: "802.3ad", miimon: "150" } : {};

/** Options as the engine shows them, which from 3.6 is not how they were sent. */
export function reportedOptions(world: World, host: Host, bond: Bond): Settings {
  if (world.release.version < 3.6) return bond.options;
  const mode = String(modeOf(bond));
  if (host.cluster.level < 3.6) return bond.options.mode === undefined ? bond.options : { ...bond.options, mode };
  const miimon = usesNmstate(world) && MODES_WITHOUT_ARP.includes(modeOf(bond)) ? "100" : "0";
  const defaults: Settings = { ...KERNEL_DEFAULTS, miimon, ...world.behaviourOf(host.name).bondDefaults };
  const reported: Record<string, string> = { mode };
  for (const name of [...REPORTED_FIRST, ...Object.keys(bond.options)]) {
    const value = bond.options[name];
    const spelled =
      value === undefined || NEVER_REPORTED.includes(name) ? undefined : kernelSpelling(bond, name, value);
    if (spelled !== undefined && spelled !== defaults[name]) reported[name] = spelled;
  }
  return reported;
}

/** The engine compares options as one ordered string. */
export const optionString = (options: Settings): string =>
  Object.entries(options)
    .map(([name, value]) => `${name}=${value}`)
    .join(" ");
