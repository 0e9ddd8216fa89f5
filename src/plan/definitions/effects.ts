/** How to tell from the engine's definitions whether an operation has happened. */
import { named, sameSet } from "../../model/compare.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterNamed, networkIn, rolesOf, servicesOf } from "../../model/definitions/find.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import { isEmpty, unmet } from "./unmet.js";

const has = <T extends object>(fields: T, live: T | undefined): boolean =>
  live !== undefined && isEmpty(unmet(fields, live));

export function hasTakenEffect(fleet: DefinedFleet, operation: DefinitionOperation): boolean {
  const cluster = "cluster" in operation ? named(fleet.clusters, operation.cluster) : undefined;
  const network = "network" in operation ? networkIn(fleet, operation) : undefined;
  const assignment = named(cluster?.networks, network?.name);
  switch (operation.kind) {
    case "add-data-center":
      return dataCenterNamed(fleet, operation.dataCenter) !== undefined;
    case "add-cluster":
    case "update-cluster":
      return has(operation.fields, cluster && { comment: cluster.comment, services: servicesOf(cluster) });
    case "remove-cluster":
      return !cluster;
    case "rename-network":
      return network !== undefined;
    case "add-network":
    case "update-network":
      return has(operation.fields, network);
    case "remove-network":
      return !network;
    case "label-network":
    case "unlabel-network":
      return (network?.label === operation.label) === (operation.kind === "label-network");
    case "add-profile":
    case "update-profile":
      return has(operation.fields, named(network?.vnicProfiles, operation.profile));
    case "remove-profile":
      return !named(network?.vnicProfiles, operation.profile);
    case "assign-network":
    case "unassign-network":
      return (assignment !== undefined) === (operation.kind === "assign-network");
    case "update-assignment": {
      const { required, roles } = operation;
      return (
        has<{ required?: boolean }>({ required }, assignment) &&
        (!roles || (assignment !== undefined && sameSet(roles, rolesOf(assignment))))
      );
    }
  }
}
