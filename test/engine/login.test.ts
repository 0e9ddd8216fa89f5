import { describe, expect, test } from "vitest";
import { json, type Loopback } from "../support/loopback.js";
import {
  API,
  codeOf,
  computed,
  failureOf,
  inTurn,
  LOGIN,
  LOGOUT,
  logIn,
  mockEngine,
  PASSWORD,
  responder,
  start,
  v3EntryPoint,
} from "./mock-engine.js";
import { sampleHost } from "./sample-host.js";

const calls = ({ requests }: Loopback): string[] => requests.map(({ method, path }) => `${method} ${path}`);
const UNAUTHORIZED = { status: 401, body: "<html><body>Unauthorized</body></html>" };

describe("API v4", () => {
  test("logs in once, tags every request, and logs out once", async () => {
    const mock = await mockEngine("4.5.6");
    await mock.engine.readTags();
    await Promise.all([mock.engine.close(), mock.engine.close()]);
    expect(calls(mock)).toEqual([`POST ${LOGIN}`, `GET ${API}`, `GET ${API}/tags`, `POST ${LOGOUT}`]);
    const [login, , read, logout] = mock.requests;
    expect(login.headers.accept).toBe("application/json");
    expect(Object.fromEntries(new URLSearchParams(login.body))).toEqual({
      grant_type: "password",
      scope: "ovirt-app-api",
      username: "admin@internal",
      password: PASSWORD,
    });
    expect(read.headers).toMatchObject({
      authorization: "Bearer the-token",
      version: "4",
      filter: "false",
      accept: "application/xml",
    });
    expect(new URLSearchParams(logout.body).get("token")).toBe("the-token");
    expect(mock.engine.info).toEqual({
      url: mock.origin + API,
      apiVersion: 4,
      product: "oVirt Engine",
      version: "4.5.6",
    });
    expect(mock.engine.correlationId).toMatch(/^[\w-]{1,36}$/);
    for (const { headers } of mock.requests) expect(headers["correlation-id"]).toBe(mock.engine.correlationId);
  });

  test("a given token is neither renewed nor logged out", async () => {
    const mock = await mockEngine("4.5", { "/tags": UNAUTHORIZED }, { token: "given" });
    expect((await failureOf(mock.engine.readTags())).failure).toBe("unavailable");
    await mock.engine.close();
    expect(calls(mock)).toEqual([`GET ${API}`, `GET ${API}/tags`]);
    expect(mock.requests[0].headers.authorization).toBe("Bearer given");
  });

  test.each([400, 200])("a password refused with status %i is tried once, and not on API v3", async (status) => {
    const refusal = json({ error_code: "access_denied", error: `Cannot authenticate with ${PASSWORD}` }, status);
    const server = await start(responder("4.5", { [`POST ${LOGIN}`]: refusal }));
    expect((await failureOf(logIn(server.origin))).message).toMatch(
      /Cannot authenticate with \*\*\*\..*admin@ovirt@internalsso/,
    );
    expect(server.requests).toHaveLength(1);
  });

  test("a login service in trouble does not make the engine pass for a v3 one", async () => {
    const login = inTurn({ status: 503 }, '{"access_tok', json({ access_token: "t" }));
    expect((await mockEngine("4.2", { [`POST ${LOGIN}`]: login })).engine.info.apiVersion).toBe(4);
  });

  test("concurrent reads share one new login when the session has ended", async () => {
    const mock = await mockEngine("4.5", {
      [`POST ${LOGIN}`]: inTurn(json({ access_token: "old" }), json({ access_token: "new" })),
      "/tags": computed(({ headers }) => (headers.authorization === "Bearer new" ? "<tags/>" : UNAUTHORIZED)),
    });
    await Promise.all(Array.from({ length: 8 }, () => mock.engine.readTags()));
    expect(calls(mock).filter((call) => call.includes(LOGIN))).toHaveLength(2);
  });

  test("a new login that is denied is not repeated", async () => {
    const login = inTurn(json({ access_token: "old" }), json({ error: "Account locked" }, 400));
    const mock = await mockEngine("4.5", { [`POST ${LOGIN}`]: login, "/tags": UNAUTHORIZED });
    for (let read = 0; read < 3; read++)
      expect((await failureOf(mock.engine.readTags())).message).toMatch(/Account locked/);
    expect(calls(mock).filter((call) => call.includes(LOGIN))).toHaveLength(2);
  });

  test("the session is ended when per-NIC calls are asked of it", async () => {
    const server = await start(responder("4.5", {}));
    expect(await codeOf(logIn(server.origin, { networkCalls: "per-nic" }))).toBe("unsupported-option");
    expect(calls(server).at(-1)).toBe(`POST ${LOGOUT}`);
  });
});

