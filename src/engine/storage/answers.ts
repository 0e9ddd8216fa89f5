/** What an apply asks about storage on its way. */
import type { Named } from "../../model/current.js";
import type { HostLun, StorageReply } from "../../model/storage-domain.js";
import type { Api } from "../dialect.js";
import { namedOf, pathOf } from "../read/lists.js";
import type { Element } from "../xml/parse.js";
import { all, flag, statusOf, word } from "../xml/select.js";
import { logicalUnitsIn } from "./read-domains.js";

export async function readLuns({ session }: Api, host: Named): Promise<HostLun[]> {
  const isV4 = session.api.version === 4;
  const root = await session.read(`${pathOf("hosts", host)}/storage`, isV4 ? "host_storages" : "host_storage");
  return all(root, isV4 ? "host_storage" : "storage")
    .flatMap(logicalUnitsIn)
    .map((unit) => ({
      id: word(unit, "id") ?? "",
      status: statusOf(unit),
      volumeGroup: word(unit, "volume_group_id"),
      isDisk: word(unit, "disk_id") !== undefined,
    }));
}

export const readDataCenterStatus = async ({ session }: Api, dataCenter: Named): Promise<string | undefined> =>
  statusOf(await session.read(pathOf("datacenters", dataCenter), "data_center"));

/** Takes only these fields, since the rest echoes the request with its password. */
export const storageReply = (answer: Element | undefined): StorageReply => ({
  isAttached: flag(answer, "is_attached"),
  found: all(answer, "storage_domains/storage_domain").map((domain) => ({
    ...namedOf(domain),
    volumeGroup: word(domain, "storage/volume_group/id"),
  })),
});
