/** What a step does to a definition. Each names all that it acts on, and is stored in saved plans. */

import type { Grant } from "../grant.js";
import type { NetworkFields, ProfileFields, Role, Service, Values } from "./desired.js";
import type { StorageOperation } from "./storage.js";

interface OnNetwork {
  readonly dataCenter: string;
  readonly network: string;
}

interface OnProfile extends OnNetwork {
  readonly profile: string;
}

interface OnAssignment extends OnNetwork {
  readonly cluster: string;
}

interface OnAny {
  readonly of: string;
  readonly name: string;
}

/** The fields that hand-written rules look at. The table in `kinds/` has all. */
export interface ClusterFields {
  readonly services?: readonly Service[];
  readonly "memory.ballooning"?: boolean;
  readonly "memory.ksm"?: boolean;
  readonly "memory.ksmAcrossNodes"?: boolean;
  readonly "fencing.enabled"?: boolean;
  readonly firewall?: string;
  readonly switchType?: string;
}

export type DefinitionOperation =
  | StorageOperation
  | { readonly kind: "add-data-center"; readonly dataCenter: string; readonly level?: string; readonly fields?: Values }
  | {
      readonly kind: "add-cluster";
      readonly dataCenter: string;
      readonly cluster: string;
      readonly fields: ClusterFields;
      readonly cpuType?: string;
      readonly level?: string;
      readonly management?: string;
    }
  | { readonly kind: "update-cluster"; readonly cluster: string; readonly fields: ClusterFields }
  | {
      readonly kind: "upgrade-cluster";
      readonly cluster: string;
      readonly fields: { readonly level?: string; readonly cpuType?: string };
    }
  | { readonly kind: "upgrade-data-center"; readonly dataCenter: string; readonly fields: { readonly level: string } }
  | { readonly kind: "grant-on-cluster"; readonly cluster: string; readonly grant: Grant }
  | { readonly kind: "remove-cluster"; readonly cluster: string }
  /** `withProfile` lets the engine make a vNIC profile of the network's name. */
  | (OnNetwork & { readonly kind: "add-network"; readonly fields: NetworkFields; readonly withProfile: boolean })
  | (OnNetwork & { readonly kind: "rename-network"; readonly from: string })
  | (OnNetwork & { readonly kind: "update-network"; readonly fields: NetworkFields })
  | (OnNetwork & { readonly kind: "remove-network" })
  | (OnNetwork & { readonly kind: "label-network" | "unlabel-network"; readonly label: string })
  | (OnProfile & { readonly kind: "add-profile" | "update-profile"; readonly fields: ProfileFields })
  | (OnProfile & { readonly kind: "remove-profile" })
  /** A network is always assigned as optional, and with no role. */
  | (OnAssignment & { readonly kind: "assign-network" | "unassign-network" })
  /** `roles` are all that the network has afterwards, besides management. */
  | (OnAssignment & {
      readonly kind: "update-assignment";
      readonly required?: boolean;
      readonly roles?: readonly Role[];
    })
  /** The kinds that came after these share three operations, in which `of` names the kind. */
  | (OnAny & { readonly kind: "add-definition" | "update-definition"; readonly fields: Values })
  | (OnAny & { readonly kind: "remove-definition" });

/** The order of one apply. The hosts come between the two lists. `releases` waits for the clusters to let go of something. */
export const STAGES_BEFORE_HOSTS = [
  "engineWide",
  "dataCenters",
  "clusters",
  "networks",
  "assignments",
  "releases",
] as const;
export const STAGES_AFTER_HOSTS = ["roles", "storage", "unassignments", "removals", "upgrades"] as const;
export type Stage = (typeof STAGES_BEFORE_HOSTS)[number] | (typeof STAGES_AFTER_HOSTS)[number];

export type Verb = "add" | "update" | "remove";

interface Traits {
  readonly on: "dataCenter" | "cluster" | "network" | "vnicProfile" | "assignment" | "storageDomain" | "any";
  /** An operation without a verb has a call of its own, which no table describes. */
  readonly verb?: Verb;
  readonly stages: readonly Stage[];
}