describe("API v3", () => {
  test("sends the password once, then the cookie, and logs out by dropping the preference", async () => {
    const mock = await mockEngine("3.4", {}, { apiVersion: 3 });
    await mock.engine.readTags();
    await mock.engine.close();
    expect(
      mock.requests.map(({ headers }) => [headers.authorization, headers.cookie, headers.prefer, headers.version]),
    ).toEqual([
      [`Basic ${btoa(`admin@internal:${PASSWORD}`)}`, undefined, "persistent-auth", "3"],
      [undefined, "JSESSIONID=the-session", "persistent-auth", "3"],
      [undefined, "JSESSIONID=the-session", undefined, "3"],
    ]);
  });

  test("an engine that gives no cookie gets the password each time", async () => {
    const mock = await mockEngine("3.0", { "": v3EntryPoint("3.0", 0) });
    await mock.engine.readTags();
    expect(mock.asked("/tags")[0].headers.authorization).toMatch(/^Basic /);
  });

  test("a wrong password is tried once", async () => {
    const server = await start(responder("3.4", { "": UNAUTHORIZED }));
    expect(await codeOf(logIn(server.origin))).toBe("login-refused");
    expect(calls(server)).toEqual([`POST ${LOGIN}`, `GET ${API}`]);
  });
});

test.each(["3.5", "4.5"])(
  "on %s a write answered by 401 goes once more after a new login, and no more",
  async (release) => {
    const { send, writes } = await sampleHost(release, { write: inTurn(UNAUTHORIZED, "<action/>", UNAUTHORIZED) });
    await send({ kind: "activate" });
    expect(writes()).toHaveLength(2);
    expect((await failureOf(send({ kind: "activate" }))).failure).toBe("unavailable");
    expect(writes()).toHaveLength(4);
  },
);

describe("finding the API", () => {
  test.each([
    "",
    "/",
    "/ovirt-engine",
    "/ovirt-engine/api/",
    "/ovirt-engine/api/v4",
    "/ovirt-engine/webadmin/?locale=en",
    "/api",
  ])("v4 is found from the path '%s'", async (path) => {
    const server = await start(responder("4.2", {}));
    expect((await logIn(server.origin + path)).info).toMatchObject({ url: server.origin + API, apiVersion: 4 });
  });

  test.each([
    ["", "/api"],
    ["", API],
    ["/front/api", "/front/api"],
    [`/front${API}/v3`, `/front${API}`],
  ])("v3 is found from the path '%s' at %s", async (given, served) => {
    const server = await start(({ path }) => (path === served ? v3EntryPoint("3.3", 0) : undefined));
    expect((await logIn(server.origin + given)).info).toMatchObject({ url: server.origin + served, apiVersion: 3 });
  });

  test.each([
    ["3.6", { apiVersion: 4 }, /does not serve API v4/],
    ["3.6", { token: "given-token" }, /answers in API v3, not v4/],
    ["4.5", { apiVersion: 3 }, /answers in API v4, not v3/],
    ["4.5", { password: undefined }, /no password/],
    ["4.5", { token: "a\r\nb" }, /token holds white space/],
  ] as const)("engine %s with %o is refused", async (release, options, message) => {
    const server = await start(responder(release, {}));
    expect((await failureOf(logIn(server.origin, options))).message).toMatch(message);
  });

  test("a server that is no engine, and URLs that cannot be used, are explained", async () => {
    const { origin, requests } = await start(() => undefined);
    expect((await failureOf(logIn(origin.replace("//", "//jo:hunter2@")))).message).toMatch(
      /^(?!.*hunter2).*must not hold credentials/,
    );
    expect(await codeOf(logIn(origin.replace("http", "ftp")))).toBe("invalid-url");
    expect(await codeOf(logIn(`${origin}${API}/v3`, { apiVersion: 4 }))).toBe("invalid-url");
    expect(requests).toEqual([]);
    expect(await codeOf(logIn(origin))).toBe("no-engine-api");
  });
});
