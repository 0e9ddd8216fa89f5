import { once } from "node:events";
import {
  createServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type Server,
  type ServerResponse,
} from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

export interface Received {
  readonly method: string;
  /** As it came, with its query. */
  readonly url: string;
  /** Without the query and matrix parameters. */
  readonly path: string;
  readonly query: URLSearchParams;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

/** A body to send with status 200, a whole answer, or a function that handles the response itself. */
export type Response =
  | string
  | { readonly status: number; readonly body?: string | Buffer; readonly headers?: Record<string, string> }
  | ((response: ServerResponse) => void);

export interface Loopback {
  readonly origin: string;
  readonly requests: Received[];
  readonly server: Server;
  close(): Promise<void>;
}

/** A server on a free loopback port that records what it is asked. No response means an empty 404. */
export async function serve(
  respond: (request: Received) => Response | undefined,
  tls?: { readonly key: string; readonly cert: string; readonly ciphers?: string },
): Promise<Loopback> {
  const requests: Received[] = [];
  const handle = async (incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> => {
    const { method = "", url = "", headers } = incoming;
    const [target = "", query] = url.split("?");
    const body = await text(incoming).catch(() => "");
    const request = {
      method,
      url,
      path: target.replace(/;[^/]*/g, ""),
      query: new URLSearchParams(query),
      headers,
      body,
    };
    requests.push(request);
    const response = respond(request) ?? { status: 404 };
    if (typeof response === "function") return response(outgoing);
    const answer = typeof response === "string" ? { status: 200, body: response, headers: {} } : response;
    outgoing.writeHead(answer.status, { "content-type": "application/xml", ...answer.headers }).end(answer.body);
  };
  const server = tls ? createTlsServer(tls, handle) : createServer(handle);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    origin: `${tls ? "https" : "http"}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    server,
    async close() {
      server.close().closeAllConnections();
    },
  };
}

export const json = (value: unknown, status = 200): Response => ({
  status,
  body: JSON.stringify(value),
  headers: { "content-type": "application/json" },
});
