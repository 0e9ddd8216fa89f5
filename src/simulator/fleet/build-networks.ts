/** The data centers of a description, with their QoS, networks, vNIC profiles and iSCSI bonds. */
import { newDataCenter } from "../core/definitions/data-centers.js";
import { newNetwork } from "../core/definitions/networks.js";
import { DEFAULT_FILTER, newProfile } from "../core/definitions/profiles.js";
import { merged } from "../core/inventory.js";
import type { DataCenter, Network, Qos, VnicProfile } from "../core/model.js";
import { lookUp, type World } from "../core/world.js";
import { macPoolNamed } from "./build-mac-pools.js";
import type { DataCenterDescription, FleetDescription, NetworkDescription, ProfileDescription } from "./description.js";
import { FleetError, required } from "./error.js";
import { ensureNamed, overlay, settingsOf } from "./values.js";

const DEFAULT_NETWORKS: Readonly<Record<string, NetworkDescription>> = {
  storage: { vlan: 20, mtu: 9000 },
  migration: { vlan: 30 },
  vm100: { vlan: 100, vm: true },
  backup: {},
};
const FIRST_MANAGEMENT_NETWORK_ID = "00000000-0000-0000-0000-000000000009";
const BUILT_IN_FILTERS = `${DEFAULT_FILTER} allow-arp allow-dhcp allow-incoming-ipv4 allow-ipv4 clean-traffic
  no-arp-ip-spoofing no-arp-mac-spoofing no-arp-spoofing no-ip-multicast no-ip-spoofing no-mac-broadcast no-mac-spoofing
  no-other-l2-traffic no-other-rarp-traffic qemu-announce-self qemu-announce-self-rarp clean-traffic-gateway`.split(
  /\s+/,
);

function qosNamed({ name: home, qoss }: DataCenter, name: string | undefined, type: Qos["type"]): Qos | undefined {
  if (name === undefined) return undefined;
  const qos = qoss.find((each) => each.name === name && each.type === type);
  return required(qos, `The data center ${home} has no QoS ${name} of the type ${type}.`);
}

function profileOf(world: World, network: Network, name: string, description: ProfileDescription): VnicProfile {
  const { qos, filter, properties = {}, ...plain } = description;
  const profile = merged(newProfile(world, name, network, plain.passThrough), plain);
  profile.qos = qosNamed(network.dataCenter, qos, "network");
  profile.properties = settingsOf(properties);
  if (filter !== undefined)
    profile.filter = filter === null ? undefined : ensureNamed(world, world.networkFilters, filter);
  for (const key of Object.keys(properties)) world.profileProperties.add(key);
  return profile;
}

function buildNetwork(world: World, dataCenter: DataCenter, name: string, description: NetworkDescription): Network {
  const { vlan, provider, vm = provider !== undefined, qos, profiles, physicalNetwork: _, ...plain } = description;
  const id = world.networks.length === 0 ? FIRST_MANAGEMENT_NETWORK_ID : undefined;
  const network = merged(newNetwork(world, name, dataCenter, id), {
    ...plain,
    vlan: vlan ?? undefined,
    vm,
    qos: qosNamed(dataCenter, qos, "hostnetwork"),
    provider: provider === undefined ? undefined : ensureNamed(world, world.providers, provider),
  });
  for (const [key, profile] of overlay<ProfileDescription>(vm ? { [name]: {} } : {}, profiles)) {
    if (!vm) throw new FleetError(`The network ${name} has the vNIC profile ${key}, so it needs vm: true.`);
    network.profiles.push(profileOf(world, network, key, profile));
  }
  return network;
}

function buildDataCenter(
  world: World,
  name: string,
  {
    level,
    description,
    comment,
    local,
    quota,
    macPool,
    qos = {},
    iscsiBonds = {},
    networks: changes,
  }: DataCenterDescription,
  defaults: Readonly<Record<string, NetworkDescription>>,
): void {
  const dataCenter = merged(newDataCenter(world, name), {
    description,
    comment,
    local,
    quota,
    macPool: macPoolNamed(world, macPool),
    level: level === undefined ? undefined : Number(level),
  });
  world.dataCenters.push(dataCenter);
  for (const [key, { type, limits = {} }] of Object.entries(qos)) {
    const share = type === "hostnetwork" ? { outbound_average_linkshare: "50" } : undefined;
    dataCenter.qoss.push({ id: world.newSideId(), name: key, type, limits: { ...share, ...settingsOf(limits) } });
  }
  const described = overlay(
    { [world.managementName]: { vm: true, description: "Management Network" }, ...defaults },
    changes,
  );
  for (const [key, network] of described) world.networks.push(buildNetwork(world, dataCenter, key, network));
  const networks = world.networksOf(dataCenter);
  const networkNamed = (key: string): Network =>
    required(lookUp(networks, { name: key }), `The data center ${name} has no network ${key}.`);
  for (const network of networks) {
    const below = described.get(network.name)?.physicalNetwork;
    if (below !== undefined) network.physicalNetwork = networkNamed(below);
  }
  for (const [key, bond] of Object.entries(iscsiBonds))
    dataCenter.iscsiBonds.push({
      ...bond,
      id: world.newSideId(),
      name: key,
      networks: bond.networks.map(networkNamed),
    });
}

export function buildDataCenters(world: World, fleet: FleetDescription): void {
  const { dataCenters: { Default: first = {}, ...others } = {}, empty } = fleet;
  const builtIn = world.release.version >= 4 ? BUILT_IN_FILTERS : [];
  for (const filter of [...builtIn, ...(fleet.networkFilters ?? [])]) ensureNamed(world, world.networkFilters, filter);
  for (const key of fleet.profileProperties ?? []) world.profileProperties.add(key);
  const own = {
    networks: { ...fleet.networks, ...first.networks },
    qos: { ...fleet.qos, ...first.qos },
    iscsiBonds: { ...fleet.iscsiBonds, ...first.iscsiBonds },
  };
  const description = "The default Data Center";
  buildDataCenter(world, "Default", { description, ...first, ...own }, empty ? {} : DEFAULT_NETWORKS);
  for (const [name, dataCenter] of Object.entries(others)) buildDataCenter(world, name, dataCenter, {});
}
