/** What the files declare, after profiles are merged. An undefined field is not managed. Hosts are plain data. */

import type { Ipv4, Ipv6 } from "./address.js";
import type { Settings } from "./compare.js";
import type { DesiredCluster, DesiredDataCenter, DesiredDefinition } from "./definitions/desired.js";
import type { Diagnostic } from "./diagnostic.js";
import type { Grant } from "./grant.js";
import type { Hazard } from "./hazard.js";
import type { SecretRef } from "./secret.js";
import type { Drain } from "./vm.js";

export interface DesiredBond {
  readonly name: string;
  readonly absent?: true;
  readonly slaves?: readonly string[];
  /** 0 to 6. */
  readonly mode?: number;
  /** Without `mode`. Null removes an option. */
  readonly options?: Readonly<Record<string, string | null>>;
}

export interface DesiredNetwork {
  readonly name: string;
  readonly absent?: true;
  readonly interface?: string;
  readonly ipv4?: Ipv4;
  readonly ipv6?: Ipv6;
  /** IPv6 addresses are in canonical form. */
  readonly dns?: readonly string[];
  /** Complete when written. */
  readonly properties?: Settings;
  readonly sync?: boolean;
}

export interface DesiredLabels {
  readonly interface: string;
  /** Complete for that interface; `absent` in the file gives an empty list. */
  readonly names: readonly string[];
}

export interface DesiredFenceAgent {
  readonly type: string;
  readonly address: string;
  readonly username?: string;
  /** Needed only to create the agent. */
  readonly password?: SecretRef;
  /** Agents of equal order act together. A new agent defaults to its place in the list, from 1. */
  readonly order?: number;
  /** Complete when written. */
  readonly options?: Settings;
}

export interface DesiredPowerManagement {
  readonly enabled?: boolean;
  readonly kdump?: boolean;
  /** `cluster`, `dc` or `other_dc`, in order of preference. */
  readonly proxies?: readonly string[];
  /** Complete when written. */
  readonly agents?: readonly DesiredFenceAgent[];
}

export interface DesiredSsh {
  readonly port?: number;
  readonly fingerprint?: string;
  readonly publicKey?: string;
  readonly authentication?: "password" | "publickey";
}

export type { Grant };

export interface DesiredHost {
  readonly name: string;
  readonly renamedFrom?: string;
  readonly state?: "up" | "maintenance" | "absent";
  readonly address?: string;
  readonly cluster?: string;
  readonly comment?: string;
  readonly rootPassword?: SecretRef;
  /** What becomes of bonds, networks and labels that a written section lacks. Default `remove`. */
  readonly unlisted?: "keep" | "remove";
  readonly bonds?: readonly DesiredBond[];
  readonly networks?: readonly DesiredNetwork[];
  readonly labels?: readonly DesiredLabels[];
  /** Names that stand for the NIC with this MAC address, which only the host can resolve. */
  readonly macAliases?: Settings;
  readonly ssh?: DesiredSsh;
  readonly port?: number;
  readonly spmPriority?: number;
  readonly overrideIptables?: boolean;
  /** The custom kernel command line; a list in the file is joined by spaces. */
  readonly kernelParameters?: string;
  readonly rebootAfterInstall?: boolean;
  readonly hostedEngine?: boolean;
  /** Where consoles connect to, in place of the host's address. `""` clears it. */
  readonly consoleAddress?: string;
  readonly powerManagement?: DesiredPowerManagement;
  readonly tags?: readonly string[];
  readonly permissions?: readonly Grant[];
}

export type MaxUnavailable = { readonly count: number } | { readonly percent: number };

/** The checks after a network change. By default `link` and `lacp` are on, and `reach` is off. */
export interface LinkChecks {
  readonly link?: boolean;
  readonly lacp?: boolean;
  readonly reach?: boolean;
}

/** The checks of a plan, and how long they may take. */
export interface Checks extends LinkChecks {
  readonly link: boolean;
  readonly lacp: boolean;
  readonly settleMs: number;
}

/** A host with its cluster's profile laid under it. */
export interface ProfiledHost {
  readonly desired: DesiredHost;
  /** What is wrong with the result. Paths start below the host. */
  readonly mistakes: readonly (Diagnostic & { readonly path: KeyPath })[];
  /** Whether the files write this key, even if only as `absent`. */
  writes(path: readonly string[]): boolean;
}

/** Only the engine knows which hosts a cluster has, so these are worked out on demand. */
export interface ClusterProfiles {
  /** By cluster, what its profile says of any host. It tells what must be read. */
  readonly outlines: ReadonlyMap<string, DesiredHost>;
  /** Undefined when `hosts` already says all about this host, or neither it nor a profile says anything. */
  hostIn(cluster: string, name: string): ProfiledHost | undefined;
}

export interface DesiredFleet {
  readonly hosts: readonly DesiredHost[];
  readonly maxUnavailable: MaxUnavailable;
  readonly allow: readonly Hazard[];
  readonly prune: readonly string[];

  /** Each of these is undefined when no file has the key. */
  readonly dataCenters?: readonly DesiredDataCenter[];
  readonly clusters?: readonly DesiredCluster[];
  /** The definitions that belong to no data center, by the name of their kind. */
  readonly engineWide?: Readonly<Record<string, readonly DesiredDefinition[]>>;
  readonly clusterProfiles?: ClusterProfiles;
  readonly drain?: Drain;
  readonly checks?: LinkChecks;
  /** How long the checks may take. */
  readonly settleMs?: number;
}

export type NetworkCalls = "auto" | "setupnetworks" | "per-nic";

/** The file's `engine` block. Paths are joined to the folder of the file that holds them. */
export interface EngineSettings {
  readonly url?: string;
  readonly username?: string;
  readonly password?: SecretRef;
  readonly token?: SecretRef;
  readonly caFile?: string;
  readonly apiVersion?: 3 | 4;
  readonly networkCalls?: NetworkCalls;
}

/** Keys as the file spells them, such as `["hosts", "gs1", "networks", "storage", "ipv4"]`. */
export type KeyPath = readonly (string | number)[];
