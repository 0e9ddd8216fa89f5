/** Edits that the engine carries to all hosts by itself. */
import { describe, expect, test } from "vitest";
import { defaultCluster, definitionLines, networkOf, networks } from "../support/definitions.js";
import { EVERY_ENGINE, type Lab, NEWEST, node1, OLDEST, startLab, V3_5, V4, wiringOf } from "../support/lab.js";

const CARRIERS = {
  hostCount: 3,
  hostDefaults: { networks: { storage: { interface: "eth1", ipv4: "192.0.2.10+n/24" } } },
};
const SMALLER = networks({ storage: { mtu: 4000 } });
const storageOf = (lab: Lab) =>
  lab.simulator
    .hosts()
    .map(({ running, saved }) => [running.networks.storage?.mtu, running.networks.storage?.inSync, saved]);

describe.each(EVERY_ENGINE)("engine $name", (setup) => {
  test("an edit lists its hosts, needs its hazard, and ends when all of them run it", async () => {
    const lab = await startLab(setup, CARRIERS);
    lab.simulator.setEngineBehaviour({ pushMs: 60 });
    const plan = await lab.plan(SMALLER);
    expect(plan.definitions?.[0]?.steps).toMatchObject([
      { reconfigures: ["node1", "node2", "node3"], hazards: ["all-hosts-at-once"] },
    ]);
    await expect(lab.applySaved(plan, { allow: [] })).rejects.toThrow(
      /all-hosts-at-once is not accepted.*network storage/,
    );

    await lab.converge(SMALLER);
    expect(storageOf(lab)).toEqual(Array(3).fill([4000, true, true]));
  });

  test("a host that the engine fails to change is named and mended", async () => {
    const lab = await startLab(setup, { ...CARRIERS, hosts: { node2: { behaviour: { pushFailures: 1 } } } });
    const result = await lab.apply(SMALLER, { allow: ["all-hosts-at-once"] });
    expect(result).toMatchObject({
      ok: true,
      warnings: [expect.stringMatching(/did not reconfigure node2.*Failed to apply/)],
    });
    expect(storageOf(lab)).toEqual(Array(3).fill([4000, true, true]));
    await lab.expectConverged(SMALLER);
  });

  test("one that cannot be mended fails the run, shows as drift, and is mended by the next apply", async () => {
    const lab = await startLab(setup, { ...CARRIERS, hosts: { node2: { behaviour: { networkFailures: 2 } } } });
    const { ok, definitions } = await lab.apply(SMALLER);
    expect([ok, definitions?.[0]?.reason]).toEqual([false, expect.stringMatching(/node2 is not in sync/)]);
    expect((await lab.drift(SMALLER)).hosts).toMatchObject([{ name: "node2", drifted: true }]);
    await lab.converge(SMALLER);
    expect(storageOf(lab)).toEqual(Array(3).fill([4000, true, true]));
  });

  test("a new VLAN and a new address on one host go in one apply", async () => {
    const lab = await startLab(setup, CARRIERS);
    await lab.converge({
      ...networks({ storage: { vlan: 21 } }),
      ...node1({ networks: { storage: { ipv4: "192.0.2.99/24" } } }),
    });
    expect(lab.host().running.networks.storage).toMatchObject({ vlan: 21, ipv4: { address: "192.0.2.99" } });
    expect(lab.host("node3").running.networks.storage?.vlan).toBe(21);
  });

  test("the plan shows what a label brings to each host, and takes from it", async () => {
    const lab = await startLab(setup, { hostCount: 2, ...node1({ labels: { eth2: ["prod"] } }) });
    const declared = (label: string) => ({
      ...networks({ web: { vlan: 8, label } }),
      ...defaultCluster({ networks: { web: {} } }),
    });
    expect(definitionLines(await lab.converge(declared("prod")))).toContain(
      "Default hosts.node1.networks.web.interface: null -> eth2",
    );
    expect(lab.simulator.hosts().map((host) => wiringOf(host).web)).toEqual(["eth2", undefined]);

    const plan = await lab.converge(declared("none"));
    expect(definitionLines(plan)).toContain("web hosts.node1.networks.web.interface: eth2 -> null");
    expect(plan.summary.hazards).toEqual(["detach-network", "all-hosts-at-once"]);
    expect(wiringOf(lab.host()).web).toBeUndefined();
  });

  test("a labelled network that goes leaves its hosts first", async () => {
    const lab = await startLab(setup, {
      hostCount: 2,
      networks: { web: { vlan: 8, label: "prod" } },
      hostDefaults: { labels: { eth2: ["prod"] } },
    });
    await lab.converge(networks({ web: "absent" }));
    expect([networkOf(lab, "web"), wiringOf(lab.host()).web]).toEqual([undefined, undefined]);
  });

  test("an edit is checked against the layout of every host", async () => {
    const both = { networks: { backup: { interface: "eth1" } } };
    const lab = await startLab(setup, { ...CARRIERS, hosts: { node3: both } });
    const declared = networks({ storage: { vlan: "none" } });
    expect(await lab.refusal(declared)).toMatch(/yaml:5:\d+ eth1 on node3.*another interface/s);
  });

  test("the management network in use gets no new VLAN", async () => {
    const lab = await startLab(setup, { hostCount: 2 });
    expect(await lab.refusal(networks({ ovirtmgmt: { vlan: 5 } }))).toMatch(/would cut off node1.*node2/);
  });
});

