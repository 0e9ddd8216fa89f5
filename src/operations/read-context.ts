/** Reads the parts of a fleet that cost requests of their own. */
import pLimit from "p-limit";
import type { Engine } from "../engine/engine.js";
import type { Choices, Cluster, CurrentFleet, CurrentHost } from "../model/current.js";
import { groupBy } from "../model/group-by.js";
import { type FleetPart, type Needs, Unread } from "../model/unread.js";
import { clusterFinder } from "../plan/index.js";

/** Keeps the queue of requests short; the engine client has its own bound on those in flight. */
const HOSTS_AT_ONCE = 64;

const FLEET_PARTS: { readonly [Part in FleetPart]: (engine: Engine) => Promise<CurrentFleet[Part]> } = {
  tags: (engine) => engine.readTags(),
  directory: (engine) => engine.readDirectory(),
  networkNames: (engine) => engine.readNetworkNames(),
  deployments: (engine) => engine.readDeployments(),
  storageDomains: (engine) => engine.readStorageDomains(),
  vms: (engine) => engine.readVms(),
  placedVms: (engine) => engine.readPlacedVms(),
  dependents: (engine) => engine.readDependents(),
  policyProperties: (engine) => engine.readPolicyProperties(),
  levels: async (engine) => (await engine.readLevels()) ?? [],
};

async function readFleetParts(engine: Engine, fleet: CurrentFleet, needs: readonly Needs[]): Promise<object> {
  const parts = (Object.keys(FLEET_PARTS) as FleetPart[]).filter(
    (part) => !fleet[part] && needs.some((one) => one[part]),
  );
  return Object.fromEntries(await Promise.all(parts.map(async (part) => [part, await FLEET_PARTS[part](engine)])));
}

async function readClusters(engine: Engine, fleet: CurrentFleet, needs: readonly Needs[]): Promise<Cluster[]> {
  const isWanted = (key: "labelsOf" | "volumesOf" | "permissionsOf", { id }: Cluster): boolean =>
    needs.some((one) => one[key]?.some((wanted) => wanted.id === id));
  const labelling = fleet.clusters.filter((cluster) => cluster.capabilities.labels && isWanted("labelsOf", cluster));
  const [labelled, clusters] = await Promise.all([
    labelling.length > 0 ? engine.readNetworkLabels(labelling) : [],
    Promise.all(
      fleet.clusters.map(async (cluster) => ({
        ...cluster,
        ...(isWanted("volumesOf", cluster) && { volumes: await engine.readVolumes(cluster) }),
        // An engine that has no such list lets no host inherit anything.
        ...(isWanted("permissionsOf", cluster) && {
          permissions: (await engine.readClusterPermissions(cluster)) ?? [],
        }),
      })),
    ),
  ]);
  return clusters.map((cluster) => {
    const networks = labelled.find(({ id }) => id === cluster.id)?.networks;
    return networks ? { ...cluster, networks, labelsRead: true } : cluster;
  });
}

/** An engine may not show the fence types that were added to it, so one that a host uses counts as known. */
function withTypesInUse(choices: Choices, { hosts }: CurrentFleet): Choices {
  if (!choices.fenceTypes) return choices;
  const inUse = hosts.flatMap(({ fenceAgents = [] }) => fenceAgents.map(({ type }) => type));
  return { ...choices, fenceTypes: [...new Set([...choices.fenceTypes, ...inUse])] };
}

async function readChoices(
  engine: Engine,
  fleet: CurrentFleet,
  needs: readonly Needs[],
): Promise<Map<string, Choices>> {
  const levels = new Set(needs.flatMap(({ choicesOf = [] }) => choicesOf.map(({ level }) => level)));
  const read = [...levels].map(
    async (level) => [level, withTypesInUse(await engine.readChoices(level), fleet)] as const,
  );
  return new Map([...(fleet.choices ?? []), ...(await Promise.all(read))]);
}

async function readHosts(
  engine: Engine,
  fleet: CurrentFleet,
  needs: readonly Needs[],
): Promise<readonly CurrentHost[]> {
  const wanted = groupBy(
    needs.flatMap(({ aspectsOf = [] }) => aspectsOf),
    ({ hostId }) => hostId,
  );
  if (wanted.size === 0) return fleet.hosts;
  const clusterOf = clusterFinder(fleet);
  return pLimit(HOSTS_AT_ONCE).map(fleet.hosts, (host) => {
    const aspects = wanted.get(host.id)?.map(({ aspect }) => aspect);
    const cluster = clusterOf(host);
    return aspects && cluster ? engine.readAspects(host, cluster, aspects) : host;
  });
}

export async function readContext<Fleet extends CurrentFleet>(
  engine: Engine,
  fleet: Fleet,
  wanted: Needs | readonly Needs[],
): Promise<Fleet> {
  const needs = [wanted].flat();
  const [parts, clusters, choices, hosts] = await Promise.all([
    readFleetParts(engine, fleet, needs),
    readClusters(engine, fleet, needs),
    readChoices(engine, fleet, needs),
    readHosts(engine, fleet, needs),
  ]);
  return { ...fleet, ...parts, clusters, choices, hosts };
}

/** Runs a pure judgement again and again, until it has been given all that it asks for. */
export async function withReads<Fleet extends CurrentFleet, Result>(
  engine: Engine,
  start: Fleet,
  judge: (fleet: Fleet) => Result,
): Promise<{ fleet: Fleet; result: Result }> {
  let fleet = start;
  let lastAsked = "";
  for (;;) {
    try {
      return { fleet, result: judge(fleet) };
    } catch (error) {
      if (!(error instanceof Unread)) throw error;
      const asked = JSON.stringify(error.needs);
      // The rule looks at something that is no part of this fleet, and would ask for ever.
      if (asked === lastAsked) throw error;
      lastAsked = asked;
      fleet = await readContext(engine, fleet, error.needs);
    }
  }
}
