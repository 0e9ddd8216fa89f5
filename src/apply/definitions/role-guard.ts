/** A call replaces all the roles of a network, and may go out hours after it was planned. */
import { named } from "../../model/compare.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { ROLES, type Role } from "../../model/definitions/desired.js";
import { holderOf } from "../../model/definitions/find.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import { definitionsAfter } from "../../plan/index.js";
import { problem } from "../failure.js";

/** The cluster whose roles the operation can move. */
export function clusterWithRolesAtStake(operation: DefinitionOperation): string | undefined {
  const setsRoles = operation.kind === "update-assignment" && operation.roles !== undefined;
  return setsRoles || operation.kind === "unassign-network" ? operation.cluster : undefined;
}

/** Throws if the operation would move a role that someone else has moved. `foreseen` has only this run's changes. */
export function checkRoles(operation: DefinitionOperation, foreseen: DefinedFleet, live: DefinedFleet): void {
  const holderIn = (fleet: DefinedFleet, role: Role): string => {
    const cluster = named(fleet.clusters, clusterWithRolesAtStake(operation));
    return (cluster && holderOf(cluster, role)?.name) ?? "no network";
  };
  const after = definitionsAfter(live, operation);
  const undone = ROLES.filter((role) => {
    const now = holderIn(live, role);
    return now !== holderIn(foreseen, role) && now !== holderIn(after, role);
  });
  if (undone.length === 0) return;
  const moves = undone.map((role) => `the ${role} role has gone to ${holderIn(live, role)}`);
  throw problem("stale-plan", `During the run ${moves.join(" and ")}, which this call would undo.`, "Plan again.");
}
