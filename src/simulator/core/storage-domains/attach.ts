/** A storage domain's life in a data center. */
import type { DataCenter, Host } from "../model.js";
import { refused } from "../refusal.js";
import { setStatus } from "../status.js";
import type { World } from "../world.js";
import type { StorageDomain } from "./model.js";
import { connect } from "./servers.js";

/** The format that the data domains of a data center have. */
export function formatOf(level: number): number {
  if (level >= 4.3) return 5;
  if (level >= 4.1) return 4;
  return level >= 3.1 ? 3 : 2;
}

export const hasStorage = ({ domains }: DataCenter): boolean => domains.size > 0;

export const homesOf = (world: World, domain: StorageDomain): DataCenter[] =>
  world.dataCenters.filter(({ domains }) => domains.has(domain));

export function statusOfDataCenter({ domains }: DataCenter): string {
  const [, status] = [...domains].find(([{ master }]) => master) ?? [];
  if (status === undefined) return "uninitialized";
  return { active: "up", maintenance: "maintenance", inactive: "problematic", locked: "contend" }[status];
}

export function checkMasterActive(dataCenter: DataCenter, verb: string): void {
  if (statusOfDataCenter(dataCenter) !== "up")
    throw refused(409, `Failed to ${verb} Storage due to an error on the Data Center master Storage Domain.`);
}

/** The hosts of a cluster that runs no VMs have nothing to do with storage domains. */
function runningHosts(world: World, dataCenter: DataCenter, verb: string): Host[] {
  const hosts = world.hosts.filter(
    ({ status, cluster }) => status === "up" && cluster.virt && cluster.dataCenter === dataCenter,
  );
  if (hosts.length === 0) throw refused(409, `Cannot ${verb} Storage. There is no active Host in the Data Center.`);
  return hosts;
}

export function upgradeFormats({ domains, level }: DataCenter): void {
  for (const { metadata } of domains.keys())
    if (metadata.type === "data" && level > 3) metadata.format = Math.max(metadata.format, formatOf(level));
}

function connectAll(world: World, hosts: readonly Host[], domain: StorageDomain): Host[] {
  const connected = hosts.filter((host) => connect(world, host, domain));
  if (connected.length === 0) throw refused(400, "Cannot connect server to Storage");
  return connected;
}

/** A host that does not reach a data domain which the others reach is taken out of service. */
function bringUp(world: World, dataCenter: DataCenter, domain: StorageDomain, hosts: readonly Host[]): void {
  const connected = connectAll(world, hosts, domain);
  const cutOff = domain.metadata.type === "data" ? hosts.filter((host) => !connected.includes(host)) : [];
  for (const host of cutOff) setStatus(world, host, "non_operational", "storage_domain_unreachable");
  dataCenter.domains.set(domain, "active");
  dataCenter.spm ??= connected.find(({ spmPriority }) => spmPriority !== -1);
  world.journal.engine(966, `Storage Domain ${domain.name} (Data Center ${dataCenter.name}) was activated`);
}

function checkAttachable(world: World, dataCenter: DataCenter, domain: StorageDomain): void {
  const { type, format } = domain.metadata;
  if (type === "data" && format > formatOf(dataCenter.level))
    throw refused(409, `Cannot attach Storage. Storage Domain format V${format} is illegal.`);
  if (type === "data" && homesOf(world, domain).length > 0)
    throw refused(409, "Cannot attach Storage. The relevant Storage Domain is inaccessible.");
  if (type !== "data" && [...dataCenter.domains.keys()].some(({ metadata }) => metadata.type === type))
    throw refused(409, `Cannot attach more than one ${type} Storage Domain to the same Data Center.`);
  if (hasStorage(dataCenter)) checkMasterActive(dataCenter, "attach");
  else if (type !== "data")
    throw refused(409, "Cannot attach Storage Domain.-Please attach Data Domain to the Data Center first.");
}

/** From 3.5 the engine takes a data domain by force from whatever data center its metadata names. */
export function attachDomain(world: World, dataCenter: DataCenter, domain: StorageDomain): void {
  const hosts = runningHosts(world, dataCenter, "attach");
  checkAttachable(world, dataCenter, domain);
  connectAll(world, hosts, domain);
  const { metadata } = domain;
  const isHeld = metadata.type !== "iso" && metadata.pools.length > 0;
  if (isHeld && (metadata.type === "export" || world.release.version < 3.5))
    throw refused(400, "The Domain is already used by another Data Center.");
  if (isHeld) world.storage.losses.push(`${domain.name} was taken from another data center`);
  metadata.pools = [...(isHeld ? [] : metadata.pools), dataCenter.id];
  domain.master = !hasStorage(dataCenter);
  dataCenter.domains.set(domain, "maintenance");
  upgradeFormats(dataCenter);
  world.journal.engine(962, `Storage Domain ${domain.name} was attached to Data Center ${dataCenter.name}`);
  if (!world.behaviour.attachLeavesMaintenance) bringUp(world, dataCenter, domain, hosts);
}

function checkStatus(dataCenter: DataCenter, domain: StorageDomain, verb: string, allowed: readonly string[]): void {
  const status = dataCenter.domains.get(domain) ?? "unattached";
  if (!allowed.includes(status))
    throw refused(409, `Cannot ${verb} Storage. The relevant Storage Domain's status is ${status}.`);
}

export function activateDomain(world: World, dataCenter: DataCenter, domain: StorageDomain): void {
  checkStatus(dataCenter, domain, "activate", ["inactive", "maintenance"]);
  if (!domain.master) checkMasterActive(dataCenter, "activate");
  bringUp(world, dataCenter, domain, runningHosts(world, dataCenter, "activate"));
}

/** The domain is locked while the descriptions of its VMs are written. The master hands its role to another one. */
export function deactivateDomain(world: World, dataCenter: DataCenter, domain: StorageDomain): void {
  checkStatus(dataCenter, domain, "deactivate", ["active", "inactive"]);
  const others = [...dataCenter.domains].filter(([other, status]) => other !== domain && status === "active");
  const [heir] = others.find(([{ metadata }]) => metadata.type === "data") ?? [];
  if (domain.master && others.length > 0 && !heir)
    throw refused(409, "Cannot deactivate the Master Storage Domain while ISO or Export Domains are active.");
  if (domain.master && heir) {
    domain.master = false;
    heir.master = true;
  }
  if (domain.master) dataCenter.spm = undefined;
  dataCenter.domains.set(domain, "locked");
  world.clock.after(world.clock.transitionMs, () => dataCenter.domains.set(domain, "maintenance"));
}

/** It says no when the host cannot connect. */
export const isAttachedOnDisk = (world: World, host: Host, domain: StorageDomain): boolean =>
  connect(world, host, domain) && domain.metadata.pools.length > 0;
