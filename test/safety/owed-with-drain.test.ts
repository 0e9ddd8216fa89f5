/** Where owed checks meet a drain, a selection of hosts, and a plan that is refused. */
import { describe, expect, test } from "vitest";
import { checkAfterRefusal, formatPlan, HostformError, parseConfig } from "../../src/index.js";
import { loginTo, runCli } from "../support/cli.js";
import { type Lab, NEWEST, node1, OLDEST, startLab, wiringOf } from "../support/lab.js";
import { MOVE_GUESTS, WEB, workloadFleet } from "../support/workload.js";
import { killAfterCall } from "./cut.js";
import { BONDED, bonded, DEAD, NO_LACP, onEth1 } from "./switch-ports.js";

test("a drained host that a killed run left is not touched by a plan that excludes it, and goes back while empty", async () => {
  const lab = await startLab(NEWEST, onEth1(NO_LACP));
  const files = bonded({ drain: "always", settle: "1ms" });
  await killAfterCall(lab, files);
  lab.simulator.clearRequests();
  const others = { ...files, hosts: { node1: { profile: "bonded" }, node2: { comment: "goes on" } } };
  const plan = await lab.plan(others, { exclude: ["node1"] });
  expect([plan.owed, plan.notes]).toMatchObject([undefined, [{ host: "node1", code: "check-owed" }]]);
  expect(await lab.applySaved(plan)).toMatchObject({ ok: true, warnings: [`node1: ${plan.notes[0]?.message}`] });
  expect(lab.writes()).toEqual(["PUT /hosts/{node2}"]);

  expect((await lab.apply(others)).hosts).toMatchObject([{ name: "node1", code: "link-fault" }]);
  expect(lab.writes().slice(1)).toEqual(["POST /hosts/{node1}/setupnetworks", "POST /hosts/{node1}/activate"]);
  expect(lab.host()).toMatchObject({ status: "up", saved: true, tags: [] });
});

test("a plan tells of the probes of a check that is owed", async () => {
  const lab = await startLab(NEWEST, onEth1({}));
  await killAfterCall(lab, bonded({ checks: { reach: true } }));
  expect(formatPlan(await lab.plan({ hosts: { node2: {} } }))).toMatch(/iscsidiscover.*error\s+event/s);
});

describe("a VM that arrives on a new network whose link is dead", () => {
  const files = { rollout: { drain: "always", settle: "1ms" }, ...node1(MOVE_GUESTS) };

  async function labWithArrival(setup = NEWEST, vm: object = WEB): Promise<Lab> {
    const fleet = workloadFleet({ node1: { networks: {}, vms: [], nics: { eth3: { link: "down" } } } });
    const lab = await startLab(setup, fleet);
    const stop = lab.simulator.afterRequest(() => {
      if (lab.host().status !== "up" || !wiringOf(lab.host()).vm100) return;
      stop();
      lab.simulator.editHost("node1", { vms: [{ ...WEB, ...vm }] });
    });
    return lab;
  }

  test.each([OLDEST, NEWEST])("is migrated for the rollback on engine $name", async (setup) => {
    const lab = await labWithArrival(setup);
    expect((await lab.apply(files)).hosts).toMatchObject([{ code: "link-fault" }]);
    expect(wiringOf(lab.host()).vm100).toBeUndefined();
    expect(lab.host()).toMatchObject({ status: "up", saved: true, tags: [], vms: [] });
    expect(lab.simulator.hosts().flatMap(({ vms }) => vms)).toEqual(["web"]);
  });

  test("keeps the check owed while it is pinned", async () => {
    const lab = await labWithArrival(NEWEST, { pinned: true });
    const { hosts } = await lab.apply(files);
    expect(hosts).toMatchObject([{ leftAs: expect.stringMatching(/will not migrate.*still owed/s) }]);
    expect(lab.host()).toMatchObject({ status: "up", vms: ["web"] });
  });
});

describe("an apply whose plan is refused", () => {
  async function labAfterKill(): Promise<Lab> {
    const lab = await startLab(NEWEST, { ...onEth1(DEAD), hosts: { gs1: { cluster: "gluster" } } });
    await killAfterCall(lab, BONDED);
    lab.simulator.clearRequests();
    return lab;
  }

  test.each([
    ["its files cover another cluster", "{ gs1: {} }", {}],
    ["--cluster names another", "{ node1: {}, gs1: {} }", { clusters: ["gluster"] }],
    ["--target matches no host", "{ node1: {} }", { targets: ["node9"] }],
  ])("leaves a host alone when %s", async (_, hosts, selection) => {
    const lab = await labAfterKill();
    const config = parseConfig(`{ version: 1, hosts: ${hosts} }`, "hostform.yaml");
    const refusal = new HostformError({ code: "unknown-host", message: "Refused." });
    const checking = lab.withEngine((engine) => checkAfterRefusal(refusal, engine, { config, ...selection }));
    await expect(checking).rejects.toBe(refusal);
    expect(lab.simulator.writes()).toEqual([]);
  });

  test("writes nothing without approval", async () => {
    const lab = await labAfterKill();
    const stdin = "{ version: 1, hosts: { node2: { networks: { nowhere: { interface: eth1 } } } } }";
    expect(await runCli(["apply", "-f", "-"], { stdin, env: loginTo(lab.simulator.url) })).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("node1 will be checked"),
      stderr: expect.stringMatching(/nowhere.*--auto-approve/s),
    });
    expect(lab.simulator.writes()).toEqual([]);
  });
});
