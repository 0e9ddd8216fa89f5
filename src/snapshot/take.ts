/** Reads every fact from an engine. */
import pLimit from "p-limit";
import type { Engine, ListedFleet } from "../engine/engine.js";
import { EngineError } from "../engine/engine-error.js";
import { sorted } from "../model/compare.js";
import type { Cluster, CurrentFleet, CurrentHost, Device } from "../model/current.js";
import { RUN_DEFAULTS } from "../model/defaults.js";
import { LOCK_PREFIX } from "../model/lock.js";
import { inOrder, ordered } from "../model/order.js";
import { RELEASE } from "../model/release.js";
import { ASPECTS } from "../operations/import-fleet.js";
import { checksumOfSnapshot } from "./checksum.js";
import { type Facts, SNAPSHOT_FORMAT_VERSION, type Snapshot, type StoredFleet, type StoredHost } from "./format.js";
import { readJobEvents } from "./job-events.js";
import { knownFields } from "./known-fields.js";
import { withoutLeases, withoutSecrets } from "./withhold.js";

export interface SnapshotOptions {
  /** Hears of each fact that this login may not read. The snapshot then lacks it. */
  readonly onWarning?: (message: string) => void;
}

type Readers = {
  readonly [Fact in Exclude<keyof Facts, "fleet">]: (engine: Engine, fleet: CurrentFleet) => Promise<Facts[Fact]>;
};

async function byKey<Value>(
  keys: readonly string[],
  read: (key: string) => Promise<Value>,
): Promise<Record<string, Value>> {
  const values = await pLimit(RUN_DEFAULTS.readsAtOnce).map(sorted(new Set(keys)), async (key) => [
    key,
    await read(key),
  ]);
  return Object.fromEntries(values);
}

async function byCluster<Value>(
  { clusters }: CurrentFleet,
  read: (cluster: Cluster) => Promise<Value>,
): Promise<Record<string, Value>> {
  return Object.fromEntries(await Promise.all(clusters.map(async (one) => [one.id, await read(one)])));
}

const READERS: Readers = {
  async definitions(engine) {
    const { capabilities: _, clusterCapabilities: __, ...definitions } = await engine.readDefinitions("served");
    return withoutSecrets(definitions);
  },
  async networkLabels(engine, { clusters }) {
    const networks = (await engine.readNetworkLabels(clusters)).flatMap((cluster) => cluster.networks);
    return Object.fromEntries(inOrder(networks).flatMap(({ id, label }) => (label ? [[id, label]] : [])));
  },
  networkNames: (engine) => engine.readNetworkNames(),
  volumes: (engine, fleet) => byCluster(fleet, async (cluster) => withoutSecrets(await engine.readVolumes(cluster))),
  dataCenterPermissions: (engine, { clusters }) =>
    byKey(
      clusters.flatMap(({ dataCenterId }) => dataCenterId ?? []),
      async (id) => {
        const permissions = await engine.readDataCenterPermissions(id);
        return permissions ? inOrder(permissions) : null;
      },
    ),
  clusterPermissions: (engine, fleet) =>
    byCluster(fleet, async (cluster) => {
      const permissions = await engine.readClusterPermissions(cluster);
      return permissions ? inOrder(permissions) : null;
    }),
  async choices(engine, { clusters }) {
    // A plan can make a cluster of any level.
    const offered = (await engine.readLevels())?.map(({ name }) => name) ?? [];
    return byKey([...offered, ...clusters.map(({ level }) => level)], (level) => engine.readChoices(level));
  },
  levels: async (engine) => (await engine.readLevels()) ?? [],
  tags: async (engine) => (await engine.readTags()).filter(({ name }) => !name.startsWith(LOCK_PREFIX)),
  checkTags: (engine) => engine.readCheckTags(),
  directory: (engine) => engine.readDirectory(),
  deployments: (engine) => engine.readDeployments(),
  vms: (engine) => engine.readVms(),
  placedVms: (engine) => engine.readPlacedVms(),
  policyProperties: async (engine) => inOrder(await engine.readPolicyProperties()),
  dependents: (engine) => engine.readDependents(),
  storageDomains: async (engine) => withoutSecrets(await engine.readStorageDomains()),
  jobEvents: readJobEvents,
};

function storedHost({ networking, permissions, notListed: _, ...host }: CurrentHost, devices: Device[]): StoredHost {
  const stored = { ...host, permissions: permissions && inOrder(permissions) };
  if (!networking) return stored;
  const { labelsRead: __, ownQos, ...rest } = networking;
  return { ...stored, networking: { ...rest, devices, ownQos: ownQos && Object.fromEntries(ownQos) } };
}

/** A snapshot in memory is exactly the one that a file gives back: it has no undefined member. */
const asStored = <Value>(value: Value): Value => JSON.parse(JSON.stringify(ordered(value)));

/** It takes one host at a time, so that a large fleet is never in memory more than twice. */
function storedFleet({ release, clusters, hosts }: ListedFleet, volumes: Facts["volumes"] = {}): StoredFleet {
  const byId = new Map(clusters.map((cluster) => [cluster.id, cluster]));
  return {
    release,
    clusters: asStored(withoutSecrets(clusters.map(({ capabilities: _, ...cluster }) => cluster))),
    hosts: hosts.map((host) => {
      const devices = withoutLeases(host, byId.get(host.clusterId), volumes[host.clusterId] ?? []);
      return asStored(withoutSecrets(storedHost(host, devices)));
    }),
  };
}

/** A login that may not read one thing still gets a snapshot, for the plans that do not need it. */
function unlessDenied<Fact>(name: string, reading: Promise<Fact>, options: SnapshotOptions): Promise<Fact | undefined> {
  return reading.catch((error: unknown) => {
    if (!(error instanceof EngineError) || !["forbidden", "not-found"].includes(error.failure)) throw error;
    options.onWarning?.(`The snapshot lacks "${name}", and a plan that needs it will fail. ${error.message}`);
    return undefined;
  });
}

/** Reads all that a plan can need of the engine. It writes nothing. */
export async function takeSnapshot(engine: Engine, options: SnapshotOptions = {}): Promise<Snapshot> {
  const at = new Date().toISOString().replace(/\.\d+/, "");
  const event = await unlessDenied("events", engine.newestEventId(), options);
  const fleet = await engine.readFleet({ aspects: ASPECTS, aspectsOf: () => ASPECTS, countWith: () => Infinity });
  const others: Partial<Facts> = {};
  for (const [name, reader] of Object.entries(READERS)) {
    Object.assign(others, { [name]: await unlessDenied<unknown>(name, reader(engine, fleet), options) });
  }
  const content: Omit<Snapshot, "checksum"> = {
    formatVersion: SNAPSHOT_FORMAT_VERSION,
    writtenBy: RELEASE,
    taken: asStored({ at, event }),
    engine: engine.info,
    facts: { fleet: storedFleet(fleet, others.volumes), ...asStored(others) },
    knownFields: knownFields(),
  };
  return { ...content, checksum: checksumOfSnapshot(content) };
}
