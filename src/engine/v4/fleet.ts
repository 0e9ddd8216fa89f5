import pLimit from "p-limit";
import type { Aspect, Cluster, CurrentHost } from "../../model/current.js";
import { capabilitiesOf } from "../capabilities.js";
import type { Api, ListQuery } from "../dialect.js";
import type { FleetScope, ListedFleet } from "../engine.js";
import { clustersById, readCluster } from "../read/clusters.js";
import { completeHost, listEveryHost, searchFor } from "../read/fleet.js";
import { mapBounded, uniqueById } from "../read/lists.js";
import { SharedRead } from "../read/shared-read.js";
import { findMarkedHosts } from "../read/tags.js";
import { all } from "../xml/select.js";
import { readEmbedding, readLargeEmbedding } from "./follow.js";

/** The engine idles while a page is parsed, unless it has hosts to work on. So pages are small, and few come at once. */
const PAGE_SIZE = 10;
const PAGES_AT_ONCE = 2;
/** Pages that embed the networks are all the work that the engine has, and it spends less on a few large ones. */
const FULL_PAGE_SIZE = 50;
const FULL_PAGES_AT_ONCE = 5;
const NEARLY_ALL = 0.8;

async function readClusters(api: Api): Promise<Map<string, Cluster>> {
  const elements = all(await readEmbedding(api, "/clusters", "clusters", ["networks"]), "cluster");
  const engine = { ...api.entryPoint.release, apiVersion: 4 } as const;
  const listed = await mapBounded(api, elements, (element) => readCluster(api, element));
  return clustersById(listed, (level) => capabilitiesOf(engine, level));
}

/** The pages that the total promises are read side by side, and further ones until one is short. */
async function readPages(
  api: Api,
  readPage: (page: number) => Promise<CurrentHost[]>,
  size: number,
  total = 0,
): Promise<CurrentHost[]> {
  const promised = Array.from({ length: Math.floor(total / size) + 1 }, (_, index) => index + 1);
  const pages = await mapBounded(api, promised, readPage);
  const startsAnew = (): boolean => pages.at(-1)?.[0]?.id !== pages.at(-2)?.[0]?.id;
  // A server that ignores paging repeats itself for ever.
  while (pages.at(-1)?.length === size && startsAnew()) pages.push(await readPage(pages.length + 1));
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

/** The networks come with the list where that saves two requests for nearly every host of a large fleet. */
function networkLinksFor({ entryPoint: { hostsAtLogin } }: Api, { countWith }: FleetScope): string[] {
  const isCommon = (aspect: Aspect): boolean => (countWith?.(aspect) ?? 0) >= NEARLY_ALL * hostsAtLogin;
  if (hostsAtLogin <= 2 * PAGE_SIZE || !isCommon("networks")) return [];
  return [isCommon("labels") ? "nics.network_labels" : "nics", "network_attachments"];
}

/** The tags in the pages hold every host's markers. What a page lacks of a host is asked for at once. */
export async function readFleet(api: Api, scope: FleetScope): Promise<ListedFleet> {
  const clustersRead = readClusters(api);
  const marked = new SharedRead(() => findMarkedHosts(api));
  const networkLinks = networkLinksFor(api, scope);
  const isLarge = networkLinks.length > 0;
  // One search finds the marked hosts of a large fleet sooner than the engine lists the tags of each.
  const links = isLarge && !scope.aspects.includes("tags") ? networkLinks : ["tags", ...networkLinks];
  const share = Math.ceil((api.entryPoint.hostsAtLogin + 1) / FULL_PAGES_AT_ONCE);
  const pageSize = isLarge ? Math.min(share, FULL_PAGE_SIZE) : PAGE_SIZE;
  const readList = isLarge ? readLargeEmbedding : readEmbedding;
  // A first page of bare hosts comes alone, so that the engine is at work on them before another is parsed.
  const inTurn = pLimit(isLarge ? FULL_PAGES_AT_ONCE : 1);
  const readHosts = async (query: ListQuery): Promise<CurrentHost[]> => {
    const path = api.dialect.listPath("hosts", query);
    const [root, clusters] = await Promise.all([inTurn(readList, api, path, "hosts", links), clustersRead]);
    inTurn.concurrency = Math.max(inTurn.concurrency, PAGES_AT_ONCE);
    const reading = { scope, clusters, markedHosts: () => marked.all() };
    return mapBounded(api, all(root, "host"), (host) => completeHost(api, host, reading));
  };
  const readPage = (page: number): Promise<CurrentHost[]> =>
    readHosts({ search: `sortby name asc page ${page}`, max: pageSize });
  const searches = searchesFor(api, scope.names);
  const [hosts, clusters] = await Promise.all([
    searches
      ? mapBounded(api, searches, (search) => readHosts({ search })).then((found) => uniqueById(found.flat()))
      : listEveryHost(api, (total) => readPages(api, readPage, pageSize, total)),
    clustersRead,
  ]);
  return {
    release: api.entryPoint.release,
    hosts,
    clusters: [...clusters.values()],
    ...(searches && { isPartial: true }),
  };
}
