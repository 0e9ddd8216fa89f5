/**
 * What a host must do without its own entry saying so: give up a network that leaves its cluster, run what the files
 * declare of the others, and run the definitions of the cluster that it moves to.
 */

import { named } from "../../model/compare.js";
import type { Cluster, ClusterNetwork, CurrentHost, OutOfSync } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterOf } from "../../model/definitions/find.js";
import type { DesiredFleet, DesiredHost, DesiredNetwork } from "../../model/desired.js";
import { curableOutOfSync } from "../../model/host-routes.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import { DEFINITION_KEYS, definitionKeyOf } from "../../model/mismatch.js";
import { mapAsking, needAspect, needHostLabels, needNetworkLabels } from "../../model/unread.js";
import { Findings, type HostInput } from "../draft.js";
import { clusterFinder } from "../fleet/match.js";
import { settlesMove } from "../host/markers.js";
import { type Start, startOf } from "../wiring/start.js";
import { labelOf, targetLayout } from "../wiring/target.js";
import type { Task } from "./draft.js";
import { obstaclesTo } from "./push-rules.js";
import { broughtByLabel } from "./pushes.js";
import type { SelectedDefinitions } from "./selection.js";

function markCluster(cluster: Cluster, fleet: DefinedFleet, selected: SelectedDefinitions, leaving: string[]): Cluster {
  const home = dataCenterOf(fleet, cluster);
  const defined = new Map(named(selected.dataCenters, home?.name)?.networks?.map((one) => [one.name, one]));
  const { networks: listed = [], roles = {} } = named(selected.clusters, cluster.name) ?? {};
  const assigned = new Set([...listed.map(({ name }) => name), ...Object.values(roles)]);
  const absent = listed.filter((network) => network.absent);
  // The default route also moves when the network that has it leaves.
  const defaultRoute = roles.defaultRoute ?? absent[0];
  const mark = (network: ClusterNetwork): ClusterNetwork => {
    const written = { ...defined.get(network.name), defaultRoute };
    const declared: string[] = DEFINITION_KEYS.filter((key) => written[key] !== undefined);
    if (network.label && (written.label || assigned.has(network.name))) declared.push("label");
    return { ...network, declared, ...(leaving.includes(network.name) && { leaving: true }) };
  };
  const unassigned = absent.flatMap(({ name }) => {
    const label = named(home?.networks, name)?.label;
    return label && !named(cluster.networks, name) ? { name, label } : [];
  });
  return { ...cluster, networks: cluster.networks.map(mark), unassigned };
}

/** The fleet with its networks marked for the planner of hosts. */
export function markNetworks(fleet: DefinedFleet, selected: SelectedDefinitions, tasks: readonly Task[]): DefinedFleet {
  const clusters = fleet.clusters.map((cluster) => {
    const leaving = tasks.flatMap(({ operation }) =>
      operation.kind === "unassign-network" && operation.cluster === cluster.name ? operation.network : [],
    );
    return selected.includes(cluster.name) ? markCluster(cluster, fleet, selected, leaving) : cluster;
  });
  return { ...fleet, clusters };
}

export const hasMarks = ({ networks }: Cluster): boolean =>
  networks.some(({ leaving, declared = [] }) => leaving || declared.length > 0);

/** A host beside the layout that its calls start from, and the one that its own entry asks for. */
interface Situation {
  readonly input: HostInput;
  readonly current: CurrentHost;
  readonly start: Start;
  readonly target: Layout;
}

/** Such as after a push that failed, or after a move. What was out of sync before a move stays so. */
function behind({ input, current, start, target }: Situation): string[] {
  const isDue = ({ network, mismatches }: OutOfSync): boolean => {
    const earlier = current.networking?.outOfSync.find((entry) => entry.network === network)?.mismatches ?? [];
    return mismatches.some((mismatch) => {
      const key = definitionKeyOf(mismatch);
      const isDeclared = named(input.targetCluster.networks, network)?.declared?.some((one) => one === key);
      return key !== undefined && (isDeclared || settlesMove(input) || !earlier.includes(mismatch));
    });
  };
  return curableOutOfSync(start)
    .filter((entry) => isDue(entry) && attachmentOf(target, entry.network))
    .map(({ network }) => network);
}

/** The networks that a label should have brought, as far as they fit. */
function missed({ input, current, target }: Situation): DesiredNetwork[] {
  const { desired, targetCluster: cluster, fleet } = input;
  const { networking } = current;
  return cluster.networks.flatMap((network) => {
    const { name, label, leaving, declared } = network;
    const isDue = label && !leaving && (declared?.includes("label") || settlesMove(input));
    if (!networking || !isDue || attachmentOf(target, name) || named(desired.networks, name)) return [];
    needHostLabels(current);
    const attachment = broughtByLabel(network, target, cluster);
    if (!attachment) return [];
    const layout = { ...target, attachments: [...target.attachments, attachment] };
    const fits = obstaclesTo({ host: { ...current, networking }, cluster, layout }, attachment, fleet).length === 0;
    return fits ? { name, interface: attachment.interface, ipv4: attachment.ipv4 } : [];
  });
}

