/** Searches the event log by code, and adds to it. The calls are the same on both APIs. */
import { randomInt } from "node:crypto";
import type { Principal } from "../model/current.js";
import type { LoggedEvent } from "../model/event-log.js";
import type { Api } from "./dialect.js";
import type { EventLog } from "./engine.js";
import { readUsers } from "./read/access.js";
import { latestEvents } from "./read/monitoring.js";
import { byId, leaf, node, serialize } from "./xml/build.js";
import type { Element } from "./xml/parse.js";
import { numeric, text, word } from "./xml/select.js";

const ORIGIN = "hostform";
const MOST_EVENTS = 2000;

/** The engine keeps an event's own number as a signed 32-bit integer, and refuses one that the origin has used. */
const customId = (): number => randomInt(2 ** 31);

/** With a rate of 0 the engine drops an event that follows another about its host within 30 s. Any other rate drops none. */
const FLOOD_RATE = 1;

function userOf(event: Element, users: readonly Principal[]): string | null {
  const id = word(event, "user/id");
  return word(event, "user/name") ?? users.find((user) => user.id === id)?.name ?? id ?? null;
}

/** Before 4.2 an event has only the id of its user. */
const lacksUserName = (event: Element): boolean => Boolean(word(event, "user/id")) && !word(event, "user/name");

function eventOf({ session }: Api, event: Element, users: readonly Principal[]): LoggedEvent[] {
  const time = Date.parse(word(event, "time") ?? "");
  if (Number.isNaN(time)) return [];
  return [
    {
      id: numeric(event, "id") ?? 0,
      code: numeric(event, "code") ?? 0,
      time: new Date(time).toISOString(),
      user: userOf(event, users),
      byHostform: word(event, "origin") === ORIGIN || Boolean(word(event, "correlation_id")?.startsWith(`${ORIGIN}-`)),
      description: session.channel.secrets.mask(text(event, "description") ?? ""),
      hostId: word(event, "host/id"),
    },
  ];
}

export const eventLog = (api: Api): EventLog => ({
  async searchEvents(codes) {
    const search = codes.map((code) => `type=${code}`).join(" or ");
    const found = await latestEvents(api, { search, max: MOST_EVENTS });
    const users = found.some(lacksUserName) ? await readUsers(api) : [];
    const events = found.flatMap((event) => eventOf(api, event, users)).sort((a, b) => b.id - a.id);
    return { events, isCut: found.length >= MOST_EVENTS };
  },
  async addEvent({ description, severity, hostId }) {
    const { correlationId, secrets } = api.session.channel;
    const event = node("event", [
      leaf("description", secrets.mask(description)),
      leaf("severity", severity),
      leaf("correlation_id", correlationId),
      hostId !== undefined && byId("host", hostId),
      leaf("origin", ORIGIN),
      leaf("custom_id", customId()),
      leaf("flood_rate", FLOOD_RATE),
    ]);
    // A character that XML cannot carry is replaced, which does no harm in a description.
    await api.session.write({ method: "POST", path: "/events", body: serialize(event, () => {}) });
  },
});
