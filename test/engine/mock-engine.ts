/** A scripted engine: it logs anybody in, and answers from a table. */
import { onTestFinished } from "vitest";
import { connect } from "../../src/engine/connect.js";
import type { ConnectOptions, Engine, FleetScope } from "../../src/engine/engine.js";
import { EngineError } from "../../src/engine/engine-error.js";
import type { Aspect } from "../../src/model/current.js";
import { json, type Loopback, type Received, type Response, serve } from "../support/loopback.js";
import { v4EntryPoint } from "../support/replay.js";

export const API = "/ovirt-engine/api";
export const LOGIN = "/ovirt-engine/sso/oauth/token";
export const LOGOUT = "/ovirt-engine/services/sso-logout";
export const PASSWORD = "s3cret<&>pa ss";

/** Keys are paths below the API or from the root, with the method in front unless it is GET. `write` takes any write. */
export type Routes = Record<string, Response | ((request: Received) => Response | undefined)[]>;

export const v3EntryPoint = (release: string, hosts: number): string => {
  const [major, minor] = release.split(".");
  const product = `<product_info><name>oVirt Engine</name><version major="${major}" minor="${minor}"/></product_info>`;
  return `<api>${product}<summary><hosts><total>${hosts}</total></hosts></summary></api>`;
};

export const fault = (status: number, detail: string): Response => ({
  status,
  body: `<fault><reason>Operation Failed</reason><detail>[${detail}]</detail></fault>`,
});

/** Answers in turn, and repeats the last answer. */
export const inTurn = (...responses: (Response | undefined)[]): Routes[string] => responses.map((one) => () => one);

/** Works out each answer from the request. */
export const computed = (respond: (request: Received) => Response | undefined): Routes[string] => [respond];

export async function start(...parameters: Parameters<typeof serve>): Promise<Loopback> {
  const server = await serve(...parameters);
  onTestFinished(() => server.close());
  return server;
}

export function responder(release: string, routes: Routes, hosts = 0): Parameters<typeof serve>[0] {
  const session = { "set-cookie": "JSESSIONID=the-session; Path=/; HttpOnly" };
  const login: Routes = release.startsWith("3")
    ? { "": { status: 200, body: v3EntryPoint(release, hosts), headers: session } }
    : {
        "": v4EntryPoint(release, hosts),
        [`POST ${LOGIN}`]: json({ access_token: "the-token" }),
        [`POST ${LOGOUT}`]: json({}),
      };
  const table: Routes = { ...login, "/clusters": "<clusters/>", "/hosts": "<hosts/>", ...routes };
  const turns = new Map<unknown, number>();
  return (request) => {
    const path = request.path.replace(API, "");
    const writes = request.method !== "GET";
    const route =
      table[writes ? `${request.method} ${path}` : path] ?? (writes && path !== request.path ? table.write : undefined);
    if (!Array.isArray(route)) return route;
    const turn = turns.get(route) ?? 0;
    turns.set(route, turn + 1);
    return (route[turn] ?? route.at(-1))?.(request);
  };
}

export async function logIn(url: string, options: Partial<ConnectOptions> = {}): Promise<Engine> {
  const engine = await connect({
    url,
    username: "admin@internal",
    password: PASSWORD,
    env: {},
    retryDelayMs: 1,
    ...options,
  });
  onTestFinished(() => engine.close());
  return engine;
}

export interface Mock extends Loopback {
  readonly engine: Engine;
  /** The requests for one path below the API. */
  asked(path: string): Received[];
}

export async function mockEngine(
  release: string,
  routes: Routes = {},
  { hosts, ...options }: Partial<ConnectOptions> & { hosts?: number } = {},
): Promise<Mock> {
  const server = await start(responder(release, routes, hosts));
  const asked = (path: string): Received[] => server.requests.filter((request) => request.path === API + path);
  return { ...server, asked, engine: await logIn(server.origin, options) };
}

export const everyHost = (...aspects: Aspect[]): FleetScope => ({ aspects, aspectsOf: () => aspects });

export async function failureOf(work: Promise<unknown>): Promise<EngineError> {
  const outcome = await work.catch((error: unknown) => error);
  if (outcome instanceof EngineError) return outcome;
  throw new Error(
    `Expected an EngineError, but got ${outcome instanceof Error ? outcome.stack : JSON.stringify(outcome)}`,
  );
}

export const codeOf = async (work: Promise<unknown>) => (await failureOf(work)).diagnostics[0]?.code;