/** In their order within a stage. Names and tags are given up before they are taken, and a cluster goes before its network. */
const TRAITS = {
  "add-data-center": { on: "dataCenter", verb: "add", stages: ["dataCenters"] },
  "add-cluster": { on: "cluster", verb: "add", stages: ["clusters", "assignments"] },
  "update-cluster": { on: "cluster", verb: "update", stages: ["clusters", "upgrades"] },
  "upgrade-cluster": { on: "cluster", verb: "update", stages: ["clusters", "upgrades"] },
  "upgrade-data-center": { on: "dataCenter", verb: "update", stages: ["upgrades"] },
  "grant-on-cluster": { on: "cluster", stages: ["assignments"] },
  "rename-network": { on: "network", stages: ["networks"] },
  "unlabel-network": { on: "network", stages: ["networks", "releases"] },
  "update-network": { on: "network", verb: "update", stages: ["networks"] },
  "add-network": { on: "network", verb: "add", stages: ["networks"] },
  "label-network": { on: "network", stages: ["networks", "releases"] },
  "add-profile": { on: "vnicProfile", verb: "add", stages: ["networks"] },
  "update-profile": { on: "vnicProfile", verb: "update", stages: ["networks"] },
  "assign-network": { on: "assignment", stages: ["assignments"] },
  "update-assignment": { on: "assignment", stages: ["assignments", "roles"] },
  "unassign-network": { on: "assignment", stages: ["releases", "unassignments"] },
  "remove-cluster": { on: "cluster", verb: "remove", stages: ["removals"] },
  "remove-profile": { on: "vnicProfile", verb: "remove", stages: ["removals"] },
  "remove-network": { on: "network", verb: "remove", stages: ["removals"] },
  "find-storage-domain": { on: "storageDomain", stages: ["storage"] },
  "add-storage-domain": { on: "storageDomain", verb: "add", stages: ["storage"] },
  "check-storage-domain": { on: "storageDomain", stages: ["storage"] },
  "attach-storage-domain": { on: "storageDomain", stages: ["storage"] },
  "activate-storage-domain": { on: "storageDomain", stages: ["storage"] },
  "update-storage-domain": { on: "storageDomain", verb: "update", stages: ["storage"] },
  "add-definition": { on: "any", verb: "add", stages: ["engineWide"] },
  "update-definition": { on: "any", verb: "update", stages: ["engineWide", "dataCenters", "releases"] },
  "remove-definition": { on: "any", verb: "remove", stages: ["engineWide", "removals"] },
} as const satisfies Record<OperationName, Traits>;

export type OperationName = DefinitionOperation["kind"];

export const OPERATIONS: Readonly<Record<OperationName, Traits>> = TRAITS;

/** The operations with these names. */
export type Of<Name extends OperationName> = Extract<DefinitionOperation, { kind: Name }>;

type NamesWith<Some> = { [Name in OperationName]: (typeof TRAITS)[Name] extends Some ? Name : never }[OperationName];
type With<Some> = Extract<DefinitionOperation, { kind: NamesWith<Some> }>;

/** The operations on these subjects. */
export type On<Subject extends Traits["on"]> = With<{ on: Subject }>;

/** The operations that the table of a kind describes. */
export type EditOperation = With<{ verb: Verb }>;

export const isOn = <Subject extends Traits["on"]>(
  operation: DefinitionOperation,
  ...subjects: Subject[]
): operation is On<Subject> => subjects.some((subject) => subject === TRAITS[operation.kind].on);

export type NetworkOperation = On<"network" | "vnicProfile" | "assignment">;

export const concernsNetwork = (operation: DefinitionOperation): operation is NetworkOperation =>
  isOn(operation, "network", "vnicProfile", "assignment");

/** The name that a network has when an operation reaches it. */
export const formerName = (operation: NetworkOperation): string =>
  operation.kind === "rename-network" ? operation.from : operation.network;

/** Where a definition is: its kind and name, and those of what it belongs to. */
export interface Place {
  readonly kind: string;
  readonly name: string;
  readonly dataCenter?: string;
  readonly network?: string;
}

/** An assignment is part of its cluster. */
export function placeOf(operation: DefinitionOperation): Place {
  if (isOn(operation, "any")) return { kind: operation.of, name: operation.name };
  if (isOn(operation, "dataCenter")) return { kind: "dataCenter", name: operation.dataCenter };
  if (isOn(operation, "network")) return { kind: "network", name: operation.network, dataCenter: operation.dataCenter };
  if (isOn(operation, "storageDomain"))
    return { kind: "storageDomain", name: operation.domain, dataCenter: operation.dataCenter };
  if (isOn(operation, "vnicProfile")) {
    const { profile: name, dataCenter, network } = operation;
    return { kind: "vnicProfile", name, dataCenter, network };
  }
  const knowsHome = operation.kind === "add-cluster" || isOn(operation, "assignment");
  return { kind: "cluster", name: operation.cluster, dataCenter: knowsHome ? operation.dataCenter : undefined };
}
