/** Makes a machine run what a snapshot shows of its devices, and gives the engine the same on record. */
import { dottedMask, NO_ADDRESS } from "../core/addresses.js";
import { merged } from "../core/inventory.js";
import { build, definitionOf, inCluster } from "../core/layout.js";
import type { Addresses, Attachment, BootMethod, Host, IpConfig, Layout, Nic, Settings } from "../core/model.js";
import { setRecord } from "../core/record.js";
import { QOS_LIMITS } from "../core/sync.js";
import type { World } from "../core/world.js";
import { stockNic } from "../fleet/host-networks.js";
import type { ShownAddress, StoredAddress, StoredAttachment, StoredDevice, StoredNetworking } from "./stored.js";

const DYNAMIC: readonly BootMethod[] = ["dhcp", "autoconf", "poly_dhcp_autoconf"];
const NO_PARTNER = "00:00:00:00:00:00";

/** An engine writes an address that it does not have in several ways. */
export const given = (text: string | undefined): string | undefined =>
  text === "" || text === "::" ? undefined : text;

function shownConfig(shown: ShownAddress | undefined): IpConfig {
  const address = given(shown?.address);
  const protocol = shown?.protocol?.toLowerCase() ?? (address && "static");
  const method = [...DYNAMIC, "static" as const].find((one) => one === protocol) ?? "none";
  return merged<IpConfig>({ method }, { address, netmask: given(shown?.netmask), gateway: given(shown?.gateway) });
}

function storedConfig(stored: StoredAddress | undefined, family: "ipv4" | "ipv6"): IpConfig {
  if (stored?.method !== "static") return stored ?? NO_ADDRESS;
  const { method, address, prefix, gateway } = stored;
  return { method, address, gateway, netmask: family === "ipv4" ? dottedMask(String(prefix)) : String(prefix) };
}

function nicOf(host: Host, device: StoredDevice, index: number, { devices }: StoredNetworking): Nic {
  const { name, mac, speed, link, master, aggregatorId } = device;
  const bond = devices.find((other) => other.name === master);
  const isApart = aggregatorId !== undefined && aggregatorId !== (bond?.aggregatorId ?? aggregatorId);
  return merged(stockNic(host.serial, name, index), {
    mac,
    speed,
    linkUp: link !== "down",
    lacp: bond?.partnerMac !== NO_PARTNER,
    switchMac: bond?.partnerMac === NO_PARTNER ? undefined : bond?.partnerMac,
    portGroup: isApart ? aggregatorId : undefined,
  });
}

/** What the engine says that the machine runs, for each property in which a network is out of sync. */
type Actual = ReadonlyMap<string, string | null>;

function runningQos(wanted: Settings | undefined, actual: Actual): Settings | undefined {
  const limits = Object.entries(QOS_LIMITS).flatMap(([property, key]) => {
    const value = actual.has(property) ? actual.get(property) : wanted?.[key];
    return value ? [[key, value]] : [];
  });
  return limits.length > 0 ? Object.fromEntries(limits) : undefined;
}

function runningOf(built: Attachment, device: StoredDevice | undefined, actual: Actual): Attachment["running"] {
  const addressOf = (family: "ipv4" | "ipv6"): IpConfig => {
    if (![...actual.keys()].some((property) => property.startsWith(family))) return built.running[family];
    const shown = shownConfig(device?.[family]);
    return shown.method === "static" ? shown : { method: shown.method };
  };
  const running = merged(built.running, {
    ipv4: addressOf("ipv4"),
    ipv6: addressOf("ipv6"),
    dns: actual.has("dns_configuration") ? (actual.get("dns_configuration")?.split(",") ?? []) : undefined,
    switchType: actual.get("switchType")?.toLowerCase(),
  });
  const advertisedGateway = DYNAMIC.includes(running.ipv6.method) ? given(device?.ipv6?.gateway) : undefined;
  const hasRoute = actual.has("default_route") ? actual.get("default_route") === "true" : running.defaultRoute;
  return {
    ...running,
    qos: runningQos(running.qos, actual),
    advertisedGateway: hasRoute ? advertisedGateway : undefined,
    defaultRoute: hasRoute && (running.defaultRoute || advertisedGateway === undefined),
  };
}

