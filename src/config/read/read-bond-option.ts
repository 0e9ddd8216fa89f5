import { isIpv4 } from "../../model/address.js";
import { effectiveOption, NAMED_OPTION_VALUES, targetsIn } from "../../model/bond.js";
import { didYouMean } from "../../model/suggest.js";
import type { Report } from "../problems.js";
import { meansAbsent } from "../schema/file-format.js";
import { quote } from "../text/redact.js";

/** Kernels gain options, so other names pass unless they look like a slip for one of these. */
const KERNEL_OPTIONS = [
  ...NAMED_OPTION_VALUES.keys(),
  ...`active_slave ad_actor_sys_prio ad_actor_system ad_user_port_key all_slaves_active arp_interval arp_ip_target
      arp_missed_max downdelay lp_interval miimon min_links ns_ip6_target num_grat_arp num_unsol_na
      packets_per_slave peer_notif_delay primary resend_igmp tlb_dynamic_lb updelay use_carrier`.split(/\s+/),
];

function readNamed(name: string, value: string, names: readonly string[], report: Report): string {
  const word = value.toLowerCase();
  if (!names.some((known, number) => word === known || word === String(number))) {
    const message = `${name} must be one of ${names.join(", ")} or its number, not ${quote(value)}.`;
    report("invalid-bond-option", [], message, didYouMean(value, names));
  }
  return word;
}

/** Gives the number as the host will report it, or the plan would never come out empty. */
function readNumber(name: string, value: string, report: Report): string {
  const digits = /^0*(\d{1,10})(?:\.0+)?$/.exec(value)?.[1];
  if (digits === undefined) report("invalid-bond-option", [], `${name} must be a whole number, not ${quote(value)}.`);
  return digits ?? value;
}

const MAX_ARP_TARGETS = 16;

function readArpTargets(value: string, report: Report): string {
  const targets = targetsIn(value);
  if (targets.length === 0 || !targets.every(isIpv4)) {
    report("invalid-bond-option", [], `arp_ip_target must be IPv4 addresses separated by commas, not ${quote(value)}.`);
  } else if (targets.length > MAX_ARP_TARGETS) {
    const message = `arp_ip_target has ${targets.length} addresses, and the kernel takes ${MAX_ARP_TARGETS}.`;
    report("invalid-bond-option", [], message);
  }
  return value;
}

/** Null removes the option. */
export function readBondOption(name: string, value: string, report: Report): string | null {
  if (name === "mode") {
    const message = "The mode of a bond is not one of its options.";
    report("unknown-bond-option", [], message, 'Write "mode" beside "options".');
    return null;
  }
  if (meansAbsent(value)) return null;
  const close = KERNEL_OPTIONS.includes(name) ? undefined : didYouMean(name, KERNEL_OPTIONS);
  if (close) report("unknown-bond-option", [], `The kernel has no bonding option ${quote(name)}.`, close);
  const names = NAMED_OPTION_VALUES.get(name);
  if (names) return readNamed(name, value, names, report);
  if (name === "arp_ip_target") return readArpTargets(value, report);
  // Every other option that has a value by default is a number.
  return effectiveOption({}, name) ? readNumber(name, value, report) : value;
}
