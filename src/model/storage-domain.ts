/** Storage domains as the engine reports them. Their names are unique in the whole engine. */
import type { SecretReader } from "./secret.js";

/** One path to a LUN. A LUN on Fibre Channel has only its id. */
export interface LunPath {
  readonly id: string;
  readonly address?: string;
  readonly port?: number;
  readonly target?: string;
  readonly username?: string;
}

export interface DomainAttachment {
  readonly dataCenterId: string;
  /** Such as `active`, `maintenance`, `inactive` or `locked`. */
  readonly status: string;
}

export interface StorageDomain {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly comment: string;
  /** `data`, `iso` or `export`. The domains of external providers have other types. */
  readonly type: string;
  /** Such as `nfs`, `glusterfs`, `posixfs`, `localfs`, `iscsi` or `fcp`. */
  readonly storageType: string;
  /** Such as `v5`. */
  readonly format?: string;
  /** It holds its data center's own records, so no other domain can be activated without it. */
  readonly master: boolean;
  /** Only an ISO domain can have several. */
  readonly attachments: readonly DomainAttachment[];

  /** These are for a domain on files. An IPv6 address has no brackets. */
  readonly address?: string;
  readonly path?: string;
  readonly mountOptions?: string;
  readonly vfsType?: string;
  /** Such as `auto`, `3` or `4.2`. */
  readonly nfsVersion?: string;

  readonly luns: readonly LunPath[];
}

/** A LUN as one host sees it. */
export interface HostLun {
  readonly id: string;
  /** Such as `free` or `used`. */
  readonly status?: string;
  readonly volumeGroup?: string;
  /** A VM has it as a disk. */
  readonly isDisk: boolean;
}

/** A domain on a host's LUNs that the engine does not know. */
export interface FoundDomain {
  readonly id: string;
  readonly name: string;
  readonly volumeGroup?: string;
}

/** What a call on a storage domain needs, and its description does not. */
export interface StorageSending {
  readonly host?: { readonly id: string; readonly name: string };
  readonly secrets: SecretReader;
  /** The id of the domain that the LUNs hold, which is then imported. */
  readonly importId?: string;
}

/** The answer to a question about storage. */
export interface StorageReply {
  readonly isAttached?: boolean;
  readonly found?: readonly FoundDomain[];
}

export const ACTIVE = "active";
export const UNATTACHED = "unattached";

export const statusIn = ({ attachments }: StorageDomain, dataCenterId: string | undefined): string =>
  attachments.find((one) => one.dataCenterId === dataCenterId)?.status ?? UNATTACHED;

/** The domains that are attached to a data center, whatever their status. */
export const domainsOf = (domains: readonly StorageDomain[], dataCenterId: string | undefined): StorageDomain[] =>
  domains.filter((domain) => statusIn(domain, dataCenterId) !== UNATTACHED);

/** Whether no other data center has a better claim to the domain. */
export const isOwnedBy = (domain: StorageDomain, dataCenterId: string | undefined): boolean =>
  domain.attachments.length === 0 || statusIn(domain, dataCenterId) !== UNATTACHED;

/** The names or addresses that hosts connect to. Local and Fibre Channel domains have none. */
export function serversOf({ address, mountOptions = "", luns }: StorageDomain): string[] {
  const backups = /(?:^|,)\s*backup-volfile-servers=([^,]*)/.exec(mountOptions)?.[1]?.split(":") ?? [];
  const servers = [address, ...backups, ...luns.map((lun) => lun.address)];
  return [...new Set(servers.flatMap((server) => server || []))];
}

/** A Ceph or CIFS mount can have its key or password among the options, which the engine shows. */
export const maskMountOptions = (options: string): string =>
  options.replace(/(?<=(?:^|,)\s*(?:secret|key|pass|password2?)=)[^,]*/gi, "***");

export const holdsSecret = (options: string): boolean => maskMountOptions(options).includes("=***");

/** The engine wants such an address in brackets. A server with a port has one colon, and a list of them has commas. */
export const isIpv6Server = (address: string | undefined): boolean =>
  /^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(address ?? "");
