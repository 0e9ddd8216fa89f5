/** Creates a storage domain, or takes one that is there into the engine's records. */
import type { Host } from "../model.js";
import { refused } from "../refusal.js";
import type { World } from "../world.js";
import { attachDomain, checkMasterActive, formatOf, hasStorage } from "./attach.js";
import {
  type DomainType,
  type IscsiLogin,
  isBlock,
  type Lun,
  type Metadata,
  type Mount,
  type StorageDomain,
  type StorageType,
} from "./model.js";
import { connectionOf, directoryAt, logIn, lunsOf, lunsSeenBy, mountOn } from "./servers.js";

export interface NewDomain {
  readonly name: string;
  readonly description?: string;
  readonly comment?: string;
  readonly type: DomainType;
  readonly storageType: StorageType;
  readonly format?: number;
}

const LONGEST_NAME = 50;

const MANAGED_OPTIONS: Readonly<Partial<Record<StorageType, readonly string[]>>> = {
  nfs: ["timeo", "retrans", "vfs_type", "protocol_version", "nfsvers", "vers", "minorversion", "addr", "clientaddr"],
  posixfs: ["vfs_type", "addr", "clientaddr"],
};

function checkName(world: World, name: string): void {
  if (!/^[\w-]+$/.test(name))
    throw refused(400, "Storage Domain name must be formed of 'a-z', 'A-Z', '0-9', '_' or '-' characters");
  if (name.length > LONGEST_NAME) throw refused(400, "Cannot add Storage. The given name is too long.");
  if (world.storage.domains.some((other) => other.name === name))
    throw refused(409, "Cannot add Storage. The Storage Domain name is already in use.");
}

/** Engine 3.4 takes format 1 unless it is told, the later 3.x that of the host's data center, and 4.x their newest. */
function usualFormat({ release }: World, host: Host, type: DomainType): number {
  if (type !== "data" || release.version < 3.5) return 1;
  return formatOf(release.version < 4 ? (host.cluster.dataCenter?.level ?? 0) : release.clusterLevel);
}

function newMetadata(world: World, host: Host, { name, type, storageType, format: given }: NewDomain): Metadata {
  checkName(world, name);
  if (type !== "data" && isBlock(storageType))
    throw refused(400, `Cannot add Storage. A domain of the type ${type} can be created only on file storage.`);
  const format = given ?? usualFormat(world, host, type);
  const isBoundToLevel = world.release.version < 4 || storageType === "localfs";
  const level = isBoundToLevel ? (host.cluster.dataCenter?.level ?? 0) : world.release.clusterLevel;
  const fitsDomain = format === 1 || (type === "data" && (format > 2 || isBlock(storageType)));
  if (!fitsDomain || format > formatOf(level))
    throw refused(409, `Cannot add Storage. Storage format V${format} is not supported on the selected host version.`);
  return { id: world.newStorageId(), name, type, format, pools: [] };
}

function record(
  world: World,
  { name, description, comment, storageType }: NewDomain,
  place: Pick<StorageDomain, "metadata" | "luns" | "mount" | "machine">,
): StorageDomain {
  const domain = { id: place.metadata.id, name, description, comment, storageType, master: false, ...place };
  world.storage.domains.push(domain);
  world.journal.engine(956, `Storage Domain ${name} was added by admin@internal`);
  return domain;
}

function checkConnection(world: World, host: Host, type: StorageType, mount: Mount, machine?: number): void {
  const connection = connectionOf(mount);
  if (type === "nfs" && !/^(?:[a-z\d.-]+|\[[\da-f:.]+\]):\/[!-~]*$/i.test(connection))
    throw refused(400, "Mount path is illegal, please use [IP:/path or FQDN:/path] convention.");
  const keys = (mount.options ?? "").split(",").map((option) => option.split("=")[0]?.trim().toLowerCase() ?? "");
  const managed = keys.filter((key) => MANAGED_OPTIONS[type]?.includes(key)).join(", ");
  const cannot = "Cannot add Storage Connection.";
  if (managed)
    throw refused(400, `${cannot} Custom mount options contain the following duplicate managed options: ${managed}.`);
  const twin = world.storage.domains.find(
    (other) => other.mount && connectionOf(other.mount) === connection && other.machine === machine,
  );
  if (twin) throw refused(409, `${cannot} Storage connection already exists for ${twin.name}.`);
  if (host.status !== "up") throw refused(409, `${cannot} The Host must be up.`);
}

