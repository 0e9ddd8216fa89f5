/** The checks after a network change, and the rollback of one that fails them. */
import { describe, expect, test } from "vitest";
import { formatPlan, formatStatus, readStatus } from "../../src/index.js";
import type { FleetDescription, HostDescription } from "../../src/simulator/index.js";
import { type Lab, NEWEST, node1, SETUPS, startLab, V4, wiringOf } from "../support/lab.js";
import { BONDED, bonded, DEAD, NO_LACP, onEth1 } from "./switch-ports.js";

const LACP_BOND = { bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: 4, miimon: 100 } } } };
const stateOf = ({ simulator }: Lab) =>
  simulator.hosts().map((host) => [host.status, host.saved, host.tags, wiringOf(host)]);

/** The run stops at the first host, and all hosts end as they began. */
async function expectRollback(lab: Lab, declared: Record<string, unknown>, reason: RegExp) {
  const before = stateOf(lab);
  const { ok, hosts } = await lab.apply(declared, { keepGoing: true });
  expect([ok, hosts[0]?.code, hosts[0]?.reason, hosts[0]?.leftAs]).toEqual([
    false,
    "link-fault",
    expect.stringMatching(reason),
    expect.stringMatching(/^Its previous layout is back and saved, and it is up/),
  ]);
  expect(hosts.slice(1).map(({ outcome }) => outcome)).toEqual(hosts.slice(1).map(() => "not-attempted"));
  expect(stateOf(lab)).toEqual(before);
  expect((await lab.plan(declared)).hosts).toHaveLength(hosts.length);
}

describe.each(SETUPS)("engine $name", (setup) => {
  test("a bond on dead ports is noted, undone and goes no further", async () => {
    const lab = await startLab(setup, onEth1(DEAD));
    const plan = await lab.plan(BONDED);
    expect(plan.notes).toContainEqual({ host: "node1", message: "eth2, a slave of bond0, has no link now." });
    expect(formatPlan(plan)).toContain("gets its previous layout back, and the run stops");
    await expectRollback(lab, BONDED, /bond0 has no link; eth2, a slave of bond0, has no link/);
  });

  test("so is one under a required network, for which the engine takes the host out of service", async () => {
    const lab = await startLab(setup, {
      ...onEth1(DEAD),
      clusters: { Default: { networks: { storage: { required: true } } } },
    });
    await expectRollback(lab, BONDED, /bond0 has no link/);
  });

  test("healthy links let every host through", async () => {
    const lab = await startLab(setup, onEth1({}));
    expect(await lab.apply(bonded({}))).toMatchObject({ ok: true, warnings: [] });
    await lab.expectConverged(BONDED);
    expect(wiringOf(lab.host("node3")).storage).toMatch(/^bond0/);
  });
});

describe.each(V4)("engine $name", (setup) => {
  test("a bond without an LACP partner is undone", async () => {
    await expectRollback(await startLab(setup, onEth1(NO_LACP)), BONDED, /bond0 has no LACP partner/);
  });

  test("so is one whose ports are in two aggregators", async () => {
    const lab = await startLab(setup, onEth1({ nics: { eth3: { portGroup: 2 } } }));
    await expectRollback(lab, BONDED, /eth3 is in another aggregator than its bond bond0/);
  });

  test("a partner that answers late is waited for", async () => {
    const lab = await startLab(setup, onEth1({ behaviour: { slowLacp: true } }));
    await lab.converge(BONDED);
    expect(lab.host().history.rollbacks).toBe(0);
  });

  test("the options, addresses and labels of a changed bond all come back", async () => {
    const bonds = { bond0: { slaves: ["eth2", "eth3"], options: { mode: 1, miimon: 100, primary: "eth2" } } };
    const storage = { interface: "bond0", ipv4: "192.0.2.11/24", ipv6: "2001:db8::1/64" };
    const lab = await startLab(setup, {
      hostCount: 1,
      networks: { web: { vlan: 8, label: "l" } },
      ...node1({ ...NO_LACP, bonds, networks: { storage } }),
    });
    const host = {
      bonds: { bond0: { mode: 4, options: { miimon: 200 } } },
      networks: { storage: { ipv4: "dhcp", ipv6: "none" } },
      labels: { bond0: ["l"] },
    };
    await expectRollback(lab, { rollout: BONDED.rollout, ...node1(host) }, /no LACP partner/);
    expect([lab.host().labels, lab.host().running.networks.storage?.ipv6.address]).toEqual([{}, "2001:db8::1"]);
  });
});

test("a link that was up before the change proves nothing", async () => {
  const lab = await startLab(NEWEST, onEth1({}));
  lab.simulator.setEngineBehaviour({ statisticsPollMs: 400 });
  const stop = lab.simulator.afterRequest(({ path }) => {
    if (!/setupnetworks/.test(path)) return;
    stop();
    lab.simulator.setPort("node1", "eth3", { link: "down" });
  });
  await expectRollback(lab, bonded({ settle: "1500ms" }), /eth3, a slave of bond0, has no link/);
});

