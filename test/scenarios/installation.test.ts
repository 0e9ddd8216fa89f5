/** What acts only while a host is installed, and what can be known only afterwards. */
import { describe, expect, test } from "vitest";
import { EVERY_ENGINE, NEWEST, newHost, node1, OLDEST, ROOT, startLab, wiringOf } from "../support/lab.js";

const agents = [{ type: "ipmilan", address: "192.0.2.201", username: "fence", password: { env: "FENCE" } }];
const powerManagement = { enabled: true, kdump: true, agents };

describe.each(EVERY_ENGINE.slice(1))("kdump on engine $name", (setup) => {
  test.each([
    ["a new host", {}, "gs7", { ...newHost("gs7"), comment: "x", networks: { backup: { interface: "eth1" } } }],
    ["a host that awaits approval", node1({ status: "pending_approval" }), "node1", {}],
    [
      "one that is approved for another cluster",
      node1({ status: "pending_approval" }),
      "node1",
      { cluster: "gluster" },
    ],
    ["a failed installation", node1({ status: "install_failed" }), "node1", { rootPassword: ROOT }],
  ])("is set up by the one installation of %s", async (_, fleet, name, host) => {
    const lab = await startLab(setup, fleet);
    const plan = await lab.converge({ hosts: { [name]: { ...host, powerManagement } } }, { allow: [] });
    expect(plan.notes).toEqual([]);
    expect(lab.host(name)).toMatchObject({
      installed: { kdump: true },
      history: { installs: 1 },
      powerManagement: { enabled: true, agents: [{ password: "f3nce" }] },
    });
  });

  test("also when the first installation fails", async () => {
    const lab = await startLab(setup);
    lab.simulator.setBehaviour("gs7", { installFailures: 1 });
    const declared = { hosts: { gs7: { ...newHost("gs7"), powerManagement } } };
    expect((await lab.apply(declared)).ok).toBe(false);
    await lab.converge(declared);
    expect(lab.host("gs7").installed?.kdump).toBe(true);
  });

  test("needs --reinstall on an installed host, which the plan says", async () => {
    const lab = await startLab(setup);
    const declared = node1({ rootPassword: ROOT, powerManagement });
    expect((await lab.plan(declared)).notes).toEqual([
      { host: "node1", message: "Kdump detection takes effect after --reinstall node1." },
    ]);
    expect((await lab.converge(declared, { reinstall: ["node1"] })).notes).toEqual([]);
    expect(lab.host().installed?.kdump).toBe(true);
  });
});

test("kernel parameters are in place for a new host's installation", async () => {
  const lab = await startLab(NEWEST);
  await lab.converge({ hosts: { gs7: { ...newHost("gs7"), kernelParameters: "iommu=pt" } } });
  expect(lab.host("gs7").installed?.kernelParameters).toBe("iommu=pt");
});

describe.each(EVERY_ENGINE)("a machine that the plan could not see, on engine $name", (setup) => {
  const bond0 = { slaves: ["eth0", "eth1"], options: { mode: 2, miimon: 100 } };
  const wiring = {
    bonds: { bond0: { slaves: bond0.slaves, mode: 2 } },
    networks: { ovirtmgmt: { interface: "bond0" } },
  };
  const declared = { hosts: { gs7: { ...newHost("gs7"), ...wiring } } };

  test("needs no hazard for a bond that it has already", async () => {
    const gs7 = { registered: false, bonds: { bond0 }, networks: wiring.networks };
    const lab = await startLab(setup, { hosts: { gs7 } });
    await lab.converge(declared, { allow: [] });
    expect(lab.writes()).toEqual(["POST /hosts"]);
  });

  test("is added, and then asks for the hazard that it does need", async () => {
    const lab = await startLab(setup);
    expect((await lab.apply(declared, { allow: [] })).hosts[0]?.reason).toMatch(/--allow management-network/);
    expect(wiringOf(lab.host("gs7"))).toEqual({ ovirtmgmt: "eth0 dhcp" });
    await lab.converge(declared, { allow: ["management-network"] });
  });

  test("loses no address before a plan has shown it", async () => {
    const gs7 = { registered: false, nics: { eth1: { ipv4: "192.0.2.17/24" } } };
    const lab = await startLab(setup, { hosts: { gs7 } });
    expect((await lab.apply(declared)).hosts[0]?.reason).toMatch(/does not show: interfaces.eth1.ipv4 is 192.0.2.17/);
    expect(lab.host("gs7").running.outside).toHaveProperty("eth1");
    expect((await lab.converge(declared)).summary.hazards).toContain("lose-address");
  });
});

test.each([
  [OLDEST, {}],
  [OLDEST, { ovirtmgmt: { interface: "eth0" } }],
  [NEWEST, {}],
  [NEWEST, { ovirtmgmt: { interface: "eth0" } }],
])("a host that reports its networks while it is installing is planned, case %#", async (setup, more) => {
  const ovirtmgmt = { interface: "eth0", ipv4: "192.0.2.11/24" };
  const lab = await startLab(setup, node1({ networks: { ovirtmgmt } }));
  lab.simulator.editHost("node1", { status: "installing" });
  const declared = node1({ networks: { backup: { interface: "eth1" }, ...more } });
  const plan = await lab.plan(declared);
  expect(plan.hosts[0]?.steps[0]?.operation.kind).toBe("wait");
  lab.simulator.editHost("node1", { status: "up" });
  expect((await lab.applySaved(plan, { allow: [] })).ok).toBe(true);
  expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 192.0.2.11/255.255.255.0", backup: "eth1" });
  await lab.expectConverged(declared);
});

describe.each([OLDEST, NEWEST])("a replacement on engine $name whose layout does not fit the machine", (setup) => {
  const misfit = { rootPassword: ROOT, networks: { backup: { interface: "eth9" } } };

  test("is refused while that machine is running, before the host is removed", async () => {
    const lab = await startLab(setup);
    expect(await lab.refusal(node1(misfit), { replace: ["node1"] })).toMatch(/yaml:\d+:\d+ .*eth9/);
  });

  test.each([
    [{ status: "maintenance" }, {}],
    [{}, { address: "other.example.com" }],
  ] as const)("gets a note where it may meet another machine, case %#", async (live, moved) => {
    const lab = await startLab(setup, node1(live));
    const { notes } = await lab.plan(node1({ ...misfit, ...moved }), { replace: ["node1"] });
    expect(notes).toContainEqual({ host: "node1", message: expect.stringMatching(/same machine.*eth9/) });
  });
});

test("a replacement after the management address was changed on the machine is not blamed for that", async () => {
  const ovirtmgmt = { interface: "eth0", ipv4: "192.0.2.11/24" };
  const lab = await startLab(NEWEST, node1({ address: "192.0.2.11", networks: { ovirtmgmt } }));
  const moved = { address: "192.0.2.21", rootPassword: ROOT, networks: { ovirtmgmt: { ipv4: "192.0.2.21/24" } } };
  const { notes } = await lab.plan(node1(moved), { replace: ["node1"] });
  expect(notes.filter(({ message }) => /same machine/.test(message))).toEqual([]);
});
