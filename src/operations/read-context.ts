import type { Engine } from "../engine/engine.js";
import type { Choices, Cluster, CurrentFleet } from "../model/current.js";

/** The parts of a fleet, besides its hosts, that cost requests of their own. */
export interface ContextNeeds {
  readonly labelsOf?: readonly Cluster[];
  readonly volumesOf?: readonly Cluster[];
  readonly choicesOf?: readonly Cluster[];
  readonly permissionsOf?: readonly Cluster[];
  readonly deployments?: boolean;
  readonly pinnedVms?: boolean;
  readonly tags?: boolean;
  readonly directory?: boolean;
  readonly networkNames?: boolean;
}

/** An engine may not show the fence types that were added to it, so one that a host uses counts as known. */
function withTypesInUse(choices: Choices | undefined, { hosts }: CurrentFleet): Choices | undefined {
  if (!choices?.fenceTypes) return choices;
  const inUse = hosts.flatMap(({ fenceAgents = [] }) => fenceAgents.map(({ type }) => type));
  return { ...choices, fenceTypes: [...new Set([...choices.fenceTypes, ...inUse])] };
}

export async function readContext<Fleet extends CurrentFleet>(
  engine: Engine,
  fleet: Fleet,
  needs: ContextNeeds,
): Promise<Fleet> {
  const among = (wanted: readonly Cluster[] = []): Cluster[] => {
    const ids = new Set(wanted.map(({ id }) => id));
    return fleet.clusters.filter(({ id }) => ids.has(id));
  };
  const labelling = among(needs.labelsOf).filter(({ capabilities }) => capabilities.labels);
  const storing = among(needs.volumesOf).filter(({ gluster }) => gluster);
  const granting = among(needs.permissionsOf);
  const levels = [...new Set((needs.choicesOf ?? []).map(({ level }) => level))];
  const [labelled, volumes, permissions, choices, tags, directory, networkNames, deployments, pinnedVms] =
    await Promise.all([
      labelling.length > 0 ? engine.readNetworkLabels(labelling) : [],
      Promise.all(storing.map((cluster) => engine.readVolumes(cluster))),
      Promise.all(granting.map((cluster) => engine.readClusterPermissions(cluster))),
      Promise.all(levels.map((level) => engine.readChoices(level))),
      needs.tags ? engine.readTags() : fleet.tags,
      needs.directory ? engine.readDirectory() : fleet.directory,
      needs.networkNames ? engine.readNetworkNames() : fleet.networkNames,
      needs.deployments ? (fleet.deployments ?? engine.readDeployments()) : fleet.deployments,
      needs.pinnedVms ? engine.readPinnedVms() : fleet.pinnedVms,
    ]);
  const byLevel = new Map(levels.map((level, index) => [level, withTypesInUse(choices[index], fleet)]));
  const clusters = fleet.clusters.map((cluster) => ({
    ...(labelled.find(({ id }) => id === cluster.id) ?? cluster),
    volumes: volumes[storing.indexOf(cluster)] ?? cluster.volumes,
    permissions: permissions[granting.indexOf(cluster)] ?? cluster.permissions,
    choices: byLevel.get(cluster.level) ?? cluster.choices,
  }));
  return { ...fleet, clusters, tags, directory, networkNames, deployments, pinnedVms, choices: byLevel };
}
