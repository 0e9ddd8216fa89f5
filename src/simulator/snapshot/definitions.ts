/** The MAC pools, scheduling policies and data centers of a snapshot, with their networks and vNIC profiles. */
import { newDataCenter } from "../core/definitions/data-centers.js";
import { macPoolShownBy, newMacPool } from "../core/definitions/mac-pools.js";
import { newNetwork } from "../core/definitions/networks.js";
import { newProfile } from "../core/definitions/profiles.js";
import { merged } from "../core/inventory.js";
import type { DataCenter, Network, Qos, VnicProfile } from "../core/model.js";
import { lookUp, type World } from "../core/world.js";
import { ensureNamed } from "../fleet/values.js";
import { type Loading, replaceAll } from "./loading.js";
import type { StoredDataCenter, StoredNetwork, StoredProfile } from "./stored.js";

const PROVIDER = "ovirt-provider-ovn";

const defaultFirst = <Item extends { readonly isDefault?: boolean }>(items: readonly Item[]): Item[] =>
  items.toSorted((a, b) => Number(b.isDefault ?? false) - Number(a.isDefault ?? false));

function loadEngineWide({ world, facts }: Loading): void {
  const { macPool: pools = [], schedulingPolicy: policies = [] } = facts.definitions.engineWide;
  if (pools.length > 0) {
    replaceAll(
      world.macPools,
      defaultFirst(pools).map((pool) => merged(newMacPool(world, pool.name), pool)),
    );
  }
  if (policies.length === 0) return;
  world.schedulingPolicies = defaultFirst(policies).map(({ id, name, properties = {} }) => {
    const stored = facts.policyProperties?.find(({ policyId }) => policyId === id)?.patterns;
    const accepts = stored ?? lookUp(world.schedulingPolicies, { name })?.accepts ?? {};
    return { id, name, defaults: properties, accepts };
  });
}

const qosNamed = ({ qoss }: DataCenter, name: string | null | undefined, type: Qos["type"]): Qos | undefined =>
  qoss.find((qos) => qos.name === name && qos.type === type);

function profileOf(world: World, network: Network, { filter, qos, ...plain }: StoredProfile): VnicProfile {
  for (const key of Object.keys(plain.properties ?? {})) world.profileProperties.add(key);
  return {
    ...merged(newProfile(world, plain.name, network), plain),
    filter: filter ? ensureNamed(world, world.networkFilters, filter) : undefined,
    qos: qosNamed(network.dataCenter, qos, "network"),
  };
}

function networkOf(world: World, home: DataCenter, stored: StoredNetwork): Network {
  const { vlan, qos, label, external, physicalNetworkId: _, vnicProfiles, ...plain } = stored;
  const network = merged(newNetwork(world, plain.name, home, plain.id), {
    ...plain,
    vlan: vlan ?? undefined,
    label: label ?? undefined,
    qos: qosNamed(home, qos, "hostnetwork"),
    provider: external ? ensureNamed(world, world.providers, PROVIDER) : undefined,
  });
  for (const profile of vnicProfiles) network.profiles.push(profileOf(world, network, profile));
  return network;
}

function loadDataCenter(world: World, stored: StoredDataCenter): void {
  const { id, name, description, comment, local, quota, level, linkedIds = [] } = stored;
  const macPool = world.macPools.find((pool) => linkedIds.includes(pool.id));
  const own = { id, description, comment, local, quota, macPool, level: Number(level) };
  const home = merged(newDataCenter(world, name), own);
  // A snapshot has no limits of a QoS, and the engine demands a share of each that is for hosts.
  for (const { kind, ...qos } of stored.qos) {
    if (kind === "vm") home.qoss.push({ ...qos, type: "network", limits: {} });
    else home.qoss.push({ ...qos, type: "hostnetwork", limits: { outbound_average_linkshare: "50" } });
  }
  world.dataCenters.push(home);
  const networks = stored.networks.map((network) => networkOf(world, home, network));
  for (const [index, network] of networks.entries()) {
    network.physicalNetwork = networks.find((other) => other.id === stored.networks[index]?.physicalNetworkId);
    world.networks.push(network);
  }
}

export function loadDefinitions(loading: Loading): void {
  const { world, facts } = loading;
  const { managementName, filters, dataCenters } = facts.definitions;
  world.managementName = managementName;
  if (filters.length > 0) replaceAll(world.networkFilters, filters);
  loadEngineWide(loading);
  replaceAll(world.dataCenters, []);
  replaceAll(world.networks, []);
  for (const dataCenter of dataCenters) loadDataCenter(world, dataCenter);
}

/** What a data center shows of its MAC pool follows from its clusters, so this comes after them. */
export function compareLinks(loading: Loading): void {
  const { world, facts } = loading;
  for (const [index, home] of world.dataCenters.entries()) {
    const served = macPoolShownBy(world, home)?.id;
    const stored = facts.definitions.dataCenters[index]?.linkedIds ?? [];
    const instead = "It links a data center only to its MAC pool.";
    loading.compare("definitions.dataCenters.linkedIds", home.name, stored, served ? [served] : [], instead);
  }
}
