/** Each long job, through each way in which the engine can end it. */
import { describe, expect, test } from "vitest";
import type { PlanOptions } from "../../src/index.js";
import type { FleetDescription, HostBehaviour } from "../../src/simulator/index.js";
import { codesOf, type Lab, NEWEST, newHost, node1, ROOT, startLab, V4_3 } from "../support/lab.js";

const NODE1 = ["node1"];
const LOGIN = node1({ rootPassword: ROOT });
const BARE = node1({});
const SPARE = { hosts: { spare: newHost("spare") } };
const WIRED = { ovirtmgmt: { interface: "eth0", ipv4: "dhcp" }, backup: { interface: "eth1" } };

interface Job {
  readonly fleet?: FleetDescription;
  readonly declared: Record<string, Record<string, object>>;
  readonly flags?: PlanOptions;
}

const JOBS: Record<string, Job> = {
  add: { declared: SPARE },
  "add and wire": { declared: { hosts: { spare: { ...newHost("spare"), networks: WIRED } } } },
  approve: { fleet: node1({ status: "pending_approval" }), declared: LOGIN },
  reinstall: { declared: LOGIN, flags: { reinstall: NODE1 } },
  upgrade: { fleet: node1({ updateAvailable: true }), declared: BARE, flags: { upgrade: NODE1 } },
  enrol: { declared: BARE, flags: { enrollCertificate: NODE1 } },
};

const INSTALL_ENDINGS: [keyof HostBehaviour, string][] = [
  ["installFailures", "install_failed"],
  ["rebootFailures", "install_failed"],
  ["managementNetworkFailures", "non_operational"],
  ["agentStartFailures", "non_responsive"],
];

const ENDINGS = [
  ...["add", "add and wire", "approve", "reinstall"].flatMap((job) =>
    INSTALL_ENDINGS.map(([fault, status]) => ({ job, fault, status, code: "installation-failed" })),
  ),
  { job: "upgrade", fault: "upgradeFailures", status: "install_failed", code: "job-failed" },
  { job: "upgrade", fault: "rebootFailures", status: "install_failed", code: "job-failed" },
  { job: "enrol", fault: "enrollFailures", status: "install_failed", code: "job-failed" },
  { job: "enrol", fault: "enrollTaskFailures", status: "installing", code: "job-failed" },
];

const RECOVERIES = ENDINGS.flatMap((ending) => [
  { ...ending, again: "a plain apply" },
  ...(JOBS[ending.job]?.flags ? [{ ...ending, again: "the same command" }] : []),
]);

const stateOf = (lab: Lab, name = "node1") => [lab.host(name).status, lab.host(name).reachable];

test.each(RECOVERIES)("$job fails by $fault, and $again recovers", async ({ job, fault, status, code, again }) => {
  const { fleet, declared, flags } = JOBS[job] as Job;
  const [name = ""] = Object.keys(declared.hosts ?? {});
  const lab = await startLab(NEWEST, fleet);
  lab.simulator.setBehaviour(name, { [fault]: 1 });
  expect((await lab.apply(declared, flags)).hosts).toMatchObject([{ outcome: "failed", code }]);
  expect(lab.host(name).status).toBe(status);

  await lab.converge(declared, again === "the same command" ? flags : {});
  expect(stateOf(lab, name)).toEqual(["up", true]);
});

describe.each([
  ["install", "maintenance"],
  ["approve", "pending_approval"],
] as const)("action %s", (action, before) => {
  test.each(INSTALL_ENDINGS)("fails by %s, and an apply recovers", async (fault, status) => {
    const lab = await startLab(NEWEST, node1({ status: before, behaviour: { [fault]: 1 } }));
    expect(await lab.action({ action, host: "node1" }).catch(codesOf)).toContain("installation-failed");
    expect(lab.host().status).toBe(status);
    await lab.converge(LOGIN);
    expect(stateOf(lab)).toEqual(["up", true]);
  });

  test.each([
    [undefined, 1],
    [false, 0],
  ])("with reboot %s reboots the host %i times", async (reboot, reboots) => {
    const lab = await startLab(NEWEST, node1({ status: before }));
    await lab.action({ action, host: "node1", reboot });
    expect(lab.host().history).toMatchObject({ installs: 1, reboots });
  });
});

