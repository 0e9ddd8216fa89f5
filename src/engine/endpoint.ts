import type { ConnectOptions } from "./engine.js";
import { unavailable } from "./engine-error.js";

/** Where an engine's services may be, worked out from the URL that the user gave. */
export interface Endpoint {
  readonly origin: URL;
  /** The path of `/ovirt-engine`, behind whatever prefix a reverse proxy adds. */
  readonly enginePath: string;
  /** Where API v3 may be, likeliest first. */
  readonly v3Paths: readonly string[];
  /** Forced by the option or by the URL. */
  readonly apiVersion?: 3 | 4;
}

export const isLoopback = ({ hostname }: URL): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

/** The text is never quoted, since a malformed URL may hold a password. */
function parseUrl(given: string): URL {
  if (given.includes("@")) {
    const message = "The engine URL must not hold credentials.";
    throw unavailable("invalid-url", message, "Use OVIRT_USERNAME and OVIRT_PASSWORD.");
  }
  const address = given.includes("://") ? given : `https://${given}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url && /^https?:$/.test(url.protocol)) return url;
  const message = "The engine URL is not a valid http or https URL.";
  throw unavailable("invalid-url", message, "Write it like https://engine.example.com.");
}

export function endpointOf(options: ConnectOptions): Endpoint {
  const url = parseUrl(options.url.trim());
  if (url.protocol === "http:" && !isLoopback(url) && !options.insecure) {
    const message = `${url.origin} would get the password in plain text.`;
    throw unavailable("plain-http", message, "Use https, or pass --insecure.");
  }
  const path = url.pathname.replace(/\/+$/, "");
  const suffix = /\/api\/v([34])$/.exec(path)?.[1];
  const versionInUrl = suffix === undefined ? undefined : suffix === "3" ? 3 : 4;
  const apiVersion = options.apiVersion ?? versionInUrl;
  if (versionInUrl && versionInUrl !== apiVersion) {
    const message = `The engine URL names API v${versionInUrl}, but API v${apiVersion} was asked for.`;
    throw unavailable("invalid-url", message);
  }
  const prefix = path.replace(/\/ovirt-engine(\/.*)?$|\/api(\/v[34])?$/, "");
  const v3Paths = [`${prefix}/ovirt-engine/api`, `${prefix}/api`];
  if (path.startsWith(`${prefix}/api`)) v3Paths.reverse();
  return { origin: new URL(url.origin), enginePath: `${prefix}/ovirt-engine`, v3Paths, apiVersion };
}
