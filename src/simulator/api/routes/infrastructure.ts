/** Data centers, clusters, logical networks and Gluster volumes. Apart from network labels they can only be read. */
import { observedIpv4 } from "../../core/addresses.js";
import { isBrickUp, volumeType } from "../../core/gluster.js";
import { labelNetwork, unlabelNetwork } from "../../core/labels.js";
import { attachmentOf } from "../../core/layout.js";
import type { Brick, Cluster, DataCenter, Network, Volume } from "../../core/model.js";
import { found } from "../../core/refusal.js";
import type { Fields } from "../../xml/write.js";
import { type Call, itemOf, type Routes, versionOf, wantsAllContent } from "../call.js";
import { labelElement } from "../read/networks.js";
import { completed } from "../render/action.js";
import { level, links, options, reference, resource, status, when } from "../render/common.js";
import { labelsRel } from "../render/nic.js";
import { collectionPath, readable } from "./collection.js";
import { labelSent } from "./nics.js";

export const clusterOf = (call: Call): Cluster => itemOf(call, 0, call.world.clusters);
const dataCenterOf = (call: Call): DataCenter => itemOf(call, 0, call.world.dataCenters);
const networkOf = (call: Call): Network => itemOf(call, 0, call.world.networks);
const volumeOf = (call: Call): Volume => itemOf(call, 1, clusterOf(call).volumes);

const bricksRel = (api: 3 | 4): string => (api === 3 ? "bricks" : "glusterbricks");

const renderDataCenter = (call: Call, { id, name, hasStorage }: DataCenter): Fields =>
  resource(call, "datacenters", id, {
    name,
    link: links(call, `datacenters/${id}`, ["clusters", "networks"]),
    local: false,
    version: level(call, call.world.release.clusterLevel),
    status: status(call, hasStorage ? "up" : "uninitialized"),
  });

function renderCluster(call: Call, cluster: Cluster): Fields {
  const management = found(cluster.networks.get(cluster.managementNetwork)).network;
  return resource(call, "clusters", cluster.id, {
    name: cluster.name,
    link: links(call, `clusters/${cluster.id}`, ["networks", "permissions", "glustervolumes"]),
    data_center: reference(call, "datacenters", cluster.dataCenter.id),
    version: level(call, cluster.level),
    virt_service: true,
    gluster_service: cluster.gluster,
    ...when(call.api === 4, {
      firewall_type: "firewalld",
      switch_type: "legacy",
      management_network: wantsAllContent(call)
        ? reference(call, `clusters/${cluster.id}/networks`, management.id)
        : undefined,
    }),
  });
}

/** Roles, `required` and `status` show only in the view of a cluster. */
function renderNetwork(call: Call, network: Network, cluster?: Cluster): Fields {
  const assigned = cluster?.networks.get(network.name);
  const v3Roles = ["display", "migration", ...(versionOf(call) >= 3.6 ? ["management"] : [])];
  const roles = assigned?.roles.filter((role) => call.api === 4 || v3Roles.includes(role)) ?? [];
  return resource(call, cluster ? `clusters/${cluster.id}/networks` : "networks", network.id, {
    name: network.name,
    link: cluster ? undefined : links(call, `networks/${network.id}`, [labelsRel(call)]),
    data_center: reference(call, "datacenters", network.dataCenter.id),
    cluster: cluster && reference(call, "clusters", cluster.id),
    vlan: network.vlan === undefined ? undefined : { "@id": network.vlan },
    stp: false,
    status: assigned && status(call, assigned.operational ? "operational" : "non_operational"),
    display: assigned?.roles.includes("display"),
    mtu: network.mtu,
    usages: { usage: [...(network.vm ? ["vm"] : []), ...roles] },
    required: assigned?.required,
  });
}