test("an edit does not reach a host that --exclude spares", async () => {
  const lab = await startLab(NEWEST, CARRIERS);
  expect(await lab.refusal(SMALLER, { exclude: ["node2"] })).toMatch(
    /would reconfigure node2, which --exclude leaves out/,
  );
});

test("an address that only a refresh shows stops the edit that would wipe it", async () => {
  const lab = await startLab(NEWEST, CARRIERS);
  const declared = networks({ storage: { vlan: "none" } });
  const plan = await lab.plan(declared);
  lab.simulator.editMachine("node2", { nics: { eth1: { ipv4: "198.51.100.2/24" } } });
  await expect(lab.applySaved(plan)).rejects.toThrow(/lose-address.*198.51.100.2/);
  expect(lab.changes()).toEqual([]);
  expect((await lab.plan(declared)).summary.hazards).toContain("lose-address");
});

describe.each(V4)("name servers that go on engine $name, which flags no host for that,", (setup) => {
  const fleet = { hostCount: 2, networks: { ovirtmgmt: { dns: ["192.0.2.53"] } } };
  const declared = networks({ ovirtmgmt: { dns: "none" } });

  test.each([true, false])("are waited for (events can be read: %s)", async (hasEvents) => {
    const lab = await startLab(setup, fleet);
    lab.simulator.setEngineBehaviour({ pushMs: 400 });
    if (!hasEvents) lab.simulator.inject({ match: { path: "/events" }, effect: { status: 403 }, times: 1000 });
    expect(await lab.apply(declared)).toMatchObject({ ok: true, warnings: [] });
    expect(lab.simulator.hosts().map(({ running }) => running.networks.ovirtmgmt?.dns)).toEqual([[], []]);
    await lab.expectConverged(declared);
  });

  test("are not taken for gone from a host that failed", async () => {
    const lab = await startLab(setup, { ...fleet, hosts: { node2: { behaviour: { pushFailures: 1 } } } });
    expect((await lab.apply(declared)).warnings).toEqual([expect.stringMatching(/did not reconfigure node2/)]);
  });
});

