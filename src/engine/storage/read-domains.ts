/** Every storage domain, with its status in each data center that it is attached to. */
import {
  type DomainAttachment,
  type LunPath,
  maskMountOptions,
  type StorageDomain,
  UNATTACHED,
} from "../../model/storage-domain.js";
import type { Api } from "../dialect.js";
import { mapBounded, namedOf, pathOf } from "../read/lists.js";
import type { Element } from "../xml/parse.js";
import { all, first, flag, numeric, statusOf, text, word } from "../xml/select.js";

/** API v4 wraps the list, and API v3 does not. */
export const logicalUnitsIn = (owner: Element | undefined): Element[] =>
  all(first(owner, "logical_units") ?? owner, "logical_unit");

const withoutBrackets = (address: string | undefined): string | undefined => address?.replace(/^\[(.*)\]$/, "$1");

const lunPathOf = (unit: Element): LunPath => ({
  id: word(unit, "id") ?? "",
  address: withoutBrackets(word(unit, "address")),
  port: numeric(unit, "port"),
  target: word(unit, "target"),
  username: word(unit, "username"),
});

function domainOf(element: Element, attachments: readonly DomainAttachment[]): StorageDomain {
  const storage = first(element, "storage");
  return {
    ...namedOf(element),
    description: text(element, "description") ?? "",
    comment: text(element, "comment") ?? "",
    type: word(element, "type")?.toLowerCase() ?? "",
    storageType: word(storage, "type")?.toLowerCase() ?? "",
    format: word(element, "storage_format")?.toLowerCase(),
    master: flag(element, "master") ?? false,
    attachments,
    address: withoutBrackets(word(storage, "address")),
    path: word(storage, "path"),
    mountOptions: maskMountOptions(word(storage, "mount_options") ?? "") || undefined,
    vfsType: word(storage, "vfs_type"),
    nfsVersion: word(storage, "nfs_version")?.toLowerCase().replace(/^v/, "").replace("_", "."),
    luns: logicalUnitsIn(first(storage, "volume_group")).map(lunPathOf),
  };
}

const domainsIn = async ({ session }: Api, path: string): Promise<Element[]> =>
  all(await session.find(path, "storage_domains"), "storage_domain");

/** Only a data center's own list has a status. Before 3.6 nothing else says which data center a domain is in. */
async function readAttachments(api: Api): Promise<(DomainAttachment & { readonly domainId: string })[]> {
  const homes = all(await api.session.read(api.dialect.listPath("datacenters"), "data_centers"), "data_center");
  const inUse = homes.filter((home) => statusOf(home) !== "uninitialized").map(namedOf);
  const lists = await mapBounded(api, inUse, async (home) => {
    const attached = await domainsIn(api, `${pathOf("datacenters", home)}/storagedomains`);
    return attached.map((one) => ({
      domainId: namedOf(one).id,
      dataCenterId: home.id,
      status: statusOf(one) ?? "unknown",
    }));
  });
  return lists.flat();
}

/** An engine that manages only Gluster has no such list. */
export async function readStorageDomains(api: Api): Promise<StorageDomain[]> {
  const listed = await domainsIn(api, api.dialect.listPath("storagedomains"));
  const attachments = listed.every((one) => statusOf(one) === UNATTACHED) ? [] : await readAttachments(api);
  return listed.map((element) => {
    const own = attachments.filter(({ domainId }) => domainId === namedOf(element).id);
    return domainOf(
      element,
      own.map(({ dataCenterId, status }) => ({ dataCenterId, status })),
    );
  });
}
