import { readFileSync } from "node:fs";
import { unescape as percentDecode } from "node:querystring";
import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import { isLoopback } from "../endpoint.js";
import type { ConnectOptions } from "../engine.js";
import { unavailable } from "../engine-error.js";
import type { Secrets } from "./secrets.js";

type Environment = NonNullable<ConnectOptions["env"]>;

function readAuthority(file: string): string {
  let pem: string;
  try {
    pem = readFileSync(file, "utf8");
  } catch (error) {
    throw unavailable("file-error", `Cannot read the CA file ${file} (${(error as NodeJS.ErrnoException).code}).`);
  }
  if (pem.includes("CERTIFICATE-----")) return pem;
  throw unavailable("invalid-ca-file", `The CA file ${file} holds no PEM certificate.`);
}

const variable = (env: Environment, name: string): string => env[name.toLowerCase()] || env[name] || "";

function proxyFor(origin: URL, env: Environment, secrets: Secrets): string | undefined {
  const name = origin.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY";
  const value = variable(env, name);
  if (!value) return undefined;
  const address = value.includes("://") ? value : `http://${value}`;
  const proxy = URL.canParse(address) ? new URL(address) : undefined;
  if (!proxy || !/^https?:$/.test(proxy.protocol))
    throw unavailable("invalid-proxy", `${name} is not an http or https URL.`);
  secrets.remember(percentDecode(proxy.password));
  // Another machine cannot reach this one's loopback, and would see a plain-text password on trying.
  return isLoopback(origin) && !isLoopback(proxy) ? undefined : proxy.href;
}

/** The connection pool, with its TLS trust and its proxy. */
export function createDispatcher(origin: URL, options: ConnectOptions, secrets: Secrets): Dispatcher {
  const env = options.env ?? process.env;
  const settings = {
    connect: { ca: options.caFile ? readAuthority(options.caFile) : undefined, rejectUnauthorized: !options.insecure },
    // Each request has one deadline of its own instead.
    headersTimeout: 0,
    bodyTimeout: 0,
  };
  const proxy = proxyFor(origin, env, secrets);
  if (!proxy) return new Agent(settings);
  return new EnvHttpProxyAgent({
    ...settings,
    httpProxy: proxy,
    httpsProxy: proxy,
    noProxy: variable(env, "NO_PROXY"),
  });
}