test("a link that comes up in time is waited for", async () => {
  const lab = await startLab(NEWEST, { ...onEth1(DEAD), hostCount: 1 });
  const declared = { ...bonded({ settle: "30s" }), ...node1({ profile: "bonded" }) };
  const plugIn = () => ["eth2", "eth3"].map((nic) => lab.simulator.setPort("node1", nic, { link: "up" }));
  await lab.converge(declared, {
    onEvent: (event) => event.type === "progress" && /waiting for its links/.test(event.message) && plugIn(),
  });
  expect(wiringOf(lab.host()).storage).toMatch(/^bond0/);
});

test("links are judged by a poll that came after the change, however short the time to settle", async () => {
  const lab = await startLab(NEWEST, onEth1(DEAD));
  lab.simulator.setEngineBehaviour({ statisticsPollMs: 200 });
  await expectRollback(lab, bonded({ settle: "1ms", checks: { lacp: false } }), /bond0 has no link/);
});

test("a check stays owed when the engine does not look at the links in time", async () => {
  const lab = await startLab(NEWEST, { ...onEth1(DEAD), hostCount: 1 });
  lab.simulator.setEngineBehaviour({ statisticsPollMs: 60_000 });
  const declared = { ...bonded({ checks: { lacp: false } }), ...node1({ profile: "bonded" }) };
  expect((await lab.apply(declared, { timeoutMs: 100 })).hosts).toMatchObject([{ code: "timeout" }]);
  expect((await lab.plan(declared)).owed).toMatchObject([{ host: "node1", checks: ["link"] }]);
});

test.each<[string, HostDescription, object]>([
  ["link", DEAD, { link: false, lacp: false }],
  ["lacp", NO_LACP, { lacp: false }],
])("the %s check can be turned off", async (_, ports, checks) => {
  const lab = await startLab(NEWEST, onEth1(ports));
  await lab.converge(bonded({ checks }));
  expect(wiringOf(lab.host("node3")).storage).toMatch(/^bond0/);
});

describe("a fault that was there before", () => {
  const degraded = (ports: HostDescription): FleetDescription => ({
    hostCount: 1,
    ...node1({
      ...ports,
      ...LACP_BOND,
      networks: { migration: { interface: "bond0" }, storage: { interface: "eth1" } },
    }),
  });
  const adding = (name: string) => ({
    rollout: BONDED.rollout,
    ...node1({ unlisted: "keep", networks: { [name]: { interface: "bond0" } } }),
  });

  test("is a note while it gets no worse", async () => {
    const lab = await startLab(NEWEST, degraded(NO_LACP));
    expect((await lab.converge(adding("vm100"))).notes).toEqual([
      { host: "node1", message: "bond0 has no LACP partner now." },
    ]);
  });

  test("is worse once a network that worked moves onto it", async () => {
    await expectRollback(await startLab(NEWEST, degraded(NO_LACP)), adding("storage"), /no LACP partner/);
  });

  test("shows in status and drift, and is no drift", async () => {
    const lab = await startLab(NEWEST, degraded({ nics: { eth3: { link: "down" } } }));
    const { summary, notes } = await lab.drift(node1({ unlisted: "keep", networks: {} }));
    expect([summary.drifted, notes]).toEqual([
      0,
      [{ host: "node1", code: "degraded", message: "eth3, a slave of bond0, has no link." }],
    ]);
    expect(formatStatus(await lab.withEngine(readStatus))).toContain("! eth3, a slave of bond0, has no link");
    await lab.converge(adding("storage"));
  });
});

test("a new host that cannot be up with its previous layout is parked, and the next apply brings it up", async () => {
  const machine = { registered: false, address: "gs1.example.com", ...NO_LACP };
  const required = { Default: { networks: { storage: { required: true } } } };
  const lab = await startLab(NEWEST, {
    ...onEth1({}),
    hostCount: 1,
    clusters: required,
    hosts: { gs1: { ...machine, networks: { storage: null } } },
  });
  const declared = {
    ...BONDED,
    hosts: {
      gs1: {
        profile: "bonded",
        address: machine.address,
        cluster: "Default",
        rootPassword: { env: "ROOT_PASSWORD" },
        networks: { storage: { ipv4: "192.0.2.21/24" } },
      },
    },
  };
  expect((await lab.apply(declared)).hosts[0]?.leftAs).toMatch(/back and saved, and it is maintenance/);
  expect(lab.host("gs1")).toMatchObject({ saved: true, tags: ["hostform-activate"] });

  for (const nic of ["eth2", "eth3"]) lab.simulator.setPort("gs1", nic, { lacp: true });
  await lab.converge(declared);
  expect(lab.host("gs1").status).toBe("up");
});
