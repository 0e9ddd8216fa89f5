/** The file's values as the schema accepts them, before they are read into the model. */

import type { DesiredAssignment, DesiredCluster } from "../../model/definitions/desired.js";
import type { DesiredHost, LinkChecks } from "../../model/desired.js";
import type { Drain } from "../../model/vm.js";

export const ABSENT = "absent";

type ByName<T> = Readonly<Record<string, T>>;

export type IpEntry = string | { readonly address?: string; readonly netmask?: string; readonly gateway?: string };

export interface BondEntry {
  readonly slaves?: readonly string[];
  readonly mode?: string | number;
  readonly options?: ByName<string>;
}

export interface NetworkEntry {
  readonly interface?: string;
  readonly ipv4?: IpEntry;
  readonly ipv6?: IpEntry;
  readonly dns?: readonly string[];
  readonly properties?: ByName<string>;
  readonly sync?: boolean;
}

export interface HostEntry
  extends Omit<DesiredHost, "name" | "bonds" | "networks" | "labels" | "kernelParameters" | "macAliases"> {
  readonly profile?: string | readonly string[];
  readonly number?: number;
  readonly aliases?: ByName<string | { readonly mac: string }>;
  readonly bonds?: ByName<BondEntry | typeof ABSENT>;
  readonly networks?: ByName<NetworkEntry | typeof ABSENT>;
  readonly labels?: ByName<readonly string[] | typeof ABSENT>;
  readonly kernelParameters?: string | readonly string[];
}

/** The entries of definitions also have the keys of their tables in `kinds/`. */
export interface LogicalNetworkEntry {
  readonly dns?: readonly string[] | string;
  readonly vnicProfiles?: ByName<object | typeof ABSENT>;
}

export interface DataCenterEntry {
  readonly networks?: ByName<LogicalNetworkEntry | typeof ABSENT>;
  readonly storageDomains?: ByName<object | typeof ABSENT>;
}

export interface ClusterEntry extends Pick<DesiredCluster, "roles"> {
  readonly profile?: string | readonly string[];
  readonly networks?: ByName<Pick<DesiredAssignment, "required"> | typeof ABSENT>;
}

export interface RolloutEntry {
  readonly maxUnavailable?: number | string;
  readonly drain?: Drain;
  readonly checks?: LinkChecks;
  readonly settle?: number | string;
}

/** For option and property values, where the schema takes any text. */
export const meansAbsent = (value: string): boolean => value.toLowerCase() === ABSENT;
