/** A refresh has the engine ask the machine, and then judge the host anew. */
import { named } from "../model/compare.js";
import type { Cluster, CurrentHost } from "../model/current.js";
import { describeStatus, isReachable } from "../model/host-status.js";
import { missingRequired } from "./host/checks.js";

export interface RefreshObstacle {
  /** The engine would refuse it in this status, or it would take the host out of service. */
  readonly cause: "status" | "service";
  readonly reason: string;
}

/** By the engine's record, which needs the host's networks to have been read. */
export function refreshObstacle(host: CurrentHost, cluster: Cluster): RefreshObstacle | undefined {
  const { status, networking } = host;
  if (!isReachable(status) || (status === "non_operational" && !cluster.capabilities.refreshesNonOperational)) {
    return { cause: "status", reason: `it is ${describeStatus(host)}` };
  }
  if (status !== "up") return undefined;
  const unbridged = (networking?.devices ?? []).flatMap(({ network, bridged }) =>
    bridged === false && named(cluster.networks, network)?.vm ? [`a bridge for ${network}`] : [],
  );
  const lacking = [...missingRequired(cluster, networking?.layout), ...unbridged];
  if (lacking.length === 0) return undefined;
  return { cause: "service", reason: `it lacks ${lacking.join(", ")}, so a refresh would take it out of service` };
}
