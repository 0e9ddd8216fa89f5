import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, connect } from "node:net";
import { pipeline } from "node:stream";
import { expect, test } from "vitest";
import { ADD_STORAGE, setting } from "./setting.js";

const withEngineBlock = (block: string): string => `${ADD_STORAGE}engine: { ${block} }\n`;
const NO_LOGIN = { OVIRT_URL: undefined, OVIRT_USERNAME: undefined, OVIRT_PASSWORD: undefined };

test("the file alone is enough, also for a saved plan and for status", async () => {
  const { simulator, write, run } = await setting();
  write("hostform.yaml", withEngineBlock(`url: "${simulator.url}", username: admin@internal, password: { file: pw }`));
  write("pw", "simulator\n");
  for (const command of ["plan --out plan.json", "apply plan.json", "status"]) {
    expect(await run(command, { env: NO_LOGIN })).toMatchObject({ code: 0 });
  }
});

test("a file and an environment that name different engines stop the run, unless a flag decides", async () => {
  const other = await setting();
  const { simulator, run } = await setting(withEngineBlock(`url: "${other.simulator.url}"`));
  const refused = await run("apply --auto-approve");
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("name different engines") });
  expect([...simulator.requests(), ...other.simulator.requests()]).toEqual([]);

  expect(await run(`plan --url ${simulator.url}`)).toMatchObject({ code: 0 });
  expect(other.simulator.requests()).toEqual([]);
});

test("two spellings of one engine's URL agree", async () => {
  const { simulator, write, run } = await setting();
  write("hostform.yaml", withEngineBlock(`url: "${new URL(simulator.url).origin}/"`));
  expect(await run("plan")).toMatchObject({ code: 0, stderr: "" });
});

test("a flag wins over the file, and the file over the environment", async () => {
  const { run } = await setting(withEngineBlock("username: nobody@internal, password: { env: OWN }"));
  const env = { OWN: "simulator", OVIRT_PASSWORD: "wrong", OVIRT_TOKEN: "wrong" };
  expect(await run("plan", { env })).toMatchObject({ code: 1 });
  expect(await run("plan --username admin@internal", { env })).toMatchObject({ code: 0 });
});

test("OVIRT_TOKEN logs in, and is not logged out", async () => {
  const { simulator, run } = await setting();
  const answer = await fetch(new URL("/ovirt-engine/sso/oauth/token", simulator.url), {
    method: "POST",
    headers: { accept: "application/json" },
    body: new URLSearchParams({
      grant_type: "password",
      scope: "ovirt-app-api",
      username: simulator.username,
      password: simulator.password,
    }),
  });
  const { access_token: token } = (await answer.json()) as { access_token: string };
  expect(await run("status", { env: { ...NO_LOGIN, OVIRT_URL: simulator.url, OVIRT_TOKEN: token } })).toMatchObject({
    code: 0,
  });
  expect(simulator.sessions()).toHaveLength(1);
});

test("--api-version picks the API", async () => {
  const { run } = await setting(undefined, { engine: "4.2" });
  expect(JSON.parse((await run("status --api-version 3 --format json")).stdout).engine.apiVersion).toBe(3);
});

test.each([
  ["4.5", "networkCalls: per-nic", 11, "API v4 has no per-NIC calls"],
  ["4.5", "apiVersion: 3", 11, "has no engine API v3"],
  ["3.4", "apiVersion: 4", 11, "does not serve API v4"],
  ["3.4", "apiVersion: 3, token: { env: TOKEN }", 26, "API v3 takes no token"],
] as const)("engine %s refuses %s at its line", async (engine, keys, column, refusal) => {
  const { run } = await setting(withEngineBlock(keys), { engine });
  const { code, stderr } = await run("plan", { env: { TOKEN: "t0ken" } });
  expect([code, stderr]).toEqual([1, expect.stringContaining(refusal)]);
  expect(stderr).toContain(`hostform.yaml:5:${column}`);
});

test.each([
  ["networkCalls: auto", "--network-calls per-nic", "API v4 has no per-NIC calls"],
  ["apiVersion: 4", "--api-version 3", "has no engine API v3"],
])("%s is not blamed for %s", async (keys, flag, refusal) => {
  const { code, stderr } = await (await setting(withEngineBlock(keys), { engine: "4.5" })).run(`plan ${flag}`);
  expect([code, stderr]).toEqual([1, expect.stringContaining(refusal)]);
  expect(stderr).not.toContain("hostform.yaml");
});

test("an engine's own full stops are not doubled", async () => {
  const { stderr } = await (await setting()).run("status", { env: { OVIRT_PASSWORD: "hunter2" } });
  expect(stderr).toContain("administrator. Correlation id");
});

test("a wrong password is a plain error that does not show it", async () => {
  const { run } = await setting(ADD_STORAGE);
  const { code, stdout, stderr } = await run("drift", { env: { OVIRT_PASSWORD: "hunter2" } });
  expect([code, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/^Error: /);
  expect(stderr).not.toMatch(/hunter2|^\s+at /m);
});

test.each(["3.4", "4.5"] as const)("an error from engine %s has the correlation id, and logs out", async (engine) => {
  const { simulator, run } = await setting(ADD_STORAGE, { engine });
  simulator.inject({ match: { path: "/hosts" }, effect: { status: 403 }, times: Infinity });
  const { code, stderr } = await run("plan");
  expect(code).toBe(1);
  expect(stderr).toContain(String(simulator.requests({ path: "/hosts" })[0]?.headers["correlation-id"]));
  expect(simulator.sessions()).toEqual([]);
});

test("the bundled client goes through a proxy", async () => {
  const { simulator, run } = await setting();
  const proxy = createServer().on("connect", (_request, client) => {
    const engine = connect(Number(new URL(simulator.url).port), "127.0.0.1");
    tunnels++;
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    pipeline(client, engine, client, () => {});
  });
  let tunnels = 0;
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const env = { HTTP_PROXY: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}` };
  const result = await run("status", { env }).finally(() => proxy.close());
  expect(result).toMatchObject({ code: 0, stderr: "" });
  expect(tunnels).toBeGreaterThan(0);
});
