import type { EngineInfo, OutOfSync } from "./current.js";
import type { Definition } from "./definitions/plan.js";
import type { FieldValue, Note } from "./plan.js";

/** Null stands for a field that is not there. A missing or surplus host is the one field `host`. */
export interface Difference {
  readonly field: string;
  readonly declared: FieldValue | null;
  readonly live: FieldValue | null;
}

export interface HostDrift {
  readonly name: string;
  readonly cluster: string | null;
  readonly drifted: boolean;
  readonly differences: readonly Difference[];
  readonly outOfSync: readonly OutOfSync[];
}

export interface DefinitionDrift extends Definition {
  readonly drifted: boolean;
  /** A missing or surplus definition is one field, named after its kind. */
  readonly differences: readonly Difference[];
}

export interface DriftReport {
  readonly formatVersion: 1;
  readonly engine: EngineInfo;
  /** Whether the engine was told to ask the hosts first. The notes name those that it could not ask. */
  readonly refreshed?: boolean;
  /** Of hosts and definitions together. */
  readonly summary: { readonly checked: number; readonly drifted: number };
  /** Every host that was checked, drifted or not. */
  readonly hosts: readonly HostDrift[];
  /** Every definition that was checked. Absent when the files declare none. */
  readonly definitions?: readonly DefinitionDrift[];
  /** Undeclared and unhealthy hosts, what would stop a plan, and keys that no apply changes. They do not count as drift. */
  readonly notes: readonly Note[];
}
