/** A plan is plain data: the JSON output and the saved plan are this, as it stands. */

import type { Change } from "./change.js";
import type { Aspect, EngineInfo } from "./current.js";
import type { Definition, DefinitionPlan } from "./definitions/plan.js";
import type { Checks, DesiredHost, EngineSettings } from "./desired.js";
import type { Hazard } from "./hazard.js";
import type { HostState } from "./host-state.js";
import type { Call, Operation } from "./operation.js";
import type { OwedCheck } from "./owed-check.js";
import type { Disturbance, Drain } from "./vm.js";

export type { Change, FieldValue } from "./change.js";

export const PLAN_FORMAT_VERSION = 1;

export interface Step extends Call {
  /** Printed beside the call, in the operator's words. */
  readonly reason: string;
  readonly hazards: readonly Hazard[];
  /** Only the host's state after an earlier step will tell whether it is needed. Its hazards are demanded then. */
  readonly tentative?: true;
  readonly operation: Operation;
}

export interface HostPlan {
  readonly name: string;
  /** Null for a host that does not exist yet. */
  readonly id: string | null;
  readonly action: "add" | "change" | "replace" | "remove";
  /** The cluster that it ends in, or is removed from. */
  readonly cluster: string;
  readonly changes: readonly Change[];
  readonly steps: readonly Step[];
  /** Hosts earlier in the plan that must be finished first. */
  readonly waitsFor: readonly string[];
  /** A step takes the host down or interrupts its traffic, so its bricks count as lost meanwhile. */
  readonly interrupts: boolean;
  /** The running VMs that stay on the host while a step interrupts their network or their path to storage. */
  readonly disturbs?: readonly Disturbance[];
  /** The running VMs that the engine migrates when a step deactivates the host. */
  readonly migrates?: readonly string[];
  /** The files' `rollout.drain`, where that is on and the host's networks change. */
  readonly drain?: Exclude<Drain, "never">;
  /** What apply verifies against. */
  readonly desired: DesiredHost;
  /** The host as its steps find it, for checking a saved plan with no engine. Releases before 0.3.0 left it out. */
  readonly before?: HostState;
  /** What the plan rests on, by field, as text that is only ever compared. When one of these has moved, the plan is stale. */
  readonly observed: Readonly<Record<string, string>>;
  /** The parts of the host that were read for `observed`. */
  readonly aspects: readonly Aspect[];
}

/** Something to know that changes nothing. */
export interface Note {
  readonly host: string | null;
  readonly message: string;
  /** On a warning, and on a note that can fail a drift check. It stays the same in later releases. */
  readonly code?: string;
  /** Something is probably not meant, and `--strict` refuses it. */
  readonly warning?: true;
  /** The definition concerned. */
  readonly definition?: Definition;
}

export interface PlanSummary {
  /** Hosts. A replaced host counts as added and as removed. */
  readonly add: number;
  readonly change: number;
  readonly remove: number;
  readonly unchanged: number;
  /** These two cover hosts and definitions. */
  readonly steps: number;
  readonly hazards: readonly Hazard[];
}

export interface Plan {
  readonly formatVersion: typeof PLAN_FORMAT_VERSION;
  /** The release of hostform that made the plan, from 0.3.0 on. */
  readonly writtenBy?: string;
  /** With the file's login settings, as references, so that a saved plan needs no YAML. */
  readonly engine: EngineInfo & Omit<EngineSettings, "url" | "apiVersion">;
  readonly summary: PlanSummary;
  /** Hazards that the files accept in advance. */
  readonly allow: readonly Hazard[];
  /** The hazards that the planner looked for. Without this, it knew the first five. */
  readonly knownHazards?: readonly Hazard[];
  readonly rollout: readonly { readonly cluster: string; readonly maxUnavailable: number }[];
  /** A host whose links fail these after a network change gets its previous layout back. Without this, none is checked. */
  readonly checks?: Checks;
  /** The tags of the networks on the hosts whose wiring changes. Only the diagrams use them. */
  readonly vlans?: readonly { readonly cluster: string; readonly network: string; readonly vlan: number }[];
  /** The checks that earlier runs owe. Apply makes them first, and rolls back a host that fails. Absent when there are none. */
  readonly owed?: readonly OwedCheck[];
  readonly notes: readonly Note[];
  /** The hosts that change, in the order in which they start. */
  readonly hosts: readonly HostPlan[];
  /** The data centers, logical networks and clusters that change. A plan of the first release has no such list. */
  readonly definitions?: readonly DefinitionPlan[];
  /** SHA-256 of everything else. It finds damage; it is not a signature. */
  readonly checksum: string;
}

/** Narrows a run to some hosts. Both lists must match when both are given. */
export interface Selection {
  /** Host names, or globs with `*`, `?` and ranges such as `[01:40]`. */
  readonly targets?: readonly string[];
  readonly clusters?: readonly string[];
  /** Host names or globs to leave out, whatever else matches. */
  readonly exclude?: readonly string[];
}

export interface ReadOptions extends Selection {
  /** Has the engine ask each selected host first. Otherwise its networks are read from the engine's record. */
  readonly refresh?: boolean;
}

export interface PlanOptions extends ReadOptions {
  /** Hosts to install again. */
  readonly reinstall?: readonly string[];
  /** Hosts to remove and add again. */
  readonly replace?: readonly string[];
  /** Hosts to upgrade, by name or glob. One for which the engine knows no update is left as it is. */
  readonly upgrade?: readonly string[];
  /** Clusters to bring to their declared level and CPU type. A data center follows its last cluster. */
  readonly upgradeClusters?: readonly string[];
  /** Hosts to get a new certificate, by name or glob. */
  readonly enrollCertificate?: readonly string[];
  /** Asks the switch ports under each change, and notes where they disagree with the plan. */
  readonly lldp?: boolean;
  /** Sends the declared fence agent passwords again, since the engine never shows them. */
  readonly pushPasswords?: boolean;
  /** How many hosts `prune` may remove, in place of the built-in guard against a cut-off file. */
  readonly maxPrune?: number;
}

export const hasChanges = ({ hosts, definitions = [], owed = [] }: Plan): boolean =>
  hosts.length + definitions.length + owed.length > 0;
