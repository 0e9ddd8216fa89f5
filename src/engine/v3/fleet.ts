import type { CurrentFleet } from "../../model/current.js";
import { capabilitiesOf } from "../capabilities.js";
import type { Api, Dialect } from "../dialect.js";
import type { FleetScope } from "../engine.js";
import { rootOf } from "../http/answers.js";
import { clustersById, readCluster } from "../read/clusters.js";
import { deviceListOf, networkNamer, readLabels } from "../read/devices.js";
import { completeHost, listEveryHost } from "../read/fleet.js";
import { list, mapBounded, namedOf } from "../read/lists.js";
import { attachedTo, networkingOf } from "../read/networking.js";
import { findMarkedHosts } from "../read/tags.js";
import { version } from "../version.js";
import type { Element } from "../xml/parse.js";
import { all } from "../xml/select.js";

interface ListedHost {
  readonly id: string;
  readonly element: Element;
  /** The newest generation that has the links of this host's list, and no others. */
  readonly generation: number;
}

function generationByLinks(body: string): number {
  if (/<link\s[^<>]*rel="networkattachments"/.test(body)) return version(3, 6);
  return /<link\s[^<>]*rel="numanodes"/.test(body) ? version(3, 5) : version(3, 4);
}

const listHosts = ({ session, dialect }: Api): Promise<ListedHost[]> =>
  session.readAs(dialect.listPath("hosts"), (answer) => {
    const generation = generationByLinks(answer.body);
    const hosts = all(rootOf(answer, session.channel.secrets, "hosts"), "host");
    return hosts.map((element) => ({ id: namedOf(element).id, element, generation }));
  });

/**
 * The product version can be lower than the engine's: the Storage Console 3.0 is 3.4 inside. Links tell 3.5 and 3.6
 * apart; below that, and with no hosts, an engine is at least as new as its product version and its newest cluster.
 */
function generationOf(byLinks: number | undefined, lowerBounds: readonly number[]): number {
  if (byLinks !== undefined && byLinks > version(3, 4)) return byLinks;
  return Math.min(Math.max(...lowerBounds), byLinks ?? version(3, 6));
}

export async function readFleet(api: Api, scope: FleetScope): Promise<CurrentFleet> {
  const [listed, listedClusters, marked] = await Promise.all([
    listEveryHost(api, () => listHosts(api)),
    list(api, "clusters").then((clusters) => mapBounded(api, clusters, (cluster) => readCluster(api, cluster))),
    findMarkedHosts(api),
  ]);
  const productVersion = api.entryPoint.version;
  const generation =
    productVersion >= version(4, 0)
      ? version(3, 6)
      : generationOf(listed[0]?.generation, [productVersion, ...listedClusters.map((cluster) => cluster.version)]);
  const engine = { apiVersion: 3, generation, productVersion, networkCalls: api.dialect.networkCalls } as const;
  const clusters = clustersById(listedClusters, (level) => capabilitiesOf(engine, level));
  const reading = { scope, clusters, markedHosts: async () => marked };
  const hosts = await mapBounded(api, listed, ({ element }) => completeHost(api, element, reading));
  return { hosts, clusters: [...clusters.values()] };
}

export const readNetworking: Dialect["readNetworking"] = async (api, source, withLabels) => {
  const root = await api.session.find(`${source.path}/nics`, "host_nics");
  if (root === undefined) return undefined;
  const nics = all(root, "host_nic");
  const devices = deviceListOf(nics, await networkNamer(api, source.cluster, nics));
  const attached = devices.entries.flatMap((entry) => attachedTo(entry, source.cluster));
  return networkingOf(devices, attached, withLabels ? await readLabels(api, source, devices) : []);
};
