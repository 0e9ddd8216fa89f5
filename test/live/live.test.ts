/** The live tests, run against the simulator, whose own state says whether they put everything back. */
import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  type EngineVersion,
  type FleetDescription,
  type Simulator,
  startSimulator,
} from "../../src/simulator/index.js";
import { loginTo, startProcess } from "../support/cli.js";
import { type RunOptions, runLive } from "./run-live.js";
import { SCENARIOS } from "./scenarios.js";
import { settingsOf } from "./settings.js";
import { PUT_BACK, type Row } from "./table.js";

/** A host with things of its own to lose, and a neighbour. */
const FLEET: FleetDescription = {
  hostCount: 2,
  hosts: {
    node1: {
      comment: "rack 4",
      tags: ["spare"],
      nics: { eth6: {}, eth7: {} },
      bonds: { bond0: { slaves: ["eth1", "eth2"], options: { mode: 4, miimon: 100 } } },
      networks: { storage: { interface: "bond0", ipv4: "192.0.2.11/24" }, vm100: { interface: "eth3" } },
      labels: { eth4: ["reserved"] },
    },
  },
};

async function start(engine: EngineVersion, fleet = FLEET) {
  const simulator = await startSimulator({ engine, fleet, transitionMs: 1 });
  onTestFinished(() => simulator.close());
  const state = () => ({ hosts: simulator.hosts().map(({ history: _, ...host }) => host), tags: simulator.tags() });
  const before = state();
  return { simulator, expectPutBack: () => expect(state()).toEqual(before) };
}

const envOf = ({ url }: Simulator, hosts = "node1") => ({ ...loginTo(url), HOSTFORM_LIVE_HOSTS: hosts });

const run = (simulator: Simulator, options?: RunOptions, hosts?: string): Promise<Row[]> =>
  runLive(settingsOf(envOf(simulator, hosts)), { pollMs: 1, settleMs: 20, ...options });

const only = (pattern: RegExp): RunOptions => ({ scenarios: SCENARIOS.filter(({ name }) => pattern.test(name)) });
const refuseNetworkCalls = (simulator: Simulator, when: { skip?: number; times: number }) =>
  simulator.inject({ match: { method: "POST", path: /setupnetworks$/ }, effect: { status: 400 }, ...when });
const results = (rows: readonly Row[]): string[] => rows.map(({ result }) => result);

test.each<EngineVersion>(["3.4", "3.5", "3.6", "4.2", "4.3", "4.5"])(
  "engine %s passes, and is left as it was",
  async (engine) => {
    const { simulator, expectPutBack } = await start(engine);
    const rows = await run(simulator);
    expect(rows.filter(({ result }) => result !== "passed").map(({ reason }) => reason)).toEqual(
      [engine < "4" && "API v3 has no IPv6", engine === "3.4" && "engine 3.4 has no custom properties"].filter(Boolean),
    );
    expect(rows).toHaveLength(SCENARIOS.length + 2);
    expectPutBack();
    expect(simulator.writes().filter(({ namedPath }) => namedPath.includes("node2"))).toEqual([]);
    expect(simulator.sessions()).toEqual([]);
  },
);

test("a refresh that engine 4.5 turns down without a reason is tried again", async () => {
  const { simulator } = await start("4.5");
  const body = "<fault><detail>[]</detail><reason>Operation Failed</reason></fault>";
  simulator.inject({ match: { path: /refresh$/ }, effect: { status: 400, body } });
  expect(results(await run(simulator, only(/an import/)))).toEqual(["passed", "passed", "passed"]);
});

test("a run on 3.4 outlives a client that keeps ending its sessions", async () => {
  const { simulator } = await start("3.4");
  simulator.setEngineBehaviour({ lostLogins: 1000 });
  expect(results(await run(simulator, only(/an import/)))).toEqual(["passed", "passed", "passed"]);
});

