/** A data center with local storage takes one host. */

import type { DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterOf } from "../../model/definitions/find.js";
import type { Problem } from "../../model/problem.js";
import type { HostDraft } from "../draft.js";

/** A host that leaves in the same run still counts, since nothing makes the newcomer wait for it. */
export function localCrowding(drafts: readonly HostDraft[], fleet: DefinedFleet): Problem[] {
  const joining = drafts
    .filter(({ action }) => action !== "remove")
    .map(({ input }) => input)
    .filter(
      ({ current, targetCluster }) =>
        current?.clusterId !== targetCluster.id && dataCenterOf(fleet, targetCluster)?.local,
    );
  return joining.flatMap(({ desired: { name }, targetCluster }, index) => {
    const other =
      fleet.hosts.find(({ clusterId }) => clusterId === targetCluster.id) ??
      joining.slice(0, index).find((earlier) => earlier.targetCluster.id === targetCluster.id)?.desired;
    if (!other) return [];
    return {
      code: "local-storage",
      host: name,
      path: ["hosts", name, "cluster"],
      message: `${name} cannot join cluster ${targetCluster.name} beside ${other.name}, since its data center has local storage.`,
      hint: `Choose another cluster, or take ${other.name} out in an apply of its own.`,
    };
  });
}
