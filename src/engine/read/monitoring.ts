import type { Device, EngineEvent, Named, Statistic } from "../../model/current.js";
import type { Api, ListQuery } from "../dialect.js";
import type { HostEvent } from "../engine.js";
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

/** Far more than a fleet logs of one code in the 30 days for which the engine keeps events. */
const EVERY_EVENT = 100_000;

export async function readHostEvents(api: Api, code: number): Promise<HostEvent[]> {
  return (await latestEvents(api, { search: `type=${code}`, max: EVERY_EVENT })).flatMap((event) => {
    const hostId = word(event, "host/id");
    return hostId && numeric(event, "code") === code ? { id: idOf(event), code, hostId } : [];
  });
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
