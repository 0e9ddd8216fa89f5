/** Pairs declared hosts with live ones, by exact name. */

import { named, sorted } from "../../model/compare.js";
import type { Cluster, CurrentFleet, CurrentHost } from "../../model/current.js";
import type { DesiredHost } from "../../model/desired.js";
import { groupBy } from "../../model/group-by.js";
import { didYouMean } from "../../model/suggest.js";
import { Findings, type HostInput } from "../draft.js";
import { unknownCluster } from "../selection.js";

export interface Pair {
  readonly desired: DesiredHost;
  readonly current?: CurrentHost;
  /** Undefined when the host has no cluster to be planned in. */
  readonly input?: HostInput;
  readonly findings: Findings;
  /** Only the profile of its cluster speaks for it. */
  readonly undeclared?: true;
}

export interface Matching {
  readonly pairs: readonly Pair[];
  /** Live hosts that no declaration speaks for. */
  readonly undeclared: readonly CurrentHost[];
}

interface Index {
  readonly fleet: CurrentFleet;
  readonly hostsNamed: ReadonlyMap<string, readonly CurrentHost[]>;
  readonly clusterOf: (host: CurrentHost) => Cluster | undefined;
}

export function clusterFinder({ clusters }: Pick<CurrentFleet, "clusters">): Index["clusterOf"] {
  const byId = new Map(clusters.map((cluster) => [cluster.id, cluster]));
  return (host) => byId.get(host.clusterId);
}

function findByName(name: string, desired: DesiredHost, index: Index, findings: Findings): CurrentHost | undefined {
  const namesakes = index.hostsNamed.get(name) ?? [];
  const inCluster = namesakes.find((host) => index.clusterOf(host)?.name === desired.cluster);
  const clusters = (): string => sorted(namesakes.map((host) => index.clusterOf(host)?.name ?? "")).join(" and ");
  if (inCluster || namesakes.length === 0) return inCluster;
  // Otherwise, once the host that was meant is gone, the next apply would remove its namesake.
  if (desired.state === "absent" && desired.cluster !== undefined) {
    findings.note(
      `The host of this name in ${clusters()} is not removed, since the files declare it absent only from ${desired.cluster}.`,
    );
    return undefined;
  }
  if (namesakes.length === 1) return namesakes[0];
  findings.cannotCompare(
    "ambiguous-host",
    ["cluster"],
    `The clusters ${clusters()} each have a host named ${name}.`,
    "Write the cluster of the one you mean.",
  );
  return undefined;
}

function findLive(
  desired: DesiredHost,
  absent: ReadonlySet<string>,
  index: Index,
  findings: Findings,
): CurrentHost | undefined {
  const { name, renamedFrom, state } = desired;
  const current = findByName(name, desired, index, findings);
  if (renamedFrom === undefined || state === "absent") return current;
  if (!current) return findByName(renamedFrom, desired, index, findings);
  if (index.hostsNamed.has(renamedFrom) && !absent.has(renamedFrom)) {
    const message = `${name} is renamed from ${renamedFrom}, but the engine has both.`;
    findings.refuse("rename-conflict", ["renamedFrom"], message, "Remove renamedFrom, or correct one of the names.");
  }
  return current;
}

function inputOf(
  desired: DesiredHost,
  current: CurrentHost | undefined,
  index: Index,
  findings: Findings,
): HostInput | undefined {
  const { fleet } = index;
  const from = current && index.clusterOf(current);
  const stays = desired.cluster === undefined || desired.state === "absent" || desired.cluster === from?.name;
  const cluster = stays ? from : named(fleet.clusters, desired.cluster);
  if (cluster) return { desired, current, currentCluster: from ?? cluster, targetCluster: cluster, fleet };
  if (desired.state === "absent" || findings.refusals.length > 0) return undefined;
  if (desired.cluster === undefined) {
    const hint = didYouMean(desired.name, index.hostsNamed.keys()) ?? "Write its cluster and address to add it.";
    findings.refuse("missing-cluster", [], `${desired.name} does not exist, and adding it needs its cluster.`, hint);
  } else {
    const names = fleet.clusters.map(({ name }) => name);
    findings.add({ ...unknownCluster(desired.cluster, names), path: ["cluster"], incomparable: true });
  }
  return undefined;
}

export function matchHosts(declared: readonly DesiredHost[], fleet: CurrentFleet): Matching {
  const index = { fleet, hostsNamed: groupBy(fleet.hosts, ({ name }) => name), clusterOf: clusterFinder(fleet) };
  const absent = new Set(declared.filter(({ state }) => state === "absent").map(({ name }) => name));
  const found = declared.map((desired) => {
    const findings = new Findings(desired.name);
    return { desired, current: findLive(desired, absent, index, findings), findings };
  });
  const kept = new Set(found.filter(({ desired }) => desired.state !== "absent").map(({ current }) => current));
  const pairs = found.map(({ desired, current: live, findings }) => {
    // A rename makes the old name absent without removing the host.
    const current = desired.state === "absent" && kept.has(live) ? undefined : live;
    return { desired, current, input: inputOf(desired, current, index, findings), findings };
  });
  const matched = new Set(pairs.map(({ current }) => current));
  return { pairs, undeclared: fleet.hosts.filter((host) => !matched.has(host)) };
}
