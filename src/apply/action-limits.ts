/** What an action does to a host's service, and how many hosts it may take out of service together. */

import type { Cluster, CurrentFleet } from "../model/current.js";
import type { MaxUnavailable } from "../model/desired.js";
import type { Diagnostic } from "../model/diagnostic.js";
import type { FenceType } from "../model/operation.js";
import type { ActionName } from "../model/outcome.js";
import { need, needVolumes } from "../model/unread.js";
import { limitFor, setsOf } from "../plan/index.js";
import { quorumLoss } from "./gluster.js";
import { engineLoss } from "./hosted-engine.js";
import type { LiveHost } from "./live-host.js";

interface Action {
  readonly action: ActionName;
  readonly fenceType?: FenceType;
  readonly maxUnavailable?: MaxUnavailable;
}

/** The action takes a host out of service, reinstalls it or moves a role. */
export const isDisruptiveAction = ({ action, fenceType = "status" }: Action): boolean =>
  action === "fence" ? fenceType !== "status" : ["deactivate", "approve", "install", "forceselectspm"].includes(action);

/** The action changes something, and so takes the lock. The others only have the engine ask the host. */
export const isWritingAction = ({ action, fenceType = "status" }: Action): boolean =>
  action === "fence" ? fenceType !== "status" : !["refresh", "upgradecheck", "iscsidiscover"].includes(action);

/** Whether the action takes a running host down, and whether the host then comes back by itself. */
export function outageOf({ action, fenceType }: Action): "none" | "passing" | "lasting" {
  if (action === "deactivate" || (action === "fence" && fenceType === "stop")) return "lasting";
  return action === "install" || (action === "fence" && fenceType === "restart") ? "passing" : "none";
}

export const limitOf = ({ maxUnavailable = { count: 1 } }: Action, { id }: Cluster, { hosts }: CurrentFleet): number =>
  limitFor(maxUnavailable, hosts.filter(({ clusterId }) => clusterId === id).length);

/** What breaks if the action takes this host down while the others are down too: a Gluster volume, or the hosted engine. */
export function lossWithout(
  action: Action,
  host: LiveHost,
  others: readonly LiveHost[],
  fleet: CurrentFleet,
): Diagnostic | undefined {
  if (outageOf(action) === "none") return undefined;
  const leaving = new Set(others.map((other) => other.existing().id));
  const sets = setsOf(
    host.existing().id,
    needVolumes(fleet.clusters.find(({ id }) => id === host.cluster.id) ?? host.cluster),
  );
  const loss =
    quorumLoss(host, { sets, peers: fleet.hosts }, leaving) ?? engineLoss(host, need(fleet, "deployments"), leaving);
  if (!loss || others.length === 0) return loss;
  return { ...loss, message: `${loss.message} That is with ${others.map(({ name }) => name).join(", ")} down too.` };
}
