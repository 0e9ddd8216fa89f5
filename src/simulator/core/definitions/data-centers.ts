import { merged } from "../inventory.js";
import type { DataCenter } from "../model.js";
import { refused } from "../refusal.js";
import type { World } from "../world.js";
import { checkLevel, checkName, remove } from "./common.js";
import { newNetwork } from "./networks.js";
import { addDefaultProfile } from "./profiles.js";

export type DataCenterFields = Partial<Pick<DataCenter, "name" | "description" | "comment" | "local" | "level">>;

function check(world: World, { id, name, level }: DataCenter): void {
  checkName(
    "Data Center",
    name,
    world.dataCenters.filter((other) => other.id !== id),
  );
  checkLevel(world, level);
}

export const newDataCenter = (world: World, name: string): DataCenter => ({
  id: world.newId(),
  name,
  local: false,
  level: world.release.clusterLevel,
  hasStorage: false,
  qoss: [],
});

export function addDataCenter(world: World, fields: DataCenterFields): DataCenter {
  const dataCenter = merged(newDataCenter(world, ""), fields);
  check(world, dataCenter);
  world.dataCenters.push(dataCenter);
  const description = world.release.version < 4 ? "Management Network" : "Default Management Network";
  const management = { ...newNetwork(world, world.managementName, dataCenter), description };
  world.networks.push(management);
  addDefaultProfile(world, management);
  return dataCenter;
}

export function editDataCenter(world: World, dataCenter: DataCenter, fields: DataCenterFields): void {
  const edited = merged(dataCenter, fields);
  check(world, edited);
  const clusters = world.clustersOf(dataCenter);
  if (edited.level > dataCenter.level && clusters.some(({ level }) => level < edited.level))
    throw refused(400, "Cannot edit Data Center. It has clusters with a lower compatibility version.");
  if (edited.level < dataCenter.level && dataCenter.hasStorage)
    throw refused(400, "Cannot edit Data Center. Its compatibility version cannot be decreased.");
  if (edited.local && clusters.length > 1)
    throw refused(409, "Cannot edit Data Center. A local Data Center can have only one Cluster.");
  Object.assign(dataCenter, edited);
}

/** Only storage holds a data center. Its clusters stay, running hosts and all, without a single network. */
export function removeDataCenter(world: World, dataCenter: DataCenter): void {
  if (dataCenter.hasStorage) throw refused(409, "Cannot remove Data Center. It has active Storage Domains.");
  for (const cluster of world.clustersOf(dataCenter)) {
    cluster.dataCenter = undefined;
    cluster.networks.clear();
  }
  for (const network of world.networksOf(dataCenter)) remove(world.networks, network);
  remove(world.dataCenters, dataCenter);
}
