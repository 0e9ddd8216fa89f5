/** What must be read to plan a host. What the files do not manage is not fetched. */
import type { Aspect, Cluster, CurrentHost } from "../model/current.js";
import type { DesiredHost } from "../model/desired.js";
import type { HostDraft } from "./draft.js";
import { declaresNetworking } from "./network/plan-networks.js";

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

/** Without `live`, all that the declaration by itself can call for. */
export function aspectsOf(desired: DesiredHost, live?: { host: CurrentHost; cluster: Cluster }): Aspect[] {
  if (desired.state === "absent") return [];
  const moves = live && desired.cluster !== undefined && desired.cluster !== live.cluster.name;
  const wanted: Readonly<Record<Aspect, unknown>> = {
    networks: declaresNetworking(desired) || moves || (live && mayBeActivated(desired, live.host)),
    labels: desired.labels && (live?.cluster.capabilities.labels ?? true),
    tags: desired.tags,
    fenceAgents: needsAgents(desired, live),
    permissions: desired.permissions?.length,
  };
  return (Object.keys(wanted) as Aspect[]).filter((aspect) => wanted[aspect]);
}

export const changesLayout = ({ changes }: HostDraft): boolean =>
  changes.some(({ path }) => ["bonds", "networks", "labels"].includes(path[0] ?? ""));

/** Labels that are not declared still matter to a change: they hold networks, and keep a NIC out of a bond. */
export function needsLabels(draft: HostDraft, { capabilities, networks }: Cluster): boolean {
  const changesBonds = draft.changes.some(({ path }) => path[0] === "bonds" && path[2] === "slaves");
  return capabilities.labels && changesLayout(draft) && (changesBonds || networks.some(({ label }) => label));
}
