/** The calls that take a storage domain away. Each is noted as a loss. */
import type { DataCenter } from "../model.js";
import { refused } from "../refusal.js";
import type { World } from "../world.js";
import { homesOf } from "./attach.js";
import type { StorageDomain } from "./model.js";

function forget({ storage, dataCenters }: World, domain: StorageDomain, formats: boolean): void {
  storage.domains.splice(storage.domains.indexOf(domain), 1);
  for (const { domains } of dataCenters) domains.delete(domain);
  storage.losses.push(`${domain.name} was ${formats ? "formatted" : "removed"}`);
  if (!formats) return;
  for (const medium of [...storage.directories.values(), ...storage.luns.values()])
    if (medium.domain === domain.metadata) medium.domain = undefined;
}

/** Detaching a local domain formats and removes it. */
export function detachDomain(world: World, dataCenter: DataCenter, domain: StorageDomain): void {
  if (dataCenter.domains.get(domain) !== "maintenance")
    throw refused(409, "Cannot detach Storage. The Storage Domain must be in maintenance.");
  if (domain.master && dataCenter.domains.size > 1)
    throw refused(409, "Cannot remove the master Storage Domain from the Data Center while it has other Domains.");
  dataCenter.domains.delete(domain);
  domain.master = false;
  domain.metadata.pools = domain.metadata.pools.filter((pool) => pool !== dataCenter.id);
  world.storage.losses.push(`${domain.name} was detached`);
  if (domain.storageType === "localfs") forget(world, domain, true);
}

export function removeDomain(world: World, domain: StorageDomain, how: { format: boolean; destroy: boolean }): void {
  const statuses = homesOf(world, domain).map(({ domains }) => domains.get(domain));
  if (how.destroy ? statuses.includes("active") : statuses.length > 0)
    throw refused(409, "Cannot remove Storage. The Storage Domain is attached to a Data Center.");
  forget(world, domain, how.format && !how.destroy);
}
