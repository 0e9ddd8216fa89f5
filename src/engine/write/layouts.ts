/** What the network calls of both APIs have in common. */
import {
  type Bond,
  effectiveOption,
  isInForce,
  isOn,
  modeOf,
  optionsInForce,
  sameBondOptions,
  TARGET_OPTIONS,
  TWIN_OPTIONS,
  unreportedOptions,
  withoutOptions,
} from "../../model/bond.js";
import { named, type Settings } from "../../model/compare.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import { isKnownToNmstate } from "../../model/nmstate-bond.js";
import { USUAL_MANAGEMENT_NAMES } from "../read/networks.js";
import { type Child, leaf, node } from "../xml/build.js";
import type { Resolver } from "./resolver.js";

export const nameValuePairs = (element: string, settings: Settings): Child[] =>
  Object.entries(settings).map(([name, value]) => node(element, [leaf("name", name), leaf("value", value)]));

/** The kernel checks other options against the mode, and delays against `miimon`, so those two go first. */
export function modeFirst(options: Settings): Settings {
  const leading = Object.entries({ mode: options.mode, miimon: options.miimon });
  return {
    ...Object.fromEntries(leading.filter((pair): pair is [string, string] => pair[1] !== undefined)),
    ...options,
  };
}

/** A host that merges keeps what a call leaves out, so whatever is to go is sent with its default. */
function resetsFor(wanted: Settings, present: Settings | undefined): Settings {
  // Such a host has miimon on unless told otherwise, and refuses it beside ARP monitoring.
  const names = isOn(wanted, "arp_interval") ? ["miimon"] : [];
  if (present && modeOf(present) === modeOf(wanted)) {
    // The ARP targets go by themselves with an interval of 0.
    names.push(
      ...Object.keys(withoutOptions(present, TARGET_OPTIONS)).filter(
        (name) => isInForce(present, name) || isInForce(wanted, name),
      ),
    );
    // The host may hold a delay that the kernel has rounded down to nothing, and refuses that without miimon.
    if (isOn(present, "miimon") && !isOn(wanted, "miimon")) names.push("updelay", "downdelay");
  } else if (present) {
    // A new mode starts from a blank profile, and from the kernel's old values.
    names.push(...[...TWIN_OPTIONS, "tlb_dynamic_lb"].filter((name) => name in present && isInForce(wanted, name)));
  }
  return Object.fromEntries(
    names.flatMap((name) => {
      const value = effectiveOption(wanted, name);
      return value === undefined ? [] : [[name, value]];
    }),
  );
}

/** nmstate refuses an option that it does not know, also when the kernel has it. Left out, the option stays. */
function forNmstate(options: Settings, present: Settings | undefined): Settings {
  const wanted = optionsInForce(options);
  const all = { ...wanted, ...resetsFor(wanted, present) };
  const staying = Object.keys(all).filter(
    (name) => !isKnownToNmstate(name) && present && effectiveOption(present, name) === effectiveOption(all, name),
  );
  return withoutOptions(all, staying);
}

/** The engine compares options as one string, and rebuilds the bond for a mere change of order or spelling. */
export function optionsToSend({ name, options }: Bond, live: Layout, runsNmstate = false): Settings {
  const present = named(live.bonds, name)?.options;
  const isSame = present && sameBondOptions(present, options) && unreportedOptions(present, options).length === 0;
  if (isSame) return runsNmstate ? forNmstate(present, present) : present;
  return modeFirst(runsNmstate ? forNmstate(options, present) : options);
}

/** The networks that the engine reaches this host through, by the best evidence there is. */
function managementNetworks(names: Resolver): string[] {
  const { cluster, host } = names.context;
  const { layout, devices } = names.networking();
  const attached = layout.attachments.map(({ network }) => network);
  const candidates = [
    attached.filter((network) => named(cluster.networks, network)?.management),
    attached.filter((network) => USUAL_MANAGEMENT_NAMES.includes(network)),
    devices.flatMap(({ network, ipv4 }) => (network && ipv4.address === host?.address ? network : [])),
  ];
  return candidates.find((networks) => networks.length > 0) ?? [];
}

/** The last guard before a network goes: API v3 would strip a host of its management network without a word. */
export function checkRemoval(network: string, names: Resolver): void {
  const problem = `${names.context.hostName} would lose its management network ${network}`;
  names.require(!managementNetworks(names).includes(network), problem);
}

export function checkLayout(layout: Layout, names: Resolver): void {
  const { hostName } = names.context;
  const live = names.networking().layout;
  for (const { network } of live.attachments) if (!attachmentOf(layout, network)) checkRemoval(network, names);
  const carriers = layout.attachments.map((attachment) => attachment.interface);
  const nics = [
    ...layout.bonds.flatMap((bond) => bond.slaves),
    ...carriers.filter((name) => !named(layout.bonds, name)),
  ];
  for (const nic of nics) names.require(live.nics.includes(nic), `${hostName} has no interface ${nic}`);
}
