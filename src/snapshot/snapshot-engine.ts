/** Answers the reads of an `Engine` from a snapshot. A read that is added to that interface does not compile until it is here. */
import { blankDefinitions } from "../engine/definitions/capabilities.js";
import { encodeDefinition } from "../engine/definitions/encode.js";
import type { ConnectOptions, Engine } from "../engine/engine.js";
import { v3Dialect } from "../engine/v3/dialect.js";
import { refusePerNicCalls, V4_DIALECT } from "../engine/v4/dialect.js";
import { encode } from "../engine/write/encode.js";
import { Resolver } from "../engine/write/resolver.js";
import { HostformError } from "../model/diagnostic.js";
import { pinnedAmong } from "../model/vm.js";
import type { Facts, Snapshot } from "./format.js";
import { unknownFields } from "./known-fields.js";
import { bareHost, fleetOf, withStoredAspects } from "./stored-fleet.js";

function lacks(what: string): never {
  throw new HostformError({
    code: "not-in-snapshot",
    message: `This needs "${what}", which the snapshot does not hold.`,
    hint: "Take a new snapshot with this release of hostform, and with a login that may read everything.",
  });
}

const needsEngine = (what: string) => (): Promise<never> =>
  Promise.reject(
    new HostformError({
      code: "needs-engine",
      message: `${what} needs the engine, and a snapshot cannot stand in for it.`,
      hint: "Run this without the snapshot.",
    }),
  );

const write = needsEngine("A change or a refresh");

const entry = <Value>(record: Readonly<Record<string, Value>>, key: string, what: string): Value =>
  Object.hasOwn(record, key) ? (record[key] as Value) : lacks(what);

/** An `Engine` for `planFleet`, `detectDrift`, `importFleet` and `readStatus`. It connects to nothing. */
export function snapshotEngine(
  snapshot: Snapshot,
  { networkCalls }: Pick<ConnectOptions, "networkCalls"> = {},
): Engine {
  const { apiVersion } = snapshot.engine;
  if (apiVersion === 4) refusePerNicCalls(networkCalls);
  const dialect = apiVersion === 4 ? V4_DIALECT : v3Dialect(networkCalls);
  const unknown = unknownFields(snapshot);

  function fact<Name extends keyof Facts>(name: Name): Facts[Name] {
    const facts: Partial<Facts> = snapshot.facts;
    const stored = facts[name] ?? lacks(name);
    const field = unknown.find((path) => path.startsWith(`${name}.`));
    return field ? lacks(field) : stored;
  }

  const hosts = new Map(fact("fleet").hosts.map((host) => [host.id, host]));

  return {
    info: snapshot.engine,
    correlationId: "",

    readFleet: async (scope) => fleetOf(fact("fleet"), { apiVersion, networkCalls }, scope),
    async readHost(id) {
      const host = hosts.get(id);
      return host && bareHost(host);
    },
    findHosts: async (name) => [...hosts.values()].filter((host) => host.name === name).map(bareHost),
    readAspects: async (host, _, aspects) => withStoredAspects(host, hosts.get(host.id) ?? lacks(host.name), aspects),
    async readNetworkLabels(clusters) {
      const labels = new Map(Object.entries(fact("networkLabels")));
      return clusters.map((cluster) => ({
        ...cluster,
        networks: cluster.networks.map((network) => ({ ...network, label: labels.get(network.id) })),
      }));
    },
    readVolumes: async ({ id, name, gluster }) =>
      gluster ? [...entry(fact("volumes"), id, `volumes of ${name}`)] : [],
    readDataCenterPermissions: async (id) =>
      entry(fact("dataCenterPermissions"), id, "permissions of a data center")?.slice(),
    readClusterPermissions: async ({ id, name }) =>
      entry(fact("clusterPermissions"), id, `permissions of ${name}`)?.slice(),
    readChoices: async (level) => entry(fact("choices"), level, `choices at level ${level}`),
    readDeployments: async () => [...fact("deployments")],
    readVms: async (host) => fact("vms").filter(({ hostId }) => hostId === (host?.id ?? hostId)),
    readPinnedVms: async () => pinnedAmong(fact("vms")),
    readPlacedVms: async () => [...fact("placedVms")],
    readNetworkNames: async () => [...fact("networkNames")],
    readTags: async () => [...fact("tags")],
    readCheckTags: async () => [...fact("checkTags")],
    readDirectory: async () => fact("directory"),
    readDependents: async () => [...fact("dependents")],
    readStorageDomains: async () => [...fact("storageDomains")],
    readPolicyProperties: async () => [...fact("policyProperties")],
    readLevels: async () => (fact("levels").length > 0 ? [...fact("levels")] : undefined),
    async readDefinitions(kinds = []) {
      const stored = fact("definitions");
      const wanted = kinds === "served" ? Object.keys(stored.engineWide) : kinds;
      return {
        ...blankDefinitions(stored.release, apiVersion, networkCalls),
        ...stored,
        engineWide: Object.fromEntries(wanted.map((kind) => [kind, entry(stored.engineWide, kind, kind)])),
      };
    },
    newestEventId: async () => snapshot.taken.event ?? lacks("events"),
    searchEvents: async () => undefined,
    async readEvents(host, afterId, code) {
      const byHost = fact("jobEvents");
      return (Object.hasOwn(byHost, host.id) ? (byHost[host.id] ?? []) : [])
        .filter((event) => event.id > afterId && event.code === (code ?? event.code))
        .map((event) => ({ ...event, severity: "normal", description: "" }));
    },

    describe: (operation, context) => encode(operation, new Resolver(context, apiVersion), dialect),
    describeDefinition: (operation, fleet) => encodeDefinition(operation, { fleet, apiVersion, encoding: dialect }),

    readSwitchPort: needsEngine("Asking a switch"),
    readStatistics: needsEngine("Reading statistics"),
    readLuns: needsEngine("Asking a host for its LUNs"),
    readDataCenterStatus: needsEngine("Waiting for a data center"),
    readHostEvents: needsEngine("Searching the log"),
    oldestEventId: needsEngine("Searching the log"),
    isChangingNetworks: needsEngine("Waiting for a host"),
    readClusterActivity: needsEngine("Watching a cluster"),
    renewHealFigures: write,
    readTime: needsEngine("The lock"),
    readLocks: needsEngine("The lock"),
    addEvent: write,
    createLock: write,
    renewLock: write,
    removeLock: write,
    sendCheckTag: write,
    send: write,
    sendDefinition: write,
    close: async () => {},
  };
}
