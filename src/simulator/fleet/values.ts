import { isIP, isIPv4 } from "node:net";
import { ipv4ToNumber, numberToIpv4 } from "../core/addresses.js";
import type { BootMethod, Cluster, Host, IpConfig, Named, Permission, Settings } from "../core/model.js";
import { lookUp, type World } from "../core/world.js";
import type { ByName, IpDescription, PermissionDescription, ScalarMap } from "./description.js";
import { FleetError } from "./error.js";

const DYNAMIC_METHODS: readonly BootMethod[] = ["none", "dhcp", "autoconf", "poly_dhcp_autoconf"];

export const settingsOf = (map: ScalarMap): Settings =>
  Object.fromEntries(Object.entries(map).map(([key, value]) => [key, String(value)]));

/** Merges entry by entry, and drops those that are `null`. */
export function overlay<T extends object>(
  defaults: Readonly<Record<string, T>>,
  changes: ByName<T> = {},
): Map<string, T> {
  const result = new Map(Object.entries(defaults));
  for (const [name, change] of Object.entries(changes)) {
    if (change === null) result.delete(name);
    else result.set(name, { ...result.get(name), ...change });
  }
  return result;
}

function addressFor(host: Host, text: string): string {
  const base = text.replace(/\+n$/, "");
  if (isIP(base) === 0 || (base !== text && !isIPv4(base)))
    throw new FleetError(`Host ${host.name}: "${text}" is not an IP address.`);
  return base === text ? text : numberToIpv4(ipv4ToNumber(base) + host.serial);
}

/** The mask keeps its spelling. */
export function ipOf(host: Host, description: IpDescription): IpConfig {
  const method = DYNAMIC_METHODS.find((each) => each === description);
  if (method) return { method };
  const parts: Exclude<IpDescription, string> =
    typeof description === "string" ? { address: description } : description;
  const [address = "", mask] = parts.address.split("/");
  const netmask = parts.netmask?.toString() ?? mask;
  const config: IpConfig = { method: "static", address: addressFor(host, address), netmask, gateway: parts.gateway };
  if (netmask === undefined) throw new FleetError(`Host ${host.name}: the address ${address} needs a mask.`);
  return config;
}

/** Whatever a description mentions comes to exist. */
export function ensureNamed(world: World, items: Named[], name: string): Named {
  const isSide = items === world.networkFilters || items === world.providers;
  const item = lookUp(items, { name }) ?? { id: isSide ? world.newSideId() : world.newId(), name };
  if (!items.includes(item)) items.push(item);
  return item;
}

export function ensureTag(world: World, name: string): Named {
  const tags = [...world.tags];
  world.tags = tags;
  return ensureNamed(world, tags, name);
}

export function permissionOf(
  world: World,
  { role, user, group }: PermissionDescription,
  target?: Host | Cluster,
): Permission {
  if ((user === undefined) === (group === undefined))
    throw new FleetError(`A permission for the role ${role} needs either a user or a group.`);
  return {
    id: world.newId(),
    role: ensureNamed(world, world.roles, role),
    user: user === undefined ? undefined : ensureNamed(world, world.users, user),
    group: group === undefined ? undefined : ensureNamed(world, world.groups, group),
    target,
  };
}
