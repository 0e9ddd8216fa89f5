/** When the engine or a host says no: what is reported, what is left, and what mends it. */
import { describe, expect, test } from "vitest";
import type { ApplyEvent } from "../../src/index.js";
import { ENGINES, isRefresh, NEWEST, newHost, node1, OLDEST, SETUPS, startLab, V4, wiringOf } from "../support/lab.js";

const threeHosts = (declared: object) => ({ hosts: { node1: declared, node2: declared, node3: declared } });
const attached = { networks: { backup: { interface: "eth1" } } };
const managementBond = {
  bonds: { bond0: { slaves: ["eth0", "eth1"] } },
  networks: { ovirtmgmt: { interface: "bond0" } },
};
const NETWORK_CALL = /(setupnetworks|attach)$/;

describe.each(SETUPS)("engine $name", (setup) => {
  // A per-NIC detach needs maintenance, which the plan refuses for such VMs.
  test.skipIf(setup.perNic)("a detach that unlisted VMs prevent shows their names, and changes nothing", async () => {
    const vms = ["web1", "web2"].map((name) => ({ name, networks: ["vm100"], pinned: true }));
    const lab = await startLab(setup, { hosts: { node1: { networks: { vm100: { interface: "eth1" } }, vms } } });
    lab.simulator.inject({ effect: { status: 403 }, match: { path: "/vms" }, times: Infinity });
    const plan = await lab.plan(node1({ networks: {} }));
    expect(plan.summary.hazards).toContain("detach-network");
    const [host] = (await lab.applySaved(plan)).hosts;
    expect(host).toMatchObject({ name: "node1", outcome: "failed", code: "engine-refused" });
    expect(host?.reason).toMatch(/vm100.*web1.*web2/);
    expect(lab.host()).toMatchObject({ status: "up", saved: true, tags: [], running: { networks: { vm100: {} } } });
  });

  test("maintenance that is never reached ends in time, backs out, and starts no other host", async () => {
    const lab = await startLab(setup, { hosts: { node1: { behaviour: { stuckPreparing: true } } } });
    const result = await lab.apply(threeHosts({ cluster: "gluster" }), { timeoutMs: 500 });
    expect(result.summary).toEqual({ changed: 0, failed: 1, notAttempted: 2 });
    expect(result.hosts.map(({ code }) => code)).toEqual(["timeout", "run-stopped", "run-stopped"]);
    expect(result.hosts[0]?.reason).toContain("preparing_for_maintenance");
    expect(result.hosts[0]?.leftAs).toMatch(/activated again, and is up/);
    expect(lab.writes()).toEqual(["POST /hosts/{node1}/deactivate", "POST /hosts/{node1}/activate"]);
    expect(lab.host()).toMatchObject({ status: "up", cluster: "Default", tags: [] });
  });

  test("a busy host is tried again, with a note", async () => {
    const lab = await startLab(setup);
    lab.simulator.inject({ effect: "busy", match: { path: NETWORK_CALL }, times: 3 });
    const result = await lab.apply(node1(attached));
    expect(result).toMatchObject({ ok: true, warnings: [expect.stringMatching(/^node1: Busy/)] });
    expect(lab.simulator.requests({ path: NETWORK_CALL }).map(({ status }) => status)).toEqual([409, 409, 409, 200]);
    await lab.expectConverged(node1(attached));
  });

  test("what another hand changed while it kept the host busy is not undone", async () => {
    const lab = await startLab(setup);
    const theirs = { networks: { vm100: { interface: "eth5" } } };
    lab.simulator.afterRequest((request) => {
      if (isRefresh(request)) lab.simulator.setBehaviour("node1", { busyWrites: 1 });
      if (request.status === 409) lab.simulator.editHost("node1", theirs);
    });
    expect((await lab.apply(node1(attached))).hosts[0]?.code).toBe("stale-plan");
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp", vm100: "eth5" });
  });

  test("without the right to tag, a run warns once and goes on", async () => {
    const lab = await startLab(setup);
    lab.simulator.setEngineBehaviour({ denyTagging: true });
    const declared = { hosts: { node1: { cluster: "gluster", ...attached }, node2: attached } };
    const result = await lab.apply(declared);
    expect(result).toMatchObject({ ok: true, warnings: [expect.stringMatching(/without marker tags/)] });
    expect(lab.host()).toMatchObject({ status: "up", cluster: "gluster" });
    await lab.expectConverged(declared);
  });

  test("a session that expires midway is renewed", async () => {
    const lab = await startLab(setup);
    lab.simulator.afterRequest(({ write }) => write && lab.simulator.expireSessions());
    expect((await lab.apply(node1({ cluster: "gluster", ...attached }))).ok).toBe(true);
    await lab.expectConverged(node1({ cluster: "gluster", ...attached }));
  });

  test("an interruption starts no new host, and the present one is finished", async () => {
    const lab = await startLab(setup);
    const stop = new AbortController();
    lab.simulator.afterRequest(({ path }) => NETWORK_CALL.test(path) && stop.abort());
    const result = await lab.apply(threeHosts({ ...attached, ssh: { port: 2222 } }), { signal: stop.signal });
    expect(result).toMatchObject({ ok: false, interrupted: true, summary: { changed: 1, failed: 0, notAttempted: 2 } });
    expect(result.hosts.map(({ code }) => code)).toEqual([undefined, "interrupted", "interrupted"]);
    expect(lab.host()).toMatchObject({ status: "up", saved: true, tags: [] });
  });

  test("an interruption does not wait for an installation, and the next apply takes it up", async () => {
    const lab = await startLab(setup, {}, { transitionMs: 3_600_000 });
    lab.simulator.setEngineBehaviour({ statisticsPollMs: 2 });
    const declared = { hosts: { hv4: { ...newHost("hv4"), ...attached } } };
    const stop = new AbortController();
    const result = await lab.apply(declared, {
      signal: stop.signal,
      onEvent: ({ type }) => type === "progress" && stop.abort(),
    });
    expect(result.hosts[0]).toMatchObject({ outcome: "failed", leftAs: expect.stringMatching(/It is installing/) });

    const plan = await lab.plan(declared);
    expect(plan.hosts[0]?.steps[0]).toMatchObject({ method: "GET", reason: "wait until it is no longer installing" });
    const hurry = setInterval(() => lab.simulator.settle(), 5);
    await lab.converge(declared).finally(() => clearInterval(hurry));
    expect(wiringOf(lab.host("hv4")).backup).toBe("eth1");
  });
});

