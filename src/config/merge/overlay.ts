/** Lays one description of a host over another. Keys keep the place where they were written. */
import { type Entry, entryOf, type Mapping, mappingOf, type Node } from "../text/tree.js";

/** The mappings that merge key by key; `*` is any name. Everything else is one value, which the later one replaces. */
export type MergeShape = ReadonlyMap<string, MergeShape>;

const shape = (keys: Record<string, MergeShape> = {}): MergeShape => new Map(Object.entries(keys));

export const NETWORK_SHAPE: MergeShape = shape({ properties: shape() });

export const LOGICAL_NETWORK_SHAPE: MergeShape = shape({
  vnicProfiles: shape({ "*": shape({ properties: shape() }) }),
});

export const HOST_SHAPE: MergeShape = shape({
  ssh: shape(),
  powerManagement: shape(),
  labels: shape(),
  aliases: shape(),
  bonds: shape({ "*": shape({ options: shape() }) }),
  networks: shape({ "*": NETWORK_SHAPE }),
});

export const shapeUnder = (parent: MergeShape, key: string): MergeShape | undefined =>
  parent.get("*") ?? parent.get(key);

type Parts = ReadonlyMap<string, Entry>;

/** Undefined for a method, such as `dhcp`. */
function partsOf(ip: Node): Parts | undefined {
  if (ip.rejected || ip.kind === "list") return undefined;
  if (ip.kind === "mapping") return ip.entries;
  return /[.:]/.test(ip.text ?? "") ? new Map([["address", entryOf(ip)]]) : undefined;
}

/** The mask and gateway that were written with no address. They outlast an address that is replaced. */
const SUBNETS = new WeakMap<Node, Parts>();

function overlayIp(base: Node, over: Node): Node {
  const inherited = partsOf(base);
  const own = partsOf(over);
  if (!inherited || !own) return over;
  const subnet = inherited.has("address") ? SUBNETS.get(base) : inherited;
  const address = own.get("address")?.value;
  const under = address ? subnet : inherited;
  if (!under) return over;
  const hasPrefix = address?.kind === "scalar" && address.text?.includes("/");
  const merged = mappingOf(over, new Map([...[...under].filter(([key]) => !hasPrefix || key !== "netmask"), ...own]));
  SUBNETS.set(merged, address ? under : new Map([...(subnet ?? []), ...own]));
  return merged;
}

function overlayKeys(base: Mapping, over: Mapping, merging: MergeShape): Mapping {
  const entries = new Map(base.entries);
  for (const [key, entry] of over.entries) {
    const inherited = entries.get(key)?.value;
    const isIp = merging === NETWORK_SHAPE && (key === "ipv4" || key === "ipv6");
    const value =
      inherited &&
      (isIp ? overlayIp(inherited, entry.value) : overlay(inherited, entry.value, shapeUnder(merging, key)));
    entries.set(key, value && value !== entry.value ? { ...entry, value } : entry);
  }
  return mappingOf(over, entries);
}

export const overlay = (base: Node, over: Node, merging: MergeShape | undefined): Node =>
  merging && base.kind === "mapping" && over.kind === "mapping" && !over.rejected
    ? overlayKeys(base, over, merging)
    : over;
