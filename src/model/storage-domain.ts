/** Storage domains as the engine reports them. Their names are unique in the whole engine. */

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

export const ACTIVE = "active";
export const UNATTACHED = "unattached";

export const statusIn = ({ attachments }: StorageDomain, dataCenterId: string | undefined): string =>
  attachments.find((one) => one.dataCenterId === dataCenterId)?.status ?? UNATTACHED;

/** The domains that are attached to a data center, whatever their status. */
export const domainsOf = (domains: readonly StorageDomain[], dataCenterId: string | undefined): StorageDomain[] =>
  domains.filter((domain) => statusIn(domain, dataCenterId) !== UNATTACHED);

/** The names or addresses that hosts connect to. Local and Fibre Channel domains have none. */
export function serversOf({ address, mountOptions = "", luns }: StorageDomain): string[] {
  const backups = /(?:^|,)\s*backup-volfile-servers=([^,]*)/.exec(mountOptions)?.[1]?.split(":") ?? [];
  const servers = [address, ...backups, ...luns.map((lun) => lun.address)];
  return [...new Set(servers.flatMap((server) => server || []))];
}
