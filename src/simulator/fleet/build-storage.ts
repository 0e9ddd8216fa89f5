import type { DataCenter } from "../core/model.js";
import { formatOf, hasStorage } from "../core/storage-domains/attach.js";
import {
  type IscsiLogin,
  type Lun,
  type Medium,
  type Metadata,
  STORAGE_TYPES,
  type StorageDomain,
} from "../core/storage-domains/model.js";
import { directoryAt } from "../core/storage-domains/servers.js";
import { lookUp, type World } from "../core/world.js";
import type { DataCenterDescription, FleetDescription } from "./description.js";
import { FleetError } from "./error.js";
import type { LunsDescription, MediumDescription, StorageDomainDescription } from "./storage-description.js";

const ISCSI_PORT = 3260;
const USUAL_SERVER = "nfs.example.com";

function buildServers(world: World, { storageServers = {}, fibreChannelLuns }: FleetDescription): void {
  const { storage } = world;
  const onLuns = new Map<string, Metadata>();
  const mediumOf = ({ domain, used = false }: MediumDescription, known?: Metadata): Medium => {
    if (!domain) return { used };
    const { name, type = "data", format = type === "data" ? 3 : 1, attached } = domain;
    return {
      used,
      domain: known ?? { id: world.newStorageId(), name, type, format, pools: attached ? ["other"] : [] },
    };
  };
  const addLuns = (luns: LunsDescription = {}, portal?: IscsiLogin): void => {
    for (const [id, description] of Object.entries(luns)) {
      const medium = mediumOf(description, onLuns.get(description.domain?.name ?? ""));
      if (medium.domain) onLuns.set(medium.domain.name, medium.domain);
      storage.luns.set(id, { id, portal, ...medium });
    }
  };
  for (const [address, { reachable = true, network, exports, targets = {} }] of Object.entries(storageServers)) {
    storage.servers.set(address, { reachable, network, paths: exports && Object.keys(exports) });
    for (const [path, description] of Object.entries(exports ?? {}))
      Object.assign(directoryAt(world, { address, path }), mediumOf(description));
    for (const [target, { luns, port = ISCSI_PORT, ...chap }] of Object.entries(targets))
      addLuns(luns, { address, port, target, ...chap });
  }
  addLuns(fibreChannelLuns);
}

/** A LUN that no server lists comes to exist. */
function lunsFor({ storage }: World, { iscsi, fcp }: StorageDomainDescription, domain: Metadata): Lun[] {
  const portal = iscsi && { address: iscsi.address, port: iscsi.port ?? ISCSI_PORT, target: iscsi.target };
  return ((iscsi ?? fcp)?.luns ?? []).map((id) => {
    const lun = { id, portal, used: false, ...storage.luns.get(id), domain };
    storage.luns.set(id, lun);
    return lun;
  });
}

function buildDomain(world: World, home: DataCenter, name: string, given: StorageDomainDescription): StorageDomain {
  const { description, comment, type = "data", format = type === "data" ? formatOf(home.level) : 1 } = given;
  const [storageType = "nfs", ...others] = STORAGE_TYPES.filter((key) => given[key]);
  if (others.length > 0) throw new FleetError(`The storage domain ${name} has both ${storageType} and ${others[0]}.`);
  const metadata: Metadata = { id: world.newStorageId(), name, type, format, pools: [] };
  const common = { id: metadata.id, name, description, comment, storageType, metadata, master: false };
  if (storageType === "iscsi" || storageType === "fcp") return { ...common, luns: lunsFor(world, given, metadata) };

  const { mountOptions: options, ...place } = given[storageType] ?? { address: USUAL_SERVER, path: `/export/${name}` };
  const mount = { vfsType: storageType === "glusterfs" ? storageType : undefined, ...place, options };
  const host = world.hosts.find(({ cluster }) => cluster.dataCenter === home);
  const machine = storageType === "localfs" ? host?.serial : undefined;
  directoryAt(world, mount, machine).domain = metadata;
  return { ...common, mount, machine, luns: [] };
}

function buildDomains(world: World, home: DataCenter, { storage, storageDomains = {} }: DataCenterDescription): void {
  const hasOwn = Object.keys(storageDomains).length > 0;
  const described = storage && !hasOwn ? { [`data-${home.name}`]: {} } : storageDomains;
  const entries = Object.entries<StorageDomainDescription>(described);
  const isData = ([, { type = "data" }]: (typeof entries)[number]): boolean => type === "data";
  for (const [name, given] of [...entries.filter(isData), ...entries.filter((entry) => !isData(entry))]) {
    const known = lookUp(world.storage.domains, { name });
    if (known && known.metadata.type !== "iso")
      throw new FleetError(`The storage domain ${name} is in two data centers, which only an ISO domain can be.`);
    const domain = known ?? buildDomain(world, home, name, given);
    if (!known) world.storage.domains.push(domain);
    const { status = "active" } = given;
    if (status === "unattached") continue;
    domain.master = !hasStorage(home);
    if (domain.master && domain.metadata.type !== "data")
      throw new FleetError(`The storage domain ${name} needs a data domain in the data center ${home.name}.`);
    domain.metadata.pools = [...domain.metadata.pools, home.id];
    home.domains.set(domain, status);
  }
}

export function buildStorage(world: World, fleet: FleetDescription): void {
  buildServers(world, fleet);
  for (const home of world.dataCenters) {
    const { storage = fleet.storage, storageDomains } = fleet.dataCenters?.[home.name] ?? {};
    const ofDefault = home.name === "Default" ? fleet.storageDomains : undefined;
    buildDomains(world, home, { storage, storageDomains: { ...ofDefault, ...storageDomains } });
  }
}
