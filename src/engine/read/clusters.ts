import { cluster as clusterKind } from "../../kinds/cluster.js";
import type { Capabilities } from "../../model/capabilities.js";
import type { Cluster, CurrentHost, Volume } from "../../model/current.js";
import { withServiceFlags } from "../../model/definitions/find.js";
import { definitionOf } from "../definitions/read.js";
import type { Api } from "../dialect.js";
import { unavailable } from "../engine-error.js";
import type { Element } from "../xml/parse.js";
import { all, first, flag, numeric, settingsAt, statusOf, word } from "../xml/select.js";
import { namedOf, pathOf, uniqueById } from "./lists.js";
import { networksOf } from "./networks.js";

/** A cluster before its capabilities are known, which on API v3 takes the host list. */
export type ListedCluster = Omit<Cluster, "capabilities">;

export async function readCluster(api: Api, element: Element): Promise<ListedCluster> {
  const cluster = {
    ...withServiceFlags(definitionOf<Cluster>(api, clusterKind, element)),
    dataCenterId: word(element, "data_center/id"),
    ...(flag(element, "upgrade_in_progress") && { upgrading: true as const }),
  };
  const own =
    first(element, "networks") ?? (await api.session.find(`${pathOf("clusters", cluster)}/networks`, "networks"));
  if (own !== undefined) return { ...cluster, networks: networksOf(all(own, "network")) };
  const nearby = (await api.networks.all()).filter(
    (network) => word(network, "data_center/id") === cluster.dataCenterId,
  );
  return { ...cluster, networks: networksOf(nearby), networksIncomplete: true };
}

export const clustersById = (
  listed: readonly ListedCluster[],
  capabilitiesAt: (level: string) => Capabilities,
): Map<string, Cluster> =>
  new Map(listed.map((cluster) => [cluster.id, { ...cluster, capabilities: capabilitiesAt(cluster.level) }]));

export function clusterOf(host: CurrentHost, clusters: ReadonlyMap<string, Cluster>): Cluster {
  const cluster = clusters.get(host.clusterId);
  if (cluster) return cluster;
  throw unavailable(
    "incomplete-answer",
    `Host ${host.name} is in a cluster that the engine did not list.`,
    "Try again.",
  );
}

export async function readNetworkLabels(api: Api, clusters: readonly Cluster[]): Promise<Cluster[]> {
  const { segment, list, item } = api.dialect.labels;
  const wanted = uniqueById(clusters.flatMap((cluster) => (cluster.capabilities.labels ? cluster.networks : [])));
  const embedded = all(wanted.length ? await api.dialect.readLabelledNetworks?.(api) : undefined, "network");
  const lists = new Map(embedded.map((network) => [word(network, "id"), first(network, list)]));
  const pairs = wanted.map(async (network) => {
    const found = lists.get(network.id) ?? (await api.session.find(`${pathOf("networks", network)}/${segment}`, list));
    return [network.id, word(found, `${item}/id`)] as const;
  });
  const labels = new Map(await Promise.all(pairs));
  return clusters.map((cluster) => ({
    ...cluster,
    networks: cluster.networks.map((network) => ({ ...network, label: labels.get(network.id) })),
  }));
}

async function readVolume({ session, dialect }: Api, parent: string, volume: Element): Promise<Volume> {
  const { id, name } = namedOf(volume);
  const bricks = await session.read(`${parent}${pathOf("glustervolumes", { id })}/${dialect.bricksSegment}`, "bricks");
  return {
    name,
    up: statusOf(volume) === "up",
    type: word(volume, "volume_type")?.toLowerCase() ?? "",
    replicaCount: numeric(volume, "replica_count") ?? 0,
    disperseCount: numeric(volume, "disperse_count") ?? 0,
    redundancyCount: numeric(volume, "redundancy_count") ?? 0,
    options: settingsAt(volume, "options/option"),
    bricks: all(bricks, "brick").map((brick) => ({
      hostId: word(brick, "server_id") ?? "",
      name: word(brick, "name") ?? `:${word(brick, "brick_dir") ?? ""}`,
      up: statusOf(brick) === "up",
    })),
  };
}

/** A 404 is an error here: taking it for "no volumes" would switch off the quorum check. */
export async function readVolumes(api: Api, cluster: Cluster): Promise<Volume[]> {
  if (!cluster.gluster) return [];
  const path = pathOf("clusters", cluster);
  const volumes = all(await api.session.read(`${path}/glustervolumes`, "gluster_volumes"), "gluster_volume");
  return Promise.all(volumes.map((volume) => readVolume(api, path, volume)));
}