test.each([
  [NEWEST, undefined, true],
  [NEWEST, false, false],
  [V4_3, undefined, false],
])("the plan says whether an installation reboots (%#)", async (setup, rebootAfterInstall, reboots) => {
  const lab = await startLab(setup, { hosts: { node2: { status: "pending_approval" } } });
  const login = { rootPassword: ROOT, rebootAfterInstall };
  const hosts = { node1: login, node2: login, spare: { ...newHost("spare"), ...login } };
  const steps = (await lab.plan({ hosts }, { reinstall: NODE1 })).hosts.flatMap((host) => host.steps);
  const installations = steps.filter(({ operation }) => "installation" in operation);
  expect(installations.map(({ reason }) => /reboot/.test(reason))).toEqual([reboots, reboots, reboots]);
});

test.each(["enrollTaskFailures", "enrollFailures"])("a parked host ends parked after %s", async (fault) => {
  const lab = await startLab(NEWEST, node1({ status: "maintenance", behaviour: { [fault]: 1 } }));
  expect((await lab.apply(BARE, { enrollCertificate: NODE1 })).ok).toBe(false);
  await lab.converge(BARE);
  expect(stateOf(lab)).toEqual(["maintenance", true]);
});

test("a host without its management network is installed again, although the engine has tried it since", async () => {
  const lab = await startLab(NEWEST);
  lab.simulator.setBehaviour("spare", { managementNetworkFailures: 1 });
  await lab.apply(SPARE);
  expect(await lab.action({ action: "activate", host: "spare" }).catch(codesOf)).toContain("host-not-up");
  await lab.converge(SPARE);
  expect(lab.host("spare")).toMatchObject({ status: "up", history: { installs: 2 } });
});

test("a host that has come up since its installation failed is not installed again", async () => {
  const lab = await startLab(NEWEST, node1({ status: "maintenance", behaviour: { managementNetworkFailures: 1 } }));
  await lab.action({ action: "install", host: "node1" }).catch(codesOf);
  await lab.action({ action: "activate", host: "node1" });
  lab.simulator.editHost("node1", { status: "non_responsive" });
  expect((await lab.plan(LOGIN)).hosts).toEqual([]);
});

describe.each<PlanOptions>([{ upgrade: NODE1 }, { reinstall: NODE1 }])("the reboot after %j", (flags) => {
  test("is no success in maintenance when the machine never boots", async () => {
    const host = { status: "maintenance", updateAvailable: true, behaviour: { bootMs: Infinity } } as const;
    const lab = await startLab(NEWEST, node1(host));
    const { hosts } = await lab.apply(LOGIN, { ...flags, timeoutMs: 600 });
    expect(hosts).toMatchObject([{ outcome: "failed", code: "timeout" }]);
  });

  test("is waited for before the host is activated", async () => {
    const lab = await startLab(NEWEST, node1({ updateAvailable: true, behaviour: { bootMs: 300 } }));
    const answeredAtActivation: boolean[] = [];
    await lab.apply(LOGIN, {
      ...flags,
      onEvent: (event) => {
        if (event.type === "step-started" && event.step.operation.kind === "activate")
          answeredAtActivation.push(lab.host().reachable);
      },
    });
    expect([answeredAtActivation, lab.host().status]).toEqual([[true], "up"]);
    await lab.expectConverged(LOGIN);
  });
});

