/** How many hosts an action may take out of service, and which of them together. */

import type { Brick, Cluster, CurrentFleet } from "../model/current.js";
import type { MaxUnavailable } from "../model/desired.js";
import { quorumBreach, setsOf } from "../plan/quorum.js";
import { limitFor } from "../plan/rollout.js";
import { engineStrandedBy } from "./hosted-engine.js";
import type { LiveHost } from "./live-host.js";
import type { ActionRequest } from "./run-action.js";

/** Whether the action takes a running host down, and whether the host then comes back by itself. */
export function outageOf({
  action,
  fenceType,
}: Pick<ActionRequest, "action" | "fenceType">): "none" | "passing" | "lasting" {
  if (action === "deactivate" || (action === "fence" && fenceType === "stop")) return "lasting";
  return action === "install" || (action === "fence" && fenceType === "restart") ? "passing" : "none";
}

export const limitOf = (limit: MaxUnavailable | undefined, { id }: Cluster, { hosts }: CurrentFleet): number =>
  limitFor(limit ?? { count: 1 }, hosts.filter(({ clusterId }) => clusterId === id).length);

/** What breaks if this host goes down while the others are down too: a Gluster volume, or the hosted engine. */
export function lossWithout(host: LiveHost, others: readonly LiveHost[], fleet: CurrentFleet): string | undefined {
  const { id } = host.existing();
  const gone = new Set(others.map((other) => other.existing().id));
  const serving = new Set(fleet.hosts.filter(({ status }) => status === "up").map((one) => one.id));
  const isUp = ({ up, hostId }: Brick): boolean => up && serving.has(hostId) && !gone.has(hostId);
  const volumes = fleet.clusters.find((cluster) => cluster.id === host.cluster.id)?.volumes ?? [];
  const breach = quorumBreach(id, setsOf(id, volumes), isUp);
  const loss = breach ? `Without ${host.name}, ${breach}.` : engineStrandedBy(host, fleet.deployments ?? [], gone);
  return loss && others.length > 0
    ? `${loss} That is with ${others.map(({ name }) => name).join(", ")} down too.`
    : loss;
}