/** The networks that the engine should have taken off their label's interface when they left the host's cluster. */
function leftBehind({ input, current, start }: Situation): string[] {
  const { targetCluster, fleet } = input;
  const unmanaged = start.layout.attachments.filter((attachment) => attachment.unmanaged);
  if (unmanaged.length === 0) return [];
  const others = settlesMove(input) ? fleet.clusters : [input.currentCluster];
  if (settlesMove(input)) needNetworkLabels(fleet, others);
  const former = [...(targetCluster.unassigned ?? []), ...others.flatMap(({ networks }) => networks)];
  return unmanaged.flatMap(({ network, interface: carrier }) => {
    const labels = former.flatMap(({ name, label }) => (name === network && label) || []);
    if (labels.length > 0) needHostLabels(current);
    return labels.some((label) => named(start.layout.labels, label)?.interface === carrier) ? network : [];
  });
}

interface Leaving {
  /** The engine itself takes off a network that its label holds, and lets no host's call do so. */
  readonly held: readonly string[];
  readonly detached: readonly string[];
}

function leavingOf({ input: { targetCluster }, current, start, target }: Situation): Leaving {
  const leaving = targetCluster.networks.filter(({ name, leaving }) => leaving && attachmentOf(start.layout, name));
  if (leaving.some(({ label }) => label)) needHostLabels(current);
  const names = leaving.map(({ name }) => name);
  const held = names.filter((name) => {
    const label = labelOf(name, target.labels, targetCluster);
    return label && label.interface === (attachmentOf(target, name) ?? attachmentOf(start.layout, name))?.interface;
  });
  return { held, detached: names.filter((name) => !held.includes(name)) };
}

function situationOf(input: HostInput): Situation | undefined {
  const { current, currentCluster, targetCluster, fleet } = input;
  const isMoving = currentCluster.id !== targetCluster.id || settlesMove(input);
  if (!current || input.isReplanned || input.replace || !(isMoving || hasMarks(targetCluster))) return undefined;
  needAspect(current, "networking");
  if (isMoving) needNetworkLabels(fleet, [currentCluster, targetCluster]);
  const start = startOf(input);
  if (!start || start.assumed) return undefined;
  return { input, current, start, target: targetLayout(input, start.layout, new Findings(current.name)) };
}

/** The host's declaration with all that is implied written out, so that its plan can be verified by itself. */
export function withImpliedNetworks(input: HostInput, findings: Findings): DesiredHost {
  const { desired, targetCluster } = input;
  for (const { name, absent } of desired.networks ?? []) {
    if (absent || !named(targetCluster.networks, name)?.leaving) continue;
    const message = `${findings.host} lists ${name}, which leaves cluster ${targetCluster.name}.`;
    findings.refuse("network-leaves-cluster", ["networks", name], message, "Remove one of the two entries.");
  }
  const situation = situationOf(input);
  if (!situation) return desired;
  const { held, detached } = leavingOf(situation);
  const gone = [...detached, ...leftBehind(situation)];
  const { target } = situation;
  const staying = target.attachments.filter(({ network }) => !gone.includes(network));
  const synced = behind(situation);
  const brought = missed({ ...situation, target: { ...target, attachments: staying } });
  const own = desired.networks?.filter(({ name }) => !gone.includes(name) && !held.includes(name));
  if (gone.length + synced.length + brought.length === 0) return own ? { ...desired, networks: own } : desired;

  // A list that is written is complete, so one that the entry lacks must name all that stays.
  const unlisted = staying
    .filter(({ network, unmanaged }) => !unmanaged && !held.includes(network) && !named(own, network))
    .filter(({ network }) => !own || synced.includes(network))
    .map(({ network }): DesiredNetwork => ({ name: network }));
  const networks = [...(own ?? []), ...unlisted].map((entry) =>
    synced.includes(entry.name) ? { ...entry, sync: entry.sync ?? true } : entry,
  );
  return { ...desired, networks: [...networks, ...brought, ...gone.map((name) => ({ name, absent: true as const }))] };
}

/** The declared hosts, and those that no file lists but which do not run what is declared of a network. */
export function withHostsBehind(desired: DesiredFleet, fleet: DefinedFleet): DesiredFleet {
  const clusterOf = clusterFinder(fleet);
  const listed = new Set(desired.hosts.flatMap(({ name, renamedFrom }) => [name, renamedFrom]));
  const marked = new Set(fleet.clusters.filter((one) => hasMarks(one) && !desired.prune.includes(one.name)));
  const due = mapAsking(fleet.hosts, (current): DesiredHost[] => {
    const cluster = clusterOf(current);
    if (!cluster || listed.has(current.name) || !marked.has(cluster)) return [];
    const entry = { name: current.name, cluster: cluster.name, unlisted: "keep" } as const;
    const situation = situationOf({ desired: entry, current, currentCluster: cluster, targetCluster: cluster, fleet });
    // Being in the plan must not make it a declared host, from which a leaving network would be taken.
    if (!situation || leavingOf(situation).detached.length > 0) return [];
    return [behind, missed, leftBehind].some((find) => find(situation).length > 0) ? [entry] : [];
  }).flat();
  return due.length > 0 ? { ...desired, hosts: [...desired.hosts, ...due] } : desired;
}
