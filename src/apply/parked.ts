/** Hosts that another run took out of service and has not brought back. They count against `maxUnavailable` here too. */

import type { CurrentFleet } from "../model/current.js";
import type { Diagnostic } from "../model/diagnostic.js";
import type { Plan } from "../model/plan.js";
import { someOf } from "../model/some-of.js";
import { clusterFinder, isDisruptive, isMarked } from "../plan/index.js";

export interface Parked {
  readonly name: string;
  readonly cluster: string;
}

/** The parked hosts that this plan does not take care of. */
export function parkedBesides({ hosts }: Plan, fleet: CurrentFleet): Parked[] {
  const planned = new Set(hosts.map(({ id }) => id));
  const clusterOf = clusterFinder(fleet);
  return fleet.hosts
    .filter((host) => host.status !== "up" && isMarked(host, "activate") && !planned.has(host.id))
    .map((host) => ({ name: host.name, cluster: clusterOf(host)?.name ?? "" }));
}

export const crowdedClusters = ({ rollout, hosts }: Plan, parked: readonly Parked[]): Diagnostic[] =>
  rollout.flatMap(({ cluster, maxUnavailable }) => {
    const names = parked.filter((one) => one.cluster === cluster).map(({ name }) => name);
    const needsRoom = hosts.some(
      (host) => host.cluster === cluster && host.steps.some(({ operation }) => isDisruptive(operation)),
    );
    if (!needsRoom || names.length < maxUnavailable) return [];
    return {
      code: "max-unavailable",
      message: `An earlier run left ${someOf(names)} out of service, which uses up the maxUnavailable of cluster ${cluster}.`,
      hint: "Nothing was changed. Finish that run with an apply that covers it, or raise rollout.maxUnavailable.",
    };
  });
