/** What the hosts of a cluster hold against a new level or CPU type. */
import type { Cluster, Host } from "../model.js";
import { refused } from "../refusal.js";
import type { World } from "../world.js";
import { cpuTypesOf, isCpuTypeOf, vendorOf } from "./cpu-types.js";

/** The highest level that each series of the agent reports, with the newest libvirt of its time. */
const AGENT_LEVELS: Readonly<Record<string, number>> = {
  "4.14": 3.4,
  "4.16": 3.5,
  "4.17": 3.6,
  "4.18": 4.0,
  "4.19": 4.1,
  "4.20": 4.2,
  "4.30": 4.3,
  "4.40": 4.6,
};

const supports = ({ agentVersion = "" }: Host, level: number): boolean =>
  level <= (AGENT_LEVELS[agentVersion.split(".", 2).join(".")] ?? level);

/** A host whose best CPU type is not described has the flags of every type. */
function hasFlags({ cpuType: best }: Host, { cpuType, level }: Cluster): boolean {
  if (!best || !cpuType) return true;
  const types = cpuTypesOf(level);
  return vendorOf(best) === vendorOf(cpuType) && types.indexOf(best) >= types.indexOf(cpuType);
}

export function checkHostsFit(cluster: Cluster, edited: Cluster): void {
  const hosts = [...cluster.hosts];
  const inService = hosts.filter(({ status }) => status === "up" || status === "preparing_for_maintenance");
  if (inService.some((host) => !supports(host, edited.level)))
    throw refused(
      400,
      "Cannot change Cluster Compatibility Version to higher version when there are active Hosts with lower version.",
    );
  if (edited.virt && inService.some((host) => !hasFlags(host, edited)))
    throw refused(409, "Cannot change Cluster CPU to higher CPU type when there are active Hosts with lower CPU type.");
  if (hosts.length > 0 && !hosts.some((host) => supports(host, edited.level)))
    throw refused(400, "Cannot change Cluster Compatibility Version when no Host supports that version.");
}

/** From 4.3 a new level that lacks the old or the requested type gets the best one of the weakest running host. */
export function cpuTypeAtNewLevel(world: World, cluster: Cluster, { cpuType, level }: Cluster): string | undefined {
  if (world.release.version < 4.3 || level === cluster.level || !cpuType) return cpuType;
  const isKnown = isCpuTypeOf(level, cpuType);
  if (isKnown && isCpuTypeOf(level, cluster.cpuType ?? "")) return cpuType;
  const types = cpuTypesOf(level).filter((type) => vendorOf(type) === vendorOf(cluster.cpuType || cpuType));
  const bests = [...cluster.hosts].filter(({ status }) => status === "up").map((host) => host.cpuType ?? types.at(-1));
  return types.find((type) => bests.includes(type)) ?? (isKnown ? cpuType : types[0]);
}
