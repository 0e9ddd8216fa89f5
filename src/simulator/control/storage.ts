/** Copies of storage domains as plain data, and changes to them from outside the API. */
import { homesOf } from "../core/storage-domains/attach.js";
import type { DomainStatus, DomainType, StorageDomain, StorageType } from "../core/storage-domains/model.js";
import { connectionOf } from "../core/storage-domains/servers.js";
import { lookUp, type World } from "../core/world.js";
import { required } from "../fleet/error.js";

export interface StorageDomainSnapshot {
  readonly id: string;
  readonly name: string;
  /** The name that it was created with, which an import keeps on the storage. */
  readonly nameOnDisk: string;
  readonly description: string;
  readonly comment: string;
  readonly type: DomainType;
  readonly storageType: StorageType;
  readonly format: number;
  readonly master: boolean;
  /** `ADDRESS:PATH`, or the path alone. */
  readonly connection?: string;
  readonly mountOptions?: string;
  readonly luns: readonly string[];
  /** Its status, by the data centers that it is attached to. */
  readonly dataCenters: Readonly<Record<string, DomainStatus | undefined>>;
}

export interface StorageControls {
  /** In the order of creation. */
  storageDomains(): StorageDomainSnapshot[];
  /** Each time that data was erased, a domain was detached or removed, or one was taken from another data center. */
  storageLosses(): string[];
  /** Sets its status in every data center that it is attached to. */
  setDomainStatus(name: string, status: DomainStatus): void;
}

function snapshotOf(world: World, domain: StorageDomain): StorageDomainSnapshot {
  const { id, name, description = "", comment = "", storageType, master, mount, metadata } = domain;
  return {
    id,
    name,
    nameOnDisk: metadata.name,
    description,
    comment,
    type: metadata.type,
    storageType,
    format: metadata.format,
    master,
    connection: mount && connectionOf(mount),
    mountOptions: mount?.options,
    luns: domain.luns.map((lun) => lun.id),
    dataCenters: Object.fromEntries(homesOf(world, domain).map((home) => [home.name, home.domains.get(domain)])),
  };
}

export const storageControls = (world: World): StorageControls => ({
  storageDomains: () => world.storage.domains.map((domain) => snapshotOf(world, domain)),
  storageLosses: () => [...world.storage.losses],
  setDomainStatus(name, status) {
    const domain = required(lookUp(world.storage.domains, { name }), `There is no storage domain ${name}.`);
    for (const home of homesOf(world, domain)) home.domains.set(domain, status);
  },
});
