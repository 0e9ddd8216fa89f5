/** Whom the engine disturbs when it reconfigures hosts after a definition has changed. */

import type { DefinedFleet } from "../../model/definitions/current.js";
import { groupBy } from "../../model/group-by.js";
import type { Problem } from "../../model/problem.js";
import { mapAsking } from "../../model/unread.js";
import type { Disturbance } from "../../model/vm.js";
import { upgradeUnderWay } from "../cluster-upgrade.js";
import { disturbancesOn } from "../host/workload.js";
import type { Push } from "./pushes.js";
import type { Reroute } from "./reroute.js";

/** A push that is refused changes nothing, and the host's own step for that network names its VMs. */
export function disturbedBy(pushes: readonly Push[], reroute: Reroute | undefined, fleet: DefinedFleet): Disturbance[] {
  const pushed = pushes
    .filter(({ effect, isRefused }) => effect !== "brings" && !isRefused)
    .map(({ host, cluster, network }) => ({ host, cluster, networks: [network.name] }));
  const rerouted = reroute?.hosts.map(({ host, networks }) => ({ host, cluster: reroute.cluster, networks })) ?? [];
  return mapAsking([...pushed, ...rerouted], ({ host, cluster, networks }) => {
    // A network that leaves the cluster is known only to the cluster as it was.
    const before = fleet.clusters.find(({ id }) => id === cluster.id) ?? cluster;
    return disturbancesOn(host, before, networks, fleet);
  }).flat();
}

export function upgradesUnder(pushes: readonly Push[], reroute: Reroute | undefined): Problem[] {
  const clusters = [...pushes, ...(reroute ? [reroute] : [])].map(({ cluster }) => cluster);
  const upgrading = groupBy(
    clusters.filter((cluster) => cluster.upgrading),
    ({ id }) => id,
  );
  return [...upgrading.values()].map(([cluster]) => upgradeUnderWay(cluster));
}
