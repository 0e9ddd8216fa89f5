/** What the network calls of both APIs have in common. */
import { type Bond, sameBondOptions } from "../../model/bond.js";
import { named, type Settings } from "../../model/compare.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import { USUAL_MANAGEMENT_NAMES } from "../read/networks.js";
import { type Child, leaf, node } from "../xml/build.js";
import type { Resolver } from "./resolver.js";

export const nameValuePairs = (element: string, settings: Settings): Child[] =>
  Object.entries(settings).map(([name, value]) => node(element, [leaf("name", name), leaf("value", value)]));

/** The kernel checks other options against the mode, so that goes first. */
export const modeFirst = (options: Settings): Settings =>
  options.mode === undefined ? options : { mode: options.mode, ...options };

/** The engine compares options as one string, and rebuilds the bond for a mere change of order or spelling. */
export function optionsToSend(bond: Bond, live: Layout): Settings {
  const present = named(live.bonds, bond.name)?.options;
  return present && sameBondOptions(present, bond.options) ? present : modeFirst(bond.options);
}

/** The networks that the engine reaches this host through. */
export function managementNetworks(names: Resolver): string[] {
  const attached = names.networking().layout.attachments.map(({ network }) => network);
  const flagged = attached.filter((network) => named(names.context.cluster.networks, network)?.management);
  return flagged.length ? flagged : attached.filter((network) => USUAL_MANAGEMENT_NAMES.includes(network));
}

/** The last guard before a layout goes out: API v3 would strip a host of its management network without a word. */
export function checkLayout(layout: Layout, names: Resolver): void {
  const { hostName } = names.context;
  const live = names.networking().layout;
  for (const network of managementNetworks(names)) {
    names.require(attachmentOf(layout, network), `${hostName} would lose its management network ${network}`);
  }
  const carriers = layout.attachments.map((attachment) => attachment.interface);
  const nics = [
    ...layout.bonds.flatMap((bond) => bond.slaves),
    ...carriers.filter((name) => !named(layout.bonds, name)),
  ];
  for (const nic of nics) names.require(live.nics.includes(nic), `${hostName} has no interface ${nic}`);
}
