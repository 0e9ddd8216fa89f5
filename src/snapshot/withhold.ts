/** What a snapshot must not hold: text that may be a secret, and the addresses that hosts have on lease. */
import { mayHoldSecret, settingsMayHoldSecret } from "../import/draft.js";
import { canonicalAddress } from "../model/address.js";
import type { Settings } from "../model/compare.js";
import type { Cluster, CurrentHost, Device, ReportedIp, Volume } from "../model/current.js";
import { type Family, heldAddress } from "../model/reported-ip.js";
import { WITHHELD } from "../model/withheld.js";

/** The fields whose text administrators are free to choose, and in which they are known to put passwords. */
const FREE_SETTINGS = ["options", "properties", "customProperties"];
const FREE_TEXTS = ["kernelParameters", "mountOptions"];

const withoutSecretValues = (settings: Settings): Settings =>
  Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [
      name,
      settingsMayHoldSecret({ [name]: value }) ? WITHHELD : value,
    ]),
  );

const isSettings = (value: unknown): value is Settings =>
  typeof value === "object" &&
  value !== null &&
  !Array.isArray(value) &&
  Object.values(value).every((member) => typeof member === "string");

/** It judges as `import` does. `key` is the one under which the value is stored, such as `scheduling.properties`. */
export function withoutSecrets<Value>(value: Value, key = ""): Value {
  const field = key.slice(key.lastIndexOf(".") + 1);
  if (typeof value === "string")
    return (FREE_TEXTS.includes(field) && mayHoldSecret(value) ? WITHHELD : value) as Value;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withoutSecrets(item)) as Value;
  if (FREE_SETTINGS.includes(field) && isSettings(value)) return withoutSecretValues(value) as Value;
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => [name, withoutSecrets(member, name)]),
  ) as Value;
}

function withoutLease(device: Device, family: Family, reported: ReportedIp, inUse: readonly string[]): ReportedIp {
  const { protocol } = reported;
  const held = heldAddress(device, family);
  if (!/dhcp|autoconf/i.test(protocol ?? "") || (held && inUse.includes(held.address))) return reported;
  return held ? { protocol, leased: true, gateway: held.gateway } : { protocol };
}

/**
 * Some leases stay, because a plan guards them as it does static addresses: that of the management network, one at
 * which the engine reaches the host or a brick, and one on a device without a network, which a change may wipe.
 */
export function withoutLeases(host: CurrentHost, cluster: Cluster | undefined, volumes: readonly Volume[]): Device[] {
  const management = cluster?.networks.find((network) => network.management)?.name;
  const bricks = volumes.flatMap((volume) => volume.bricks).filter(({ hostId }) => hostId === host.id);
  const inUse = [host.address, ...bricks.map(({ name }) => name.replace(/:\/.*/, ""))].map(canonicalAddress);
  return (host.networking?.devices ?? []).map((device) => {
    if (device.network === undefined || device.network === management) return device;
    return {
      ...device,
      ipv4: withoutLease(device, "ipv4", device.ipv4, inUse),
      ipv6: device.ipv6 && withoutLease(device, "ipv6", device.ipv6, inUse),
    };
  });
}
