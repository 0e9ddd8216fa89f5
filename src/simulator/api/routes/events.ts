/** The event log, and the events that others add to it. */
import type { Entry } from "../../core/journal.js";
import { incomplete, invalidValue, Refusal, refused } from "../../core/refusal.js";
import type { Element } from "../../xml/element.js";
import type { Fields } from "../../xml/write.js";
import { bodyOf, type Call, parameter, type Reply, type Routes, versionOf } from "../call.js";
import { hostReference, reference, resource, when } from "../render/common.js";
import { readable } from "./collection.js";

const EXTERNAL_CODES = { normal: 9801, warning: 9802, error: 9803, alert: 9804 } as const;
const MANDATORY = ["origin", "severity", "custom_id", "description"];

/** The simulator has one login, whose user was made first. */
function userOf(call: Call): Fields | undefined {
  const [user] = call.world.users;
  return user && { ...reference(call, "users", user.id), name: call.api === 4 ? `${user.name}-authz` : undefined };
}

function renderEvent(call: Call, event: Entry): Fields {
  const { id, description, code, severity, time, correlationId, host, byUser, external } = event;
  return resource(call, "events", id, {
    description,
    code,
    severity,
    time: time.toISOString(),
    correlation_id: correlationId,
    user: byUser ? userOf(call) : undefined,
    host: host && { ...hostReference(call, host), name: call.api === 4 ? host.name : undefined },
    origin: external?.origin ?? "oVirt",
    custom_id: external?.customId,
    ...when(call.api === 4, { index: id }),
  });
}

function checkComplete(call: Call, body: Element): void {
  const missing = MANDATORY.filter((name) => !body.child(name));
  if (missing.length === 0) return;
  if (call.api === 3) throw incomplete("Event", missing.join(", "), "add");
  const detail = `Parameter 'event.${missing[0]}' is mandatory but was not provided.`;
  throw new Refusal(400, "Input validation failed.", detail, true);
}

/** An external event names no user. */
function addEvent(call: Call): Reply {
  const { journal } = call.world;
  const body = bodyOf(call, "event");
  checkComplete(call, body);
  const sent = body.text("severity") ?? "";
  const severity = (["normal", "warning", "error", "alert"] as const).find((known) => known === sent.toLowerCase());
  if (!severity) throw invalidValue(sent, "LogSeverity");

  const origin = body.text("origin") ?? "";
  const customId = Number(body.text("custom_id"));
  if (origin.toLowerCase() === "ovirt")
    throw refused(400, "Cannot add External Event. Illegal Origin for External Event : oVirt");
  if (journal.events.some(({ external }) => external?.origin === origin && external.customId === customId))
    throw refused(400, "=Cannot add External Event. External Event with this custom id already exists.");

  const hostId = body.child("host")?.attributes.id;
  const host = hostId === undefined ? undefined : call.world.host(hostId);
  // Engines 3.x look up the host's name without checking that it exists.
  if (hostId !== undefined && !host && versionOf(call) < 4) throw refused(400, "Internal Engine Error");
  const event = journal.add({
    code: EXTERNAL_CODES[severity],
    severity,
    description: body.text("description") ?? "",
    host: hostId === undefined ? undefined : { id: hostId, name: host?.name ?? "" },
    correlationId: body.text("correlation_id"),
    external: { origin, customId },
  });
  return { status: 201, root: "event", fields: renderEvent(call, event) };
}

export const EVENT_ROUTES: Routes = {
  ...readable<Entry>({
    path: "events",
    item: "event",
    items: (call) => {
      const from = Number(parameter(call, "from")) || 0;
      return call.world.journal.events.filter(({ id }) => Number(id) > from).reverse();
    },
    render: renderEvent,
    search: {
      "host.name": ({ host }) => host?.name,
      event_host: ({ host }) => host?.name,
      correlation_id: ({ correlationId }) => correlationId,
      origin: ({ external }) => external?.origin ?? "oVirt",
      type: ({ code }) => code,
      severity: ({ severity }) => severity,
      message: ({ description }) => description,
      time: ({ id }) => Number(id),
    },
  }),
  "POST events": addEvent,
};
