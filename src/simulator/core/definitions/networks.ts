/** Logical networks and their labels. */

import { isIP } from "node:net";
import { checkLabelText } from "../delta/setup.js";
import { merged } from "../inventory.js";
import { nameOnHosts } from "../layout.js";
import type { DataCenter, Network } from "../model.js";
import { internalError, refused } from "../refusal.js";
import type { World } from "../world.js";
import { dropAssignment, refreshStatus, removingManagement } from "./assignments.js";
import { checkUnused, isManagement, type Link, linked, remove } from "./common.js";
import { checkNoGuests, runningVms, using } from "./guests.js";
import { addDefaultProfile } from "./profiles.js";
import { carriersOf, pushEdit, pushRemoval } from "./push.js";

export interface NetworkFields
  extends Partial<Pick<Network, "name" | "description" | "comment" | "mtu" | "vm" | "stp" | "portIsolation" | "dns">> {
  readonly vlan?: number | null;
  readonly qos?: Link;
  readonly provider?: Link;
}

const MAX_TAG = 4094;
const MIN_MTU = 68;
const MAX_DESCRIPTION = 4000;
const MAX_NAME_SERVERS = 3;
/** An edit that changes none of these is not validated against what uses the network. */
const GUARDED = ["name", "vlan", "mtu", "vm", "stp"] as const;

export const newNetwork = (world: World, name: string, dataCenter: DataCenter, id = world.newId()): Network => ({
  id,
  name,
  dataCenter,
  mtu: 0,
  vm: true,
  stp: false,
  portIsolation: false,
  dns: [],
  profiles: [],
});

function withFields(world: World, network: Network, { vlan, qos, provider, ...plain }: NetworkFields): Network {
  const limits = network.dataCenter.qoss.filter(({ type }) => type === "hostnetwork");
  return {
    ...merged(network, plain),
    vlan: vlan === undefined ? network.vlan : (vlan ?? undefined),
    qos: linked(qos, network.qos, limits, "QoS"),
    provider: linked(provider, network.provider, world.providers, "provider"),
  };
}

function checkFormats(world: World, { name, description = "", vlan = 0, mtu, dns }: Network): void {
  const { version } = world.release;
  const pattern = version < 3.6 ? /^\w{1,15}$/ : version < 4.2 ? /^[\w-]{1,15}$/ : /^.{1,256}$/s;
  if (!pattern.test(name)) throw refused(400, "The network name is too long or has characters that are not allowed.");
  if (description.length > MAX_DESCRIPTION) throw refused(400, `size must be between 0 and ${MAX_DESCRIPTION}`);
  if (vlan < 0 || vlan > MAX_TAG) throw refused(400, `VLAN ID must be a number between 0 and ${MAX_TAG}.`);
  if (mtu !== 0 && mtu < MIN_MTU) throw refused(400, "mtu value invalid");
  if (dns.length > MAX_NAME_SERVERS || dns.some((server) => isIP(server) === 0))
    throw refused(400, "The DNS configuration must list one to three IP addresses.");
}

function check(world: World, network: Network): void {
  const { id, name, vlan, mtu, vm, dataCenter, provider } = network;
  checkFormats(world, network);
  if (dataCenter.level < 3.1 && (!vm || mtu !== 0))
    throw refused(400, "Non-VM networks and MTU overrides are not supported at this Data Center level.");
  if (network.stp && !vm) throw refused(409, "STP can only be enabled on VM Networks.");
  if (network.portIsolation && (!vm || provider))
    throw refused(409, "Port isolation can only be enabled on VM Networks that are not external.");
  if (/^bond/i.test(name)) throw refused(400, "Bad network name, network cannot start with 'bond'");
  const others = world.networksOf(dataCenter).filter((other) => other.id !== id);
  if (others.some((other) => other.name === name))
    throw refused(409, `The name of the logical network '${name}' is already used in the same data center.`);
  if (others.some((other) => nameOnHosts(other) === name))
    throw refused(400, `Another network goes by the name '${name}' on hosts.`);
  if (world.release.version < 4 && vlan !== undefined && others.some((other) => other.vlan === vlan))
    throw refused(409, `The specified VLAN ID (${vlan}) is already in use.`);
  if (provider && !vm) throw refused(400, "An external network must be a VM network.");
  // No rule covers this. The database refuses the second row.
  if (new Set(network.dns).size < network.dns.length) throw internalError();
}

