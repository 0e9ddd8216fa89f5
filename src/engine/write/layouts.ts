/** What the network calls of both APIs have in common. */
import {
  type Bond,
  effectiveOption,
  isOn,
  modeOf,
  sameBondOptions,
  unreportedOptions,
  withoutOptions,
} from "../../model/bond.js";
import { named, type Settings } from "../../model/compare.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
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
function resetsFor(wanted: Settings, present: Settings = {}): Settings {
  // The ARP targets go by themselves with an interval of 0.
  const staying = [...Object.keys(wanted), ...(isOn(present, "arp_interval") ? ["arp_ip_target"] : [])];
  const dropped = modeOf(present) === modeOf(wanted) ? Object.keys(withoutOptions(present, staying)) : [];
  // Such a host has miimon on unless told otherwise, and refuses it beside ARP monitoring.
  const names = isOn(wanted, "arp_interval") ? [...dropped, "miimon"] : dropped;
  return Object.fromEntries(
    names.flatMap((name) => {
      const value = effectiveOption(wanted, name);
      return value === undefined ? [] : [[name, value]];
    }),
  );
}

/** The engine compares options as one string, and rebuilds the bond for a mere change of order or spelling. */
export function optionsToSend({ name, options }: Bond, live: Layout, hostMerges = false): Settings {
  const present = named(live.bonds, name)?.options;
  if (present && sameBondOptions(present, options) && unreportedOptions(present, options).length === 0) return present;
  return modeFirst(hostMerges ? { ...options, ...resetsFor(options, present) } : options);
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
