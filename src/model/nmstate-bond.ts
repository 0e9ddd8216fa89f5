/**
 * What hosts that run nmstate and NetworkManager can do to a bond that exists. They edit the kernel's device in place,
 * and answer "done" also when it has kept an old value. Seen on nmstate 2.2.37 with NetworkManager 1.42.
 */
import { type Bond, effectiveOption, isInForce, sameBondOptions, TWIN_OPTIONS } from "./bond.js";
import type { Settings } from "./compare.js";

const KNOWN_OPTIONS: readonly string[] = `mode ad_actor_sys_prio ad_select ad_user_port_key all_slaves_active
  arp_all_targets arp_interval arp_ip_target arp_validate downdelay fail_over_mac lacp_rate lp_interval miimon min_links
  num_grat_arp num_unsol_na packets_per_slave primary primary_reselect resend_igmp tlb_dynamic_lb updelay use_carrier
  xmit_hash_policy`.split(/\s+/);

/** These never return to their default. */
const NEVER_RESET = ["lacp_rate", "ad_select", "fail_over_mac", "ad_user_port_key", "primary"];

/** A change of one of these activates the bond again. */
const NEED_ACTIVATION = [
  "mode",
  "lacp_rate",
  "ad_select",
  "fail_over_mac",
  "ad_user_port_key",
  "tlb_dynamic_lb",
  ...TWIN_OPTIONS,
];

/** An activation cannot be trusted to return any other option to its default. */
const RESET_BY_ACTIVATION = ["mode", "miimon", "arp_interval", "tlb_dynamic_lb", ...TWIN_OPTIONS];

/** Whether every such host takes the option. */
export const isKnownToNmstate = (name: string): boolean => KNOWN_OPTIONS.includes(name);

function activatesAgain(live: Settings, wanted: Settings): boolean {
  // An option that only newer hosts take may need an activation too.
  const newer = Object.keys(wanted).filter((name) => !isKnownToNmstate(name));
  return [...NEED_ACTIVATION, ...newer].some(
    (name) => isInForce(wanted, name) && effectiveOption(live, name) !== effectiveOption(wanted, name),
  );
}

/** The live options that the bond would still run if it were sent `next` in one call. */
function optionsKept({ options: live }: Bond, { slaves, options: wanted }: Bond): string[] {
  const activates = activatesAgain(live, wanted);
  return Object.entries(live).flatMap(([name, value]) => {
    const matters =
      !sameBondOptions({ ...wanted, [name]: value }, wanted) && (name !== "primary" || slaves.includes(value));
    const isReset = effectiveOption(wanted, name) === effectiveOption({}, name);
    const staysAlways = NEVER_RESET.includes(name) || !isKnownToNmstate(name);
    const stays = staysAlways || (activates && !RESET_BY_ACTIVATION.includes(name));
    return matters && isReset && stays ? [name] : [];
  });
}

/** The options that return to their default in a call of their own, after the one that activates the bond again. */
export const optionsResetLater = (live: Bond, next: Bond): string[] =>
  optionsKept(live, next).filter(
    (name) => !NEVER_RESET.includes(name) && isKnownToNmstate(name) && isInForce(live.options, name),
  );

/** The options that only a new device is rid of. */
export function stuckOptions(live: Bond, next: Bond): string[] {
  const later = optionsResetLater(live, next);
  return optionsKept(live, next).filter((name) => !later.includes(name));
}

/** The options that the kernel may hold unseen from an earlier mode or slave, and that this change would bring back. */
export function optionsThatMayReturn(live: Bond, next: Bond): string[] {
  const gainsSlave = next.slaves.some((slave) => !live.slaves.includes(slave));
  const isHidden = (name: string): boolean =>
    !(name in live.options) && (!isInForce(live.options, name) || (name === "primary" && gainsSlave));
  return ["primary", "ad_user_port_key"].filter(
    (name) =>
      isHidden(name) &&
      isInForce(next.options, name) &&
      effectiveOption(next.options, name) === effectiveOption({}, name),
  );
}
