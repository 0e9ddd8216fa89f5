import { sorted } from "../model/compare.js";
import type { Cluster, CurrentFleet } from "../model/current.js";
import type { MaxUnavailable } from "../model/desired.js";
import type { Plan } from "../model/plan.js";

/** A percentage is of a cluster's present hosts, rounded down, and at least one. */
export const limitFor = (limit: MaxUnavailable, size: number): number =>
  Math.max(1, "count" in limit ? limit.count : Math.floor((size * limit.percent) / 100));

/** The limit of each cluster that the plan touches. */
export function rolloutOf(limit: MaxUnavailable, clusters: readonly Cluster[], fleet: CurrentFleet): Plan["rollout"] {
  const ids = new Map(clusters.map(({ name, id }) => [name, id]));
  return sorted(ids.keys()).map((cluster) => {
    const size = fleet.hosts.filter(({ clusterId }) => clusterId === ids.get(cluster)).length;
    return { cluster, maxUnavailable: limitFor(limit, size) };
  });
}
