import { BOUNDARIES, has, releaseOf } from "../../model/boundaries.js";
import type { Release } from "../../model/definitions/current.js";
import { capabilitiesOf } from "../capabilities.js";
import type { Api } from "../dialect.js";
import type { FleetScope, ListedFleet } from "../engine.js";
import { rootOf } from "../http/answers.js";
import { clustersById, readCluster } from "../read/clusters.js";
import { completeHost, listEveryHost } from "../read/fleet.js";
import { list, mapBounded, namedOf } from "../read/lists.js";
import { findMarkedHosts } from "../read/tags.js";
import type { Element } from "../xml/parse.js";
import { all } from "../xml/select.js";

interface ListedHost {
  readonly id: string;
  readonly element: Element;
  /** The oldest release that has the links of this host's list. Undefined before 3.5. */
  readonly generation?: string;
}

function generationByLinks(body: string): string | undefined {
  if (/<link\s[^<>]*rel="networkattachments"/.test(body)) return BOUNDARIES.attachments.tag;
  return /<link\s[^<>]*rel="numanodes"/.test(body) ? BOUNDARIES.numaNodes.tag : undefined;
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
function releaseShownBy({ entryPoint }: Api, host: ListedHost | undefined, levels: readonly string[]): Release {
  const { product } = entryPoint.release;
  if (host?.generation) return { product, generation: host.generation };
  const release = releaseOf(3, product, levels);
  const isOverrated = host && has(release, "numaNodes") && !entryPoint.has("apiV4");
  return isOverrated ? { product, generation: BOUNDARIES.labels.tag } : release;
}

export async function readFleet(api: Api, scope: FleetScope): Promise<ListedFleet> {
  const [listed, listedClusters, marked] = await Promise.all([
    listEveryHost(api, () => listHosts(api)),
    list(api, "clusters").then((clusters) => mapBounded(api, clusters, (cluster) => readCluster(api, cluster))),
    findMarkedHosts(api),
  ]);
  const levels = listedClusters.map(({ level }) => level);
  const release = releaseShownBy(api, listed[0], levels);
  const engine = { ...release, apiVersion: 3, networkCalls: api.dialect.networkCalls } as const;
  const clusters = clustersById(listedClusters, (level) => capabilitiesOf(engine, level));
  const reading = { scope, clusters, markedHosts: async () => marked };
  const hosts = await mapBounded(api, listed, ({ element }) => completeHost(api, element, reading));
  return { release, hosts, clusters: [...clusters.values()] };
}
