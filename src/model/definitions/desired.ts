/** Data centers, logical networks and clusters as the files declare them. Undefined is not managed, and null is none. */
import type { Settings } from "../compare.js";

export const ROLES = ["management", "display", "migration", "gluster", "defaultRoute"] as const;
export type Role = (typeof ROLES)[number];

export const SERVICES = ["virt", "gluster"] as const;
export type Service = (typeof SERVICES)[number];

export interface ProfileFields {
  readonly description?: string;
  readonly portMirroring?: boolean;
  readonly passThrough?: boolean;
  readonly migratable?: boolean;
  /** The name of a network filter. */
  readonly filter?: string | null;
  /** The name of a QoS entry for VM networks. */
  readonly qos?: string | null;
  /** Complete when written. */
  readonly properties?: Settings;
}

export interface DesiredVnicProfile extends ProfileFields {
  readonly name: string;
  readonly absent?: true;
}

export interface NetworkFields {
  readonly description?: string;
  readonly comment?: string;
  readonly vlan?: number | null;
  /** 0 is the default. */
  readonly mtu?: number;
  readonly vm?: boolean;
  readonly stp?: boolean;
  readonly portIsolation?: boolean;
  /** IPv6 addresses are in canonical form. */
  readonly dns?: readonly string[];
  /** The name of a QoS entry for host networks. */
  readonly qos?: string | null;
}

export interface DesiredLogicalNetwork extends NetworkFields {
  readonly name: string;
  readonly absent?: true;
  readonly renamedFrom?: string;
  readonly label?: string | null;
  readonly vnicProfiles?: readonly DesiredVnicProfile[];
}

export interface DesiredDataCenter {
  readonly name: string;
  readonly networks?: readonly DesiredLogicalNetwork[];
}

export interface DesiredAssignment {
  readonly name: string;
  readonly absent?: true;
  readonly required?: boolean;
}

export interface DesiredCluster {
  readonly name: string;
  readonly state?: "absent";
  readonly comment?: string;
  readonly services?: readonly Service[];
  readonly networks?: readonly DesiredAssignment[];
  /** The network that has each role. */
  readonly roles?: Readonly<Partial<Record<Role, string>>>;

  /** These, and the management role, serve only to create the cluster. */
  readonly dataCenter?: string;
  readonly cpuType?: string;
  /** Such as `4.7`. */
  readonly level?: string;
}