describe("a Gluster host", () => {
  const gluster = (behaviour: HostBehaviour): FleetDescription => ({
    hostCount: 3,
    hostDefaults: { cluster: "gluster" },
    hosts: { node1: { behaviour } },
    volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"] } },
  });

  test("is not done before its bricks are back, although the engine stops them late", async () => {
    const lab = await startLab(NEWEST, gluster({ glusterStopMs: 200, brickReturnMs: 200 }));
    await lab.converge(BARE, { enrollCertificate: NODE1 });
    expect(lab.host().bricksUp).toBe(true);
  });

  test.each([undefined, 100])("fails when Gluster does not stop (after %s ms)", async (glusterStopMs) => {
    const lab = await startLab(NEWEST, gluster({ glusterStopMs, glusterStopFailures: 2 }));
    expect(await lab.action({ action: "deactivate", host: "node1" }).catch(codesOf)).toContain("maintenance-failed");
    expect((await lab.apply(LOGIN, { reinstall: NODE1 })).hosts).toMatchObject([{ code: "maintenance-failed" }]);
    expect(lab.host()).toMatchObject({ status: "up", history: { installs: 0 } });
    await lab.converge(LOGIN, { reinstall: NODE1 });
  });
});

describe.each<PlanOptions>([{ reinstall: NODE1 }, { enrollCertificate: NODE1 }])("a saved plan for %j", (flags) => {
  test("stays stale when later events bury the job's, and when the engine drops it", async () => {
    const lab = await startLab(NEWEST);
    const plan = await lab.converge(LOGIN, flags);
    await lab.withEngine(async (engine) => {
      const fleet = await engine.readFleet({ aspects: [], aspectsOf: () => [] });
      const [host] = await engine.findHosts("node1");
      const cluster = fleet.clusters.find(({ id }) => id === host?.clusterId);
      if (!cluster) throw new Error("node1 has no cluster");
      for (let count = 0; count < 201; count++)
        await engine.send({ kind: "refresh" }, { hostName: "node1", host, cluster, fleet }, () => "");
    });
    expect(await lab.applySaved(plan).catch(codesOf)).toEqual(["stale-plan"]);
    lab.simulator.passDays(31);
    expect(await lab.applySaved(plan).catch(codesOf)).toEqual(["stale-plan"]);
    await lab.converge(LOGIN, flags);
  });
});

describe("a host whose certificate has expired", () => {
  const expired: FleetDescription = {
    hostCount: 2,
    hostDefaults: { status: "non_responsive" },
    hosts: { node1: { vms: [{ name: "web" }] } },
  };
  const both = { hosts: { "node[1:2]": {} } };

  test("is enrolled with its VMs on it, and brought up", async () => {
    const lab = await startLab(NEWEST, expired);
    await lab.converge(both, { enrollCertificate: ["*"], allow: [] });
    expect(lab.writes().filter((write) => /deactivate/.test(write))).toEqual([]);
    expect(lab.host()).toMatchObject({ status: "up", vms: ["web"], history: { enrollments: 1 } });
  });

  test("needs maintenance on an older engine, which it can enter only without VMs", async () => {
    const lab = await startLab(V4_3, expired);
    expect(await lab.refusalCodes(both, { enrollCertificate: NODE1 })).toContain("host-not-responding");
    await lab.converge(both, { enrollCertificate: ["node2"] });
    expect(stateOf(lab, "node2")).toEqual(["up", true]);
  });

  test("is not installed again under its VMs", async () => {
    const lab = await startLab(NEWEST, expired);
    const flags = { enrollCertificate: NODE1, reinstall: NODE1 };
    expect(await lab.refusalCodes(LOGIN, flags)).toContain("host-not-responding");
  });
});

test("a host that is added with a fence agent raises no alert of a failed fence test", async () => {
  const lab = await startLab(NEWEST);
  const agents = [{ type: "ipmilan", address: "192.0.2.201", username: "fence", password: { env: "FENCE" } }];
  await lab.converge({ hosts: { spare: { ...newHost("spare"), powerManagement: { enabled: true, agents } } } });
  const events = await lab.withEngine((engine) => engine.readEvents(lab.host("spare"), 0));
  expect(events.map(({ code }) => code)).toContain(504);
  expect(events.filter(({ severity }) => severity === "alert")).toEqual([]);
  expect(lab.host("spare").powerManagement.enabled).toBe(true);
});
