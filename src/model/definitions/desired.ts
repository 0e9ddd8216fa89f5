/** Data centers, logical networks and clusters as the files declare them. Undefined is not managed, and null is none. */

import type { Settings } from "../compare.js";
import type { Grant } from "../grant.js";
import type { DesiredStorageDomain } from "./storage.js";

export const ROLES = ["management", "display", "migration", "gluster", "defaultRoute"] as const;
export type Role = (typeof ROLES)[number];

export const SERVICES = ["virt", "gluster"] as const;
export type Service = (typeof SERVICES)[number];

/** Values by the keys of their table in `kinds/`. Undefined is not managed, or not known. */
export type Values = Readonly<Record<string, unknown>>;

/** An entry also has the declared values of its kind's table. The types below name those that hand-written rules look at. */
export interface DesiredDefinition {
  readonly name: string;
  readonly absent?: true;
}

export interface ProfileFields {
  readonly portMirroring?: boolean;
  readonly passThrough?: boolean;
  readonly migratable?: boolean;
  readonly filter?: string | null;
  readonly qos?: string | null;
  readonly properties?: Settings;
}

export interface DesiredVnicProfile extends DesiredDefinition, ProfileFields {}

export interface NetworkFields {
  readonly vlan?: number | null;
  /** 0 is the default. */
  readonly mtu?: number;
  readonly vm?: boolean;
  readonly stp?: boolean;
  readonly portIsolation?: boolean;
  readonly dns?: readonly string[];
  readonly qos?: string | null;
}

export interface DesiredLogicalNetwork extends DesiredDefinition, NetworkFields {
  readonly renamedFrom?: string;
  readonly label?: string | null;
  readonly vnicProfiles?: readonly DesiredVnicProfile[];
}

export interface DesiredDataCenter {
  readonly name: string;
  readonly level?: string;
  readonly networks?: readonly DesiredLogicalNetwork[];
  readonly storageDomains?: readonly DesiredStorageDomain[];
}

export interface DesiredAssignment extends DesiredDefinition {
  readonly required?: boolean;
}

export interface DesiredCluster {
  readonly name: string;
  readonly state?: "absent";
  readonly services?: readonly Service[];
  readonly networks?: readonly DesiredAssignment[];
  /** The network that has each role. */
  readonly roles?: Readonly<Partial<Record<Role, string>>>;
  readonly permissions?: readonly Grant[];

  /** These, and the management role, serve only to create the cluster. An upgrade also takes the last two. */
  readonly dataCenter?: string;
  readonly cpuType?: string;
  /** Such as `4.7`. */
  readonly level?: string;
}
