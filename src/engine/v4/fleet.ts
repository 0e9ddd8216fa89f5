import type { Cluster, CurrentFleet, CurrentHost } from "../../model/current.js";
import { capabilitiesOf } from "../capabilities.js";
import type { Api } from "../dialect.js";
import type { FleetScope } from "../engine.js";
import { clustersById, readCluster } from "../read/clusters.js";
import { completeHost, listEveryHost } from "../read/fleet.js";
import { lazily, mapBounded } from "../read/lists.js";
import { findMarkedHosts } from "../read/tags.js";
import { version } from "../version.js";
import { all } from "../xml/select.js";
import { readEmbedding } from "./follow.js";

const PAGE_SIZE = 50;
/** Up to this share of the fleet, two requests per host cost less than having every host's networks embedded. */
const SMALL_SHARE = 0.1;

async function readClusters(api: Api): Promise<Map<string, Cluster>> {
  const elements = all(await readEmbedding(api, "/clusters", "clusters", ["networks"]), "cluster");
  const productVersion = api.entryPoint.version;
  const engine = { apiVersion: 4, generation: Math.max(productVersion, version(4, 0)), productVersion } as const;
  const listed = await mapBounded(api, elements, (element) => readCluster(api, element));
  return clustersById(listed, (level) => capabilitiesOf(engine, level));
}

function linksFor({ aspects, detailedHosts = Infinity }: FleetScope, total = 0): string[] {
  if (detailedHosts <= total * SMALL_SHARE) return ["tags"];
  if (aspects.includes("labels")) return ["tags", "nics.network_labels", "network_attachments"];
  return aspects.includes("networks") ? ["tags", "nics", "network_attachments"] : ["tags"];
}

/** The pages that the total promises are read side by side, and further ones until one is short. */
async function readPages(
  api: Api,
  readPage: (page: number) => Promise<CurrentHost[]>,
  total = 0,
): Promise<CurrentHost[]> {
  const promised = Array.from({ length: Math.floor(total / PAGE_SIZE) + 1 }, (_, index) => index + 1);
  const pages = await mapBounded(api, promised, readPage);
  const startsAnew = (): boolean => pages.at(-1)?.[0]?.id !== pages.at(-2)?.[0]?.id;
  // A server that ignores paging repeats itself for ever.
  while (pages.at(-1)?.length === PAGE_SIZE && startsAnew()) pages.push(await readPage(pages.length + 1));
  return pages.flat();
}

export async function readFleet(api: Api, scope: FleetScope): Promise<CurrentFleet> {
  const clustersRead = readClusters(api);
  const markedHosts = lazily(() => findMarkedHosts(api));
  const readPage = async (page: number, links: readonly string[]): Promise<CurrentHost[]> => {
    const path = api.dialect.listPath("hosts", { search: `sortby name asc page ${page}`, max: PAGE_SIZE });
    const [root, clusters] = await Promise.all([readEmbedding(api, path, "hosts", links), clustersRead]);
    return mapBounded(api, all(root, "host"), (host) => completeHost(api, host, { scope, clusters, markedHosts }));
  };
  const [hosts, clusters] = await Promise.all([
    listEveryHost(api, (total) => readPages(api, (page) => readPage(page, linksFor(scope, total)), total)),
    clustersRead,
  ]);
  return { hosts, clusters: [...clusters.values()] };
}
