/** Serves the built simulator. At each message from the parent, it tells what it was asked since the last one. */
import { subscribe } from "node:diagnostics_channel";
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import type { SimulatorOptions, startSimulator } from "../../../src/simulator/index.js";

export interface TimedRequest {
  readonly namedPath: string;
  /** How long it kept one of the engine's workers busy. */
  readonly costMs: number;
  readonly arrivedAt: number;
  readonly answeredAt: number;
}

type Times = Pick<TimedRequest, "arrivedAt" | "answeredAt">;

async function main(library: string, options: SimulatorOptions): Promise<void> {
  const built: { startSimulator: typeof startSimulator } = await import(library);
  const simulator = await built.startSimulator(options);
  // The simulator's log has no times, but shares each request's headers with Node's own record of it.
  const times = new WeakMap<IncomingHttpHeaders, Times>();
  subscribe("http.server.request.start", (event) => {
    const { request, response } = event as { request: IncomingMessage; response: ServerResponse };
    const arrivedAt = performance.now();
    response.once("finish", () => times.set(request.headers, { arrivedAt, answeredAt: performance.now() }));
  });
  process.on("message", () => {
    const requests = simulator.requests().flatMap(({ headers, namedPath, costMs = 0 }): TimedRequest[] => {
      const answered = times.get(headers);
      return answered ? [{ namedPath, costMs, ...answered }] : [];
    });
    simulator.clearRequests();
    process.send?.(requests);
  });
  process.on("disconnect", () => simulator.close());
  process.send?.(simulator.url);
}

void main(process.argv[2] ?? "", JSON.parse(process.argv[3] ?? ""));