const renderVolume = (call: Call, volume: Volume): Fields =>
  resource(call, `clusters/${volume.cluster.id}/glustervolumes`, volume.id, {
    name: volume.name,
    link: links(call, `clusters/${volume.cluster.id}/glustervolumes/${volume.id}`, [bricksRel(call.api)]),
    cluster: reference(call, "clusters", volume.cluster.id),
    volume_type: volumeType(volume),
    replica_count: volume.replica,
    stripe_count: 0,
    ...when(versionOf(call) >= 3.6, { disperse_count: volume.disperse, redundancy_count: volume.redundancy }),
    options: options(call, volume.options),
    status: status(call, volume.started ? "up" : "down"),
  });

function renderBrick(call: Call, brick: Brick): Fields {
  const volume = volumeOf(call);
  const { host } = brick;
  const attachment = volume.network === undefined ? undefined : attachmentOf(host.record, volume.network);
  return resource(call, collectionPath(call), brick.id, {
    name: `${(attachment && observedIpv4(host, attachment).address) ?? host.address}:${brick.directory}`,
    gluster_volume: reference(call, `clusters/${volume.cluster.id}/glustervolumes`, volume.id),
    server_id: host.id,
    brick_dir: brick.directory,
    status: status(call, isBrickUp(volume, brick) ? "up" : "down"),
  });
}

const labelsOf = (call: Call): { id: string }[] => [networkOf(call).label ?? []].flat().map((id) => ({ id }));

const renderLabel = (call: Call, { id }: { id: string }): Fields =>
  resource(call, collectionPath(call), id, { network: reference(call, "networks", networkOf(call).id) });

function networkLabelRoutes(api: 3 | 4): Routes {
  const [path, item] = api === 3 ? ["networks/*/labels", "label"] : ["networks/*/networklabels", "network_label"];
  return {
    ...readable({ path, item, items: labelsOf, render: renderLabel }),
    [`POST ${path}`]: (call: Call) => {
      const id = labelSent(call);
      labelNetwork(call.world, networkOf(call), id);
      return { status: 201, root: labelElement(call), fields: renderLabel(call, { id }) };
    },
    [`DELETE ${path}/*`]: (call: Call) => {
      unlabelNetwork(call.world, networkOf(call), itemOf(call, 1, labelsOf(call)).id);
      return completed(call);
    },
  } as Routes;
}

export const infrastructureRoutes = (api: 3 | 4): Routes => ({
  ...readable({
    path: "datacenters",
    item: "data_center",
    items: ({ world }) => world.dataCenters,
    render: renderDataCenter,
    search: { name: ({ name }) => name },
  }),
  ...readable({
    path: "datacenters/*/clusters",
    item: "cluster",
    items: (call) => call.world.clusters.filter(({ dataCenter }) => dataCenter === dataCenterOf(call)),
    render: renderCluster,
  }),
  ...readable({
    path: "datacenters/*/networks",
    item: "network",
    items: (call) => call.world.networks.filter(({ dataCenter }) => dataCenter === dataCenterOf(call)),
    render: renderNetwork,
  }),
  ...readable({
    path: "clusters",
    item: "cluster",
    items: ({ world }) => world.clusters,
    render: renderCluster,
    search: { name: ({ name }) => name, datacenter: ({ dataCenter }) => dataCenter.name },
  }),
  ...readable({
    path: "clusters/*/networks",
    item: "network",
    items: (call) => [...clusterOf(call).networks.values()].map(({ network }) => network),
    render: (call, network) => renderNetwork(call, network, clusterOf(call)),
  }),
  ...readable<Network>({
    path: "networks",
    item: "network",
    items: ({ world }) => world.networks,
    render: renderNetwork,
    search: {
      name: ({ name }) => name,
      datacenter: ({ dataCenter }) => dataCenter.name,
      [api === 3 ? "vlanid" : "vlan_id"]: ({ vlan }: Network) => vlan,
      mtu: ({ mtu }) => mtu,
      label: ({ label }) => label,
    },
  }),
  ...networkLabelRoutes(api),
  ...readable({
    path: "clusters/*/glustervolumes",
    item: "gluster_volume",
    items: (call) => clusterOf(call).volumes,
    render: renderVolume,
  }),
  ...readable({
    path: `clusters/*/glustervolumes/*/${bricksRel(api)}`,
    item: "brick",
    items: (call) => volumeOf(call).bricks,
    render: renderBrick,
  }),
});
