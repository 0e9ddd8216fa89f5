/** Holds what the files say of a storage domain's place against the live domain. */
import { rowsOf, unmet, type Values, valuesOf } from "../../kinds/field.js";
import { domainValues, storageDomain } from "../../kinds/storage-domain.js";
import { type DesiredStorageDomain, type StorageSource, sourceOf } from "../../model/definitions/storage.js";
import { isIpv6Server, type StorageDomain } from "../../model/storage-domain.js";

type Mount = Pick<StorageSource, "address" | "path">;

/** Spellings that name the same directory are the same. */
export function plainMount({ address, path = "" }: Mount): Mount {
  return { address: address?.toLowerCase(), path: path.replace(/^\/+|\/+$/g, "") };
}

/** The engine joins both with a colon, and shows the first two parts of that. A Ceph mount has more. */
function asShown({ address, path = "" }: Mount): Mount {
  if (isIpv6Server(address)) return { address, path };
  const [first, second] = (address === undefined ? path : `${address}:${path}`).split(":");
  return second === undefined ? { path: first } : { address: first, path: second };
}

/** The keys whose declared value the domain has, although its rows show another. */
function alikeKeys(source: StorageSource, live: StorageDomain): string[] {
  const { address, target, port, username } = source;
  const isOnPath = live.luns.some(
    (lun) =>
      lun.address?.toLowerCase() === address?.toLowerCase() &&
      lun.target === target &&
      (port ?? lun.port) === lun.port &&
      (username ?? lun.username) === lun.username,
  );
  if (source.luns) return isOnPath ? ["address", "port", "target", "username"] : [];
  const declared = plainMount(asShown(source));
  const shown = plainMount(live);
  return (["address", "path"] as const).filter((key) => declared[key] === shown[key]);
}

/** The declared rows that no call of hostform's can change. */
export const fixedValues = (fields: object): Values =>
  valuesOf(rowsOf(storageDomain.fields, fields).filter(({ key, field }) => !field.xml && key !== "iscsi.password"));

/** Those of them that the live domain does not have. */
export function misplaced(desired: DesiredStorageDomain, live: StorageDomain): Values {
  const source = sourceOf(desired);
  const alike = (source ? alikeKeys(source, live) : []).map((key) => `${live.storageType}.${key}`);
  const others = Object.entries(fixedValues(desired)).filter(([key]) => !alike.includes(key));
  return unmet(Object.fromEntries(others), domainValues(live, undefined));
}
