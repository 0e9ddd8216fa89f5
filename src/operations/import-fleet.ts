import type { Engine } from "../engine/engine.js";
import { fleetFile } from "../import/fleet-file.js";
import type { ImportedHost } from "../import/host-draft.js";
import type { Aspect, Cluster, CurrentHost, Directory, Permission } from "../model/current.js";
import { samePermission } from "../model/directory.js";
import type { Note, ReadOptions } from "../model/plan.js";
import { isSelected, selectLiveHosts } from "../plan/index.js";
import { refreshHosts } from "./refresh-hosts.js";

export interface ImportOptions extends ReadOptions {
  /** Hears of each host that could not be refreshed. The file names them too. */
  readonly onNote?: (note: Note) => void;
  /** Factors what hosts share into profiles. Default true. */
  readonly profiles?: boolean;
  /** Writes the definitions too, such as logical networks and clusters. Of the selection, only `clusters` narrows them. */
  readonly definitions?: boolean;
}

export const ASPECTS: readonly Aspect[] = ["networks", "labels", "tags", "fenceAgents", "permissions"];
const EMPTY_DIRECTORY: Directory = { roles: [], users: [], groups: [] };

const without = (listed: readonly Permission[], inherited: readonly Permission[]): Permission[] =>
  listed.filter((own) => !inherited.some((other) => samePermission(own, other)));

/** The engine lists what a host inherits from its cluster as the host's own. */
async function withOwnPermissions(
  engine: Engine,
  cluster: Cluster,
  hosts: readonly CurrentHost[],
): Promise<ImportedHost[]> {
  const inherited = hosts.some((host) => host.permissions?.length) ? await engine.readClusterPermissions(cluster) : [];
  return hosts.map((host) => {
    const permissions = host.permissions && without(host.permissions, inherited ?? []);
    return { host: { ...host, permissions }, cluster };
  });
}

/** The same goes for a cluster and its data center. Where that has no list, no role can be told to be the cluster's own. */
async function withOwnRoles(engine: Engine, cluster: Cluster): Promise<Cluster> {
  if (cluster.dataCenterId === undefined) return cluster;
  const [listed, inherited] = await Promise.all([
    engine.readClusterPermissions(cluster),
    engine.readDataCenterPermissions(cluster.dataCenterId),
  ]);
  return { ...cluster, permissions: inherited && listed && without(listed, inherited) };
}

/** The selected hosts as a YAML configuration whose plan is empty. It changes no host. */
export async function importFleet(engine: Engine, options: ImportOptions = {}): Promise<string> {
  const isCovered = (host: CurrentHost, cluster: Cluster): boolean => isSelected(options, [host.name], [cluster.name]);
  const unrefreshed = options.refresh ? await refreshHosts(engine, isCovered) : [];
  for (const note of unrefreshed) options.onNote?.(note);
  const [fleet, deployments, current] = await Promise.all([
    engine.readFleet({ aspects: ASPECTS, aspectsOf: (host, cluster) => (isCovered(host, cluster) ? ASPECTS : []) }),
    engine.readDeployments(),
    options.definitions ? engine.readDefinitions("served") : undefined,
  ]);
  const selected = selectLiveHosts(fleet, options);
  const hostsIn = ({ id }: Cluster): CurrentHost[] => selected.filter((host) => host.clusterId === id);
  const inUse = fleet.clusters.filter((cluster) => hostsIn(cluster).length > 0);
  const labelled = selected.some((host) => host.networking?.layout.labels.length);
  const clusters = labelled ? await engine.readNetworkLabels(inUse) : inUse;
  const live = (
    await Promise.all(clusters.map((cluster) => withOwnPermissions(engine, cluster, hostsIn(cluster))))
  ).flat();
  const defined = current ? await Promise.all(fleet.clusters.map((cluster) => withOwnRoles(engine, cluster))) : [];
  const hasRoles = [...defined, ...live.map(({ host }) => host)].some(({ permissions }) => permissions?.length);
  const directory = hasRoles ? await engine.readDirectory() : EMPTY_DIRECTORY;
  const hosts = live.map((one) => ({
    ...one,
    isDeployed: deployments.some(({ hostId }) => hostId === one.host.id),
    remarks: unrefreshed.filter(({ host }) => host === one.host.name).map(({ message }) => message),
  }));
  // Storage belongs to the whole data center, so a file for some of its clusters leaves it out.
  const storageDomains = current && !options.clusters?.length ? await engine.readStorageDomains() : [];
  const definitions = current && {
    ...current,
    storageDomains,
    clusters: defined,
    directory,
    selected: options.clusters ?? [],
  };
  return fleetFile(hosts, directory, options.profiles ?? true, definitions);
}
