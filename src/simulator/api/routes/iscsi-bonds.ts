/** A data center's iSCSI bonds and their networks, which can only be read. */
import type { IscsiBond, Network } from "../../core/model.js";
import type { Fields } from "../../xml/write.js";
import { type Call, itemOf, type Routes } from "../call.js";
import { links, reference, resource } from "../render/common.js";
import { renderNetwork } from "../render/definitions.js";
import { readable } from "./collection.js";
import { dataCenterOf } from "./data-centers.js";

const bondsOf = (call: Call): IscsiBond[] => dataCenterOf(call).iscsiBonds;

function renderBond(call: Call, { id, name, description, networks }: IscsiBond): Fields {
  const dataCenter = dataCenterOf(call);
  const collection = `datacenters/${dataCenter.id}/iscsibonds`;
  return resource(call, collection, id, {
    name,
    description,
    link: links(call, `${collection}/${id}`, ["networks"]),
    data_center: reference(call, "datacenters", dataCenter.id),
    storage_connections: {},
    networks: { network: networks.map((network) => ({ "@id": network.id })) },
  });
}

export const ISCSI_BOND_ROUTES: Routes = {
  ...readable<IscsiBond>({ path: "datacenters/*/iscsibonds", item: "iscsi_bond", items: bondsOf, render: renderBond }),
  ...readable<Network>({
    path: "datacenters/*/iscsibonds/*/networks",
    item: "network",
    items: (call) => itemOf(call, 1, bondsOf(call)).networks,
    render: renderNetwork,
  }),
};
