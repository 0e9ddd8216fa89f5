import { describeGrant } from "../directory.js";
import { type DefinitionOperation, isOn, type Of } from "./operation.js";
import { storageReason } from "./storage.js";

const keysOf = (fields: object): string => Object.keys(fields).join(", ");

function rolesReason(network: string, roles: readonly string[]): string {
  if (roles.length === 0) return `take the roles from ${network}`;
  return `give ${network} the ${roles.length === 1 ? "role" : "roles"} ${roles.join(", ")}`;
}

function assignmentReason({ network, required, roles }: Of<"update-assignment">): string {
  const parts = [
    required !== undefined && `make ${network} ${required ? "required" : "optional"}`,
    roles && rolesReason(network, roles),
  ];
  return parts.filter(Boolean).join("; ");
}

/** An operation in the operator's words. */
export function reasonFor(operation: DefinitionOperation): string {
  if (isOn(operation, "storageDomain")) return storageReason(operation);
  switch (operation.kind) {
    case "add-data-center":
      return "create it, with a management network";
    case "add-cluster":
    case "add-network":
      return `create it in data center ${operation.dataCenter}`;
    case "add-definition":
      return "create it";
    case "update-definition":
    case "update-cluster":
    case "upgrade-cluster":
    case "upgrade-data-center":
    case "update-network":
      return `set ${keysOf(operation.fields)}`;
    case "remove-definition":
    case "remove-cluster":
    case "remove-network":
      return "remove it";
    case "grant-on-cluster":
      return `grant ${describeGrant(operation.grant)}`;
    case "rename-network":
      return `rename it from ${operation.from}`;
    case "label-network":
      return `give it the label ${operation.label}`;
    case "unlabel-network":
      return `take the label ${operation.label} off it`;
    case "add-profile":
      return `create the vNIC profile ${operation.profile}`;
    case "update-profile":
      return `set ${keysOf(operation.fields)} of the vNIC profile ${operation.profile}`;
    case "remove-profile":
      return `remove the vNIC profile ${operation.profile}`;
    case "assign-network":
      return `assign ${operation.network}, as optional`;
    case "unassign-network":
      return `unassign ${operation.network}`;
    case "update-assignment":
      return assignmentReason(operation);
  }
}

/** Each wording that a release has had for an operation. Early plans say "roles" of a single one. */
export const reasonsFor = (operation: DefinitionOperation): string[] => [
  reasonFor(operation),
  reasonFor(operation).replace(" the role ", " the roles "),
];
