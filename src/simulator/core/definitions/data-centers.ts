import { merged } from "../inventory.js";
import type { DataCenter, Host } from "../model.js";
import { refused } from "../refusal.js";
import { hasStorage, upgradeFormats } from "../storage-domains/attach.js";
import type { World } from "../world.js";
import { checkLevel, checkNameFree, isManagement, remove } from "./common.js";
import { clustersOwnMacPools, macPoolFor } from "./mac-pools.js";
import { newNetwork } from "./networks.js";
import { addDefaultProfile } from "./profiles.js";

export interface DataCenterFields
  extends Partial<Pick<DataCenter, "name" | "description" | "comment" | "local" | "level" | "quota">> {
  readonly macPoolId?: string;
}

function check(world: World, { name, description = "", level }: DataCenter, oldName?: string): void {
  if (!/^[\w-]{1,40}$/.test(name))
    throw refused(400, "A Data Center's name has up to 40 ASCII letters, digits, '-' and '_'.");
  if (/\P{ASCII}/u.test(description)) throw refused(400, "A Data Center's description must be ASCII.");
  if (name !== oldName) checkNameFree("Data Center", name, world.dataCenters, world.release.version === 3.5);
  checkLevel(world, level);
}

const hostsOf = (world: World, dataCenter: DataCenter): Host[] =>
  world.clustersOf(dataCenter).flatMap(({ hosts }) => [...hosts]);

export const newDataCenter = (world: World, name: string): DataCenter => ({
  id: world.newId(),
  name,
  local: false,
  quota: "disabled",
  level: world.release.clusterLevel,
  domains: new Map(),
  qoss: [],
  iscsiBonds: [],
  macPool: world.macPools[0],
});

export function addDataCenter(world: World, { macPoolId, ...fields }: DataCenterFields): DataCenter {
  const dataCenter = merged(newDataCenter(world, ""), fields);
  check(world, dataCenter);
  if (macPoolId && !clustersOwnMacPools(world)) dataCenter.macPool = macPoolFor(world, macPoolId, []);
  world.dataCenters.push(dataCenter);
  const description = world.release.version < 3.6 ? "Management Network" : "Default Management Network";
  const management = { ...newNetwork(world, world.managementName, dataCenter), description };
  world.networks.push(management);
  addDefaultProfile(world, management);
  return dataCenter;
}

export function editDataCenter(world: World, dataCenter: DataCenter, { macPoolId, ...fields }: DataCenterFields): void {
  const edited = merged(dataCenter, fields);
  check(world, edited, dataCenter.name);
  const clusters = world.clustersOf(dataCenter);
  if (world.release.version < 4) {
    if (edited.local !== dataCenter.local && hasStorage(dataCenter))
      throw refused(409, "Cannot edit Data Center. Its type cannot be changed while it has Storage Domains.");
  } else if (edited.local && !dataCenter.local && (clusters.length > 1 || hostsOf(world, dataCenter).length > 1))
    throw refused(400, "Cannot edit Data Center. A local Data Center can have only one Cluster and one Host.");
  if (
    dataCenter.local &&
    !edited.local &&
    [...dataCenter.domains.keys()].some(({ storageType }) => storageType === "localfs")
  )
    throw refused(400, "Cannot edit Data Center. With local Storage Domains it cannot become shared.");
  if (edited.local && clusters.some(({ name }) => name === "Default"))
    throw refused(400, "Cannot edit Data Center. With the default Cluster it cannot have local storage.");
  if (edited.level > dataCenter.level && clusters.some(({ level }) => level < edited.level))
    throw refused(400, "Cannot edit Data Center. It has clusters with a lower compatibility version.");
  const isBare = !hasStorage(dataCenter) && world.networksOf(dataCenter).every((each) => isManagement(world, each));
  if (edited.level < dataCenter.level && !isBare)
    throw refused(400, "Cannot edit Data Center. Its compatibility version cannot be decreased.");
  if (macPoolId) {
    edited.macPool = macPoolFor(world, macPoolId, clusters);
    if (clustersOwnMacPools(world)) for (const cluster of clusters) cluster.macPool = edited.macPool;
  }
  Object.assign(dataCenter, edited);
  upgradeFormats(dataCenter);
}

/** Without `force`, only storage holds a data center. Its clusters stay, running hosts and all, without a single network. */
export function removeDataCenter(world: World, dataCenter: DataCenter, force: boolean): void {
  if (hasStorage(dataCenter)) throw refused(409, "Cannot remove Data Center. It has active Storage Domains.");
  if (force && hostsOf(world, dataCenter).some(({ status }) => status !== "maintenance"))
    throw refused(409, "Cannot remove Data Center. A forced removal needs all of its Hosts in maintenance.");
  for (const cluster of world.clustersOf(dataCenter)) {
    cluster.dataCenter = undefined;
    cluster.networks.clear();
  }
  for (const network of world.networksOf(dataCenter)) remove(world.networks, network);
  remove(world.dataCenters, dataCenter);
}
