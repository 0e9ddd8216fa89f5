import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import type { ConnectOptions } from "../engine.js";
import { trustIn } from "./authority.js";
import { proxyFor } from "./proxy.js";
import type { Secrets } from "./secrets.js";

/** The connection pool, with its TLS trust and its proxy. */
export function createDispatcher(origin: URL, options: ConnectOptions, secrets: Secrets): Dispatcher {
  const settings = {
    connect: { ...(options.caFile && trustIn(options.caFile)), rejectUnauthorized: !options.insecure },
    // Each request has one deadline of its own instead.
    headersTimeout: 0,
    bodyTimeout: 0,
  };
  const proxy = proxyFor(origin, options.env ?? process.env, secrets);
  if (!proxy) return new Agent(settings);
  return new EnvHttpProxyAgent({ ...settings, httpProxy: proxy, httpsProxy: proxy, noProxy: "" });
}
