/** What the engine holds against a new level or CPU type of a cluster, and what the plan says of one. */

import type { Check } from "../../kinds/kind.js";
import { compareVersions, isAtLeast } from "../../model/boundaries.js";
import { named } from "../../model/compare.js";
import type { Cluster, CurrentHost } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { Dependent } from "../../model/definitions/dependent.js";
import { dataCenterNamed } from "../../model/definitions/find.js";
import type { Of } from "../../model/definitions/operation.js";
import { shortfallFor } from "../../model/host-levels.js";
import { someOf } from "../../model/some-of.js";
import { domainsOf } from "../../model/storage-domain.js";
import { need } from "../../model/unread.js";
import { upgradeUnderWay } from "../cluster-upgrade.js";
import { hostsIn, namesOf } from "./carriers.js";
import { cpuTypesAt, levelChecks } from "./creation-rules.js";

type Upgrade = Of<"upgrade-cluster">;

interface Misfit {
  readonly host: CurrentHost;
  readonly key: "level" | "cpuType";
  /** Such as `node1 (VDSM 4.30.46, below 4.40)`. */
  readonly text: string;
}

const vendorOf = (cpuType: string | undefined): string | undefined => /Intel|AMD|IBM/.exec(cpuType ?? "")?.[0];

/** The engine holds only these hosts to a change. */
const isInService = ({ status }: CurrentHost): boolean => status === "up" || status === "preparing_for_maintenance";

/** A host shows the best type that it has at its present level, which lists each vendor's from the weakest on. */
function lacksCpuType(best: string | undefined, wanted: string, cluster: Cluster, fleet: DefinedFleet): boolean {
  if (!best || !cluster.virt) return false;
  const types = cpuTypesAt(cluster.level, fleet) ?? [];
  return vendorOf(best) !== vendorOf(wanted) || (types.includes(best) && types.indexOf(best) < types.indexOf(wanted));
}

/** The hosts that cannot run in the cluster after the change, whatever their status. */
export function misfitsOf({ cluster: name, fields: { level, cpuType } }: Upgrade, fleet: DefinedFleet): Misfit[] {
  const cluster = named(fleet.clusters, name);
  if (!cluster) return [];
  return hostsIn(fleet, [cluster]).flatMap((host) => {
    const misfits: Misfit[] = [];
    const shortfall = level && shortfallFor(level, host.hardware);
    const best = host.hardware.cpuType;
    if (shortfall) misfits.push({ host, key: "level", text: `${host.name} (${shortfall})` });
    if (cpuType && lacksCpuType(best, cpuType, cluster, fleet))
      misfits.push({ host, key: "cpuType", text: `${host.name} (at best ${best})` });
    return misfits;
  });
}

const listed = (misfits: readonly Misfit[]): string => someOf(misfits.map(({ text }) => text));

const vmsOf = ({ id }: Cluster, fleet: DefinedFleet): Dependent[] =>
  need(fleet, "dependents").filter(({ kind, clusterId }) => kind === "VM" && clusterId === id);

function hostChecks(operation: Upgrade, cluster: Cluster, fleet: DefinedFleet): Check[] {
  const { level, cpuType } = operation.fields;
  const misfits = misfitsOf(operation, fleet);
  const tooOld = misfits.filter(({ key }) => key === "level");
  const noneFits = tooOld.length === hostsIn(fleet, [cluster]).length;
  const blocking = tooOld.filter(({ host }) => noneFits || isInService(host));
  const tooWeak = misfits.filter(({ key, host }) => key === "cpuType" && isInService(host));
  return [
    [
      "host-lacks-level",
      blocking.length > 0,
      `Cluster ${cluster.name} cannot have level ${level} with ${listed(blocking)}.`,
      "Upgrade these hosts first or with --upgrade, or take them out of the cluster.",
      "level",
    ],
    [
      "host-lacks-cpu-type",
      tooWeak.length > 0,
      `Cluster ${cluster.name} cannot have the CPU type ${cpuType} with ${listed(tooWeak)}.`,
      "Choose a type that every host has, or take these hosts out of the cluster.",
      "cpuType",
    ],
  ];
}

function cpuChecks(cpuType: string, cluster: Cluster, fleet: DefinedFleet): Check[] {
  const hosts = hostsIn(fleet, [cluster]);
  const vms = vmsOf(cluster, fleet);
  const vendors = cluster.virt && cluster.cpuType ? new Set([cluster.cpuType, cpuType].map(vendorOf)) : new Set();
  const active = hosts.filter(({ status }) => status !== "maintenance");
  const suspended = vms.filter((vm) => vm.suspended).map(({ name }) => name);
  return [
    [
      "other-cpu-architecture",
      vendors.size > 1 && vendors.has("IBM") && hosts.length + vms.length > 0,
      `Cluster ${cluster.name} has hosts or VMs, so it cannot go from ${cluster.cpuType} to another architecture.`,
      "Declare another cluster for that.",
      "cpuType",
    ],
    [
      "other-cpu-vendor",
      vendors.size > 1 && !vendors.has("IBM") && active.length > 0,
      `Cluster ${cluster.name} can go from ${cluster.cpuType} to another vendor only with ${someOf(namesOf(active))} in maintenance.`,
      "Take its hosts to maintenance in an apply of its own.",
      "cpuType",
    ],
    [
      "suspended-vms",
      suspended.length > 0,
      `Cluster ${cluster.name} cannot change its CPU type while it has the suspended VMs ${someOf(suspended)}.`,
      "Resume them or shut them down.",
      "cpuType",
    ],
  ];
}

