/** A data center with local storage takes one host. */
import type { DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterOf } from "../../model/definitions/find.js";
import type { HostDraft, Refusal } from "../draft.js";

/** A host that leaves in the same run still counts, since nothing makes the newcomer wait for it. */
export function localCrowding(drafts: readonly HostDraft[], fleet: DefinedFleet): Refusal[] {
  const joining = drafts
    .filter(({ action }) => action !== "remove")
    .map(({ subject }) => subject)
    .filter(({ current, cluster }) => current?.clusterId !== cluster.id && dataCenterOf(fleet, cluster)?.local);
  return joining.flatMap(({ desired: { name }, cluster }, index) => {
    const other =
      fleet.hosts.find(({ clusterId }) => clusterId === cluster.id) ??
      joining.slice(0, index).find((earlier) => earlier.cluster.id === cluster.id)?.desired;
    if (!other) return [];
    return {
      host: name,
      path: ["hosts", name, "cluster"],
      message: `${name} cannot join cluster ${cluster.name} beside ${other.name}, since its data center has local storage.`,
      hint: `Choose another cluster, or take ${other.name} out in an apply of its own.`,
    };
  });
}
