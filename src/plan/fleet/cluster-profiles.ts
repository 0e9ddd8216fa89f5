/** Lays each cluster's profile under those of its hosts that the files do not place in it. */

import type { CurrentFleet, CurrentHost } from "../../model/current.js";
import type { ClusterProfiles, DesiredFleet, ProfiledHost } from "../../model/desired.js";
import { groupBy } from "../../model/group-by.js";
import { Findings } from "../draft.js";
import { NEVER_INSTALLED } from "../host/step-list.js";
import { keepUnnamed } from "./keep-unnamed.js";
import { clusterFinder, type Pair } from "./match.js";

function laidUnder(pair: Pair, profiled: ProfiledHost): Pair {
  const { current, input, findings, undeclared } = pair;
  for (const mistake of profiled.mistakes) findings.add({ ...mistake, incomparable: true });
  const desired = undeclared && current ? keepUnnamed(profiled, current) : profiled.desired;
  return { ...pair, desired, input: input && profiled.mistakes.length === 0 ? { ...input, desired } : undefined };
}

function withProfile(pair: Pair, profiles: ClusterProfiles): Pair {
  const profiled = pair.input && pair.current && profiles.hostIn(pair.input.targetCluster.name, pair.desired.name);
  return profiled ? laidUnder(pair, profiled) : pair;
}

/** The declared hosts, and after them the undeclared ones that a profile reaches. `others` lacks the pruned hosts. */
export function withClusterProfiles(
  { hosts, clusterProfiles: profiles }: DesiredFleet,
  declared: readonly Pair[],
  others: readonly CurrentHost[],
  fleet: CurrentFleet,
): readonly Pair[] {
  if (!profiles) return declared;
  const clusterOf = clusterFinder(fleet);
  const taken = new Set(hosts.flatMap(({ name, renamedFrom }) => [name, renamedFrom]));
  const namesakes = groupBy(fleet.hosts, ({ name }) => name);
  const reached = others.flatMap((current): Pair[] => {
    const { name, status } = current;
    const cluster = clusterOf(current);
    if (!cluster || !profiles.outlines.has(cluster.name)) return [];
    const pair = { desired: { name }, current, findings: new Findings(name), undeclared: true as const };
    // A plan knows hosts by name, and to plan a host that was never installed is to add it.
    const obstacle =
      ((taken.has(name) || namesakes.get(name)?.length !== 1) && "another host has its name") ||
      ([...NEVER_INSTALLED, "installing", "installing_os"].includes(status) && "it is not installed");
    if (!obstacle)
      return [
        { ...pair, input: { desired: pair.desired, current, currentCluster: cluster, targetCluster: cluster, fleet } },
      ];
    pair.findings.note(`The profile of cluster ${cluster.name} leaves this host alone, since ${obstacle}.`);
    return [pair];
  });
  return [...declared, ...reached].map((pair) => withProfile(pair, profiles));
}
