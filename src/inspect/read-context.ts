import type { Engine } from "../engine/engine.js";
import type { Cluster, CurrentFleet } from "../model/current.js";

/** The parts of a fleet, besides its hosts, that cost requests of their own. */
export interface ContextNeeds {
  readonly labelsOf?: readonly Cluster[];
  readonly volumesOf?: readonly Cluster[];
  readonly tags?: boolean;
  readonly directory?: boolean;
  readonly networkNames?: boolean;
}

export async function readContext(engine: Engine, fleet: CurrentFleet, needs: ContextNeeds): Promise<CurrentFleet> {
  const among = (wanted: readonly Cluster[] = []): Cluster[] => {
    const ids = new Set(wanted.map(({ id }) => id));
    return fleet.clusters.filter(({ id }) => ids.has(id));
  };
  const labelling = among(needs.labelsOf).filter(({ capabilities }) => capabilities.labels);
  const storing = among(needs.volumesOf).filter(({ gluster }) => gluster);
  const [labelled, volumes, tags, directory, networkNames] = await Promise.all([
    labelling.length > 0 ? engine.readNetworkLabels(labelling) : [],
    Promise.all(storing.map((cluster) => engine.readVolumes(cluster))),
    needs.tags ? engine.readTags() : fleet.tags,
    needs.directory ? engine.readDirectory() : fleet.directory,
    needs.networkNames ? engine.readNetworkNames() : fleet.networkNames,
  ]);
  const clusters = fleet.clusters.map((cluster) => ({
    ...(labelled.find(({ id }) => id === cluster.id) ?? cluster),
    volumes: volumes[storing.indexOf(cluster)] ?? cluster.volumes,
  }));
  return { hosts: fleet.hosts, clusters, tags, directory, networkNames };
}
