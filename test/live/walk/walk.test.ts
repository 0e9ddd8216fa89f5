/** The sandbox and the walk on the simulator, and proof that the judge notices each way in which a step can be wrong. */
import { expect, onTestFinished, test } from "vitest";
import { type FleetDescription, type Simulator, startSimulator } from "../../../src/simulator/index.js";
import { loginTo } from "../../support/cli.js";
import { runLive } from "../run-live.js";
import { settingsOf } from "../settings.js";
import { judge, type Step, stepTo } from "./judge.js";
import { SANDBOX_SCENARIOS, type SandboxScenario } from "./scenarios.js";

const FLEET: FleetDescription = {
  hostCount: 3,
  hostDefaults: { networks: { ovirtmgmt: { dns: ["192.0.2.53"] } } },
  hosts: { node1: { comment: "rack <4>", tags: ["spare"] } },
};

async function start(fleet = FLEET): Promise<Simulator> {
  const simulator = await startSimulator({ fleet, transitionMs: 1 });
  onTestFinished(() => simulator.close());
  return simulator;
}

const stateOf = (simulator: Simulator) => ({
  hosts: simulator.hosts().map(({ history: _, ...host }) => host),
  tags: simulator.tags(),
  dataCenters: simulator.dataCenters(),
  clusters: simulator.clusters(),
  networks: simulator.networks(),
  macPools: simulator.macPools(),
});

/** Gives the rows that did not pass, once the simulator is seen to be as it was. */
async function run(simulator: Simulator, sandboxScenarios: readonly SandboxScenario[], steps = 0) {
  const before = stateOf(simulator);
  const env = {
    ...loginTo(simulator.url),
    HOSTFORM_LIVE_HOSTS: "node1,node2",
    HOSTFORM_LIVE_STEPS: String(steps),
    HOSTFORM_LIVE_SEED: "1",
  };
  const rows = await runLive(settingsOf(env), { pollMs: 1, settleMs: 20, scenarios: [], sandboxScenarios });
  expect(stateOf(simulator)).toEqual(before);
  expect(simulator.writes().filter(({ namedPath }) => namedPath.includes("node3"))).toEqual([]);
  expect(rows.length).toBeGreaterThan(2);
  return rows.filter(({ result }) => result !== "passed");
}

test("a short walk has no wrong step", async () => {
  expect(await run(await start(), [], 30)).toEqual([]);
});

test.each(SANDBOX_SCENARIOS)("$name", async (scenario) => {
  expect(await run(await start(), [scenario])).toEqual([]);
});

test("a host that could not be put back stays out of the sandbox", async () => {
  const simulator = await start({ hostCount: 3, hosts: { node2: { networks: { storage: { interface: "eth1" } } } } });
  expect(await run(simulator, [], 1)).toMatchObject([{ result: "skipped", reason: expect.stringContaining("node2") }]);
});

test("the walk reports a step that fails, and goes on in a new sandbox", async () => {
  const simulator = await start();
  simulator.inject({ match: { method: "POST", path: /setupnetworks$/ }, effect: { status: 400 } });
  expect(await run(simulator, [], 6)).toMatchObject([
    { scenario: expect.stringMatching(/^step \d: failure$/), reason: expect.stringContaining("File: {") },
    { result: "failed", reason: expect.stringMatching(/(?=.*failure: 1)(?=.*converged)/) },
  ]);
});

const unknownNic = { hosts: { node1: { labels: { eth9: ["red"] } } } };

test.each<[string, string, () => Partial<Step>]>([
  ["another change is made", "false success", () => ({ file: { hosts: { node1: { comment: "other" } } } })],
  ["more is changed", "false success", () => ({ file: { hosts: { "node[1:2]": { comment: "new" } } } })],
  ["the plan reaches another host", "failure", () => ({ file: { hosts: { node3: { comment: "new" } } } })],
  ["a valid step is refused", "wrong refusal", () => ({ file: unknownNic })],
  ["the reason is another", "wrong refusal", () => ({ file: unknownNic, reasons: ["a slave is in use"] })],
  ["a mistake is planned", "missed refusal", () => ({ reasons: ["a slave is in use"] })],
])("when %s, the verdict is %s", async (name, kind, spoil) => {
  const scenario: SandboxScenario = {
    name,
    async run({ sandbox }) {
      const before = await sandbox.read();
      const edited = structuredClone(before.fleet);
      Object.assign(edited.hosts.node1 ?? {}, { comment: "new" });
      const step = stepTo(before.fleet, edited);
      expect(await judge(sandbox, before, { ...step, ...spoil() })).toMatchObject({ kind });
    },
  };
  expect(await run(await start(), [scenario])).toEqual([]);
});
