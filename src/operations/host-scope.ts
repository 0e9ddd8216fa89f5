/** Which live hosts a run covers, and what must be read of each. */
import type { FleetScope } from "../engine/engine.js";
import type { Cluster, CurrentHost } from "../model/current.js";
import type { DesiredFleet, DesiredHost } from "../model/desired.js";
import { groupBy } from "../model/group-by.js";
import type { PlanOptions } from "../model/plan.js";
import { aspectsOf, isSelected } from "../plan/index.js";

export interface HostScope {
  readonly scope: FleetScope;
  /** The run covers this host, and does not remove it. */
  readonly keeps: (host: CurrentHost, cluster: Cluster) => boolean;
  /** A covered host declares `hostedEngine`. */
  readonly declaresDeployments: boolean;
  /** The names of all the hosts that bear on a run without changes, where the files alone give them. */
  readonly names?: readonly string[];
}

const namesOf = ({ name, renamedFrom }: DesiredHost): string[] => (renamedFrom ? [name, renamedFrom] : [name]);

export function hostScopeOf({ hosts, prune, clusterProfiles }: DesiredFleet, options: PlanOptions): HostScope {
  const { targets = [], exclude, clusters, replace = [] } = options;
  const targeted = hosts.filter((desired) => isSelected({ targets }, namesOf(desired), []));
  const byName = groupBy(
    targeted.flatMap((desired) => namesOf(desired).map((name) => ({ name, desired }))),
    ({ name }) => name,
  );
  const declared = new Set(hosts.flatMap(namesOf));
  const declarationsOf = (host: CurrentHost, cluster: Cluster): DesiredHost[] => {
    if (!declared.has(host.name)) {
      const isCovered = isSelected(options, [host.name], [cluster.name]) && !prune.includes(cluster.name);
      const outline = isCovered && clusterProfiles?.outlines.get(cluster.name);
      return outline ? [{ ...outline, name: host.name }] : [];
    }
    return (byName.get(host.name) ?? [])
      .map(({ desired }) => desired)
      .filter(({ name, cluster: destination = cluster.name }) =>
        isSelected({ clusters, exclude }, [name, host.name], [cluster.name, destination]),
      )
      .map((desired) => clusterProfiles?.hostIn(cluster.name, desired.name)?.desired ?? desired);
  };
  const covered = targeted.filter((desired) => isSelected({ exclude }, [desired.name], []));
  const outlines = [...(clusterProfiles?.outlines ?? [])].flatMap(([cluster, outline]) =>
    isSelected({ clusters }, [], [cluster]) ? [outline] : [],
  );
  const possible = [...covered, ...outlines];
  const declaresDeployments = possible.some(({ hostedEngine }) => hostedEngine !== undefined);
  const reachesOthers = prune.length > 0 || clusterProfiles || exclude?.length || declaresDeployments;
  return {
    scope: {
      aspects: [
        ...new Set(possible.flatMap((desired) => aspectsOf(desired, undefined, replace.includes(desired.name)))),
      ],
      countWith: (aspect) =>
        covered.filter(
          (desired) =>
            isSelected({ clusters }, [], [desired.cluster ?? ""]) &&
            aspectsOf(desired, undefined, false).includes(aspect),
        ).length,
      aspectsOf: (host, cluster) =>
        declarationsOf(host, cluster).flatMap((desired) =>
          aspectsOf(desired, { host, cluster }, replace.includes(desired.name)),
        ),
    },
    keeps: (host, cluster) => declarationsOf(host, cluster).some(({ state }) => state !== "absent"),
    declaresDeployments,
    names: reachesOthers ? undefined : [...byName.keys()],
  };
}
