/** What the storage domains are after an operation. */
import { isEmpty, unmet } from "../../kinds/field.js";
import { domainValues, domainWith, storageDomain } from "../../kinds/storage-domain.js";
import { isAtLeast } from "../../model/boundaries.js";
import { named } from "../../model/compare.js";
import type { CurrentHost } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterNamed, idToCome } from "../../model/definitions/find.js";
import type { DefinitionPlan } from "../../model/definitions/plan.js";
import { type StorageFields, type StorageOperation, sourceOf } from "../../model/definitions/storage.js";
import { groupBy } from "../../model/group-by.js";
import { ACTIVE, domainsOf, type StorageDomain, statusIn, UNATTACHED } from "../../model/storage-domain.js";
import { need } from "../../model/unread.js";

/** The format that the data domains of a data center have. */
export function formatAt(level: string): string {
  if (isAtLeast(level, "4.3")) return "v5";
  if (isAtLeast(level, "4.1")) return "v4";
  return isAtLeast(level, "3.1") ? "v3" : "v1";
}

export const domainNamed = (fleet: DefinedFleet, name: string): StorageDomain | undefined =>
  named(need(fleet, "storageDomains"), name);

/** The hosts that can work on the storage of a data center. Those of a cluster without VMs have no part in it. */
export function storageHostsOf(fleet: DefinedFleet, dataCenter: string): CurrentHost[] {
  const home = dataCenterNamed(fleet, dataCenter);
  const clusters = fleet.clusters.filter(({ virt, dataCenterId }) => virt && dataCenterId === home?.id);
  return fleet.hosts.filter(({ status, clusterId }) => status === "up" && clusters.some(({ id }) => id === clusterId));
}

/** The first domain of a data center becomes its master. */
function activeIn(domain: StorageDomain, dataCenterId: string, all: readonly StorageDomain[]): StorageDomain {
  const others = domain.attachments.filter((one) => one.dataCenterId !== dataCenterId);
  const master = domain.master || domainsOf(all, dataCenterId).length === 0;
  return { ...domain, master, attachments: [...others, { dataCenterId, status: ACTIVE }] };
}

function updated(domain: StorageDomain, fields: StorageFields): StorageDomain {
  const { id, name, format, master, attachments, storageType } = domain;
  const source = sourceOf(fields);
  if (!source) return { ...domain, ...fields };
  const { type, description, comment } = domain;
  const kept = source.storageType === storageType ? domainValues(domain, undefined) : { type, description, comment };
  return { ...domainWith(id, name, { ...kept, ...fields }), format, master, attachments };
}

export function storageAfter(fleet: DefinedFleet, operation: StorageOperation): DefinedFleet {
  const all = need(fleet, "storageDomains");
  const homeId = dataCenterNamed(fleet, operation.dataCenter)?.id ?? idToCome(operation.dataCenter);
  const edited = (edit: (domain: StorageDomain) => StorageDomain): DefinedFleet => ({
    ...fleet,
    storageDomains: all.map((domain) => (domain.name === operation.domain ? edit(domain) : domain)),
  });
  switch (operation.kind) {
    case "add-storage-domain": {
      const added = domainWith(idToCome(operation.domain), operation.domain, operation.fields);
      const isAttached = added.storageType === "localfs";
      return { ...fleet, storageDomains: [...all, isAttached ? activeIn(added, homeId, all) : added] };
    }
    case "update-storage-domain":
      return edited((domain) => updated(domain, operation.fields));
    case "attach-storage-domain":
    case "activate-storage-domain":
      return edited((domain) => activeIn(domain, homeId, all));
    default:
      return fleet;
  }
}

export function storageShows(fleet: DefinedFleet, operation: StorageOperation): boolean {
  const domain = domainNamed(fleet, operation.domain);
  if (!domain) return operation.kind === "find-storage-domain";
  const status = statusIn(domain, dataCenterNamed(fleet, operation.dataCenter)?.id);
  if (operation.kind === "update-storage-domain") return isEmpty(unmet(operation.fields, domain));
  if (operation.kind === "attach-storage-domain") return status !== UNATTACHED;
  return operation.kind !== "activate-storage-domain" || status === ACTIVE;
}

/** The domains as a saved plan says that they were. An ISO domain may have a plan in several data centers. */
export function domainsBefore(plans: readonly DefinitionPlan[]): StorageDomain[] {
  const known = plans.filter(({ kind, before }) => kind === storageDomain.name && before?.fields);
  return [...groupBy(known, ({ name }) => name)].map(([name, own]) => ({
    ...domainWith(idToCome(name), name, own[0].before?.fields ?? {}),
    attachments: own.map(({ dataCenter = "", before }) => ({
      dataCenterId: idToCome(dataCenter),
      status: String(before?.fields?.status ?? UNATTACHED),
    })),
  }));
}
