/** An engine that is a VM on its own hosts. */
import { describe, expect, test } from "vitest";
import { formatStatus, readStatus } from "../../src/index.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { codesOf, type Lab, NEWEST, newHost, node1, OLDEST, ROOT, startLab, V3_5, V4, V4_3 } from "../support/lab.js";

const fleet: FleetDescription = { hosts: { node1: { runsEngine: true }, node2: { hostedEngine: true } } };
const login = { rootPassword: ROOT };
const deployed = (lab: Lab) =>
  lab.simulator
    .hosts()
    .filter((host) => host.hostedEngine)
    .map(({ name }) => name)
    .sort();

describe.each(V4)("engine $name", (setup) => {
  test("status and import show the deployments", async () => {
    const lab = await startLab(setup, fleet);
    const report = await lab.withEngine((engine) => readStatus(engine));
    expect(report.hosts.map(({ hostedEngine }) => hostedEngine)).toEqual([
      { ready: true, runsEngine: true },
      { ready: true, runsEngine: false },
      undefined,
    ]);
    expect(formatStatus(report)).toContain("hosted engine: runs the engine");
    const text = await lab.import();
    expect((await lab.plan(text)).hosts).toEqual([]);
    lab.simulator.editHost("node2", { hostedEngine: false });
    expect((await lab.drift(text)).hosts[1]?.differences).toEqual([
      { field: "hostedEngine", declared: "true", live: "false" },
    ]);
  });

  test("hostedEngine deploys and undeploys", async () => {
    const lab = await startLab(setup, { hosts: { ...fleet.hosts, node4: { status: "pending_approval" } } });
    const hostedEngine = true;
    const more = {
      node3: { ...login, hostedEngine },
      node4: { ...login, hostedEngine },
      gs7: { ...newHost("gs7"), hostedEngine },
    };
    await lab.converge({ hosts: more }, { allow: ["maintenance"] });
    const plan = await lab.converge({ hosts: { node2: { ...login, hostedEngine: false } } });
    expect(plan.summary.hazards).toEqual(["maintenance", "hosted-engine"]);
    expect(deployed(lab)).toEqual(["gs7", "node1", "node3", "node4"]);
  });

  test.each([{ replace: ["node2"] }, { reinstall: ["node2"] }])("%j keeps a deployment", async (request) => {
    const lab = await startLab(setup, fleet);
    expect((await lab.converge({ hosts: { node2: login } }, request)).summary.hazards).not.toContain("hosted-engine");
    expect(deployed(lab)).toEqual(["node1", "node2"]);
  });

  test("the engine's host goes last, alone, and under its hazard", async () => {
    const lab = await startLab(setup, fleet);
    const declared = { rollout: { maxUnavailable: 3 }, hosts: { node1: login, node2: login, node3: login } };
    const plan = await lab.converge(declared, { reinstall: ["node1", "node2", "node3"] });
    expect(
      plan.hosts.map(({ name, waitsFor, steps }) => [
        name,
        waitsFor,
        steps.some((one) => one.hazards.includes("hosted-engine")),
      ]),
    ).toEqual([
      ["node2", [], false],
      ["node3", [], false],
      ["node1", ["node2", "node3"], true],
    ]);
    expect(lab.host("node2").runsEngine).toBe(true);
  });

  test("but before the only host that could take the engine is parked", async () => {
    const lab = await startLab(setup, fleet);
    const declared = { hosts: { node1: login, node2: { state: "maintenance" } } };
    expect((await lab.converge(declared, { reinstall: ["node1"] })).hosts.map(({ name }) => name)).toEqual([
      "node1",
      "node2",
    ]);
    expect(lab.host().runsEngine).toBe(true);
  });

  test("only its management path has the hazard", async () => {
    const lab = await startLab(setup, fleet);
    await lab.converge(node1({ comment: "x", networks: { backup: { interface: "eth5" } } }), { allow: [] });
    const bonded = node1({
      unlisted: "keep",
      bonds: { bond0: { slaves: ["eth0", "eth1"] } },
      networks: { ovirtmgmt: { interface: "bond0" } },
    });
    expect((await lab.converge(bonded)).summary.hazards).toEqual(["management-network", "hosted-engine"]);
  });

  test("the last host that could run it never goes down", async () => {
    const lab = await startLab(setup, fleet);
    const parked = { state: "maintenance" };
    expect(await lab.refusalCodes({ hosts: { node1: parked, node2: parked } })).toEqual(["last-engine-host"]);
    const plan = await lab.plan(node1(parked));
    lab.simulator.editHost("node2", { hostedEngine: { score: 0 } });
    expect(await lab.refusalCodes(node1(parked))).toEqual(["last-engine-host"]);
    expect((await lab.applySaved(plan, { timeoutMs: 50 })).hosts[0]?.reason).toMatch(
      /another host that could run the engine/,
    );
    await expect(lab.action({ action: "deactivate", host: "node1" })).rejects.toThrow(/last host/);
    expect(lab.changes()).toEqual([]);
  });

  test("a deployment can leave and return with its host, and needs a hosted engine", async () => {
    const lab = await startLab(setup, fleet);
    await lab.converge({ hosts: { node2: { ...login, cluster: "gluster", hostedEngine: false } } });
    await lab.converge({ hosts: { node2: { ...login, cluster: "Default", hostedEngine: true } } });
    expect(await (await startLab(setup)).refusalCodes(node1({ ...login, hostedEngine: true }))).toEqual([
      "engine-not-hosted",
    ]);
  });
});

