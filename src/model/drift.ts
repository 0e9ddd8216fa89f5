import type { EngineInfo, OutOfSync } from "./current.js";
import type { Definition } from "./definitions/plan.js";
import type { LoggedEvent } from "./event-log.js";
import type { FieldValue, Note, ReadOptions } from "./plan.js";

/** Null stands for a field that is not there. A missing or surplus host is the one field `host`. */
export interface Difference {
  readonly field: string;
  readonly declared: FieldValue | null;
  readonly live: FieldValue | null;
}

/** What the engine's log is searched for. `wiring` is a host's bonds, networks and labels. Later releases add to these. */
export type Topic =
  | "addition"
  | "removal"
  | "settings"
  | "state"
  | "installation"
  | "tags"
  | "permissions"
  | "fence-agents"
  | "wiring"
  | "save"
  | "apply"
  | "label"
  | "vnic-profiles"
  | "assignments";

/** The last event of a topic, or why there is none. No event names a field, so it need not be the cause of the drift. */
export interface History {
  readonly topic: Topic;
  /** The differing fields that the topic covers. */
  readonly fields: readonly string[];
  readonly event?: LoggedEvent;
  readonly unknown?: "not-logged" | "no-event" | "unreadable" | "snapshot";
  /** With `no-event`, when the log was too long to be read whole. */
  readonly searchedSince?: string;
}

export interface HostDrift {
  readonly name: string;
  readonly cluster: string | null;
  readonly drifted: boolean;
  readonly differences: readonly Difference[];
  readonly outOfSync: readonly OutOfSync[];
  /** Only for a host that has drifted. */
  readonly history?: readonly History[];
}

export interface DefinitionDrift extends Definition {
  readonly drifted: boolean;
  /** A missing or surplus definition is one field, named after its kind. */
  readonly differences: readonly Difference[];
  readonly history?: readonly History[];
}

/** The codes of the notes that can fail a check. */
export const CHECKS = ["degraded", "unhealthy", "undeclared", "create-only"] as const;
export type Check = (typeof CHECKS)[number];

export interface DriftOptions extends ReadOptions {
  /** Notes with these codes fail the check, as drift does. */
  readonly failOn?: readonly Check[];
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
  /** The notes that `failOn` names. Absent without it. */
  readonly failures?: readonly Note[];
}
