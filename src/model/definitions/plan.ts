/** The part of a plan that is about data centers, logical networks and clusters. */
import type { Change } from "../change.js";
import type { Hazard } from "../hazard.js";
import type { Call } from "../operation.js";
import type { DefinitionOperation } from "./operation.js";

/** The order of one apply. The hosts come between the two lists. */
export const STAGES_BEFORE_HOSTS = ["dataCenters", "clusters", "networks", "assignments"] as const;
export const STAGES_AFTER_HOSTS = ["roles", "unassignments", "removals"] as const;
export type Stage = (typeof STAGES_BEFORE_HOSTS)[number] | (typeof STAGES_AFTER_HOSTS)[number];

export interface DefinitionStep extends Call {
  readonly reason: string;
  readonly hazards: readonly Hazard[];
  readonly stage: Stage;
  /** The hosts that the engine reconfigures by itself after this call, declared or not. */
  readonly reconfigures?: readonly string[];
  readonly operation: DefinitionOperation;
}

/** A network's plan covers its label and vNIC profiles, and a cluster's its assignments and roles. */
export interface DefinitionPlan {
  readonly kind: "dataCenter" | "network" | "cluster";
  readonly name: string;
  /** The one that a network or cluster belongs to. */
  readonly dataCenter?: string;
  readonly action: "add" | "change" | "remove";
  /** Those under `hosts` say what the engine does to each host in consequence. */
  readonly changes: readonly Change[];
  readonly steps: readonly DefinitionStep[];
  /** What the plan rests on, by field. When one of these has moved, the plan is stale. */
  readonly observed: Readonly<Record<string, string>>;
}

export const describeDefinition = ({ kind, name }: Pick<DefinitionPlan, "kind" | "name">): string =>
  `${kind === "dataCenter" ? "data center" : kind} ${name}`;