test("a deployment in a second cluster is refused from engine 4.4.3.6, and is no refuge before that", async () => {
  const moved = { hosts: { node2: { cluster: "gluster" } } };
  expect(await (await startLab(NEWEST, fleet)).refusalCodes(moved)).toEqual(["hosted-engine-cluster"]);

  const lab = await startLab(V4_3, fleet);
  await lab.converge(moved);
  expect(await lab.refusalCodes(node1({ state: "maintenance" }))).toEqual(["last-engine-host"]);
  expect(await lab.action({ action: "deactivate", host: "node1" }).catch(codesOf)).toEqual(["last-engine-host"]);
  await lab.converge({ hosts: { node2: { state: "maintenance" } } });
});

describe.each([OLDEST, V3_5])("engine $name, whose API shows a deployment and cannot change it", (setup) => {
  test("status and import show it, and the key must be as the host is", async () => {
    const lab = await startLab(setup, fleet);
    expect(formatStatus(await lab.withEngine((engine) => readStatus(engine)))).toContain("runs the engine");
    const text = await lab.import();
    expect(text).toContain("hostedEngine: true");
    expect((await lab.plan(text)).hosts).toEqual([]);
    const others = [
      { node2: { ...login, hostedEngine: false } },
      { node3: { ...login, hostedEngine: true } },
      { gs7: { ...newHost("gs7"), hostedEngine: true } },
    ];
    for (const hosts of others) expect(await lab.refusalCodes({ hosts })).toEqual(["unsupported-by-engine"]);
    expect(await lab.refusalCodes({ hosts: { node2: { hostedEngine: false } } })).not.toContain("missing-host-login");
  });

  test("the engine's host goes last and under its hazard, and the last host never goes down", async () => {
    const lab = await startLab(setup, fleet);
    const parked = { state: "maintenance" };
    expect(await lab.refusalCodes({ hosts: { node1: parked, node2: parked } })).toEqual(["last-engine-host"]);
    const plan = await lab.converge({ hosts: { node1: login, node2: login } }, { reinstall: ["node1", "node2"] });
    expect(plan.hosts.map(({ name }) => name)).toEqual(["node2", "node1"]);
    expect(plan.summary.hazards).toContain("hosted-engine");
    expect(deployed(lab)).toEqual(["node1", "node2"]);
  });

  test("a replaced host keeps what its machine has", async () => {
    const lab = await startLab(setup, fleet);
    const plan = await lab.converge({ hosts: { node2: login } }, { replace: ["node2"], allow: ["remove-host"] });
    expect(plan.notes.map(({ message }) => message).join()).toContain("only if the machine still has it");
    expect(lab.simulator.writes().filter(({ parameters }) => "deploy_hosted_engine" in parameters)).toEqual([]);
    expect(deployed(lab)).toEqual(["node1", "node2"]);
  });
});

test.each([
  ["/vms", 404],
  ["/vms", 500],
  ["/hosts", 400],
  ["/hosts", 500],
])("on API v3 a plan does without what %s tells of deployments after a %i", async (path, status) => {
  const lab = await startLab(OLDEST, fleet);
  const fault = lab.simulator.inject({
    effect: { status },
    match: (request) => request.path === path && (path === "/vms" || "all_content" in request.parameters),
    times: Infinity,
  });
  await lab.converge({ hosts: { node3: { cluster: "gluster" } } });
  expect(fault.hits).toBeGreaterThan(0);
  expect(lab.host("node3").cluster).toBe("gluster");
});
