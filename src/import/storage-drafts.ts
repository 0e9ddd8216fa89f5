/** The storage domains of a data center as a file declares them. */
import type { Fields } from "../config/checks/check-data.js";
import { domainValues, storageDomain } from "../kinds/storage-domain.js";
import { DOMAIN_TYPES, STORAGE_TYPES } from "../model/definitions/storage.js";
import { ACTIVE, domainsOf, holdsSecret, type StorageDomain, statusIn } from "../model/storage-domain.js";
import { leaveOut, SECRET_REASON, sortedFields } from "./draft.js";
import { type TableContext, tableFields } from "./table-fields.js";

function whyLeftOut(domain: StorageDomain, dataCenterId: string): string | undefined {
  const isKnown =
    DOMAIN_TYPES.some((one) => one === domain.type) && STORAGE_TYPES.some((one) => one === domain.storageType);
  if (!isKnown) return "It belongs to an external provider.";
  const status = statusIn(domain, dataCenterId);
  return status === ACTIVE ? undefined : `Its status is ${status}, and an apply would activate it.`;
}

function domainFields(domain: StorageDomain, context: TableContext): Fields {
  const above = `${storageDomain.section}.${domain.name}.`;
  const hasSecret = holdsSecret(domain.mountOptions ?? "");
  if (hasSecret) leaveOut(context.notes, `${above}${domain.storageType}.mountOptions`, SECRET_REASON);
  const values = domainValues(hasSecret ? { ...domain, mountOptions: undefined } : domain, undefined);
  return tableFields(storageDomain, values, context, above);
}

export function storageFields(all: readonly StorageDomain[], dataCenterId: string, context: TableContext): Fields {
  const entries = domainsOf(all, dataCenterId).flatMap((domain) => {
    const reason = whyLeftOut(domain, dataCenterId);
    if (reason) leaveOut(context.notes, `${storageDomain.section}.${domain.name}`, reason);
    return reason ? [] : [[domain.name, domainFields(domain, context)] as const];
  });
  return sortedFields(entries);
}
