/** Clusters, and the networks that are assigned to them. */
import { assign, editAssignment, unassign } from "../../core/definitions/assignments.js";
import { addCluster, editCluster, removeCluster } from "../../core/definitions/clusters.js";
import { renewHealFigures } from "../../core/maintenance.js";
import type { Cluster, DataCenter, Network } from "../../core/model.js";
import { found, incomplete, refused } from "../../core/refusal.js";
import { lookUp } from "../../core/world.js";
import type { Element } from "../../xml/element.js";
import { bodyOf, type Call, itemOf, type Routes, versionOf } from "../call.js";
import { referenceOf } from "../read/common.js";
import { assignmentFieldsOf, clusterFieldsOf, dataCenterSent, nameOf } from "../read/definitions.js";
import { completed, failed } from "../render/action.js";
import { renderCluster, renderNetwork } from "../render/definitions.js";
import { byName } from "./collection.js";
import { dataCenterOf } from "./data-centers.js";
import { TEXT_FIELDS, writable } from "./definition.js";
import { CLUSTER_EVENTS } from "./definition-events.js";

export const clusterOf = (call: Call): Cluster => itemOf(call, 0, call.world.clusters);

function add(call: Call, body: Element, dataCenter?: DataCenter): Cluster {
  nameOf(body, "Cluster");
  const home = dataCenter ?? dataCenterSent(call, body, "Cluster");
  return addCluster(call.world, home, clusterFieldsOf(call, body, home));
}

function edit(call: Call, cluster: Cluster, body: Element): void {
  const id = body.child("data_center")?.attributes.id;
  const home = id === undefined ? cluster.dataCenter : lookUp(call.world.dataCenters, { id });
  editCluster(call.world, cluster, clusterFieldsOf(call, body, home), id);
}

const shared = {
  item: "cluster",
  render: renderCluster,
  events: CLUSTER_EVENTS,
  edit,
  remove: ({ world }: Call, cluster: Cluster): void => removeCluster(world, cluster),
};

/** The network is sought in the cluster's data center alone. */
function addAssignment(call: Call, body: Element): Network {
  const cluster = clusterOf(call);
  const { id, name } = referenceOf(body);
  if ((id ?? name) === undefined) throw incomplete("Network", "id|name", "add");
  const networks = call.world.networksOf(cluster.dataCenter);
  const network = found(lookUp(networks, { id, name }));
  if (name !== undefined && found(lookUp(networks, { name })) !== network)
    throw refused(400, `Network ID provided does not match the ID for network with name: ${name}`);
  assign(call.world, cluster, network, assignmentFieldsOf(call, body), name === undefined && versionOf(call) < 4);
  return network;
}

export const CLUSTER_ROUTES: Routes = {
  ...writable<Cluster>({
    ...shared,
    path: "clusters",
    items: ({ world }) => world.clusters,
    order: byName,
    search: {
      ...TEXT_FIELDS,
      datacenter: ({ dataCenter }) => dataCenter?.name,
      "datacenter.name": ({ dataCenter }) => dataCenter?.name,
    },
    add,
  }),
  ...writable<Cluster>({
    ...shared,
    path: "datacenters/*/clusters",
    items: (call) => call.world.clustersOf(dataCenterOf(call)),
    add: (call, body) => add(call, body, dataCenterOf(call)),
  }),
  ...writable<Network>({
    path: "clusters/*/networks",
    item: "network",
    items: (call) => [...clusterOf(call).networks.values()].map(({ network }) => network),
    render: (call, network) => renderNetwork(call, network, clusterOf(call)),
    order: byName,
    add: addAssignment,
    edit: (call, network, body) => editAssignment(call.world, clusterOf(call), network, assignmentFieldsOf(call, body)),
    remove: (call, network) => unassign(call.world, clusterOf(call), network),
  }),
};

export const CLUSTER_ACTION_ROUTES: Routes = {
  "POST clusters/*/refreshglusterhealstatus": (call) => {
    const request = bodyOf(call, "action");
    for (const host of clusterOf(call).hosts) renewHealFigures(call.world, host);
    return completed(call, request);
  },
  "POST clusters/*/upgrade": (call) => {
    const request = bodyOf(call, "action");
    const cluster = clusterOf(call);
    const action = request.text("upgrade_action")?.toLowerCase();
    if (action === "start" && cluster.upgradeInProgress)
      return failed(call, request, refused(400, `Failed to set upgrade running flag on cluster '${cluster.id}'.`));
    if (action === "start" || action === "finish") cluster.upgradeInProgress = action === "start";
    return completed(call, request);
  },
};
