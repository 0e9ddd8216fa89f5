/** Logical networks, their labels, and the providers of external ones. */
import {
  addNetwork,
  editNetwork,
  labelNetwork,
  removeNetwork,
  unlabelNetwork,
} from "../../core/definitions/networks.js";
import type { DataCenter, Network } from "../../core/model.js";
import { refused } from "../../core/refusal.js";
import type { Element } from "../../xml/element.js";
import { type Call, itemOf, type Routes } from "../call.js";
import { dataCenterSent, nameOf, networkFieldsOf } from "../read/definitions.js";
import { reference, resource } from "../render/common.js";
import { renderNetwork } from "../render/definitions.js";
import { byName, collectionPath, readable } from "./collection.js";
import { dataCenterOf } from "./data-centers.js";
import { TEXT_FIELDS, writable } from "./definition.js";
import { labelEvent, NETWORK_EVENTS } from "./definition-events.js";
import { labelSent } from "./nics.js";

export const networkOf = (call: Call): Network => itemOf(call, 0, call.world.networks);

function add(call: Call, body: Element, dataCenter?: DataCenter): Network {
  nameOf(body, "Network");
  const home = dataCenter ?? dataCenterSent(call, body, "Network");
  return addNetwork(call.world, home, networkFieldsOf(body), body.flag("profile_required") ?? true);
}

function edit({ world }: Call, network: Network, body: Element): void {
  if ((body.child("data_center")?.attributes.id ?? network.dataCenter.id) !== network.dataCenter.id)
    throw refused(400, "Cannot edit Network. Its Data Center cannot be changed.");
  editNetwork(world, network, networkFieldsOf(body));
}

const shared = {
  item: "network",
  render: renderNetwork,
  events: NETWORK_EVENTS,
  edit,
  remove: ({ world }: Call, network: Network): void => removeNetwork(world, network),
};

export const networkRoutes = (api: 3 | 4): Routes => ({
  ...writable<Network>({
    ...shared,
    path: "networks",
    items: ({ world }) => world.networks,
    order: byName,
    search: {
      ...TEXT_FIELDS,
      datacenter: ({ dataCenter }) => dataCenter.name,
      vlanid: ({ vlan }) => vlan,
      vmnetwork: ({ vm }) => String(vm),
      stp: ({ stp }) => String(stp),
      provider_name: ({ provider }) => provider?.name,
      mtu: ({ mtu }) => mtu,
      label: ({ label }) => label,
    },
    add,
  }),
  ...writable<Network>({
    ...shared,
    path: "datacenters/*/networks",
    items: (call) => call.world.networksOf(dataCenterOf(call)),
    add: (call, body) => add(call, body, dataCenterOf(call)),
  }),
  ...writable<{ readonly id: string }>({
    path: api === 3 ? "networks/*/labels" : "networks/*/networklabels",
    item: api === 3 ? "label" : "network_label",
    items: (call) => [networkOf(call).label ?? []].flat().map((id) => ({ id })),
    render: (call, { id }) =>
      resource(call, collectionPath(call), id, { network: reference(call, "networks", networkOf(call).id) }),
    add(call) {
      const id = labelSent(call);
      const network = networkOf(call);
      labelNetwork(call.world, network, id);
      call.world.journal.engine(1132, labelEvent(network, `labeled ${id}`));
      return { id };
    },
    remove(call) {
      unlabelNetwork(call.world, networkOf(call));
      call.world.journal.engine(1134, labelEvent(networkOf(call), "unlabeled"));
    },
  }),
});

export const PROVIDER_ROUTES: Routes = readable({
  path: "openstacknetworkproviders",
  item: "openstack_network_provider",
  items: ({ world }) => world.providers,
  render: (call, { id, name }) => resource(call, "openstacknetworkproviders", id, { name, type: "external" }),
});
