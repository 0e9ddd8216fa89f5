/** From an HTTP request to a call of the API: prefix, login, version and correlation id. */
import { randomUUID } from "node:crypto";
import { unescape as percentDecoded } from "node:querystring";
import type { Call } from "../api/call.js";
import { readInside, respond } from "../api/respond.js";
import type { World } from "../core/world.js";
import { errorPage, type Request, type Response, typed, withHeaders } from "./message.js";
import type { Sessions } from "./sessions.js";
import { answerSso } from "./sso.js";

export const API_PATH = "/ovirt-engine/api";

/** The default of Apache, which stands in front of an installed engine. It is the only limit on a search's length. */
const MAX_REQUEST_LINE = 8190;

/** Where in the API a request points. */
export interface Target {
  readonly base: string;
  /** The API version that was asked for, which the engine may not serve. */
  readonly version: string;
  readonly segments: readonly string[];
  readonly matrix: URLSearchParams;
}

export function targetOf(world: World, { path, headers }: Request): Target | undefined {
  const modern = world.release.version >= 4;
  const match = (
    modern ? /^(\/ovirt-engine\/api(?:\/v(\d+))?)(?=[/;]|$)/ : /^((?:\/ovirt-engine)?\/api)(?=[/;]|$)/
  ).exec(path);
  if (!match) return undefined;
  const matrix = new URLSearchParams();
  const segments = path
    .slice(match[0].length)
    .split("/")
    .flatMap((part) => {
      const [segment = "", ...parameters] = part.split(";").map((each) => percentDecoded(each));
      for (const [name = "", value = ""] of parameters.map((each) => each.split(/=(.*)/s))) matrix.set(name, value);
      return segment || [];
    });
  return { base: match[0], version: modern ? (match[2] ?? String(headers.version ?? 4)) : "3", segments, matrix };
}

/** Engines 4.x clean the id silently and make one up if none is left. */
function correlationIdOf(world: World, { headers, query }: Request): string | undefined {
  const sent = headers["correlation-id"]?.toString();
  if (world.release.version < 4) return sent;
  return (sent ?? query.get("correlation_id"))?.replace(/[^\w-]/g, "").slice(0, 36) || randomUUID();
}

export async function answer(
  world: World,
  sessions: Sessions,
  request: Request,
  target: Target | undefined,
  failsAfter: boolean,
): Promise<Response> {
  if (request.lineLength > MAX_REQUEST_LINE) return errorPage(414);
  if (!target) return (world.release.version >= 4 ? answerSso(sessions, request) : undefined) ?? errorPage(404);
  const admission = sessions.admit(request);
  if (!admission) return sessions.challenge();
  const api = world.release.apis.find((each) => String(each) === target.version);
  if (!api) return withHeaders(errorPage(target.version === "3" ? 404 : 400), admission);
  const correlationId = correlationIdOf(world, request);
  if (request.method !== "GET" && correlationId !== undefined && !/^[\w-]{1,50}$/.test(correlationId)) {
    return withHeaders(typed(400, "text/plain", "The correlation id is not valid."), admission);
  }
  const call: Call = {
    ...request,
    ...target,
    world,
    api,
    correlationId,
    failsAfter,
    work: { ms: 0 },
    read: (href) => readInside(call, href),
  };
  const response = await respond(call);
  return withHeaders(
    { ...response, workMs: call.work.ms },
    {
      ...admission,
      ...(world.release.version >= 4 && { "Correlation-Id": correlationId ?? "" }),
    },
  );
}
