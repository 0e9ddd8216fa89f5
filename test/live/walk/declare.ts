/** Writes the configuration that asks for a change. */
import { isDeepStrictEqual } from "node:util";
import { type Bond, type Fleet, fitsMode, type Host, isMapping } from "./fleet.js";

type Mapping = Record<string, unknown>;

/** Only the keys that differ, with `absent` for those that go. Custom properties are always written whole. */
function changes(before: object, after: object): Mapping {
  const declared: Mapping = {};
  for (const key of Object.keys({ ...before, ...after })) {
    const old = (before as Mapping)[key];
    const now = (after as Mapping)[key];
    if (isDeepStrictEqual(old, now)) continue;
    declared[key] = isMapping(old) && isMapping(now) && key !== "properties" ? changes(old, now) : (now ?? "absent");
  }
  return declared;
}

/** The options that a bond may have in its new mode. A host keeps some from earlier modes, and they can return. */
function inheritedOptions(old: Bond, mode: number): Bond["options"] {
  const leftovers = old.mode === mode ? [] : ["lacp_rate", "ad_select", "primary", "arp_ip_target"];
  const options = { ...Object.fromEntries(leftovers.map((option) => [option, "unknown"])), ...old.options };
  return Object.fromEntries(Object.entries(options).filter(([option]) => fitsMode(option, mode)));
}

/** An omitted option is left as it is, so each that goes is named, unless the new mode cannot have it. */
function bondsOf(before: Host, after: Host): Mapping {
  const entries = Object.entries(after.bonds).map(([name, bond]) => {
    const old = before.bonds[name];
    const inherited = Object.keys(old ? inheritedOptions(old, bond.mode) : {});
    const removed = Object.fromEntries(inherited.map((option) => [option, "absent"]));
    return [name, { ...bond, options: { ...removed, ...bond.options } }];
  });
  return Object.fromEntries(entries);
}

/** A network that a move leaves unmanaged stays on the host unless the file names it. */
function networksOf(before: Host, after: Host, { clusters }: Fleet): Mapping {
  const moves = before.cluster !== after.cluster;
  const unknown = Object.keys(before.networks).filter((name) => moves && !clusters[after.cluster]?.networks[name]);
  return { ...Object.fromEntries(unknown.map((name) => [name, "absent"])), ...after.networks };
}

function changesOfHost(before: Host, after: Host): Mapping {
  const comparable = structuredClone(before);
  for (const [name, bond] of Object.entries(comparable.bonds)) {
    bond.options = inheritedOptions(bond, after.bonds[name]?.mode ?? bond.mode);
  }
  return { unlisted: "keep", ...changes(comparable, after) };
}

/**
 * Asks for what differs between `before` and `edited`. With `whole`, which is the state that all should end in, each
 * host that differs is written in full, and what it loses is simply left out.
 */
export function declare(before: Fleet, edited: Fleet, whole?: Fleet): { clusters: Mapping; hosts: Mapping } {
  const { hosts: _hosts, clusters: _clusters, ...definitions } = changes(before, edited);
  const clusters = changes(before.clusters, edited.clusters);
  for (const name of Object.keys(clusters)) if (!edited.clusters[name]) clusters[name] = { state: "absent" };
  const hosts: Mapping = {};
  for (const [name, old] of Object.entries(before.hosts)) {
    const now = edited.hosts[name];
    if (!now || isDeepStrictEqual(old, now)) continue;
    const end = whole?.hosts[name];
    hosts[name] = end
      ? { ...end, bonds: bondsOf(old, end), networks: networksOf(old, end, edited) }
      : changesOfHost(old, now);
  }
  return { ...definitions, clusters, hosts };
}