function attachmentOf(world: World, host: Host, stored: StoredAttachment, networking: StoredNetworking): Attachment {
  const { network, dns, properties } = stored;
  const device = networking.devices.find((one) => one.network === network);
  const definition =
    definitionOf(host, network) ?? world.networks.find(({ name }) => device?.networkOnHost && name === network);
  const hasOwnQos = Object.hasOwn(networking.ownQos ?? {}, network);
  const settings = {
    network,
    base: stored.interface,
    ipv4: storedConfig(stored.ipv4, "ipv4"),
    ipv6: storedConfig(stored.ipv6, "ipv6"),
    dns,
    properties,
    qos: device?.qos ?? (hasOwnQos ? {} : undefined),
  };
  const shape = {
    id: definition?.id,
    vlan: device ? device.vlan : definition?.vlan,
    mtu: device?.mtu ?? definition?.mtu ?? 0,
    vm: device?.bridged ?? definition?.vm ?? false,
  };
  const built = inCluster(host, build(settings, shape));
  const mismatches = networking.outOfSync.find((entry) => entry.network === network)?.mismatches ?? [];
  const running = runningOf(built, device, new Map(mismatches.map(({ property, actual }) => [property, actual])));
  const resolvers = built.running.defaultRoute ? networking.nameServers : undefined;
  return {
    ...built,
    nameOnHost: device?.networkOnHost ?? built.nameOnHost,
    running: merged(running, { dns: resolvers }),
  };
}

function addressesOn({ ipv4, ipv6 }: StoredDevice): Addresses {
  const ifSet = (config: IpConfig): IpConfig | undefined =>
    config.method === "none" && config.address === undefined ? undefined : config;
  return merged<Addresses>({}, { ipv4: ifSet(shownConfig(ipv4)), ipv6: ifSet(shownConfig(ipv6)) });
}

function layoutOf(world: World, host: Host, networking: StoredNetworking): Layout {
  const bare = networking.devices.filter(({ network }) => network === undefined);
  const outside = bare.map((device) => [device.name, addressesOn(device)] as const);
  return {
    bonds: networking.layout.bonds,
    attachments: networking.layout.attachments.map((stored) => attachmentOf(world, host, stored, networking)),
    vlans: bare.flatMap(({ name, base, vlan }) => (base && vlan !== undefined ? { name, base, tag: vlan } : [])),
    outside: new Map(outside.filter(([, { ipv4, ipv6 }]) => ipv4 ?? ipv6)),
  };
}

/** A lease whose address the snapshot leaves out gets the simulator's usual one, with the stored gateway. */
function leasesOf({ devices }: StoredNetworking): Host["knownLeases"] {
  const leaseOf = (shown: ShownAddress | undefined): Partial<IpConfig> | undefined => {
    const { method, address, netmask, gateway } = shownConfig(shown);
    if (!DYNAMIC.includes(method)) return undefined;
    return shown?.leased ? { gateway } : { address, netmask, gateway };
  };
  return new Map(
    devices.flatMap(({ network, ipv4, ipv6 }) =>
      network === undefined ? [] : [[network, { ipv4: leaseOf(ipv4), ipv6: leaseOf(ipv6) }] as const],
    ),
  );
}

export function loadWiring(world: World, host: Host, networking: StoredNetworking): void {
  const { devices, layout, attachmentIds } = networking;
  host.nics = devices.filter(({ kind }) => kind === "nic").map((nic, index) => nicOf(host, nic, index, networking));
  host.recordedNics = host.nics;
  host.labels = new Map(layout.labels.map((label) => [label.name, label.interface]));
  host.deviceIds = new Map(devices.map(({ name, id }) => [name, id]));
  host.attachmentIds = new Map(attachmentIds.map(({ name, id }) => [definitionOf(host, name)?.id ?? "", id]));
  host.knownLeases = leasesOf(networking);
  host.layout = layoutOf(world, host, networking);
  host.savedLayout = host.layout;
  setRecord(world, host, host.layout);
  host.links = new Map(devices.flatMap(({ name, link }) => (link === undefined ? [] : [[name, link === "up"]])));
  for (const { properties } of layout.attachments) {
    for (const key of Object.keys(properties)) world.customProperties.add(key);
  }
}
