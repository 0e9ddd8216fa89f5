/** The clusters whose hosts must be read, declared or not, before the definitions can be planned. */
import { named } from "../../model/compare.js";
import type { Cluster } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { clustersWith } from "../../model/definitions/find.js";
import { type DefinitionOperation, formerName, isOn } from "../../model/definitions/operation.js";
import { hasMarks, markNetworks } from "./implied-networks.js";
import type { SelectedDefinitions } from "./selection.js";

function reachOf(operation: DefinitionOperation, fleet: DefinedFleet): (Cluster | undefined)[] {
  if (!isOn(operation, "network", "assignment")) return [];
  const own = isOn(operation, "assignment") ? [named(fleet.clusters, operation.cluster)] : [];
  if (own.length > 0 && operation.kind !== "unassign-network") return own;
  return [...own, ...clustersWith(fleet, { ...operation, network: formerName(operation) })];
}

export function clustersReachedBy(operations: readonly DefinitionOperation[], fleet: DefinedFleet): Cluster[] {
  const reached = new Set(operations.flatMap((operation) => reachOf(operation, fleet)));
  return fleet.clusters.filter((cluster) => reached.has(cluster));
}

/** A host of these may not run what the files declare of a network, such as after a push that failed. */
export const clustersWithDeclaredNetworks = (selected: SelectedDefinitions, fleet: DefinedFleet): Cluster[] =>
  markNetworks(fleet, selected, []).clusters.filter(hasMarks);
