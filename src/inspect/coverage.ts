/** Which live hosts a run covers, and what must be read of each. */
import type { FleetScope } from "../engine/engine.js";
import type { Cluster, CurrentHost } from "../model/current.js";
import type { DesiredFleet, DesiredHost } from "../model/desired.js";
import { groupBy } from "../model/group-by.js";
import type { PlanOptions } from "../model/plan.js";
import { aspectsOf } from "../plan/needs.js";
import { isSelected } from "../plan/selection.js";

export interface Coverage {
  readonly scope: FleetScope;
  /** The run covers this host, and does not remove it. */
  readonly keeps: (host: CurrentHost, cluster: Cluster) => boolean;
  /** A covered host declares `hostedEngine`. */
  readonly declaresDeployments: boolean;
}

const namesOf = ({ name, renamedFrom }: DesiredHost): string[] => (renamedFrom ? [name, renamedFrom] : [name]);

export function coverageOf({ hosts }: DesiredFleet, options: PlanOptions): Coverage {
  const { targets, exclude, clusters, replace = [] } = options;
  const targeted = hosts.filter((desired) => isSelected({ targets, exclude }, namesOf(desired), []));
  const byName = groupBy(
    targeted.flatMap((desired) => namesOf(desired).map((name) => ({ name, desired }))),
    ({ name }) => name,
  );
  const declarationsOf = (host: CurrentHost, cluster: Cluster): DesiredHost[] =>
    (byName.get(host.name) ?? [])
      .map(({ desired }) => desired)
      .filter((desired) => isSelected({ clusters }, [], [cluster.name, desired.cluster ?? cluster.name]));
  return {
    scope: {
      aspects: [
        ...new Set(targeted.flatMap((desired) => aspectsOf(desired, undefined, replace.includes(desired.name)))),
      ],
      detailedHosts: targeted.length,
      aspectsOf: (host, cluster) =>
        declarationsOf(host, cluster).flatMap((desired) =>
          aspectsOf(desired, { host, cluster }, replace.includes(desired.name)),
        ),
    },
    keeps: (host, cluster) => declarationsOf(host, cluster).some(({ state }) => state !== "absent"),
    declaresDeployments: targeted.some(({ hostedEngine }) => hostedEngine !== undefined),
  };
}
