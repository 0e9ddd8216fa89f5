/** Looks in the engine's log for who last touched what has drifted. One search serves all that share its codes. */
import type { Engine } from "../engine/engine.js";
import { EngineError } from "../engine/engine-error.js";
import type { CurrentHost } from "../model/current.js";
import type { DefinitionDrift, Difference, History, HostDrift } from "../model/drift.js";
import type { LogExcerpt } from "../model/event-log.js";
import { groupBy } from "../model/group-by.js";
import { type Search, searchesForDefinition, searchesForHost } from "./edit-events.js";

type Found = LogExcerpt | "snapshot" | "unreadable";

export class DriftHistory {
  readonly #engine: Engine;
  readonly #hostIds: ReadonlyMap<string, string>;
  readonly #searches = new Map<string, Promise<Found>>();

  /** `hosts` pairs each name of the report with its live host. */
  constructor(engine: Engine, hosts: readonly { desired: { name: string }; current?: CurrentHost }[]) {
    this.#engine = engine;
    this.#hostIds = new Map(hosts.flatMap(({ desired, current }) => (current ? [[desired.name, current.id]] : [])));
  }

  async ofHost(host: HostDrift): Promise<HostDrift> {
    if (!host.drifted) return host;
    const outOfSync = host.outOfSync.map(({ network }) => ({
      field: `networks.${network}`,
      declared: null,
      live: null,
    }));
    const searchesFor = (difference: Difference): Search[] =>
      searchesForHost(host.name, this.#hostIds.get(host.name), difference);
    return { ...host, history: await this.#lookUp([...host.differences, ...outOfSync], searchesFor) };
  }

  async ofDefinition(definition: DefinitionDrift): Promise<DefinitionDrift> {
    if (!definition.drifted) return definition;
    const searchesFor = (difference: Difference): Search[] => searchesForDefinition(definition, difference);
    return { ...definition, history: await this.#lookUp(definition.differences, searchesFor) };
  }

  #lookUp(differences: readonly Difference[], searchesFor: (difference: Difference) => Search[]): Promise<History[]> {
    const wanted = differences.flatMap((one) => searchesFor(one).map((search) => ({ search, field: one.field })));
    const entries = [...groupBy(wanted, ({ search }) => search.topic)].map(async ([topic, members]) => ({
      topic,
      fields: [...new Set(members.map(({ field }) => field))],
      ...(await this.#lastEvent(members[0].search)),
    }));
    return Promise.all(entries);
  }

  async #lastEvent({ codes, fits }: Search): Promise<Omit<History, "topic" | "fields">> {
    if (codes.length === 0) return { unknown: "not-logged" };
    const found = await this.#search(codes);
    if (typeof found === "string") return { unknown: found };
    // A login that is no administrator's has its search ignored, and gets events of every code.
    const event = found.events.find((one) => codes.includes(one.code) && fits(one));
    if (event) return { event };
    return { unknown: "no-event", ...(found.isCut && { searchedSince: found.events.at(-1)?.time }) };
  }

  #search(codes: readonly number[]): Promise<Found> {
    const key = codes.join();
    const found = this.#searches.get(key) ?? this.#read(codes);
    this.#searches.set(key, found);
    return found;
  }

  /** Drift is worth reporting without its history. */
  async #read(codes: readonly number[]): Promise<Found> {
    try {
      return (await this.#engine.searchEvents(codes)) ?? "snapshot";
    } catch (error) {
      if (error instanceof EngineError) return "unreadable";
      throw error;
    }
  }
}
