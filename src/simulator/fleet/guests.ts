/** The NICs of described VMs and templates. */
import type { Cluster, Guest, GuestNic, Vm } from "../core/model.js";
import { lookUp, type World } from "../core/world.js";
import type { GuestDescription, HostEdit } from "./description.js";
import { required } from "./error.js";

/** `NETWORK/PROFILE`, or `NETWORK` for the profile of its name or else its first. */
function nicOf(world: World, cluster: Cluster, text: string, index: number): GuestNic {
  const [name, wanted] = text.split("/");
  const network = lookUp(world.networksOf(cluster.dataCenter), { name });
  const profiles = network?.profiles ?? [];
  const profile =
    wanted === undefined
      ? (lookUp(profiles, { name }) ?? profiles[0])
      : required(lookUp(profiles, { name: wanted }), `The network ${name} has no vNIC profile ${wanted}.`);
  return { id: world.newSideId(), name: `nic${index + 1}`, network, profile };
}

export function vmOf(world: World, cluster: Cluster, description: NonNullable<HostEdit["vms"]>[number]): Vm {
  const { name, networks = [], pinned = false } = description;
  const nics = networks.map((text, index) => nicOf(world, cluster, text, index));
  const onHost = networks.filter((_, index) => !nics[index]?.network?.provider).map((text) => text.replace(/\/.*/, ""));
  return { id: world.newSideId(), name, nics, networks: onHost, pinned };
}

function placementOf(world: World, name: string, description: GuestDescription): Guest["placement"] {
  const { host, pinned = true, hostDevices = [] } = description;
  if (host === undefined) return undefined;
  return {
    host: required(lookUp(world.hosts, { name: host }), `${name}: there is no host ${host}.`),
    pinned,
    hostDevices: hostDevices.map((device) => ({ id: world.newSideId(), name: device })),
  };
}

export const guestsOf = (world: World, descriptions: Readonly<Record<string, GuestDescription>> = {}): Guest[] =>
  Object.entries(descriptions).map(([name, description]) => {
    const placement = placementOf(world, name, description);
    const { cluster: home = (placement?.host.cluster ?? world.clusters[0])?.name, networks, macs } = description;
    const cluster = required(lookUp(world.clusters, { name: home }), `${name}: there is no cluster ${home}.`);
    const { id, nics } = vmOf(world, cluster, { name, networks });
    const held = macs?.map((mac) => mac.toLowerCase());
    const addressed = nics.map((nic, index) => ({ ...nic, mac: held?.[index] }));
    return { id, name, cluster, nics: addressed, placement, macs: held };
  });
