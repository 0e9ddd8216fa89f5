/** Reads what definitions are planned on: the definitions themselves, and the hosts and volumes around them. */

import type { Engine, FleetScope } from "../engine/engine.js";
import { cluster as clusterKind } from "../kinds/cluster.js";
import { withLinkNames } from "../kinds/edits.js";
import type { Aspect, Cluster, CurrentFleet, CurrentHost } from "../model/current.js";
import type { DefinedFleet } from "../model/definitions/current.js";
import type { DefinitionOperation, Of } from "../model/definitions/operation.js";
import { describeGrant, isAmong } from "../model/directory.js";
import { clusterFinder, clustersReachedBy } from "../plan/index.js";
import { readContext } from "./read-context.js";

export const BARE_HOSTS: FleetScope = { aspects: [], aspectsOf: () => [] };

export const isDefined = (fleet: CurrentFleet): fleet is DefinedFleet => "definitions" in fleet;

/** The definitions come with their labels, so those of the clusters' networks need no requests of their own. */
export async function readDefinedFleet(
  engine: Engine,
  scope: FleetScope,
  kinds: readonly string[],
): Promise<DefinedFleet> {
  const [fleet, definitions, storageDomains] = await Promise.all([
    engine.readFleet(scope),
    engine.readDefinitions(kinds.filter((kind) => kind !== "storageDomain")),
    kinds.includes("storageDomain") ? engine.readStorageDomains() : undefined,
  ]);
  const defined = new Map(definitions.dataCenters.flatMap(({ networks }) => networks).map((one) => [one.id, one]));
  const clusters = fleet.clusters.map((cluster) => ({
    ...withLinkNames(clusterKind, cluster, definitions),
    networks: cluster.networks.map((network) => ({ ...network, label: defined.get(network.id)?.label ?? undefined })),
  }));
  return { ...fleet, clusters, definitions, storageDomains };
}

/** Marks those of these grants that the engine lists, and brings the directory that they are sent with. */
export async function withGranted(
  engine: Engine,
  start: DefinedFleet,
  grants: readonly Of<"grant-on-cluster">[],
): Promise<DefinedFleet> {
  if (grants.length === 0) return start;
  const permissionsOf = start.clusters.filter(({ name }) => grants.some(({ cluster }) => cluster === name));
  const { directory, ...fleet } = await readContext(engine, start, { directory: true, permissionsOf });
  const clusters = fleet.clusters.map((one) => {
    const held = grants.filter(
      ({ cluster, grant }) => cluster === one.name && directory && isAmong(one.permissions ?? [], grant, directory),
    );
    return { ...one, granted: held.map(({ grant }) => describeGrant(grant)) };
  });
  return { ...fleet, directory, clusters };
}

export interface AffectedHosts {
  readonly fleet: DefinedFleet;
  /** What was read of a host for the sake of the definitions. */
  readonly aspectsOf: (host: CurrentHost) => readonly Aspect[];
}

function layoutAspects(
  { capabilities, networks }: Cluster,
  fleet: DefinedFleet,
  operations: readonly DefinitionOperation[],
): Aspect[] {
  const assigned = new Set(
    operations.flatMap((operation) => (operation.kind === "assign-network" ? operation.network : [])),
  );
  const arriving = fleet.definitions.dataCenters.flatMap((home) =>
    home.networks.filter(({ name }) => assigned.has(name)),
  );
  const hasLabels =
    [...networks, ...arriving].some(({ label }) => label) ||
    operations.some(({ kind }) => kind === "label-network" || kind === "unlabel-network");
  return capabilities.labels && hasLabels ? ["networks", "labels"] : ["networks"];
}

/** `scope` is what the fleet was read with. The hosts of `watched` are read even if no operation reaches them. */
export async function readAffectedHosts(
  engine: Engine,
  fleet: DefinedFleet,
  scope: FleetScope,
  operations: readonly DefinitionOperation[],
  watched: readonly Cluster[] = [],
): Promise<AffectedHosts> {
  const reached = clustersReachedBy(operations, fleet);
  const byCluster = new Map<string, Aspect[]>([
    ...watched.map(({ id }): [string, Aspect[]] => [id, ["networks"]]),
    ...reached.map((cluster): [string, Aspect[]] => [cluster.id, layoutAspects(cluster, fleet, operations)]),
  ]);
  const aspectsOf = ({ clusterId }: CurrentHost): Aspect[] => byCluster.get(clusterId) ?? [];
  const clusterOf = clusterFinder(fleet);
  const lacking = fleet.hosts.filter((host) => {
    const cluster = clusterOf(host);
    return cluster && aspectsOf(host).some((aspect) => !scope.aspectsOf(host, cluster).includes(aspect));
  });
  const ids = new Set(lacking.map(({ id }) => id));
  const [again, context] = await Promise.all([
    ids.size === 0
      ? undefined
      : engine.readFleet({
          aspects: [...new Set(lacking.flatMap(aspectsOf))],
          aspectsOf: (host) => (ids.has(host.id) ? aspectsOf(host) : []),
        }),
    readContext(engine, fleet, { volumesOf: reached, deployments: reached.length > 0 }),
  ]);
  const networkingById = new Map(again?.hosts.map(({ id, networking }) => [id, networking]));
  const hosts = fleet.hosts.map((host) =>
    ids.has(host.id) ? { ...host, networking: networkingById.get(host.id) } : host,
  );
  return { fleet: { ...context, hosts }, aspectsOf };
}