describe.each(ENGINES)("a change that cuts the host off, on engine $name", (setup) => {
  test("fails that host, is neither saved nor retried, and stops the rollout", async () => {
    const lab = await startLab(setup, { hostCount: 10, hostDefaults: { behaviour: { switchRejectsBond: true } } });
    const hosts = Object.fromEntries(lab.simulator.hosts().map(({ name }) => [name, managementBond]));
    const result = await lab.apply({ rollout: { maxUnavailable: 5 }, hosts });
    expect(result.summary).toEqual({ changed: 0, failed: 1, notAttempted: 9 });
    expect(result.hosts[0]?.reason).toMatch(
      /^Step \d \(create bond0 from eth0, eth1; move ovirtmgmt from eth0 to bond0.*\) failed/,
    );
    expect(lab.writes()).toEqual([expect.stringMatching(/node1.*setupnetworks$/)]);
    expect(lab.host()).toMatchObject({ saved: true, tags: [], history: { rollbacks: 1 } });
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp" });
  });

  test("is not sent again when its answer is lost", async () => {
    const lab = await startLab(setup, { hostDefaults: { behaviour: { switchRejectsBond: true } } });
    lab.simulator.inject({ effect: "drop-after", match: { path: /setupnetworks$/ } });
    expect((await lab.apply(node1(managementBond))).ok).toBe(false);
    expect(lab.writes()).toEqual([expect.stringMatching(/setupnetworks$/)]);
  });
});

