/** One request from the socket to the socket: latency, the log, injected faults and compression. */

import type { IncomingMessage, ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { constants, gzip } from "node:zlib";
import { faultResponse } from "../api/respond.js";
import { busy } from "../api/routes/command.js";
import type { FaultEffect, Faults } from "../control/faults.js";
import { type LoggedRequest, logEntryOf } from "../control/requests.js";
import type { Clock } from "../core/clock.js";
import { append } from "../core/journal.js";
import type { World } from "../core/world.js";
import { answer, type Target, targetOf } from "./engine.js";
import { errorPage, type Request, type Response, typed } from "./message.js";
import type { Sessions } from "./sessions.js";
import type { Workers } from "./workers.js";

export interface Site {
  readonly world: World;
  readonly sessions: Sessions;
  readonly faults: Faults;
  readonly log: LoggedRequest[];
  /** Apart from the world's clock, so that settling transitions does not hurry requests. */
  readonly latency: Clock;
  /** Absent when answers cost nothing. */
  readonly workers?: Workers;
}

const compress = promisify(gzip);

async function requestOf(incoming: IncomingMessage): Promise<Request> {
  const [path = "", query] = (incoming.url ?? "").split(/\?(.*)/s);
  const { method = "GET", headers } = incoming;
  const lineLength = `${method} ${incoming.url} HTTP/1.1`.length;
  return { method, path, lineLength, query: new URLSearchParams(query), headers, body: await text(incoming) };
}

/** Engines 4.x sit behind a web server that compresses when asked. */
async function send(
  world: World,
  request: Request,
  outgoing: ServerResponse,
  { status, headers, body = "" }: Response,
): Promise<void> {
  const zipped =
    world.release.version >= 4 && body !== "" && /\bgzip\b/.test(String(request.headers["accept-encoding"]));
  const bytes = zipped
    ? await compress(body, { level: constants.Z_BEST_SPEED, chunkSize: 64 * 1024 })
    : Buffer.from(body);
  outgoing
    .writeHead(status, { ...headers, ...(zipped && { "Content-Encoding": "gzip" }), "Content-Length": bytes.length })
    .end(bytes);
}

function substitute(
  world: World,
  effect: FaultEffect | undefined,
  request: Request,
  target: Target | undefined,
): Response | undefined {
  if (effect === "unavailable") return errorPage(503);
  if (effect === "busy") return faultResponse(target?.version === "3" ? 3 : 4, busy(world, request.path));
  return typeof effect === "object" ? effect : undefined;
}

async function serve(
  { world, sessions, faults, log, latency, workers }: Site,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  const request = await requestOf(incoming);
  if (latency.transitionMs > 0) await latency.sleep();
  const arrivedAt = performance.now();
  const target = targetOf(world, request);
  const entry = append(log, logEntryOf(world, request, target));
  const effect = faults.effectFor(entry);
  if (effect === "hang") return;
  if (effect === "drop-before") return void outgoing.destroy();
  const substituted = substitute(world, effect, request, target);
  const response = substituted ?? (await answer(world, sessions, request, target, effect === "fail-after"));
  entry.status = response.status;
  if (workers && response.workMs) {
    entry.costMs = response.workMs;
    await latency.sleep(Math.max(0, workers.book(arrivedAt, response.workMs) - performance.now()));
  }
  for (const hook of substituted ? [] : [...faults.hooks]) await hook(entry);
  if (effect === "hang-after") return;
  if (effect === "drop-after") return void outgoing.destroy();
  const body = effect === "truncate" ? response.body?.slice(0, response.body.length / 2) : response.body;
  await send(world, request, outgoing, effect === "unavailable-after" ? errorPage(503) : { ...response, body });
}

/** A failure of the simulator itself, or of a hook, is a 500 that says so. */
export function exchange(site: Site, incoming: IncomingMessage, outgoing: ServerResponse): void {
  outgoing.once("close", site.sessions.hold(incoming.headers));
  serve(site, incoming, outgoing).catch((error: unknown) => {
    const { status, headers, body } = typed(
      500,
      "text/plain",
      `The simulator failed: ${error instanceof Error ? error.stack : error}`,
    );
    if (outgoing.headersSent) outgoing.destroy();
    else outgoing.writeHead(status, headers).end(body);
  });
}
