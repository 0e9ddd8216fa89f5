/** Everything in a sandbox, as API v4 shows it. Every verdict of the walk rests on this. */
import { type Api, all, text, type Xml } from "../api.js";
import { type Cluster, type Fleet, isMapping, type MacPool, type Network, networksOf, type Profile } from "./fleet.js";
import { fetchHost, hostOf, nameIn, notRunning } from "./read-host.js";

export interface Reading {
  readonly fleet: Fleet;
  /** By id, the fields of each thing that no step declares. They must never change. */
  readonly undeclared: Readonly<Record<string, unknown>>;
  /** Where a machine runs something other than `fleet` says. */
  readonly faults: readonly string[];
}

const UNDECLARED = {
  host: ["name", "address", "port", "ssh", "power_management"],
  network: ["stp", "port_isolation", "dns_resolver_configuration", "qos"],
  profile: ["qos", "custom_properties"],
  cluster: [
    "description",
    "ballooning_enabled",
    "error_handling",
    "fencing_policy",
    "firewall_type",
    "gluster_service",
    "ksm",
    "memory_policy",
    "migration",
    "scheduling_policy",
    "switch_type",
    "virt_service",
  ],
};

function undeclaredOf(items: readonly Xml[], fields: readonly string[]): Record<string, unknown> {
  const fieldsOf = (item: Xml) => Object.entries(isMapping(item) ? item : {}).filter(([key]) => fields.includes(key));
  return Object.fromEntries(items.map((item) => [text(item, "id"), Object.fromEntries(fieldsOf(item))]));
}

function byName<T>(items: readonly Xml[], read: (item: Xml, index: number) => T): Record<string, T> {
  return Object.fromEntries(items.map((item, index) => [text(item, "name"), read(item, index)]));
}

const hasUsage = (network: Xml, usage: string): boolean => all(network, "usages/usage").includes(usage);

export const levelOf = (xml: Xml): string => `${text(xml, "version/major")}.${text(xml, "version/minor")}`;

function profileOf(xml: Xml, filters: readonly Xml[]): Profile {
  const passThrough = text(xml, "pass_through/mode") === "enabled";
  return {
    description: text(xml, "description"),
    portMirroring: text(xml, "port_mirroring") === "true",
    passThrough,
    migratable: !passThrough || text(xml, "migratable") === "true",
    filter: nameIn(filters, text(xml, "network_filter/id")) || "none",
  };
}

function networkOf(xml: Xml, profiles: readonly Xml[], filters: readonly Xml[], label = "none"): Network {
  const own = profiles.filter((profile) => text(profile, "network/id") === text(xml, "id"));
  return {
    description: text(xml, "description"),
    comment: text(xml, "comment"),
    vlan: text(xml, "vlan/id") ? Number(text(xml, "vlan/id")) : "none",
    mtu: Number(text(xml, "mtu")) || "default",
    vm: hasUsage(xml, "vm"),
    label,
    vnicProfiles: byName(own, (profile) => profileOf(profile, filters)),
  };
}

function clusterOf(xml: Xml, assigned: readonly Xml[], named: readonly Xml[]): Cluster {
  const holders = (role: string): string =>
    assigned.flatMap((network) => (hasUsage(network, role) ? text(network, "name") : [])).join(" and ");
  return {
    dataCenter: nameIn(named, text(xml, "data_center/id")),
    cpuType: text(xml, "cpu/type"),
    level: levelOf(xml),
    comment: text(xml, "comment"),
    macPool: nameIn(named, text(xml, "mac_pool/id")),
    networks: byName(assigned, (network) => ({ required: text(network, "required") === "true" })),
    roles: { display: holders("display"), migration: holders("migration") },
  };
}

function macPoolOf(xml: Xml): MacPool {
  const ranges = all(xml, "ranges/range").map((range) => ({ from: text(range, "from"), to: text(range, "to") }));
  return {
    description: text(xml, "description"),
    allowDuplicates: text(xml, "allow_duplicates") === "true",
    ranges: ranges.sort((a, b) => (a.from < b.from ? -1 : 1)),
  };
}

export const withPrefix = (items: readonly Xml[], prefix: string): Xml[] =>
  items.filter((item) => text(item, "name").startsWith(prefix));

/** Reads the hosts, and the data centers, clusters and MAC pools whose names start with `prefix`. */
export async function readFleet(
  api: Api,
  prefix: string,
  hostIds: readonly string[],
  refreshed: readonly string[],
): Promise<Reading> {
  const [hosts, allDataCenters, allClusters, pools, profiles, filters] = await Promise.all([
    Promise.all(hostIds.map((id) => fetchHost(api, id, refreshed.includes(id)))),
    api.list("/datacenters", "data_center"),
    api.list("/clusters", "cluster"),
    api.list("/macpools", "mac_pool"),
    api.list("/vnicprofiles", "vnic_profile"),
    api.list("/networkfilters", "network_filter"),
  ]);
  const dataCenters = withPrefix(allDataCenters, prefix);
  const clusters = withPrefix(allClusters, prefix);
  const networksIn = (collection: string, owners: readonly Xml[]): Promise<Xml[][]> =>
    Promise.all(owners.map((owner) => api.list(`/${collection}/${text(owner, "id")}/networks`, "network")));
  const defined = await networksIn("datacenters", dataCenters);
  const assigned = await networksIn("clusters", clusters);
  const labels = new Map<Xml, string>();
  // The engine answers 500 when it is asked to follow this link.
  for (const network of defined.flat()) {
    const [label] = await api.list(`/networks/${text(network, "id")}/networklabels`, "network_label");
    labels.set(network, text(label, "id") || "none");
  }
  const named = [...dataCenters, ...clusters, ...pools, ...defined.flat()];

  const fleet: Fleet = {
    macPools: byName(withPrefix(pools, prefix), macPoolOf),
    dataCenters: byName(dataCenters, (_, index) => ({
      networks: byName(defined[index] ?? [], (network) => networkOf(network, profiles, filters, labels.get(network))),
    })),
    clusters: byName(clusters, (cluster, index) => clusterOf(cluster, assigned[index] ?? [], named)),
    hosts: {},
  };
  const faults: string[] = [];
  for (const xml of hosts) {
    const name = text(xml.host, "name");
    const host = hostOf(xml, named);
    fleet.hosts[name] = host;
    faults.push(...notRunning(xml, host, networksOf(fleet, host.cluster)).map((fault) => `on ${name}, ${fault}`));
  }
  const networkIds = defined.flat().map((network) => text(network, "id"));
  const ownProfiles = profiles.filter((profile) => networkIds.includes(text(profile, "network/id")));
  const hostElements = hosts.map(({ host }) => host);
  const undeclared = {
    ...undeclaredOf(hostElements, UNDECLARED.host),
    ...undeclaredOf(defined.flat(), UNDECLARED.network),
    ...undeclaredOf(ownProfiles, UNDECLARED.profile),
    ...undeclaredOf(clusters, UNDECLARED.cluster),
  };
  return { fleet, undeclared, faults };
}