test.each(SETUPS.filter((setup) => setup !== NEWEST))(
  "a save that fails on engine $name fails the apply, and the next one saves",
  async (setup) => {
    const lab = await startLab(setup, { hosts: { node1: { behaviour: { commitFails: true } } } });
    const result = await lab.apply(node1(attached));
    expect(result.hosts[0]).toMatchObject({ outcome: "failed", leftAs: expect.stringMatching(/may be unsaved/) });
    expect((await lab.drift(node1(attached))).hosts[0]?.differences).toEqual([
      { field: "unfinished.networks", declared: null, live: "may be unsaved" },
    ]);
    lab.simulator.setBehaviour("node1", { commitFails: false });
    await lab.converge(node1(attached));
  },
);

test.each(V4)("bricks that are healing on engine $name are waited for, but not for ever", async (setup) => {
  const fleet = {
    hostDefaults: { cluster: "gluster" },
    volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"] } },
  };
  const lab = await startLab(setup, fleet);
  const declared = threeHosts({ ssh: { port: 2222 } });
  lab.simulator.setBehaviour("node1", { healingRefusals: Infinity });
  const result = await lab.apply(declared, { timeoutMs: 200 });
  expect(result.summary).toEqual({ changed: 0, failed: 1, notAttempted: 2 });
  expect(result.hosts[0]?.reason).toMatch(/Unsynced entries/i);
  lab.simulator.setBehaviour("node1", { healingRefusals: 2 });
  expect((await lab.apply(declared)).ok).toBe(true);
  await lab.expectConverged(declared);
});

test("an engine that says yes and does nothing is found out, and nothing is saved", async () => {
  const lab = await startLab(OLDEST);
  const effect = { status: 200, body: "<action><status><state>complete</state></status></action>" };
  lab.simulator.inject({ effect, match: { path: /setupnetworks$/ } });
  expect((await lab.apply(node1(attached))).hosts[0]?.code).toBe("not-converged");
  expect(lab.simulator.requests({ path: /commitnetconfig$/ })).toEqual([]);
});

test.each(SETUPS)("what another hand changes during a wait on engine $name is not undone", async (setup) => {
  const lab = await startLab(setup);
  const onEvent = (event: ApplyEvent) => {
    if (event.type === "step-finished" && event.step.operation.kind === "deactivate")
      lab.simulator.editHost("node1", { networks: { vm100: { interface: "eth5" } } });
  };
  const { hosts } = await lab.apply({ hosts: { node1: { ...attached, ssh: { port: 2222 } } } }, { onEvent });
  expect(hosts[0]?.code).toBe("stale-plan");
  expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp", vm100: "eth5" });
  expect(lab.host()).toMatchObject({ status: "up", tags: [] });
});

test("a new host gets no step and no hazard that the plan did not show", async () => {
  const machine = { registered: false, networks: { ovirtmgmt: { interface: "eth5" } } };
  for (const [networks, others, reason] of [
    [{}, {}, /did not converge: networks.ovirtmgmt.interface is eth5, not eth0/],
    [{}, { tags: ["rack4"] }, /needs a step that the plan lacks: move ovirtmgmt from eth5 to eth0/],
    [attached.networks, {}, /the hazard management-network, which was not accepted/],
  ] as const) {
    const lab = await startLab(NEWEST, { hosts: { hv4: machine } });
    const declared = {
      hosts: { hv4: { ...newHost("hv4"), ...others, networks: { ovirtmgmt: { interface: "eth0" }, ...networks } } },
    };
    expect((await lab.apply(declared, { allow: [] })).hosts[0]?.reason).toMatch(reason);
    expect(lab.writes()).toEqual(["POST /hosts"]);
    expect((await lab.converge(declared)).summary.hazards).toEqual(["management-network"]);
  }
});

test("events tell of each step, and of those that turn out needless", async () => {
  const lab = await startLab(NEWEST, { hosts: { hv4: { registered: false, networks: attached.networks } } });
  const events: ApplyEvent[] = [];
  await lab.converge(
    { hosts: { hv4: { ...newHost("hv4"), ...attached } } },
    { onEvent: (event) => events.push(event) },
  );
  expect(events.map(({ type }) => type).filter((type) => type !== "progress")).toEqual([
    "host-started",
    "step-started",
    "step-finished",
    "step-skipped",
    "host-finished",
  ]);
});
