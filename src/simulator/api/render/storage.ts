import type { DataCenter, Host } from "../../core/model.js";
import { homesOf } from "../../core/storage-domains/attach.js";
import type { Lun, Metadata, Mount, StorageDomain, StorageType } from "../../core/storage-domains/model.js";
import { connectionOf } from "../../core/storage-domains/servers.js";
import type { Fields } from "../../xml/write.js";
import { type Call, versionOf } from "../call.js";
import { hostReference, reference, resource, status, under, when } from "./common.js";

const volumeGroupOf = ({ id }: Metadata): string => `vg-${id}`;

const units = (call: Call, list: readonly Fields[]): Fields =>
  call.api === 4 ? { logical_units: { logical_unit: list } } : { logical_unit: list };

/** No answer has the password. */
function renderLun({ world }: Call, { id, portal, domain }: Lun, state?: string): Fields {
  return {
    "@id": id,
    port: portal?.port,
    target: portal?.target,
    username: portal?.username,
    address: portal?.address,
    status: state,
    volume_group_id: domain && volumeGroupOf(domain),
    storage_domain_id: world.storage.domains.find((one) => one.id === domain?.id)?.id,
  };
}

export const renderHostLun = (call: Call, host: Host, lun: Lun): Fields =>
  resource(call, under(host, "storage"), lun.id, {
    type: lun.portal ? "iscsi" : "fcp",
    ...units(call, [renderLun(call, lun, lun.domain || lun.used ? "used" : "free")]),
    host: hostReference(call, host),
  });

/** The engine splits what it has stored at each colon, so it loses the end of a mount whose server has a port. */
function asShown(mount: Mount): Partial<Mount> {
  if (mount.address?.startsWith("[")) return mount;
  const [first, second] = connectionOf(mount).split(":");
  return second === undefined ? { path: first } : { address: first, path: second };
}

function renderStorage(call: Call, { storageType, mount, luns, metadata }: StorageDomain): Fields {
  const { address, path } = mount ? asShown(mount) : {};
  const members = luns.map((lun) => renderLun(call, lun));
  return {
    address,
    type: storageType,
    path,
    mount_options: mount?.options,
    vfs_type: mount?.vfsType,
    nfs_version: mount?.nfsVersion,
    volume_group: mount ? undefined : { "@id": volumeGroupOf(metadata), ...units(call, members) },
  };
}

/** Outside a data center, the only status that a list shows is `unattached`. */
export function renderDomain(call: Call, domain: StorageDomain, home?: DataCenter): Fields {
  const homes = homesOf(call.world, domain).map(({ id }) => reference(call, "datacenters", id));
  const isListed = call.method === "GET" && call.segments.length === 1;
  const alone = isListed ? "unattached" : "unknown";
  const state = home?.domains.get(domain) ?? (homes.length === 0 ? alone : undefined);
  return resource(call, home ? `datacenters/${home.id}/storagedomains` : "storagedomains", domain.id, {
    name: domain.name,
    description: domain.description ?? "",
    comment: domain.comment ?? "",
    data_center: home && reference(call, "datacenters", home.id),
    ...when(versionOf(call) >= 3.6 && homes.length > 0, { data_centers: { data_center: homes } }),
    type: domain.metadata.type,
    status: state && status(call, state),
    master: domain.master,
    storage: renderStorage(call, domain),
    storage_format: `v${domain.metadata.format}`,
  });
}

/** A domain that a host has found on its LUNs. */
export const renderUnregistered = (metadata: Metadata, storageType: StorageType): Fields => ({
  "@id": metadata.id,
  name: metadata.name,
  type: metadata.type,
  master: false,
  storage: { type: storageType, volume_group: { "@id": volumeGroupOf(metadata) } },
  storage_format: `v${metadata.format}`,
});
