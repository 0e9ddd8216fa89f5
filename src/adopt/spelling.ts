/** Says a host's live value in the terms that its files use: their aliases, subnets, patterns and order. */
import type { Fields, Value } from "../config/checks/check-data.js";
import { entriesOf, type Node, textAt } from "../config/text/tree.js";
import { asPattern } from "../import/address-patterns.js";
import { fieldsOf } from "../import/draft.js";
import type { Key } from "../import/keys.js";
import { canonicalAddress, type Ipv6, prefixOf, type StaticAddress } from "../model/address.js";
import { named } from "../model/compare.js";
import type { CurrentHost } from "../model/current.js";
import type { DesiredHost } from "../model/desired.js";
import { attachmentOf } from "../model/layout.js";
import { canonicalMac } from "../model/nic-names.js";
import { keysIn, nodeIn, type Spot, topmost } from "./spots.js";
import { saysSame, writtenValue } from "./values.js";

export interface Speller {
  readonly desired: DesiredHost;
  readonly live: CurrentHost;
  readonly stack: readonly Spot[];
}

export interface Spelled extends Key {
  /** Other ways to say it, which serve only where several hosts then say the same. */
  readonly shared?: readonly SharedKey[];
}

export interface SharedKey extends Key {
  /** It is a part of a value, and so can only take the place of that part. */
  readonly isPart?: true;
}

function aliasOf(nic: string, { live, stack }: Speller): string {
  const mac = named(live.networking?.devices, nic)?.mac;
  const standsForIt = (alias: string): boolean => {
    const target = topmost(stack, ["aliases", alias]);
    const written = textAt(target, "mac");
    return written === undefined ? textAt(target) === nic : canonicalMac(written) === canonicalMac(mac ?? "");
  };
  return stack.flatMap((spot) => keysIn(spot, ["aliases"])).find(standsForIt) ?? nic;
}

/** For a list whose order means nothing. What stays keeps its place, and what is new comes last. */
function inWrittenOrder(items: readonly Value[], written: Node | undefined): Value[] {
  const order = written?.kind === "list" ? written.items.map(writtenValue) : [];
  const placeOf = (item: Value): number => {
    const place = order.findIndex((one) => saysSame(one, item));
    return place < 0 ? order.length : place;
  };
  return items.toSorted((a, b) => placeOf(a) - placeOf(b));
}

function slaveList(nics: readonly Value[], path: Key["path"], speller: Speller): Value[] {
  const written = topmost(speller.stack, path);
  const byName = new Set(written?.kind === "list" ? written.items.map((item) => textAt(item)) : []);
  const names = nics.map(String).map((nic) => (byName.has(nic) ? nic : aliasOf(nic, speller)));
  return inWrittenOrder(names, written);
}

/** The mask and gateway that are written with no address, and which complete the one above them. */
function subnetOf({ stack }: Speller, path: Key["path"]): Fields {
  const parts = stack.map((spot) => entriesOf(nodeIn(spot, path))).filter((entries) => !entries.has("address"));
  return new Map(parts.flatMap((entries) => [...entries].map(([key, { value }]) => [key, writtenValue(value)])));
}

function staticValue({ address, prefix, gateway }: StaticAddress, key: Key, speller: Speller): Value | undefined {
  const isV4 = key.path[2] === "ipv4";
  const subnet = subnetOf(speller, key.path);
  const written = entriesOf(topmost(speller.stack, key.path));
  const hasMask = (mask: Value | undefined): boolean => prefixOf(String(mask), isV4 ? 4 : 6) === prefix;
  const ownMask = written.has("address") ? textAt(written.get("netmask")?.value) : undefined;
  const inherited = subnet.has("gateway") ? canonicalAddress(String(subnet.get("gateway"))) : undefined;
  const fields = fieldsOf({
    address: hasMask(ownMask ?? subnet.get("netmask")) ? address : `${address}/${prefix}`,
    netmask: hasMask(ownMask) ? ownMask : undefined,
    gateway: gateway === inherited ? undefined : (gateway ?? (isV4 ? "0.0.0.0" : "::")),
  });
  return fields.size > 1 || written.has("address") ? fields : fields.get("address");
}

function ipKey(key: Key, speller: Speller): Spelled {
  const [, network = "", family] = key.path;
  const ipOf = (owner: { ipv4?: Ipv6; ipv6?: Ipv6 } | undefined): Ipv6 | undefined =>
    family === "ipv4" ? owner?.ipv4 : owner?.ipv6;
  const layout = speller.live.networking?.layout;
  const ip = ipOf(layout && attachmentOf(layout, network));
  if (ip?.method !== "static") return key;
  const declared = ipOf(named(speller.desired.networks, network));
  const hasOtherGateway = declared?.method === "static" && ip.gateway && declared.gateway !== ip.gateway;
  const gateway: SharedKey = { path: [...key.path, "gateway"], value: ip.gateway, isPart: true };
  const spelled = withPattern({ ...key, value: staticValue(ip, key, speller) }, speller);
  return { ...spelled, shared: [...(hasOtherGateway ? [gateway] : []), ...(spelled.shared ?? [])] };
}

/** A pattern counts from the host's name, so it is none for a host that is given another number. */
function withPattern(key: Key, { desired, stack }: Speller): Spelled {
  if (key.value === undefined || topmost(stack, ["number"])) return key;
  const value = asPattern(desired.name, key.path, key.value);
  return saysSame(value, key.value) ? key : { ...key, shared: [{ ...key, value }] };
}

export function spelled(key: Key, speller: Speller): Spelled {
  const { path, value } = key;
  const [section, name = "", below] = path;
  if (section === "labels") {
    const alias = aliasOf(name, speller);
    const own = [section, topmost(speller.stack, path) ? name : alias];
    return {
      ...key,
      path: own,
      value: Array.isArray(value) ? inWrittenOrder(value, topmost(speller.stack, own)) : value,
    };
  }
  if (section === "tags" && Array.isArray(value))
    return { path, value: inWrittenOrder(value, topmost(speller.stack, path)) };
  if (below === "slaves" && Array.isArray(value)) return { path, value: slaveList(value, path, speller) };
  if (below === "interface") return { path, value: aliasOf(String(value), speller) };
  if (below === "ipv4" || below === "ipv6") return ipKey(key, speller);
  return section === "address" || section === "consoleAddress" ? withPattern(key, speller) : key;
}
