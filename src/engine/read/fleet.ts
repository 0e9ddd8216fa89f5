import type { Cluster, CurrentHost } from "../../model/current.js";
import type { Api } from "../dialect.js";
import type { FleetScope } from "../engine.js";
import { unavailable } from "../engine-error.js";
import { rootOf } from "../http/answers.js";
import { Setback } from "../http/setback.js";
import { type Element, isHtml } from "../xml/parse.js";
import { all, first } from "../xml/select.js";
import { readHostTags, withAspects } from "./aspects.js";
import { clusterOf } from "./clusters.js";
import { hostOf } from "./host.js";
import { list, namedOf, pathOf, uniqueById } from "./lists.js";

const LISTING_ATTEMPTS = 3;

/**
 * A list says nowhere that it was cut short, so its length is held against the engine's own count. Hosts do come
 * and go between the two reads, hence the further attempts.
 */
export async function listEveryHost<T extends { readonly id: string }>(
  api: Api,
  listHosts: (total: number | undefined) => Promise<readonly T[]>,
): Promise<T[]> {
  for (let attempt = 1; ; attempt++) {
    const total = await api.entryPoint.hostTotal();
    const hosts = uniqueById(await listHosts(total));
    if (hosts.length >= (total ?? 0)) return hosts;
    if (attempt === LISTING_ATTEMPTS) {
      throw unavailable(
        "incomplete-answer",
        `The engine counts ${total} hosts but listed only ${hosts.length}, ${attempt} times in a row.`,
        "Check that this user may see every host, and that no proxy shortens the list.",
      );
    }
  }
}

export interface FleetReading {
  readonly scope: FleetScope;
  readonly clusters: ReadonlyMap<string, Cluster>;
  /** Asked only about hosts whose tags the list does not embed. */
  readonly markedHosts: () => Promise<ReadonlySet<string>>;
}

/** A listed host, with its markers and the aspects in scope. */
export async function completeHost(api: Api, listed: Element, reading: FleetReading): Promise<CurrentHost> {
  const bare = hostOf(listed, api.session.api.version);
  const source = { path: pathOf("hosts", bare), cluster: clusterOf(bare, reading.clusters), listed };
  const mayBeMarked = first(listed, "tags") !== undefined || (await reading.markedHosts()).has(bare.id);
  const tagged = mayBeMarked ? await readHostTags(api, source) : undefined;
  const host = { ...bare, markers: tagged?.markers ?? [] };
  const aspects = reading.scope.aspectsOf(host, source.cluster);
  if (!tagged?.tags || !aspects.includes("tags")) return withAspects(api, host, source, aspects);
  const others = aspects.filter((aspect) => aspect !== "tags");
  return withAspects(api, { ...host, ...tagged }, source, others);
}

/** The host's entry in the list of all hosts. A 404 here comes from the server in front of an engine that is starting. */
const listedHost = ({ session, dialect }: Api, id: string): Promise<Element | undefined> =>
  session.readAs(dialect.listPath("hosts"), (answer) => {
    if (answer.status === 404) throw new Setback("lost", "the answer is an HTML page", { status: answer.status });
    return all(rootOf(answer, session.channel.secrets, "hosts"), "host").find((host) => namedOf(host).id === id);
  });

/** Engines 3.x say "no such host" with a web page, as a front end says "no engine", so only the list can tell which. */
export async function readHost(api: Api, id: string): Promise<CurrentHost | undefined> {
  const { session } = api;
  const { element, isInDoubt } = await session.readAs(pathOf("hosts", { id }), (answer) =>
    answer.status === 404
      ? { isInDoubt: isHtml(answer.body) }
      : { element: rootOf(answer, session.channel.secrets, "host") },
  );
  const found = isInDoubt ? await listedHost(api, id) : element;
  return found === undefined ? undefined : hostOf(found, session.api.version);
}

/** The search for `field=name`, unless the grammar would trip over the name: a bad query finds nothing, silently. */
export const searchFor = (field: string, name: string): string | undefined =>
  /^[\w.-]+$/.test(name) && !/^(and|or|sortby|page)$/i.test(name) ? `${field}=${name}` : undefined;

/** A search is a pattern match, so its hits are compared again. */
export async function findHosts(api: Api, name: string): Promise<CurrentHost[]> {
  const hits = await list(api, "hosts", { search: searchFor("name", name) });
  return hits.map((hit) => hostOf(hit, api.session.api.version)).filter((host) => host.name === name);
}
