/** A plan names the VMs that it disturbs, and refuses what the engine would refuse for their sake. */
import { describe, expect, test } from "vitest";
import { formatPlan, formatPlanMarkdown } from "../../src/index.js";
import { NEWEST, node1, OLDEST, ROOT, startLab, V3_6 } from "../support/lab.js";
import { DB, MOVE_GUESTS, WEB, workloadFleet } from "../support/workload.js";

describe.each([OLDEST, NEWEST])("engine $name", (setup) => {
  test("the plan names the VMs on a network that moves, and needs no flag", async () => {
    const lab = await startLab(setup, workloadFleet());
    const plan = await lab.converge(node1(MOVE_GUESTS), { allow: [] });
    expect(plan.hosts[0].disturbs).toEqual([{ vm: "web", host: "node1", networks: ["vm100"], storage: [] }]);
    expect(plan.notes).toEqual([{ host: "node1", message: expect.stringContaining("drain: when-needed") }]);
    expect(lab.host().vms).toEqual(["web", "db"]);
  });

  test("a network in use is not detached, and the hint works", async () => {
    const lab = await startLab(setup, workloadFleet());
    const files = node1({ unlisted: "keep", networks: { vm100: "absent" } });
    const { diagnostics } = await lab.refused(files);
    expect(diagnostics).toMatchObject([
      { code: "network-in-use", message: expect.stringContaining("by web."), hint: expect.stringContaining("drain") },
    ]);
    await lab.converge({ ...files, rollout: { drain: "when-needed" } });
    expect(lab.host().running.networks).not.toHaveProperty("vm100");
    expect(lab.host("node2").vms).toContain("web");
  });

  test.each([
    ["removed", { state: "absent" }, {}],
    ["replaced", { rootPassword: ROOT }, { replace: ["node1"] }],
  ])("a host that a stopped VM is pinned to is not %s", async (_, host, options) => {
    const lab = await startLab(setup, { vms: { old: { host: "node1" }, free: { host: "node1", pinned: false } } });
    const { diagnostics } = await lab.refused(node1(host), options);
    expect(diagnostics).toMatchObject([{ code: "pinned-vms", message: expect.stringContaining("pinned to it: old.") }]);
  });
});

test("a VM that only prefers a host holds it back if it has a device of it", async () => {
  const lab = await startLab(NEWEST, {
    vms: {
      gpu: { host: "node1", pinned: false, hostDevices: ["pci_0000_03_00_0"] },
      free: { host: "node2", pinned: false },
    },
  });
  expect(await lab.refusal(node1({ state: "absent" }))).toContain("hold devices of it: gpu.");
  await lab.converge({ hosts: { node2: { state: "absent" } } });
  expect(lab.simulator.hosts().map(({ name }) => name)).not.toContain("node2");
});

test("engine 3.6 moves no network under its VMs in an older cluster, unless the host is drained", async () => {
  const lab = await startLab(V3_6, { ...workloadFleet(), clusters: { Default: { level: "3.5" } } });
  expect(await lab.refusalCodes(node1(MOVE_GUESTS))).toEqual(["network-in-use"]);
  await lab.converge({ ...node1(MOVE_GUESTS), rollout: { drain: "when-needed" } });
  expect(lab.host().running.networks.vm100.interface).toBe("eth3");
});

test.each(["maintenance", "absent"])("a silent host with VMs cannot become %s", async (state) => {
  const lab = await startLab(NEWEST, node1({ status: "non_responsive", vms: [DB] }));
  expect(await lab.refusalCodes(node1({ state }))).toEqual(["host-not-responding"]);
});

describe("a new address on the network storage", () => {
  const READDRESS = node1({ unlisted: "keep", networks: { storage: { ipv4: "192.0.2.21/24" } } });
  const nfs = (address: string) => ({ storageDomains: { data: { nfs: { address, path: "/data" } } } });
  const ISCSI = {
    storageDomains: { san: { iscsi: { address: "203.0.113.5", target: "iqn.2026-01.com.example:a", luns: ["1"] } } },
  };
  const GLUSTER_ROLE = { clusters: { Default: { networks: { storage: { roles: ["gluster"] } } } } } as const;

  test.each([
    ["the server is in its subnet", nfs("192.0.2.50"), true],
    ["the server has a name", nfs("nas.example.com"), true],
    ["it is in an iSCSI bond", { ...ISCSI, iscsiBonds: { paths: { networks: ["storage"] } } }, true],
    ["it has the Gluster role", { ...nfs("203.0.113.5"), ...GLUSTER_ROLE }, true],
    ["the server lies behind the default route", ISCSI, false],
    ["the domain is on Fibre Channel", { storageDomains: { fc: { fcp: { luns: ["1"] } } } }, false],
  ])("where %s", async (_, storage, carries) => {
    const lab = await startLab(NEWEST, { ...workloadFleet(), ...storage });
    const all = ["db", "web"].map((vm) => ({ vm, host: "node1", networks: [], storage: ["storage"] }));
    expect((await lab.plan(READDRESS)).hosts[0].disturbs).toEqual(carries ? all : undefined);
    const drained = await lab.plan({ ...READDRESS, rollout: { drain: "when-needed" } });
    expect(drained.hosts[0].migrates).toEqual(carries ? ["db", "web"] : undefined);
  });
});

