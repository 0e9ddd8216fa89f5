import { expect, test } from "vitest";
import { BASIC, exchange, simulate, Wire } from "./wire.js";

const PERSISTENT = { prefer: "persistent-auth" };

async function withCookie(engine: "3.4" | "3.6") {
  const wire = await simulate(engine);
  const cookie = (await wire.get("", PERSISTENT)).headers.get("set-cookie")?.split(";")[0] ?? "";
  return new Wire(wire.simulator, { cookie });
}

async function sso({ simulator }: Wire, path: string, form: Record<string, string>, accept = "application/json") {
  const body = new URLSearchParams({ scope: "ovirt-app-api", ...form });
  const { status, text } = await exchange(new URL(`/ovirt-engine/${path}`, simulator.url), {
    method: "POST",
    body,
    headers: { accept },
  });
  return { status, ...JSON.parse(text) };
}

const logIn = (wire: Wire, password = "simulator", accept?: string) =>
  sso(wire, "sso/oauth/token", { grant_type: "password", username: "admin@internal", password }, accept);

test.each([
  ["3.4", "ENGINE", /<html>/],
  ["3.6", "RESTAPI", /<html>/],
  ["4.5", "RESTAPI", /<html>/],
] as const)("a user without a domain gets the 401 of %s", async (engine, realm, body) => {
  const { status, headers, text } = await (await simulate(engine)).get("", {
    authorization: `Basic ${btoa("admin:simulator")}`,
  });
  expect([status, headers.get("www-authenticate"), text]).toEqual([
    401,
    `Basic realm="${realm}"`,
    expect.stringMatching(body),
  ]);
});

test("a cookie works with the preference, and ends without it", async () => {
  const wire = await withCookie("3.6");
  expect([(await wire.get("", PERSISTENT)).status, wire.simulator.sessions().length]).toEqual([200, 1]);
  expect([(await wire.get("")).status, wire.simulator.sessions().length]).toEqual([401, 0]);
});

test.each([
  ["3.4", 401],
  ["3.6", 200],
] as const)("on %s an expired cookie sent with the password gives %i", async (engine, status) => {
  const wire = await withCookie(engine);
  wire.simulator.expireSessions();
  expect((await wire.get("", PERSISTENT)).status).toBe(401);
  expect((await wire.get("", { ...PERSISTENT, ...BASIC })).status).toBe(status);
});

test("a token works until logout", async () => {
  const wire = await simulate("4.5");
  const { access_token: token } = await logIn(wire);
  const bearer = { authorization: `Bearer ${token}` };
  expect((await wire.get("", bearer)).status).toBe(200);
  expect(await sso(wire, "services/sso-logout", { token })).toEqual({ status: 200 });
  expect([(await wire.get("", bearer)).status, wire.simulator.sessions(), wire.simulator.writes()]).toEqual([
    401,
    [],
    [],
  ]);
});

test("SSO wants the right password and exactly one media type", async () => {
  const wire = await simulate("4.2");
  expect(await logIn(wire, "wrong")).toMatchObject({ status: 400, error_code: "access_denied" });
  expect(await logIn(wire, "simulator", "*/*")).toMatchObject({ status: 400, error_code: "invalid_request" });
});

test.each([
  ["3.4", "/api", 200],
  ["3.6", "/ovirt-engine/sso/oauth/token", 404],
  ["4.2", "/api", 404],
  ["4.2", "/ovirt-engine/api/v3/hosts", 200],
] as const)("engine %s answers %s with %i", async (engine, path, status) => {
  const { simulator } = await simulate(engine);
  expect((await exchange(new URL(path, simulator.url), { headers: BASIC })).status).toBe(status);
});
