import type { CurrentFleet, CurrentHost } from "../../model/current.js";
import type { DesiredFleet } from "../../model/desired.js";
import { groupBy } from "../../model/group-by.js";
import type { Problem } from "../../model/problem.js";
import { Findings } from "../draft.js";
import { unknownCluster } from "../selection.js";
import { clusterFinder, type Pair } from "./match.js";

const MOST_HOSTS = 10;
const LARGEST_SHARE = 0.3;

/** Undeclared hosts of pruned clusters, as if declared absent. One that shares a declared name is never among them. */
export function prunedPairs(desired: DesiredFleet, undeclared: readonly CurrentHost[], fleet: CurrentFleet): Pair[] {
  if (desired.prune.length === 0) return [];
  const clusterOf = clusterFinder(fleet);
  const taken = new Set(desired.hosts.flatMap(({ name, renamedFrom }) => [name, renamedFrom]));
  return undeclared.flatMap((current) => {
    const cluster = clusterOf(current);
    if (!cluster || !desired.prune.includes(cluster.name) || taken.has(current.name)) return [];
    // Of two namesakes, the second waits for the next run, since a plan knows hosts by name.
    taken.add(current.name);
    const absent = { name: current.name, state: "absent", cluster: cluster.name } as const;
    const findings = new Findings(current.name);
    findings.note(`The files do not declare this host, and "prune" removes such hosts from cluster ${cluster.name}.`);
    const input = { desired: absent, current, currentCluster: cluster, targetCluster: cluster, fleet };
    return [{ desired: absent, current, input, findings }];
  });
}

export function unknownPrunedClusters({ prune }: DesiredFleet, { clusters }: CurrentFleet): Problem[] {
  const names = clusters.map(({ name }) => name);
  return prune.flatMap((name, index): Problem[] =>
    names.includes(name) ? [] : [{ ...unknownCluster(name, names), path: ["prune", index], incomparable: true }],
  );
}

/** A file that is empty or cut off looks like a wish to remove most of a cluster. */
export function massRemoval(
  pruned: readonly Pair[],
  desired: DesiredFleet,
  fleet: CurrentFleet,
  maxPrune?: number,
): Problem[] {
  const shares = [...groupBy(pruned, ({ input }) => input?.targetCluster)].map(([cluster, going]) => ({
    name: cluster?.name,
    going: going.length,
    of: fleet.hosts.filter(({ clusterId }) => clusterId === cluster?.id).length,
  }));
  const isSuspect =
    desired.hosts.length === 0 ||
    pruned.length > MOST_HOSTS ||
    shares.some(({ going, of }) => (going >= 3 && going > of * LARGEST_SHARE) || (going >= 2 && going === of));
  if (pruned.length === 0 || !(maxPrune === undefined ? isSuspect : pruned.length > maxPrune)) return [];
  const numbers = shares.map(({ name, going, of }) => `${going} of the ${of} hosts of cluster ${name}`).join(" and ");
  return [
    {
      code: "mass-removal",
      path: ["prune"],
      message: `prune would remove ${numbers}, and the files declare ${desired.hosts.length}.`,
      hint: `Check that no file is missing or cut off. If this is meant, add --max-prune ${pruned.length}.`,
    },
  ];
}
