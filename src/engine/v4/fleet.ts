import pLimit from "p-limit";
import type { Cluster, CurrentFleet, CurrentHost } from "../../model/current.js";
import { capabilitiesOf } from "../capabilities.js";
import type { Api, ListQuery } from "../dialect.js";
import type { FleetScope } from "../engine.js";
import { clustersById, readCluster } from "../read/clusters.js";
import { completeHost, listEveryHost, searchFor } from "../read/fleet.js";
import { mapBounded, uniqueById } from "../read/lists.js";
import { SharedRead } from "../read/shared-read.js";
import { findMarkedHosts } from "../read/tags.js";
import { all } from "../xml/select.js";
import { readEmbedding } from "./follow.js";

/** The engine idles while a page is parsed, unless it has hosts to work on. So pages are small, and few come at once. */
const PAGE_SIZE = 10;
const PAGES_AT_ONCE = 2;

async function readClusters(api: Api): Promise<Map<string, Cluster>> {
  const elements = all(await readEmbedding(api, "/clusters", "clusters", "networks"), "cluster");
  const engine = { ...api.entryPoint.release, apiVersion: 4 } as const;
  const listed = await mapBounded(api, elements, (element) => readCluster(api, element));
  return clustersById(listed, (level) => capabilitiesOf(engine, level));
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

/** A search for each page of these names. Undefined when the whole list is about as quick, or a name defies a search. */
function searchesFor({ entryPoint }: Api, names: readonly string[] = []): string[] | undefined {
  const terms = names.map((name) => searchFor("name", name));
  const areFew = entryPoint.hostsAtLogin > Math.max(2 * PAGE_SIZE, 2 * names.length);
  if (!areFew || terms.length === 0 || terms.includes(undefined)) return undefined;
  return Array.from({ length: Math.ceil(terms.length / PAGE_SIZE) }, (_, page) =>
    terms.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE).join(" or "),
  );
}

/**
 * The engine works one request off serially, and embedding saves it no time. So the pages embed only the tags, which
 * hold every host's markers, and each host in scope is asked for its own parts as soon as its page is here.
 */
export async function readFleet(api: Api, scope: FleetScope): Promise<CurrentFleet> {
  const clustersRead = readClusters(api);
  const marked = new SharedRead(() => findMarkedHosts(api));
  // The first page comes alone, so that the engine is at work on its hosts before another is parsed.
  const inTurn = pLimit(1);
  const readHosts = async (query: ListQuery): Promise<CurrentHost[]> => {
    const path = api.dialect.listPath("hosts", query);
    const [root, clusters] = await Promise.all([inTurn(readEmbedding, api, path, "hosts", "tags"), clustersRead]);
    inTurn.concurrency = PAGES_AT_ONCE;
    const reading = { scope, clusters, markedHosts: () => marked.all() };
    return mapBounded(api, all(root, "host"), (host) => completeHost(api, host, reading));
  };
  const readPage = (page: number): Promise<CurrentHost[]> =>
    readHosts({ search: `sortby name asc page ${page}`, max: PAGE_SIZE });
  const searches = searchesFor(api, scope.names);
  const [hosts, clusters] = await Promise.all([
    searches
      ? mapBounded(api, searches, (search) => readHosts({ search })).then((found) => uniqueById(found.flat()))
      : listEveryHost(api, (total) => readPages(api, readPage, total)),
    clustersRead,
  ]);
  return { hosts, clusters: [...clusters.values()], ...(searches && { isPartial: true }) };
}
