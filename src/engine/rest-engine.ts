import { sorted } from "../model/compare.js";
import type { SecretRef } from "../model/secret.js";
import { pinnedAmong } from "../model/vm.js";
import { checkTags } from "./check-tags.js";
import { readDependents } from "./definitions/dependents.js";
import { encodeDefinition } from "./definitions/encode.js";
import { readLevels } from "./definitions/levels.js";
import { isChangingNetworks } from "./definitions/network-lock.js";
import { readPolicyProperties } from "./definitions/policy-properties.js";
import { readDefinitions } from "./definitions/read.js";
import type { Api, Dialect } from "./dialect.js";
import type { Engine, Reply } from "./engine.js";
import { EngineError } from "./engine-error.js";
import { eventLog } from "./event-log.js";
import type { Session } from "./http/session.js";
import { lockTags } from "./lock-tags.js";
import { readDirectory, readPermissions } from "./read/access.js";
import { withAspects } from "./read/aspects.js";
import { readChoices } from "./read/choices.js";
import { readClusterActivity } from "./read/cluster-activity.js";
import { readNetworkLabels, readVolumes } from "./read/clusters.js";
import { readDeployments } from "./read/deployments.js";
import { EntryPoint } from "./read/entry-point.js";
import { findHosts, readHost } from "./read/fleet.js";
import { list, namedOf, pathOf } from "./read/lists.js";
import { readSwitchPort } from "./read/lldp.js";
import { newestEventId, oldestEventId, readEvents, readHostEvents, readStatistics } from "./read/monitoring.js";
import { SharedRead } from "./read/shared-read.js";
import { readTags } from "./read/tags.js";
import { readPlacedVms, readVms } from "./read/vms.js";
import { readDataCenterStatus, readLuns, storageReply } from "./storage/answers.js";
import { readStorageDomains } from "./storage/read-domains.js";
import { encode } from "./write/encode.js";
import { Resolver } from "./write/resolver.js";
import type { Element } from "./xml/parse.js";
import { first, statusOf, word, words } from "./xml/select.js";

/** Takes only these fields, since the rest echoes the request with its passwords. */
function replyTo(kind: string, answer: Element | undefined): Reply {
  if (kind === "add-host" || kind === "create-tag") return { id: word(answer, "id") };
  if (kind === "fence") return { power: statusOf(first(answer, "power_management")) };
  if (kind === "iscsi-discover") return { targets: words(first(answer, "iscsi_targets") ?? answer, "iscsi_target") };
  return {};
}

/** Puts the readers and the encoder behind the `Engine` interface. */
export function restEngine(origin: string, session: Session, dialect: Dialect, entryPointRoot: Element): Engine {
  const { version: apiVersion, path } = session.api;
  const { correlationId, secrets } = session.channel;
  const entryPoint = new EntryPoint(session, entryPointRoot);
  const api: Api = { session, dialect, entryPoint, networks: new SharedRead(() => list(api, "networks")) };
  const describeDefinition: Engine["describeDefinition"] = (operation, fleet) =>
    encodeDefinition(operation, { fleet, apiVersion, encoding: dialect });
  return {
    info: { url: origin + path, apiVersion, product: entryPoint.product, version: entryPoint.versionText },
    correlationId,

    readFleet(scope) {
      api.networks.forget();
      return dialect.readFleet(api, scope);
    },
    readHost: (id) => readHost(api, id),
    findHosts: (name) => findHosts(api, name),
    readAspects: (host, cluster, aspects) => withAspects(api, host, { path: pathOf("hosts", host), cluster }, aspects),
    readNetworkLabels: (clusters) => readNetworkLabels(api, clusters),
    readVolumes: (cluster) => readVolumes(api, cluster),
    readClusterPermissions: (cluster) => readPermissions(api, pathOf("clusters", cluster)),
    readDataCenterPermissions: (id) => readPermissions(api, pathOf("datacenters", { id })),
    readChoices: (level) => readChoices(api, level),
    readDeployments: () => readDeployments(api),
    readVms: (host) => readVms(api, host),
    readPinnedVms: async () => pinnedAmong(await readVms(api)),
    readPlacedVms: () => readPlacedVms(api),
    readClusterActivity: (cluster) => readClusterActivity(api, cluster),
    async renewHealFigures(cluster) {
      const path = `${pathOf("clusters", cluster)}/refreshglusterhealstatus`;
      await session.write({ method: "POST", path, body: "<action/>" });
    },
    readSwitchPort: (host, nic) => readSwitchPort(api, host, nic),
    readNetworkNames: async () => sorted(new Set((await api.networks.all()).map((network) => namedOf(network).name))),
    readTags: () => readTags(api),
    readDirectory: () => readDirectory(api),
    newestEventId: () => newestEventId(api),
    oldestEventId: () => oldestEventId(api),
    readEvents: (host, afterId, code) => readEvents(api, host, afterId, code),
    readHostEvents: (code) => readHostEvents(api, code),
    readStatistics: (host, device) => readStatistics(api, host, device),

    describe: (operation, context) => encode(operation, new Resolver(context, apiVersion), dialect),
    async send(operation, context, readSecret) {
      const call = encode(operation, new Resolver(context, apiVersion, { readSecret, secrets }), dialect);
      return replyTo(
        operation.kind,
        await (operation.kind === "wait" ? session.read(call.path, "host") : session.write(call)),
      );
    },

    readDefinitions: (kinds = []) => readDefinitions(api, kinds),
    readDependents: () => readDependents(api),
    readStorageDomains: () => readStorageDomains(api),
    readLuns: (host) => readLuns(api, host),
    readDataCenterStatus: (dataCenter) => readDataCenterStatus(api, dataCenter),
    readPolicyProperties: () => readPolicyProperties(api),
    readLevels: () => readLevels(api),
    isChangingNetworks: (host) => isChangingNetworks(api, host),
    describeDefinition,
    async sendDefinition(operation, fleet, given) {
      const sending = given && {
        ...given,
        secrets(ref: SecretRef): string {
          const value = given.secrets(ref);
          secrets.remember(value);
          return value;
        },
      };
      const { unknown, ...call } = encodeDefinition(operation, { fleet, apiVersion, encoding: dialect, sending });
      if (unknown.length > 0)
        throw new EngineError("refused", {
          code: "cannot-send",
          message: `Nothing was sent: ${unknown[0]} was not found.`,
        });
      return storageReply(await session.write(call));
    },

    ...lockTags(api),
    ...checkTags(api),
    ...eventLog(api),
    close: () => session.close(),
  };
}
