import { type Endpoint, endpointOf, isLoopback } from "./endpoint.js";
import type { ConnectOptions, Engine } from "./engine.js";
import { OptionError, unavailable } from "./engine-error.js";
import { Channel } from "./http/channel.js";
import { type Credentials, Session } from "./http/session.js";
import { withOrderedReads } from "./ordered-reads.js";
import { readEntryPoint } from "./read/entry-point.js";
import { restEngine } from "./rest-engine.js";
import { v3Dialect } from "./v3/dialect.js";
import { logInWithBasic } from "./v3/login.js";
import { refusePerNicCalls, V4_DIALECT } from "./v4/dialect.js";
import { bearer, logInWithSso } from "./v4/login.js";

function passwordLogin({ username, password, token }: ConnectOptions): [username: string, password: string] {
  if (username && password) return [username, password];
  if (token) {
    const message = "API v3 takes no token.";
    throw new OptionError("unsupported-option", "token", message, "Set OVIRT_USERNAME and OVIRT_PASSWORD.");
  }
  const message = `There is no ${username ? "password" : "user name"} for the engine.`;
  throw unavailable("no-credentials", message, "Set OVIRT_USERNAME and OVIRT_PASSWORD, or OVIRT_TOKEN.");
}

async function openV4(
  channel: Channel,
  endpoint: Endpoint,
  options: ConnectOptions,
  credentials: Credentials,
): Promise<Engine> {
  const path = `${endpoint.enginePath}/api`;
  const session = new Session(channel, { path, version: 4 }, credentials, options.concurrency);
  try {
    refusePerNicCalls(options.networkCalls);
    return restEngine(endpoint.origin.origin, session, V4_DIALECT, await readEntryPoint(session));
  } catch (error) {
    await session.close();
    throw error;
  }
}

async function openV3(
  channel: Channel,
  { origin, v3Paths, apiVersion }: Endpoint,
  options: ConnectOptions,
): Promise<Engine> {
  for (const path of v3Paths) {
    const login = await logInWithBasic(channel, path, ...passwordLogin(options));
    if (!login) continue;
    const session = new Session(channel, { path, version: 3 }, login.credentials, options.concurrency);
    return restEngine(origin.origin, session, v3Dialect(options.networkCalls), login.entryPoint);
  }
  const message = `${origin.origin} has no engine API${apiVersion ? " v3" : ""} at ${v3Paths.join(" or ")}.`;
  if (!apiVersion) throw unavailable("no-engine-api", message, "Check the URL.");
  const hint = "Check the URL. Engines from 4.4 on serve only API v4.";
  throw new OptionError("no-engine-api", "apiVersion", message, hint);
}

async function open(channel: Channel, endpoint: Endpoint, options: ConnectOptions): Promise<Engine> {
  if (endpoint.apiVersion === 3) return openV3(channel, endpoint, options);
  const credentials = options.token
    ? bearer(options.token)
    : await logInWithSso(channel, endpoint.enginePath, ...passwordLogin(options));
  if (credentials) return openV4(channel, endpoint, options, credentials);
  if (endpoint.apiVersion === undefined) return openV3(channel, endpoint, options);
  const message = `${endpoint.origin.origin} does not serve API v4.`;
  throw new OptionError("no-engine-api", "apiVersion", message, "Check the URL. Engines 3.x serve only API v3.");
}

/** What a connection gives up when it is allowed to be insecure. */
function risksOf(origin: URL): { code: string; message: string }[] {
  if (origin.protocol === "https:") {
    return [{ code: "unverified-tls", message: `The TLS certificate of ${origin.host} is not verified.` }];
  }
  const message = `The connection to ${origin.host} is not encrypted, so passwords travel in plain text.`;
  return isLoopback(origin) ? [] : [{ code: "plain-http", message }];
}

/** Finds the engine's API, preferring v4, and logs in once. */
export async function connect(options: ConnectOptions): Promise<Engine> {
  const endpoint = endpointOf(options);
  const { origin } = endpoint;
  const warnings = options.insecure ? risksOf(origin) : [];
  for (const { message, code } of warnings) options.onWarning?.(message, code);
  const channel = new Channel(origin, options);
  try {
    return { ...withOrderedReads(await open(channel, endpoint, options)), warnings };
  } catch (error) {
    await channel.close();
    throw error;
  }
}
