import { macPoolShownBy } from "../../core/definitions/mac-pools.js";
import { nameOnHosts } from "../../core/layout.js";
import type { Cluster, DataCenter, Named, Network, Qos, VnicProfile } from "../../core/model.js";
import { statusOfDataCenter } from "../../core/storage-domains/attach.js";
import type { Fields } from "../../xml/write.js";
import { type Call, versionOf, wantsAllContent } from "../call.js";
import { renderOptions, renderPolicies } from "./cluster-settings.js";
import { level, links, reference, resource, status, values, when } from "./common.js";
import { labelsRel } from "./nic.js";

const ROLE_ORDER = ["display", "migration", "management", "gluster", "default_route"] as const;

/** Engines 4.x show a missing description or comment as an empty one. */
const texts = (call: Call, { name, description, comment }: Cluster | Network): Fields => {
  const missing = call.api === 4 ? "" : undefined;
  return { name, description: description ?? missing, comment: comment ?? missing };
};

const optional = (call: Call, collection: string, item: Named | undefined): Fields | undefined =>
  item && reference(call, collection, item.id);

function qosReference(call: Call, qos: Qos | undefined): Fields | undefined {
  const owner = qos && call.world.dataCenters.find(({ qoss }) => qoss.includes(qos));
  const since = qos?.type === "network" ? 3.5 : 3.6;
  return owner && versionOf(call) >= since ? optional(call, `datacenters/${owner.id}/qoss`, qos) : undefined;
}

export const renderDataCenter = (call: Call, dataCenter: DataCenter): Fields =>
  resource(call, "datacenters", dataCenter.id, {
    name: dataCenter.name,
    description: dataCenter.description,
    comment: dataCenter.comment,
    link: links(call, `datacenters/${dataCenter.id}`, [
      "clusters",
      "networks",
      "iscsibonds",
      "storagedomains",
      ...(versionOf(call) >= 3.5 ? ["qoss"] : []),
    ]),
    local: dataCenter.local,
    version: level(call, dataCenter.level),
    status: status(call, statusOfDataCenter(dataCenter)),
    mac_pool: optional(call, "macpools", macPoolShownBy(call.world, dataCenter)),
    quota_mode: versionOf(call) >= 3.6 ? dataCenter.quota : undefined,
  });

function cpu(call: Call, type: string | undefined): Fields | undefined {
  const architecture = type?.startsWith("IBM") ? "ppc64" : "x86_64";
  if (call.api === 3) return type ? { "@id": type, architecture: architecture.toUpperCase() } : undefined;
  return { architecture: type ? architecture : "undefined", type: type ?? "" };
}

export function renderCluster(call: Call, cluster: Cluster): Fields {
  const complete = versionOf(call) >= 3.6 && wantsAllContent(call);
  const management = complete ? cluster.networks.get(cluster.managementNetwork)?.network : undefined;
  return resource(call, "clusters", cluster.id, {
    ...texts(call, cluster),
    link: links(call, `clusters/${cluster.id}`, ["networks", "permissions", "glustervolumes"]),
    cpu: cpu(call, cluster.cpuType),
    data_center: optional(call, "datacenters", cluster.dataCenter),
    ...renderPolicies(call, cluster.settings),
    version: level(call, cluster.level),
    error_handling: { on_error: cluster.settings.onError },
    virt_service: cluster.virt,
    gluster_service: cluster.gluster,
    ...renderOptions(call, cluster.settings),
    ...when(call.api === 4, { mac_pool: optional(call, "macpools", cluster.macPool) }),
    ...when(versionOf(call) >= 4.5, { upgrade_in_progress: cluster.upgradeInProgress ?? false }),
    management_network: optional(call, `clusters/${cluster.id}/networks`, management),
  });
}

/** Roles, `required` and `status` show only in the view of a cluster, which has no links to follow. */
export function renderNetwork(call: Call, network: Network, cluster?: Cluster): Fields {
  const assigned = cluster?.networks.get(network.name);
  const shown = ROLE_ORDER.slice(0, call.api === 4 ? undefined : versionOf(call) >= 3.6 ? 3 : 2);
  return resource(call, cluster ? `clusters/${cluster.id}/networks` : "networks", network.id, {
    ...texts(call, network),
    link: cluster ? undefined : links(call, `networks/${network.id}`, ["vnicprofiles", labelsRel(call)]),
    data_center: reference(call, "datacenters", network.dataCenter.id),
    cluster: optional(call, "clusters", cluster),
    vlan: network.vlan === undefined ? undefined : { "@id": network.vlan },
    stp: network.stp,
    status: assigned && status(call, assigned.operational ? "operational" : "non_operational"),
    display: assigned?.roles.includes("display"),
    mtu: network.mtu,
    usages: { usage: [...(network.vm ? ["vm"] : []), ...shown.filter((role) => assigned?.roles.includes(role))] },
    required: assigned?.required,
    qos: qosReference(call, network.qos),
    ...when(call.api === 4, {
      dns_resolver_configuration: network.dns.length > 0 ? { name_servers: { name_server: network.dns } } : undefined,
      external_provider: optional(call, "openstacknetworkproviders", network.provider),
      external_provider_physical_network: optional(call, "networks", network.physicalNetwork),
      ...when(versionOf(call) >= 4.4, { port_isolation: network.portIsolation, vdsm_name: nameOnHosts(network) }),
    }),
  });
}

export function renderProfile(call: Call, profile: VnicProfile): Fields {
  const custom_property = Object.entries(profile.properties).map(([name, value]) => values(call, { name, value }));
  return resource(call, "vnicprofiles", profile.id, {
    name: profile.name,
    description: profile.description,
    network: reference(call, "networks", profile.network.id),
    port_mirroring: profile.portMirroring,
    custom_properties: custom_property.length > 0 ? { custom_property } : undefined,
    ...when(versionOf(call) >= 3.6, { pass_through: { mode: profile.passThrough ? "enabled" : "disabled" } }),
    qos: qosReference(call, profile.qos),
    ...when(call.api === 4, {
      migratable: profile.passThrough ? profile.migratable : undefined,
      network_filter: optional(call, "networkfilters", profile.filter),
    }),
  });
}

export const renderQos = (call: Call, dataCenter: DataCenter, { id, name, type, limits }: Qos): Fields =>
  resource(call, `datacenters/${dataCenter.id}/qoss`, id, {
    name,
    data_center: reference(call, "datacenters", dataCenter.id),
    ...limits,
    ...values(call, { type }),
  });