const isRecorded = ({ storage }: World, metadata: Metadata): boolean =>
  storage.domains.some(({ id }) => id === metadata.id);

/** Engine 3.4 looks for a domain only on NFS, and no engine on a host's own disk. */
const findsDomains = ({ release }: World, type: StorageType): boolean =>
  type === "nfs" || (type !== "localfs" && release.version >= 3.5);

/** Engine 3.4 leaves a domain the name that it has. */
function importFiles(world: World, request: NewDomain, mount: Mount, metadata: Metadata): StorageDomain {
  const isOld = world.release.version < 3.5;
  const renamed = isOld ? { ...request, name: metadata.name, description: undefined, comment: undefined } : request;
  checkName(world, renamed.name);
  if (isOld && metadata.type === "data")
    throw refused(400, "Cannot add Storage. Importing a data Storage Domain is not supported.");
  // The format of the request is laid over the record, and nothing is converted.
  if (!isOld) metadata.format = request.format ?? metadata.format;
  return record(world, renamed, { metadata, mount, luns: [] });
}

export function addFileDomain(world: World, host: Host, request: NewDomain, mount: Mount): StorageDomain {
  const { storageType } = request;
  const machine = storageType === "localfs" ? host.serial : undefined;
  checkConnection(world, host, storageType, mount, machine);
  mountOn(world, host, mount);
  const directory = directoryAt(world, mount, machine);
  const { domain: found } = directory;
  if (found?.type === request.type && findsDomains(world, storageType) && !isRecorded(world, found))
    return importFiles(world, request, mount, found);

  const metadata = newMetadata(world, host, request);
  const home = machine === undefined ? undefined : host.cluster.dataCenter;
  if (machine !== undefined && !home?.local) throw refused(400, 'Data Center must be "Local Storage"');
  if (home && hasStorage(home)) checkMasterActive(home, "add");
  if (found || directory.used)
    throw refused(400, "Error in creating a Storage Domain. The selected storage path is not empty.");
  directory.domain = metadata;
  const domain = record(world, request, { metadata, mount, machine, luns: [] });
  if (home) attachDomain(world, home, domain);
  return domain;
}

export interface WantedLun {
  readonly id: string;
  readonly login?: IscsiLogin;
}

export function addBlockDomain(
  world: World,
  host: Host,
  request: NewDomain,
  wanted: readonly WantedLun[],
  overrides: boolean,
): StorageDomain {
  for (const { login } of wanted) {
    const failure = login && logIn(world, host, login);
    if (failure) throw refused(400, failure);
  }
  const metadata = newMetadata(world, host, request);
  if (wanted.length === 0) throw refused(400, "Cannot add Storage. A Storage Domain needs a Volume Group or LUNs.");
  const ids = wanted.map(({ id }) => id);
  const taken = world.storage.domains.flatMap(({ name, luns }) =>
    luns.filter(({ id }) => ids.includes(id)).map(({ id }) => `${id} (${name})`),
  );
  if (taken.length > 0)
    throw refused(
      409,
      `Cannot add Storage. The following LUNs are already part of existing storage domains: ${taken}.`,
    );
  const luns = lunsSeenBy(world, host).filter(({ id }) => ids.includes(id));
  const occupied = luns.filter(({ domain, used }) => domain || used);
  if (luns.length < new Set(ids).size || (occupied.length > 0 && !overrides))
    throw refused(
      400,
      "Physical device initialization failed. Please check that the device is empty and accessible by the host.",
    );
  world.storage.losses.push(...occupied.map(({ id }) => `LUN ${id} was overwritten`));
  for (const lun of luns) Object.assign(lun, { domain: metadata, used: false });
  return record(world, request, { metadata, luns });
}

/** The domains on these LUNs that the engine has no record of. */
export const unregisteredOn = (world: World, luns: readonly Lun[]): Metadata[] =>
  [...new Set(luns.flatMap(({ domain }) => domain ?? []))].filter((domain) => !isRecorded(world, domain));

export function importBlockDomain(world: World, host: Host, request: NewDomain, id: string): StorageDomain {
  const seen = lunsSeenBy(world, host).filter(({ portal }) => Boolean(portal) === (request.storageType === "iscsi"));
  const metadata = unregisteredOn(world, seen).find((domain) => domain.id === id);
  checkName(world, request.name);
  if (!metadata) throw refused(409, "Cannot add Storage. Failed to get data for Import operation.");
  metadata.format = request.format ?? metadata.format;
  return record(world, request, { metadata, luns: lunsOf(world, metadata) });
}
