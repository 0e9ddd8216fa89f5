/** The two kinds of QoS that networks and vNIC profiles refer to. */
import type { DataCenter, Qos } from "../model.js";
import { refused } from "../refusal.js";
import type { World } from "../world.js";
import { remove } from "./common.js";
import { editNetwork } from "./networks.js";

export function addQos(world: World, dataCenter: DataCenter, fields: Omit<Qos, "id">): Qos {
  const { name, type, limits } = fields;
  if (dataCenter.qoss.some((other) => other.name === name && other.type === type))
    throw refused(409, "Cannot add QoS. The name is already in use.");
  if (type === "hostnetwork" && limits.outbound_average_linkshare === undefined)
    throw refused(400, "Cannot add QoS. Weighted share must be specified to complete QoS configuration.");
  const qos = { id: world.newSideId(), ...fields };
  dataCenter.qoss.push(qos);
  return qos;
}

/** What refers to it is left without one. */
export function removeQos(world: World, dataCenter: DataCenter, qos: Qos): void {
  for (const network of world.networks) {
    if (network.qos === qos) editNetwork(world, network, { qos: null });
    for (const profile of network.profiles) if (profile.qos === qos) profile.qos = undefined;
  }
  remove(dataCenter.qoss, qos);
}
