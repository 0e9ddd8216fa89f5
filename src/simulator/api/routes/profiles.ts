/** vNIC profiles, and the network filters that they refer to. */
import { addProfile, editProfile, removeProfile } from "../../core/definitions/profiles.js";
import type { Network, VnicProfile } from "../../core/model.js";
import { entityNotFound, incomplete, refused } from "../../core/refusal.js";
import { lookUp } from "../../core/world.js";
import type { Element } from "../../xml/element.js";
import type { Call, Routes } from "../call.js";
import { nameOf, profileFieldsOf } from "../read/definitions.js";
import { resource } from "../render/common.js";
import { renderProfile } from "../render/definitions.js";
import { readable } from "./collection.js";
import { writable } from "./definition.js";
import { PROFILE_EVENTS } from "./definition-events.js";
import { networkOf } from "./networks.js";

/** The body's network wins over the path's. */
function networkSent(call: Call, body: Element): Network {
  const id = body.child("network")?.attributes.id;
  const nested = call.segments[0] === "networks";
  if (id === undefined && nested) return networkOf(call);
  if (id === undefined) throw incomplete("VnicProfile", "network.id", "add");
  const network = lookUp(call.world.networks, { id });
  if (network) return network;
  throw nested ? refused(400, "The specified Logical Network doesn't exist.") : entityNotFound(`Network: id=${id}`);
}

const shared = {
  item: "vnic_profile",
  render: renderProfile,
  events: PROFILE_EVENTS,
  add(call: Call, body: Element): VnicProfile {
    nameOf(body, "VnicProfile");
    return addProfile(call.world, networkSent(call, body), profileFieldsOf(call, body));
  },
  remove: ({ world }: Call, profile: VnicProfile): void => removeProfile(world, profile),
};

export const PROFILE_ROUTES: Routes = {
  ...writable<VnicProfile>({
    ...shared,
    path: "vnicprofiles",
    items: ({ world }) => world.networks.flatMap(({ profiles }) => profiles),
    edit(call, profile, body) {
      if ((body.child("network")?.attributes.id ?? profile.network.id) !== profile.network.id)
        throw refused(400, "The network of a VM network interface profile cannot be changed.");
      editProfile(call.world, profile, profileFieldsOf(call, body));
    },
  }),
  // Below its network a profile cannot be edited.
  ...writable<VnicProfile>({ ...shared, path: "networks/*/vnicprofiles", items: (call) => networkOf(call).profiles }),
};

export const FILTER_ROUTES: Routes = readable({
  path: "networkfilters",
  item: "network_filter",
  items: ({ world }) => world.networkFilters,
  render: (call, { id, name }) => resource(call, "networkfilters", id, { name }),
});