describe.each([OLDEST, V3_5])("engine $name, which tells the default MTU from 1500 but changes no host,", (setup) => {
  const shared = {
    hostCount: 2,
    hostDefaults: { networks: { backup: { interface: "eth1" }, vm100: { interface: "eth1" } } },
  };

  test("gets no edit that leaves one interface with both", async () => {
    const lab = await startLab(setup, shared);
    expect(await lab.refusal(networks({ vm100: { mtu: 1500 } }))).toMatch(
      /yaml:6:\d+ eth1 on node1 cannot carry .*MTU 1500.*The same holds for node2/,
    );
    await lab.converge(networks({ vm100: { mtu: 1500 }, backup: { mtu: 1500 } }));
    expect(await lab.refusal(networks({ backup: { mtu: "default" } }))).toMatch(/MTU default/);
    expect(networkOf(lab, "backup")?.mtu).toBe(1500);
  });

  test("gets one after which the hosts part the two", async () => {
    const lab = await startLab(setup, { ...shared, hostCount: 1 });
    await lab.converge({
      ...networks({ vm100: { mtu: 1500 } }),
      ...node1({ networks: { backup: {}, vm100: { interface: "eth2" } } }),
    });
    expect(wiringOf(lab.host()).vm100).toBe("eth2");
  });
});

test.each([
  { setup: OLDEST, layout: "eth2" },
  { setup: V3_5, layout: "eth2 dhcp" },
])("a label of engine $setup.name brings a network with a role as $layout", async ({ setup, layout }) => {
  const clusters = { Default: { networks: { backup: { roles: ["display" as const] } } } };
  const lab = await startLab(setup, { hostCount: 1, clusters, ...node1({ labels: { eth2: ["prod"] } }) });
  const plan = await lab.converge(networks({ backup: { label: "prod" } }));
  expect(wiringOf(lab.host()).backup).toBe(layout);
  expect(definitionLines(plan).some((line) => /dhcp/.test(line))).toBe(setup === V3_5);
  expect(plan.notes.some(({ message }) => /backup .*no address.*node1/.test(message))).toBe(setup === OLDEST);
});

test.each([OLDEST, NEWEST])("the management network of $name stays on hosts when its label goes", async (setup) => {
  const lab = await startLab(setup, {
    hostCount: 1,
    networks: { ovirtmgmt: { label: "mgmt" } },
    ...node1({ labels: { eth0: ["mgmt"] } }),
  });
  const plan = await lab.converge(networks({ ovirtmgmt: { label: "none" } }));
  expect([definitionLines(plan), plan.summary.hazards]).toEqual([["ovirtmgmt label: mgmt -> null"], []]);
  expect(wiringOf(lab.host()).ovirtmgmt).toMatch(/^eth0/);
});

describe("an edit that the engine answers and ignores fails the run", () => {
  const untagged = { vm100: { vlan: "none" } };
  test.each([
    { before: "its end", declared: networks(untagged) },
    { before: "a host", declared: { ...networks(untagged), ...node1({ networks: { vm100: { interface: "eth1" } } }) } },
    { before: "a label", declared: networks({ vm100: { vlan: "none", label: "prod" } }) },
  ])("before $before", async ({ declared }) => {
    const lab = await startLab(OLDEST, { hostCount: 1, ...node1({ labels: { eth2: ["prod"] } }) });
    const effect = { status: 200, body: "<network/>", headers: { "content-type": "application/xml" } };
    lab.simulator.inject({ match: { method: "PUT", path: /^\/networks/ }, effect });
    const { ok, definitions } = await lab.apply(declared);
    expect([ok, definitions?.[0]?.reason]).toEqual([false, expect.stringMatching(/did not converge.*set vlan/)]);
    expect([networkOf(lab, "vm100")?.vlan, wiringOf(lab.host()).vm100]).toEqual([100, undefined]);
    await lab.converge(declared);
  });
});

test("MTU 1500 reaches the host whose own MTU engine 3.4 took for the default", async () => {
  const lab = await startLab(OLDEST, {
    hostCount: 2,
    hostDefaults: { networks: { backup: { interface: "eth1" } } },
    hosts: { node2: { networks: { backup: { running: { mtu: 9000 } } } } },
  });
  const plan = await lab.converge(networks({ backup: { mtu: 1500 } }));
  expect(plan.definitions?.[0]?.steps).toMatchObject([{ reconfigures: ["node2"], hazards: ["all-hosts-at-once"] }]);
  expect(lab.host("node2").running.networks.backup?.mtu).toBe(1500);
});
