/** Chooses the proxy for an engine from the usual variables. */
import { BlockList, isIP } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import { isLoopback } from "../endpoint.js";
import type { ConnectOptions } from "../engine.js";
import { unavailable } from "../engine-error.js";
import type { Secrets } from "./secrets.js";

type Environment = NonNullable<ConnectOptions["env"]>;

const variable = (env: Environment, name: string): string => (env[name.toLowerCase()] || env[name] || "").trim();

const bare = (host: string): string => host.replace(/^\[|\]$|\.$/g, "");

/** `subnet` is an address, with or without a prefix length. */
function isInSubnet(address: string, subnet: string): boolean {
  const [base = "", length] = subnet.split("/");
  const family = isIP(address) === 4 ? "ipv4" : "ipv6";
  const bits = family === "ipv4" ? 32 : 128;
  const prefix = Number(length || bits);
  if (isIP(bare(base)) !== isIP(address) || !Number.isInteger(prefix) || prefix < 0 || prefix > bits) return false;
  const list = new BlockList();
  list.addSubnet(bare(base), prefix, family);
  return list.check(address, family);
}

/** Whether one entry of `NO_PROXY` covers the origin. A name covers the names under it too. */
function covers(entry: string, origin: URL): boolean {
  if (entry === "*") return true;
  const [, pattern = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (origin.port || (origin.protocol === "https:" ? "443" : "80"))) return false;
  const host = bare(origin.hostname);
  if (isIP(host)) return isInSubnet(host, pattern);
  return `.${host}`.endsWith(`.${bare(pattern).replace(/^\*?\./, "")}`);
}

/** Undefined when the engine is reached directly. A variable that is not for this engine may hold anything. */
export function proxyFor(origin: URL, env: Environment, secrets: Secrets): string | undefined {
  const name = origin.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY";
  const value = variable(env, name);
  const exceptions =
    variable(env, "NO_PROXY")
      .toLowerCase()
      .match(/[^\s,]+/g) ?? [];
  if (!value || exceptions.some((entry) => covers(entry, origin))) return undefined;
  const address = value.includes("://") ? value : `http://${value}`;
  const proxy = URL.canParse(address) ? new URL(address) : undefined;
  // Another machine cannot reach this one's loopback, and would see a plain-text password on trying.
  if (proxy && isLoopback(origin) && !isLoopback(proxy)) return undefined;
  if (!proxy || !/^https?:$/.test(proxy.protocol)) {
    const hint = `To reach the engine directly, add ${bare(origin.hostname)} to NO_PROXY.`;
    throw unavailable("invalid-proxy", `${name} is not an http or https URL.`, hint);
  }
  secrets.remember(percentDecode(proxy.password));
  return proxy.href;
}
