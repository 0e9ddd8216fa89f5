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

/** The engine takes all before the first colon for the server and the next part for the path, even if that is a port. */
const isCutShort = ({ storageType, address, path = "" }: StorageDomain): boolean =>
  storageType === "posixfs" && address !== undefined && /^\d+(?:,|$)/.test(path);

function domainFields(domain: StorageDomain, context: TableContext): Fields {
  const above = `${storageDomain.section}.${domain.name}.`;
  if (isCutShort(domain)) {
    leaveOut(context.notes, above + domain.storageType, "The engine shows only a part of what is mounted.");
    const { type, description, comment } = domain;
    return tableFields(storageDomain, { type, description, comment }, context, above);
  }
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
