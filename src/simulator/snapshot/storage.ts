/** The storage domains and Gluster volumes of a snapshot. */
import { observedIpv4 } from "../core/addresses.js";
import { brickName, isBrickUp, volumeType } from "../core/gluster.js";
import type { Cluster, Volume } from "../core/model.js";
import {
  DOMAIN_TYPES,
  type DomainStatus,
  isBlock,
  type Lun,
  type Metadata,
  STORAGE_TYPES,
} from "../core/storage-domains/model.js";
import { directoryAt } from "../core/storage-domains/servers.js";
import { indexOf, type Loading } from "./loading.js";
import type { StoredDomain, StoredVolume } from "./stored.js";

const STATUSES: readonly DomainStatus[] = ["active", "inactive", "maintenance", "locked"];
const ISCSI_PORT = 3260;

const bracketed = (address: string | undefined): string | undefined =>
  address?.includes(":") ? `[${address}]` : address;

function lunsOf(loading: Loading, stored: StoredDomain, domain: Metadata): Lun[] {
  const { luns } = loading.world.storage;
  const ids = [...new Set(stored.luns.map(({ id }) => id))];
  loading.compare("storageDomains.luns", stored.name, stored.luns.length, ids.length, "A LUN has one path.");
  return ids.map((id) => {
    const { address, target, port = ISCSI_PORT, username } = stored.luns.find((path) => path.id === id) ?? {};
    const lun = {
      id,
      used: false,
      domain,
      portal: address && target ? { address, target, port, username } : undefined,
    };
    luns.set(id, lun);
    return lun;
  });
}

function loadDomain(loading: Loading, stored: StoredDomain): void {
  const { world } = loading;
  const { id, name, description, comment, master, attachments, path = "", vfsType } = stored;
  const type = DOMAIN_TYPES.find((one) => one === stored.type);
  const storageType = STORAGE_TYPES.find((one) => one === stored.storageType);
  if (!type || !storageType) {
    loading.note("storageDomains", name, "It has no domain of an external provider.");
    return;
  }
  const pools = attachments.map(({ dataCenterId }) => dataCenterId);
  const metadata: Metadata = { id, name, type, pools, format: Number(stored.format?.slice(1) ?? 1) };
  const nfsVersion = stored.nfsVersion?.replace(/^\d/, "v$&").replace(".", "_");
  const mount = { address: bracketed(stored.address), path, options: stored.mountOptions, vfsType, nfsVersion };
  const owner = world.hosts.find(({ cluster }) => pools.includes(cluster.dataCenter?.id ?? ""));
  const machine = storageType === "localfs" ? owner?.serial : undefined;
  const medium = isBlock(storageType) ? { luns: lunsOf(loading, stored, metadata) } : { luns: [], mount, machine };
  if (!isBlock(storageType)) directoryAt(world, mount, machine).domain = metadata;
  const domain = { id, name, description, comment, storageType, metadata, master, ...medium };
  world.storage.domains.push(domain);
  for (const { dataCenterId, status } of attachments) {
    const served = STATUSES.find((one) => one === status) ?? "inactive";
    loading.compare("storageDomains.attachments.status", name, status, served, "It shows inactive.");
    indexOf(world.dataCenters, "data center")(dataCenterId).domains.set(domain, served);
  }
}

function volumeOf(loading: Loading, cluster: Cluster, stored: StoredVolume): Volume {
  const { world } = loading;
  const hostOf = indexOf([...cluster.hosts], "host");
  const bricks = stored.bricks.map(({ hostId, name }) => ({
    id: world.newSideId(),
    host: hostOf(hostId),
    directory: name.slice(name.indexOf(":/") + 1),
  }));
  const [first] = bricks;
  const carrier = first?.host.record.attachments.find((attachment) =>
    stored.bricks[0]?.name.startsWith(`${observedIpv4(first.host, attachment).address}:`),
  );
  return {
    id: world.newSideId(),
    name: stored.name,
    cluster,
    replica: stored.replicaCount,
    disperse: stored.disperseCount,
    redundancy: stored.redundancyCount,
    started: stored.up,
    network: carrier?.network,
    options: stored.options,
    bricks,
  };
}

function compareVolume(loading: Loading, stored: StoredVolume, volume: Volume): void {
  const { name } = volume;
  loading.compare("volumes.type", name, stored.type, volumeType(volume), "It goes by the counts of the bricks.");
  for (const [index, brick] of volume.bricks.entries()) {
    const { name: address, up } = stored.bricks[index] ?? {};
    loading.compare(
      "volumes.bricks.name",
      name,
      address,
      brickName(volume, brick),
      "Bricks go by their hosts' addresses.",
    );
    loading.compare(
      "volumes.bricks.up",
      name,
      up,
      isBrickUp(volume, brick),
      "A host's bricks are all up, or all down.",
    );
  }
}

function loadVolumes(loading: Loading, cluster: Cluster, stored: readonly StoredVolume[]): void {
  const bricks = stored.filter(({ up }) => up).flatMap((volume) => volume.bricks);
  for (const host of cluster.hosts) {
    const own = bricks.filter(({ hostId }) => hostId === host.id);
    if (own.length > 0) host.bricksUp = own.some(({ up }) => up);
  }
  cluster.volumes = stored.map((one) => {
    const volume = volumeOf(loading, cluster, one);
    compareVolume(loading, one, volume);
    return volume;
  });
}

export function loadStorage(loading: Loading): void {
  const { world, facts } = loading;
  for (const domain of facts.storageDomains ?? []) loadDomain(loading, domain);
  const clusterOf = indexOf(world.clusters, "cluster");
  for (const [id, volumes] of Object.entries(facts.volumes ?? {})) loadVolumes(loading, clusterOf(id), volumes);
}
