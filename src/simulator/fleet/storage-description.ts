/** The storage in a fleet's description. */
import type { DomainStatus, DomainType } from "../core/storage-domains/model.js";

interface MountDescription {
  readonly address?: string;
  readonly path: string;
  readonly mountOptions?: string;
  readonly vfsType?: string;
}

/** It has one of the six kinds of storage. By default that is an NFS export of its name. */
export interface StorageDomainDescription {
  readonly description?: string;
  readonly comment?: string;
  readonly type?: DomainType;
  /** The default is `active`. The first data domain that is attached is the master. */
  readonly status?: DomainStatus | "unattached";
  /** The default for a data domain is that of the data center's level. */
  readonly format?: number;
  readonly nfs?: MountDescription;
  readonly glusterfs?: MountDescription;
  readonly posixfs?: MountDescription;
  readonly localfs?: MountDescription;
  readonly iscsi?: {
    readonly address: string;
    readonly port?: number;
    readonly target: string;
    readonly luns: readonly string[];
  };
  readonly fcp?: { readonly luns: readonly string[] };
}

/** What a directory or a LUN holds. By default it is empty. */
export interface MediumDescription {
  /** A domain that this engine does not know. LUNs with a domain of the same name belong together. */
  readonly domain?: {
    readonly name: string;
    readonly type?: DomainType;
    readonly format?: number;
    /** A data center of another engine holds it. */
    readonly attached?: boolean;
  };
  /** It holds something that is no storage domain. */
  readonly used?: boolean;
}

export type LunsDescription = Readonly<Record<string, MediumDescription>>;

export interface TargetDescription {
  readonly port?: number;
  /** With a password, the target demands CHAP. */
  readonly username?: string;
  readonly password?: string;
  readonly luns?: LunsDescription;
}

export interface StorageServerDescription {
  readonly reachable?: boolean;
  /** Only hosts that have this network reach it. */
  readonly network?: string;
  /** By path. Without this key, it exports any path. */
  readonly exports?: Readonly<Record<string, MediumDescription>>;
  /** iSCSI targets, by name. */
  readonly targets?: Readonly<Record<string, TargetDescription>>;
}
