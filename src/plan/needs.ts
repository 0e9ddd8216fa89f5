/** What a host's declaration calls for. That is read with the list of hosts, and a plan records it. */

import type { Aspect, Cluster, CurrentHost } from "../model/current.js";
import type { DesiredHost } from "../model/desired.js";
import { declaresNetworking } from "./wiring/plan-networks.js";

function needsAgents({ powerManagement: power }: DesiredHost, live?: { host: CurrentHost; cluster: Cluster }): boolean {
  if (!power || !live || power.agents) return power !== undefined;
  const comeWithHost = live.cluster.capabilities.fenceAgents !== "collection";
  return comeWithHost || (power.enabled === true && !live.host.powerManagement.enabled);
}

/** Whether it can come up depends on its networks, declared or not. */
function mayBeActivated({ state }: DesiredHost, { status, markers }: CurrentHost): boolean {
  if (status === "up" || state === "maintenance") return false;
  return state === "up" || markers.length > 0 || status === "install_failed";
}

/** A move can take fence agents and labelled networks along, so those are read whether they are declared or not. */
export const aspectsAtRiskInMove = ({ capabilities }: Cluster): Aspect[] => [
  "networks",
  ...(capabilities.labels ? (["labels"] as const) : []),
  "fenceAgents",
];

/** Without `live`, all that the declaration by itself can call for. A host that is `replaced` may lose everything. */
export function aspectsOf(
  desired: DesiredHost,
  live?: { host: CurrentHost; cluster: Cluster },
  replaced = false,
): Aspect[] {
  if (desired.state === "absent") return [];
  const moves = live && desired.cluster !== undefined && desired.cluster !== live.cluster.name;
  const atRisk = moves ? aspectsAtRiskInMove(live.cluster) : [];
  const wanted: Readonly<Record<Aspect, unknown>> = {
    networks: replaced || declaresNetworking(desired) || (live && mayBeActivated(desired, live.host)),
    labels: (replaced || desired.labels) && (live?.cluster.capabilities.labels ?? true),
    tags: replaced || desired.tags,
    fenceAgents: replaced || needsAgents(desired, live),
    permissions: replaced || desired.permissions?.length,
  };
  return (Object.keys(wanted) as Aspect[]).filter((aspect) => wanted[aspect] || atRisk.includes(aspect));
}