test("a server in no subnet of the host is reached over its default route", async () => {
  const storageDomains = { data: { nfs: { address: "203.0.113.5", path: "/data" } } };
  const lab = await startLab(NEWEST, { ...workloadFleet(), storageDomains });
  const { hosts } = await lab.plan(node1({ unlisted: "keep", networks: { ovirtmgmt: { interface: "eth3" } } }));
  expect(hosts[0].disturbs).toMatchObject([{ storage: ["ovirtmgmt"] }, { storage: ["ovirtmgmt"] }]);
});

test("every format names the VMs", async () => {
  const lab = await startLab(NEWEST, workloadFleet());
  const plan = await lab.plan(node1(MOVE_GUESTS));
  for (const format of [formatPlan, formatPlanMarkdown]) {
    for (const summary of [false, true])
      expect(format(plan, { summary })).toContain("node1: web may lose network vm100");
  }
  expect(formatPlanMarkdown(plan)).toContain("1 running VM may be interrupted.");
  const drained = await lab.plan({ ...node1(MOVE_GUESTS), rollout: { drain: "when-needed" } });
  expect(formatPlan(drained, { summary: true })).toContain("node1: db, web will be migrated");
  expect(formatPlan(drained)).not.toContain("may lose");
});

test.each([
  ["a VM is pinned", { node1: { vms: [{ ...WEB, pinned: true }] } }],
  ["no other host is up", { node2: { status: "maintenance" }, node3: { status: "maintenance" } }],
] as const)("no drain is suggested where %s", async (_, hosts) => {
  const lab = await startLab(NEWEST, workloadFleet(hosts));
  const plan = await lab.plan(node1(MOVE_GUESTS));
  expect(plan.hosts[0].disturbs).toHaveLength(1);
  expect(plan.notes).toEqual([]);
  expect(await lab.refusal(node1({ unlisted: "keep", networks: { vm100: "absent" } }))).toContain("Stop those VMs");
});

test("files that change nothing, or only add a network, ask for no VM", async () => {
  const lab = await startLab(NEWEST, workloadFleet());
  const rollout = { drain: "when-needed" };
  await lab.plan({ rollout, ...node1({ unlisted: "keep", networks: { vm100: { interface: "eth1" } } }) });
  const plan = await lab.converge({
    rollout,
    ...node1({ unlisted: "keep", networks: { backup: { interface: "eth3" } } }),
  });
  expect(plan.hosts[0].disturbs).toBeUndefined();
  expect(lab.simulator.requests().map(({ path }) => path)).not.toContain("/vms");
});

test("the plan says so when the engine does not list a host's VMs", async () => {
  const lab = await startLab(NEWEST, workloadFleet());
  lab.simulator.inject({ effect: { status: 403 }, match: { path: "/vms" }, times: Infinity });
  expect((await lab.plan(node1(MOVE_GUESTS))).notes).toMatchObject([
    { message: expect.stringContaining("did not list") },
  ]);
  const drained = await lab.plan({ ...node1(MOVE_GUESTS), rollout: { drain: "when-needed" } });
  expect(drained.hosts[0].steps.map(({ operation }) => operation.kind)).toContain("deactivate");
});

describe("a VM that has migrated since the plan", () => {
  async function planAndMigrate(files: Record<string, unknown>) {
    const lab = await startLab(NEWEST, workloadFleet());
    const plan = await lab.plan(files);
    lab.simulator.editHost("node1", { vms: [DB] });
    lab.simulator.editHost("node2", { vms: [WEB] });
    return { lab, plan };
  }

  test("leaves the plan valid, and is named where it is now", async () => {
    const files = { hosts: { node1: MOVE_GUESTS, node2: MOVE_GUESTS } };
    const { lab, plan } = await planAndMigrate(files);
    const { ok, warnings } = await lab.applySaved(plan);
    expect(ok).toBe(true);
    expect(warnings).toEqual([expect.stringMatching(/^node2: The change may interrupt web, /)]);
    await lab.expectConverged(files);
  });

  test("stops the host from which its network was to go, before any write", async () => {
    const { lab, plan } = await planAndMigrate({
      hosts: { node2: { unlisted: "keep", networks: { vm100: "absent" } } },
    });
    expect((await lab.applySaved(plan)).hosts).toMatchObject([{ outcome: "failed", code: "network-in-use" }]);
    expect(lab.changes()).toEqual([]);
  });

  test("is named when the engine reconfigures the hosts itself", async () => {
    const files = { dataCenters: { Default: { networks: { vm100: { vlan: 101 } } } } };
    const { lab, plan } = await planAndMigrate(files);
    expect(formatPlan(plan)).toContain("node1: web may lose network vm100");
    const { ok, warnings } = await lab.applySaved(plan);
    expect(ok).toBe(true);
    expect(warnings).toEqual([expect.stringContaining("may interrupt web on node2")]);
    await lab.expectConverged(files);
  });
});