export function clusterUpgradeChecks(operation: Upgrade, fleet: DefinedFleet): Check[] {
  const cluster = named(fleet.clusters, operation.cluster);
  if (!cluster) return [];
  if (cluster.upgrading) {
    const { code = "", message, hint = "" } = upgradeUnderWay(cluster);
    return [[code, true, message, hint]];
  }
  const { level = cluster.level, cpuType = cluster.cpuType } = operation.fields;
  if (!isAtLeast(level, cluster.level)) {
    const message = `Cluster ${cluster.name} has level ${cluster.level}, and hostform lowers no level.`;
    return [["level-too-low", true, message, `Write ${cluster.level} or higher.`, "level"]];
  }
  // The engine would answer that all went well, and choose a type by itself.
  const unlisted = levelChecks({ ...cluster, level, cpuType }, fleet).filter(([, isBroken]) => isBroken);
  if (unlisted.length > 0) return unlisted;
  const newType = operation.fields.cpuType;
  return [...hostChecks(operation, cluster, fleet), ...(newType ? cpuChecks(newType, cluster, fleet) : [])];
}

/** The clusters of a data center that are below a level. */
export const clustersBelow = (level: string, dataCenter: string, fleet: DefinedFleet): Cluster[] =>
  fleet.clusters.filter(
    (one) => one.dataCenterId === dataCenterNamed(fleet, dataCenter)?.id && compareVersions(one.level, level) < 0,
  );

export function dataCenterUpgradeChecks(
  { dataCenter, fields }: Of<"upgrade-data-center">,
  fleet: DefinedFleet,
): Check[] {
  const behind = clustersBelow(fields.level, dataCenter, fleet).map(({ name }) => name);
  const message = `Data center ${dataCenter} cannot have level ${fields.level} before its clusters ${someOf(behind)}.`;
  return [["level-too-low", behind.length > 0, message, "Upgrade those first.", "level"]];
}

export function clusterUpgradeNotes(operation: Upgrade, fleet: DefinedFleet): string[] {
  const cluster = named(fleet.clusters, operation.cluster);
  if (!cluster) return [];
  const { level, cpuType } = operation.fields;
  if (!level && cpuType === cluster.cpuType)
    return [
      `The engine may choose a CPU type of its own with the level of ${cluster.name}, so ${cpuType} is set again.`,
    ];
  const what = [level && "level", cpuType && "CPU type"].filter(Boolean).join(" and ");
  const running = vmsOf(cluster, fleet).filter((vm) => vm.running);
  const resting = misfitsOf(operation, fleet).filter(({ host }) => !isInService(host));
  const unknown = hostsIn(fleet, [cluster]).filter(
    ({ hardware }) => (level && !hardware.agentVersion) || (cpuType && cluster.virt && !hardware.cpuType),
  );
  const notes = [
    running.length > 0 &&
      `These VMs get the new ${what} of cluster ${cluster.name} only when they are shut down and started again: ${running.map(({ name }) => name).join(", ")}.`,
    resting.length > 0 && `After the upgrade of cluster ${cluster.name}, ${listed(resting)} cannot be activated in it.`,
    unknown.length > 0 &&
      `The plan cannot tell whether ${someOf(namesOf(unknown))} will support the new ${what} of cluster ${cluster.name}. The engine changes nothing if a running host does not.`,
  ];
  return notes.filter((note) => typeof note === "string");
}

/** The first level of each format of data domains (the engine's VersionStorageFormatUtil). */
const STORAGE_FORMATS = { V5: "4.3", V4: "4.1", V3: "3.1", V2: "3.0" };

export function conversionNotes({ dataCenter, fields }: Of<"upgrade-data-center">, fleet: DefinedFleet): string[] {
  const home = dataCenterNamed(fleet, dataCenter);
  const [format, firstLevel] = Object.entries(STORAGE_FORMATS).find(([, one]) => isAtLeast(fields.level, one)) ?? [];
  if (!home || !firstLevel || isAtLeast(home.level, firstLevel)) return [];
  const domains = domainsOf(need(fleet, "storageDomains"), home.id).filter(({ type }) => type === "data");
  if (domains.length === 0) return [];
  return [
    `Level ${fields.level} of data center ${dataCenter} converts the storage domains ${domains.map(({ name }) => name).join(", ")} to format ${format} for good. No data center below level ${firstLevel} can attach them afterwards.`,
  ];
}
