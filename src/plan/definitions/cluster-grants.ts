/** Roles on a cluster. As on a host they are only ever added, since the engine lists inherited ones as the cluster's own. */
import type { Check } from "../../kinds/kind.js";
import { named } from "../../model/compare.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { DesiredCluster } from "../../model/definitions/desired.js";
import type { Of } from "../../model/definitions/operation.js";
import { describeGrant, isAmong, unknownPartOf } from "../../model/directory.js";
import { need, needPermissions } from "../../model/unread.js";
import type { Task } from "./draft.js";
import type { Planning } from "./plan-fields.js";

export function planGrants(
  { name, permissions = [] }: DesiredCluster,
  task: Pick<Task, "definition" | "path">,
  { schedule }: Planning,
): void {
  for (const [index, grant] of permissions.entries()) {
    const cluster = named(schedule.fleet.clusters, name);
    if (!cluster || cluster.granted?.includes(describeGrant(grant))) continue;
    if (isAmong(needPermissions(cluster), grant, need(schedule.fleet, "directory"))) continue;
    schedule.add({
      ...task,
      operation: { kind: "grant-on-cluster", cluster: name, grant },
      stage: "assignments",
      path: [...task.path, "permissions", index],
    });
  }
}

export function grantChecks({ grant }: Of<"grant-on-cluster">, fleet: DefinedFleet): Check[] {
  const unknown = unknownPartOf(grant, need(fleet, "directory"));
  return unknown ? [["unknown-grant", true, unknown.message, unknown.hint, unknown.key]] : [];
}
