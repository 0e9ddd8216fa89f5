/** The parts of a described host that were made outside the engine: addresses, and VLAN devices without a network. */
import { dottedMask } from "../core/addresses.js";
import { merged } from "../core/inventory.js";
import type { Addresses, Host, IpConfig, Layout, Vlan } from "../core/model.js";
import type { ByName, HostEdit, OutsideAddresses } from "./description.js";
import { FleetError } from "./error.js";
import { ipOf } from "./values.js";

const MAX_TAG = 4094;

function vlanNamed(host: Host, name: string): Vlan {
  const [, base, tag] = /^(.+)\.(\d+)$/.exec(name) ?? [];
  if (base === undefined || Number(tag) > MAX_TAG)
    throw new FleetError(
      `Host ${host.name}: the VLAN device ${name} must be named BASE.TAG, with a tag up to ${MAX_TAG}.`,
    );
  return { name, base, tag: Number(tag) };
}

function addressesAfter(host: Host, before: Addresses, change: OutsideAddresses): Addresses {
  const ipv4 = change.ipv4 === undefined ? before.ipv4 : ipOf(host, change.ipv4);
  const ipv6 = change.ipv6 === undefined ? before.ipv6 : ipOf(host, change.ipv6);
  const ifSet = (config: IpConfig | undefined): IpConfig | undefined =>
    config?.method === "none" ? undefined : config;
  return merged<Addresses>(
    {},
    { ipv4: ifSet(ipv4 && { ...ipv4, netmask: dottedMask(ipv4.netmask) }), ipv6: ifSet(ipv6) },
  );
}

export function withOutside(host: Host, layout: Layout, { nics, bonds, vlans = {} }: HostEdit): Layout {
  const nicChanges = Array.isArray(nics) ? {} : (nics as ByName<OutsideAddresses> | undefined);
  const changes = Object.entries({ ...nicChanges, ...bonds, ...vlans }).filter(
    ([name, change]) => name in vlans || (change?.ipv4 ?? change?.ipv6) !== undefined,
  );
  if (changes.length === 0) return layout;
  const outside = new Map(layout.outside);
  for (const [name, change] of changes) {
    const addresses = change ? addressesAfter(host, outside.get(name) ?? {}, change) : {};
    if (addresses.ipv4 ?? addresses.ipv6) outside.set(name, addresses);
    else outside.delete(name);
  }
  const made = Object.keys(vlans).flatMap((name) => (vlans[name] ? vlanNamed(host, name) : []));
  return { ...layout, outside, vlans: [...layout.vlans.filter(({ name }) => !(name in vlans)), ...made] };
}
