/** A picture of a host's wiring as data, which `graph` prints as JSON and the reports as Mermaid. */
import type { EngineInfo } from "./current.js";
import type { Note } from "./plan.js";

/** What a plan does to a part. */
export type Mark = "new" | "changed" | "removed";

export interface DiagramNode {
  readonly kind: "switch" | "nic" | "bond" | "network";
  /** Unique within its kind. Networks that differ only in their number and tag are one range. */
  readonly name: string;
  readonly details: readonly string[];
  readonly mark?: Mark;
}

export interface DiagramEdge {
  /** Places in the list of nodes. */
  readonly from: number;
  readonly to: number;
  /** The VLAN tag, or the switch port. */
  readonly label?: string;
  readonly mark?: Mark;
}

export interface Diagram {
  readonly nodes: readonly DiagramNode[];
  readonly edges: readonly DiagramEdge[];
}

/** Hosts of one cluster that are wired alike. */
export interface DiagramGroup extends Diagram {
  readonly cluster: string | null;
  readonly hosts: readonly string[];
}

export interface WiringGraph {
  readonly formatVersion: 1;
  readonly engine: EngineInfo;
  readonly groups: readonly DiagramGroup[];
  readonly notes: readonly Note[];
}
