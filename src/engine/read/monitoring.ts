import type { Device, EngineEvent, Named, Statistic } from "../../model/current.js";
import type { Api, ListQuery } from "../dialect.js";
import type { Element } from "../xml/parse.js";
import { all, numeric, text, word } from "../xml/select.js";
import { searchFor } from "./fleet.js";
import { pathOf } from "./lists.js";

const EVENT_WINDOW = 200;

/** Newest first, unless the search sorts them. */
export const latestEvents = async ({ session, dialect }: Api, query: ListQuery): Promise<Element[]> =>
  all(await session.find(dialect.listPath("events", query), "events"), "event");

const idOf = (event: Element): number => numeric(event, "id") ?? 0;

export const newestEventId = async (api: Api): Promise<number> =>
  Math.max(0, ...(await latestEvents(api, { max: 1 })).map(idOf));

export const oldestEventId = async (api: Api): Promise<number> =>
  (await latestEvents(api, { search: "sortby time asc", max: 1 })).map(idOf)[0] ?? 0;

export async function readEvents(api: Api, host: Named, afterId: number, code?: number): Promise<EngineEvent[]> {
  const conditions = [searchFor("host.name", host.name), code && `type=${code}`].filter(Boolean);
  const events = await latestEvents(api, { search: conditions.join(" and ") || undefined, max: EVENT_WINDOW });
  return events
    .filter((event) => idOf(event) > afterId && word(event, "host/id") === host.id)
    .map((event) => ({
      id: idOf(event),
      code: numeric(event, "code") ?? 0,
      severity: word(event, "severity")?.toLowerCase() ?? "normal",
      description: api.session.channel.secrets.mask(text(event, "description") ?? ""),
    }))
    .sort((a, b) => a.id - b.id);
}

export async function readStatistics({ session }: Api, host: Named, device?: Device): Promise<Statistic[]> {
  const path = `${pathOf("hosts", host)}${device ? pathOf("nics", device) : ""}/statistics`;
  return all(await session.find(path, "statistics"), "statistic").map((statistic) => ({
    name: word(statistic, "name") ?? "",
    value: numeric(statistic, "values/value/datum") ?? null,
    unit: word(statistic, "unit")?.toLowerCase() ?? "none",
    // What v4 calls `kind`, v3 calls `type`.
    kind: (word(statistic, "kind") ?? word(statistic, "type"))?.toLowerCase() === "counter" ? "counter" : "gauge",
  }));
}
