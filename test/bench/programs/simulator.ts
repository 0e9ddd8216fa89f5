/** Serves the built simulator. At each message from the parent, it tells what it has done since the last one. */
import { subscribe } from "node:diagnostics_channel";
import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import type { SimulatorOptions, startSimulator } from "../../../src/simulator/index.js";

export interface RecordedRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
  readonly status?: number;
}

export interface Activity {
  readonly cpuMs: number;
  readonly requests: readonly RecordedRequest[];
}

async function main(library: string, options: SimulatorOptions): Promise<void> {
  const built: { startSimulator: typeof startSimulator } = await import(library);
  const simulator = await built.startSimulator(options);
  // The simulator's own log has the bodies and statuses, but takes URLs apart.
  const arrived: IncomingMessage[] = [];
  subscribe("http.server.request.start", (event) => arrived.push((event as { request: IncomingMessage }).request));
  let since = process.cpuUsage();
  process.on("message", () => {
    const { user, system } = process.cpuUsage(since);
    const log = new Map(simulator.requests().map(({ headers, body, status }) => [headers, { body, status }]));
    const requests = arrived
      .splice(0)
      .map(({ method = "GET", url = "", headers }) => ({ method, url, headers, body: "", ...log.get(headers) }));
    simulator.clearRequests();
    process.send?.({ cpuMs: (user + system) / 1000, requests } satisfies Activity);
    since = process.cpuUsage();
  });
  process.on("disconnect", () => simulator.close());
  process.send?.(simulator.url);
}

void main(process.argv[2] ?? "", JSON.parse(process.argv[3] ?? ""));
