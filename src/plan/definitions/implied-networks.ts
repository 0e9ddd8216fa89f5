/** What the definitions ask of hosts: to give up a network that leaves, and to run what is declared of the others. */
import { named } from "../../model/compare.js";
import type { Cluster, ClusterNetwork, CurrentHost } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterOf } from "../../model/definitions/find.js";
import type { DesiredFleet, DesiredHost, DesiredNetwork } from "../../model/desired.js";
import { attachmentOf } from "../../model/layout.js";
import type { Findings, HostInput } from "../draft.js";
import { clusterFinder } from "../fleet/match.js";
import type { Task } from "./draft.js";
import type { SelectedDefinitions } from "./selection.js";

/** The fleet with its networks marked for the planner of hosts. */
export function markLeavingNetworks(
  fleet: DefinedFleet,
  selected: SelectedDefinitions,
  tasks: readonly Task[],
): DefinedFleet {
  const leaving = new Set(
    tasks.flatMap(({ operation }) =>
      operation.kind === "unassign-network" ? JSON.stringify([operation.cluster, operation.network]) : [],
    ),
  );
  const clusters = fleet.clusters.map((cluster) => {
    const defined = new Map(
      named(selected.dataCenters, dataCenterOf(fleet, cluster)?.name)?.networks?.map((one) => [one.name, one]),
    );
    const declared = named(selected.clusters, cluster.name);
    // The default route also moves when the network that has it leaves.
    const routes = declared?.roles?.defaultRoute ?? declared?.networks?.find(({ absent }) => absent)?.name;
    const mark = (network: ClusterNetwork): ClusterNetwork => {
      const { mtu, vlan, vm } = defined.get(network.name) ?? {};
      const written = Object.entries({ mtu, vlan, bridged: vm, default_route: routes }).filter(
        ([, value]) => value !== undefined,
      );
      const isLeaving = leaving.has(JSON.stringify([cluster.name, network.name]));
      return { ...network, declared: written.map(([property]) => property), ...(isLeaving && { leaving: true }) };
    };
    return { ...cluster, networks: cluster.networks.map(mark) };
  });
  return { ...fleet, clusters };
}

const leavingOn = ({ networking }: CurrentHost, { networks }: Cluster): string[] =>
  networks
    .filter(({ name, leaving }) => leaving && networking && attachmentOf(networking.layout, name))
    .map(({ name }) => name);

/** Such as after a change that the engine could not push to this host. */
const behindOn = ({ networking }: CurrentHost, { networks }: Cluster): string[] =>
  (networking?.outOfSync ?? [])
    .filter(({ network, mismatches }) =>
      mismatches.some(({ property }) => named(networks, network)?.declared?.includes(property)),
    )
    .map(({ network }) => network);

/** The declared hosts, and those that no file lists but which do not run what is declared of a network. */
export function withHostsBehind(desired: DesiredFleet, fleet: DefinedFleet): DesiredFleet {
  const clusterOf = clusterFinder(fleet);
  const listed = new Set(desired.hosts.flatMap(({ name, renamedFrom }) => [name, renamedFrom]));
  const behind = fleet.hosts.flatMap((host): DesiredHost[] => {
    const cluster = clusterOf(host);
    if (!cluster || listed.has(host.name) || desired.prune.includes(cluster.name)) return [];
    // Being in the plan must not make it a declared host, from which a leaving network would be taken.
    const isDue = behindOn(host, cluster).length > 0 && leavingOn(host, cluster).length === 0;
    return isDue ? [{ name: host.name, cluster: cluster.name, unlisted: "keep" }] : [];
  });
  return behind.length > 0 ? { ...desired, hosts: [...desired.hosts, ...behind] } : desired;
}

/** The host's declaration with what the definitions ask of it written out, so that its plan can be verified without the definitions. */
export function withImpliedNetworks({ desired, current, targetCluster }: HostInput, findings: Findings): DesiredHost {
  for (const { name, absent } of desired.networks ?? []) {
    if (absent || !named(targetCluster.networks, name)?.leaving) continue;
    findings.refuse(
      "network-leaves-cluster",
      ["networks", name],
      `${findings.host} lists ${name}, which leaves cluster ${targetCluster.name}.`,
      "Remove one of the two entries.",
    );
  }
  const leaving = current ? leavingOn(current, targetCluster) : [];
  const behind = current ? behindOn(current, targetCluster) : [];
  if (leaving.length + behind.length === 0) return desired;
  const carried = (current?.networking?.layout.attachments ?? []).filter(({ unmanaged }) => !unmanaged);
  const isComplete = desired.networks !== undefined && desired.unlisted !== "keep";
  const unlisted = carried.filter(({ network }) => !named(desired.networks, network));
  const kept = isComplete
    ? unlisted.filter(({ network }) => named(targetCluster.networks, network)?.management)
    : unlisted;
  const entries: DesiredNetwork[] = [...(desired.networks ?? []), ...kept.map(({ network }) => ({ name: network }))];
  const networks = entries
    .filter(({ name }) => !leaving.includes(name))
    .map((entry) => (behind.includes(entry.name) && !entry.absent ? { sync: true, ...entry } : entry));
  return { ...desired, networks: [...networks, ...leaving.map((name) => ({ name, absent: true as const }))] };
}