export function addNetwork(world: World, dataCenter: DataCenter, fields: NetworkFields, withProfile: boolean): Network {
  const network = withFields(world, newNetwork(world, "", dataCenter), fields);
  check(world, network);
  world.networks.push(network);
  if (withProfile) addDefaultProfile(world, network);
  return network;
}

function checkNotRunning(world: World, network: Network): void {
  if (world.release.version < 4)
    checkUnused(
      "edit Network",
      "running VMs",
      using(runningVms(world), (nic) => nic.network === network),
    );
}

function checkRename(world: World, network: Network): void {
  if (world.release.version < 3.6 && network.name === world.managementName)
    throw refused(400, "Cannot remove the default Network.");
  checkUnused("edit Network", "hosts", carriersOf(world, network));
  const guests = world.release.version < 4 ? [...world.stoppedVms, ...world.templates] : world.templates;
  checkUnused(
    "edit Network",
    "VMs or templates",
    using(guests, (nic) => nic.network === network),
  );
}

function checkEdit(world: World, network: Network, edited: Network): void {
  check(world, edited);
  if (GUARDED.some((key) => edited[key] !== network[key])) checkNotRunning(world, network);
  if (network.vm && !edited.vm) checkNoGuests(world, "edit Network", (nic) => nic.network === network);
  if (edited.portIsolation !== network.portIsolation)
    throw refused(400, "Cannot edit Network. Port isolation option cannot be updated after Network is defined.");
  if (edited.name !== network.name) checkRename(world, network);
  const fixed = network.provider ? (["provider", "vlan", "stp"] as const) : (["provider"] as const);
  if (fixed.some((key) => edited[key] !== network[key]))
    throw refused(400, "Cannot edit Network. The details of an external network cannot be edited.");
}

function followRename(world: World, network: Network, oldName: string): void {
  for (const cluster of world.clusters) {
    const assigned = cluster.networks.get(oldName);
    if (assigned?.network !== network) continue;
    cluster.networks.delete(oldName);
    cluster.networks.set(network.name, assigned);
    if (cluster.managementNetwork === oldName) cluster.managementNetwork = network.name;
  }
  const namesake = network.profiles.find(({ name }) => name === oldName);
  if (namesake && world.release.version >= 4.2) namesake.name = network.name;
}

/** Answers at once. No host's layout is checked first: what does not fit there fails in the background. */
function store(world: World, network: Network, edited: Network): void {
  const before = { ...network };
  Object.assign(network, edited);
  if (network.name !== before.name) followRename(world, network, before.name);
  if (!network.vm) network.profiles.length = 0;
  for (const cluster of world.clustersWith(network)) refreshStatus(world, cluster, network);
  pushEdit(world, network, before);
}

export function editNetwork(world: World, network: Network, fields: NetworkFields): void {
  const edited = withFields(world, network, fields);
  checkEdit(world, network, edited);
  store(world, network, edited);
}

export function labelNetwork(world: World, network: Network, label: string): void {
  checkLabelText(label);
  if (network.label !== undefined) throw refused(400, "Cannot add Label. The specified network is already labeled.");
  if (network.provider) throw refused(400, "Cannot add Label. An external network cannot be labeled.");
  store(world, network, { ...network, label });
}

export function unlabelNetwork(world: World, network: Network): void {
  checkNotRunning(world, network);
  store(world, network, { ...network, label: undefined });
}

/** Unlike the other users of a network, an iSCSI bond gives 400. */
function checkNoIscsiBond(network: Network): void {
  const bonds = network.dataCenter.iscsiBonds.filter(({ networks }) => networks.includes(network));
  if (bonds.length > 0)
    throw refused(
      400,
      `Cannot remove Network. It is part of these iSCSI bonds: ${bonds.map(({ name }) => name).join(", ")}.`,
    );
}

/** Hosts do not hold a network: they keep it as an unmanaged one, unless a label brought it. */
export function removeNetwork(world: World, network: Network): void {
  const clusters = world.clustersWith(network);
  if (isManagement(world, network)) throw removingManagement(network);
  checkNoIscsiBond(network);
  checkNoGuests(world, "remove Network", (nic) => nic.network === network);
  checkUnused(
    "remove Network",
    "external networks",
    world.networks.filter((other) => other.physicalNetwork === network),
  );
  for (const cluster of clusters) dropAssignment(world, cluster, network);
  remove(world.networks, network);
  pushRemoval(world, network, world.clustersOf(network.dataCenter));
}
