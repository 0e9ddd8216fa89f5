/** The part of a plan that is about definitions, such as logical networks and clusters. */
import type { Change } from "../change.js";
import type { ClusterNetwork } from "../current.js";
import type { Hazard } from "../hazard.js";
import type { Call } from "../operation.js";
import type { Disturbance } from "../vm.js";
import type { Release } from "./current.js";
import type { Values } from "./desired.js";
import type { DefinitionOperation, Stage } from "./operation.js";

export interface DefinitionStep extends Call {
  readonly reason: string;
  readonly hazards: readonly Hazard[];
  readonly stage: Stage;
  /** The hosts that the engine reconfigures by itself after this call, declared or not. */
  readonly reconfigures?: readonly string[];
  /** The running VMs whose network or path to storage that interrupts. */
  readonly disturbs?: readonly Disturbance[];
  readonly operation: DefinitionOperation;
}

/** A definition as it was when it was planned. */
export interface DefinitionBefore {
  readonly engine: Release & { readonly managementName: string };
  /** Undefined for a definition that did not exist. */
  readonly fields?: Values;
  readonly vnicProfiles?: readonly { readonly name: string; readonly fields: Values }[];
  readonly assignments?: readonly Pick<ClusterNetwork, "name" | "required" | "management" | "roles">[];
}

export interface Definition {
  /** Such as `dataCenter`, `network` or `cluster`. Later releases add to these. */
  readonly kind: string;
  readonly name: string;
  /** The one that a network or cluster belongs to. */
  readonly dataCenter?: string;
}

/** A network's plan covers its label and vNIC profiles, and a cluster's its assignments and roles. */
export interface DefinitionPlan extends Definition {
  readonly action: "add" | "change" | "remove";
  /** The changes under `hosts` say what the engine does to each host in consequence. */
  readonly changes: readonly Change[];
  readonly steps: readonly DefinitionStep[];
  /** What the plan rests on, by field. When one of these has moved, the plan is stale. */
  readonly observed: Readonly<Record<string, string>>;
  /** Plans of release 0.2.0 lack it. */
  readonly before?: DefinitionBefore;
}