describe.each<EngineVersion>(["3.5", "4.5"])("on engine %s", (engine) => {
  test("a scenario that fails half-way is put back, and the next one runs", async () => {
    const { simulator, expectPutBack } = await start(engine);
    refuseNetworkCalls(simulator, { skip: 1, times: 1 });
    const rows = await run(simulator, only(/readdressed|moves with/));
    expect(results(rows)).toEqual(["failed", "passed", "passed", "passed"]);
    expectPutBack();
  });
});

test("what cannot be put back is named, and the host is left alone from then on", async () => {
  const { simulator } = await start("4.5");
  refuseNetworkCalls(simulator, { skip: 1, times: Infinity });
  const rows = await run(simulator, only(/readdressed|moves with/));
  expect(results(rows).slice(0, 3)).toEqual(["failed", "skipped", "failed"]);
  expect(rows[2]).toMatchObject({ scenario: PUT_BACK, reason: expect.stringMatching(/eth5 was .* and is .*198\.18/) });
});

test("a plan that reaches beyond the spare parts is not applied", async () => {
  const { simulator, expectPutBack } = await start("4.5");
  const [row] = await run(simulator, {
    scenarios: [
      { name: "stray", run: async (bench) => void (await bench.converge({ networks: { vm100: "absent" } })) },
    ],
  });
  expect(row).toMatchObject({ result: "failed", reason: expect.stringContaining("reaches networks.vm100") });
  expectPutBack();
});

test("scenarios are skipped for want of NICs or of an unused network", async () => {
  const node1 = { nics: ["eth0", "eth1"] };
  const node2 = { networks: { backup: { interface: "eth1" } } };
  const { simulator } = await start("4.5", { hostCount: 2, hosts: { node1, node2 } });
  simulator.inject({ match: { method: "POST", path: "/networks" }, effect: { status: 403 }, times: Infinity });
  const rows = await run(simulator, only(/readdressed|moves with/));
  expect(rows.slice(0, 2)).toMatchObject([
    { result: "skipped", reason: "needs an unused untagged network" },
    { result: "skipped", reason: "needs 2 free NICs" },
  ]);
});

test.each([
  ["node1,node9", {}, /no host named node9/],
  ["node1", { status: "maintenance" }, /node1 must be up/],
  ["node1", { tags: ["hostform-unsaved"] }, /has the tag hostform-unsaved/],
] as const)("it does not start with %s as %j", async (hosts, node1, reason) => {
  const { simulator, expectPutBack } = await start("4.5", { hosts: { node1 } });
  await expect(run(simulator, {}, hosts)).rejects.toThrow(reason);
  expectPutBack();
});

describe("the command", () => {
  const root = fileURLToPath(new URL("../..", import.meta.url));
  const command = (env: Record<string, string>) =>
    startProcess(process.execPath, ["--import", "tsx", "test/live/main.ts"], { cwd: root, env });

  test("sends nothing without a list of hosts", async () => {
    const { simulator } = await start("4.5");
    const result = await command(loginTo(simulator.url)).finished;
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining("HOSTFORM_LIVE_HOSTS") });
    expect(simulator.requests()).toEqual([]);
  });

  test("puts the host back after Ctrl-C, and prints its table", async () => {
    const { simulator, expectPutBack } = await start("3.5");
    const running = command(envOf(simulator));
    const stop = simulator.afterRequest(({ path }) => {
      if (!path.endsWith("/setupnetworks")) return;
      stop();
      running.child.kill("SIGINT");
    });
    const { code, stdout } = await running.finished;
    expect(stdout).toMatch(/^skipped +node1 .*\n +interrupted$.*^\d+ passed, 0 failed, \d+ skipped\.$/ms);
    expect(code).toBe(130);
    expectPutBack();
  });

  test("exits with 1 when a scenario fails", async () => {
    const { simulator } = await start("4.5");
    refuseNetworkCalls(simulator, { times: Infinity });
    expect(await command(envOf(simulator)).finished).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^failed/m),
    });
  });
});
