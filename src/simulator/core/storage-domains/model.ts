/** Storage as the engine records it, and as it is on the servers. */

export const STORAGE_TYPES = ["nfs", "glusterfs", "posixfs", "localfs", "iscsi", "fcp"] as const;
export type StorageType = (typeof STORAGE_TYPES)[number];

export const DOMAIN_TYPES = ["data", "iso", "export"] as const;
export type DomainType = (typeof DOMAIN_TYPES)[number];

export type DomainStatus = "active" | "inactive" | "maintenance" | "locked";

export interface Mount {
  /** An IPv6 address is in brackets. */
  readonly address?: string;
  readonly path: string;
  readonly options?: string;
  readonly vfsType?: string;
  readonly nfsVersion?: string;
}

export interface IscsiLogin {
  readonly address: string;
  readonly port: number;
  readonly target: string;
  readonly username?: string;
  readonly password?: string;
}

/** What a domain has written about itself on its storage. It outlives the engine's record. */
export interface Metadata {
  readonly id: string;
  readonly name: string;
  readonly type: DomainType;
  format: number;
  /** The data centers that hold it, which may be those of another engine. */
  pools: readonly string[];
}

/** A directory or a LUN. */
export interface Medium {
  domain?: Metadata;
  /** It holds something that is no storage domain. */
  used: boolean;
}

export interface Lun extends Medium {
  readonly id: string;
  /** Absent on Fibre Channel. */
  readonly portal?: IscsiLogin;
}

export interface StorageServer {
  readonly reachable: boolean;
  /** Only hosts that have this network reach it. */
  readonly network?: string;
  /** Without this, it exports any path. */
  readonly paths?: readonly string[];
}

export interface StorageDomain {
  readonly id: string;
  readonly name: string;
  description?: string;
  comment?: string;
  readonly storageType: StorageType;
  readonly metadata: Metadata;
  master: boolean;
  readonly mount?: Mount;
  /** The machine whose own disk holds a local domain. */
  readonly machine?: number;
  readonly luns: readonly Lun[];
}

export const isBlock = (type: StorageType): boolean => type === "iscsi" || type === "fcp";

export class Storage {
  readonly domains: StorageDomain[] = [];
  /** By address. A server that is not here answers every host. */
  readonly servers = new Map<string, StorageServer>();
  readonly directories = new Map<string, Medium>();
  readonly luns = new Map<string, Lun>();
  /** The iSCSI targets that each machine is logged in to. */
  readonly sessions = new Map<number, Set<string>>();
  /** Each time that data was erased, or that a data center lost a domain. */
  readonly losses: string[] = [];
}
