/** The files are judged by the state that they end in, and a refusal's hint works when it is followed. */
import { describe, expect, test } from "vitest";
import { importFleet } from "../../src/index.js";
import { clusterOf, defaultCluster, definitionLines, networkOf, networks } from "../support/definitions.js";
import { EVERY_ENGINE, type Lab, NEWEST, newHost, node1, startLab, V4, wiringOf } from "../support/lab.js";

const running = (lab: Lab, network: string, key: "mtu" | "vlan" | "dns" | "inSync") =>
  lab.simulator.hosts().map((host) => host.running.networks[network]?.[key]);

/** Both are no VM networks, so that every engine lets them share an interface. */
const SHARED = {
  hostCount: 2,
  networks: { plain: { vm: false }, tagged: { vlan: 7, vm: false } },
  hostDefaults: { networks: { plain: { interface: "eth1" }, tagged: { interface: "eth1", ipv4: "192.0.2.10+n/24" } } },
};
const JUMBO = networks({ plain: { mtu: 9000 }, tagged: { mtu: 9000 } });
const LABELLED = {
  hostCount: 2,
  networks: { web: { label: "prod" } },
  hostDefaults: { labels: { eth2: ["prod"] } },
};

describe.each(EVERY_ENGINE)("engine $name", (setup) => {
  test("two networks of one interface get a new MTU together, and neither gets it alone", async () => {
    const lab = await startLab(setup, SHARED);
    expect(await lab.refusal(networks({ tagged: { mtu: 9000 } }))).toMatch(
      /^hostform.yaml:5:\d+ eth1 on node1 [^\n]*$/,
    );
    const plan = await lab.converge(JUMBO);
    expect(plan.hosts.map(({ name }) => name)).toEqual(["node1", "node2"]);
    expect([...running(lab, "plain", "mtu"), ...running(lab, "tagged", "mtu")]).toEqual(Array(4).fill(9000));
    await lab.converge(networks({ tagged: { mtu: 4000 }, plain: { mtu: 4000 } }));
    expect([...running(lab, "plain", "mtu"), ...running(lab, "tagged", "mtu")]).toEqual(Array(4).fill(4000));
  });

  test("the hosts make room for an edit in the same apply", async () => {
    const lab = await startLab(setup, SHARED);
    const edit = networks({ tagged: { mtu: 1400 } });
    const hosts = { node1: { unlisted: "keep", networks: { plain: "absent" } } };
    expect(await lab.refusal({ ...edit, hosts })).toMatch(/^[^\n]*eth1 on node2 cannot carry/);
    await lab.converge({
      ...edit,
      hosts: { ...hosts, node2: { networks: { plain: { interface: "eth2" }, tagged: {} } } },
    });
    expect(running(lab, "tagged", "mtu")).toEqual([1400, 1400]);
  });

  test("a VLAN is given up before it is taken", async () => {
    const hostDefaults = { networks: { storage: { interface: "eth1" }, other: { interface: "eth1" } } };
    const lab = await startLab(setup, { hostCount: 1, networks: { other: { vlan: 21 } }, hostDefaults });
    const plan = await lab.converge(networks({ storage: { vlan: 21 }, other: { vlan: 22 } }));
    expect(plan.hosts).toEqual([]);
    expect([...running(lab, "storage", "vlan"), ...running(lab, "other", "vlan")]).toEqual([21, 22]);
  });

  test("a labelled network leaves one cluster, and the engine takes it off the hosts", async () => {
    const lab = await startLab(setup, LABELLED);
    const plan = await lab.converge({
      ...defaultCluster({ networks: { web: "absent" } }),
      ...node1({ labels: { eth2: ["prod"] }, networks: { backup: { interface: "eth2" } } }),
    });
    expect(definitionLines(plan)).toContain("Default hosts.node2.networks.web.interface: eth2 -> null");
    expect(plan.summary.hazards).toContain("detach-network");
    expect(lab.simulator.hosts().map((host) => wiringOf(host).web)).toEqual([undefined, undefined]);
    expect(networkOf(lab, "web")?.label).toBe("prod");
  });

  test("it also leaves where one host has it by a label and another by hand", async () => {
    const hosts = { node1: { labels: { eth2: ["prod"] } }, node2: { networks: { web: { interface: "eth1" } } } };
    const lab = await startLab(setup, { ...LABELLED, hostDefaults: {}, hosts });
    const leaving = defaultCluster({ networks: { web: "absent" } });
    expect(await lab.refusal(leaving)).toMatch(/since node2 would still carry it/);
    await lab.converge({ ...leaving, hosts: { node1: { networks: { web: "absent" } }, node2: {} } });
    expect(lab.simulator.hosts().map((host) => wiringOf(host).web)).toEqual([undefined, undefined]);
  });

  test("one labelled network takes the place of another", async () => {
    const lab = await startLab(setup, LABELLED);
    await lab.converge({
      ...networks({ next: { label: "prod" } }),
      ...defaultCluster({ networks: { web: "absent", next: {} } }),
    });
    expect(wiringOf(lab.host("node2"))).toEqual({ ovirtmgmt: "eth0 dhcp", next: "eth2" });
  });

  test("a required network loses its label, or goes, once it is optional", async () => {
    const fleet = { ...LABELLED, clusters: { Default: { networks: { web: { required: true } } } } };
    const unlabelled = networks({ web: { label: "none" } });
    const lab = await startLab(setup, fleet);
    expect(await lab.refusalCodes(unlabelled)).toEqual(["missing-required-network"]);
    await lab.converge({ ...unlabelled, ...defaultCluster({ networks: { web: { required: false } } }) });

    const other = await startLab(setup, fleet);
    await other.converge({ ...networks({ web: "absent" }), ...node1({ networks: { web: "absent" } }) });
    const hosts = [...lab.simulator.hosts(), ...other.simulator.hosts()];
    expect(hosts.map((host) => [host.status, wiringOf(host).web])).toEqual(Array(4).fill(["up", undefined]));
  });

  test.each([
    { verb: "bring", fleet: { ...LABELLED, networks: {} }, web: {}, ends: "eth2" },
    { verb: "take", fleet: LABELLED, web: "absent", ends: undefined },
  ])("the next apply mends a host that a label failed to $verb a network", async ({ fleet, web, ends }) => {
    const lab = await startLab(setup, { ...fleet, hosts: { node2: { behaviour: { networkFailures: 2 } } } });
    const declared = { ...networks({ web: { label: "prod" } }), ...defaultCluster({ networks: { web } }) };
    expect((await lab.apply(declared)).ok).toBe(false);
    expect((await lab.drift(declared)).hosts).toMatchObject([{ name: "node2", drifted: true }]);
    await lab.converge(declared);
    expect(wiringOf(lab.host("node2")).web).toBe(ends);
  });

  test("an import with definitions plans empty, although hosts lag behind them", async () => {
    const hosts = { node1: { networks: { storage: { interface: "eth1", running: { mtu: 1400 } } } } };
    const lab = await startLab(setup, { ...LABELLED, networks: {}, hosts });
    lab.simulator.setBehaviour("node2", { networkFailures: 2 });
    await lab.apply({ ...networks({ web: { label: "prod" } }), ...defaultCluster({ networks: { web: {} } }) });
    const text = await lab.withEngine((engine) => importFleet(engine, { definitions: true, profiles: false }));
    expect((await lab.plan(text)).summary.steps).toBe(0);
    await lab.converge(text.replace("sync: false", "sync: true").replace(/ +web: absent\n/, ""));
    expect([lab.host().running.networks.storage?.inSync, wiringOf(lab.host("node2")).web]).toEqual([true, "eth2"]);
  });

  test("an edit of the network under Gluster bricks waits for the volume to stop", async () => {
    const fleet = (network?: string, status?: "down") => ({
      hostCount: 3,
      hostDefaults: { cluster: "gluster", networks: { storage: { interface: "eth1", ipv4: "192.0.2.10+n/24" } } },
      volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"], network, status } },
    });
    const jumbo = networks({ ovirtmgmt: { mtu: 9000 } });
    const onManagement = await startLab(setup, fleet("ovirtmgmt"));
    expect(await onManagement.refusal(jumbo)).toMatch(/on node1, node2.* node3 all at once.*volume data.*Stop data/s);
    await (await startLab(setup, fleet("ovirtmgmt", "down"))).converge(jumbo);

    const onStorage = await startLab(setup, fleet("storage"));
    expect(await onStorage.refusalCodes(networks({ storage: { mtu: 4000 } }))).toEqual(["loses-quorum"]);
    await onStorage.converge(jumbo);
    expect(running(onStorage, "ovirtmgmt", "mtu")).toEqual([9000, 9000, 9000]);
  });
});

describe.each(V4)("engine $name", (setup) => {
  test("two networks of one interface swap their VLANs", async () => {
    const hostDefaults = { networks: { storage: { interface: "eth1" }, other: { interface: "eth1" } } };
    const lab = await startLab(setup, { hostCount: 1, networks: { other: { vlan: 21 } }, hostDefaults });
    await lab.converge(networks({ storage: { vlan: 21 }, other: { vlan: 20 } }));
    expect([...running(lab, "storage", "vlan"), ...running(lab, "other", "vlan")]).toEqual([21, 20]);
  });

  test("a network with bridge options stops being a VM network only together with them", async () => {
    const vm100 = { interface: "eth1", properties: { bridge_opts: "forward_delay=1500" } };
    const lab = await startLab(setup, { hostCount: 1, hostDefaults: { networks: { vm100 } } });
    const edit = networks({ vm100: { vm: false } });
    expect(await lab.refusalCodes(edit)).toEqual(["invalid-property"]);
    await lab.converge({ ...edit, ...node1({ networks: { vm100: { properties: {} } } }) });
    expect(running(lab, "vm100", "inSync")).toEqual([true]);
  });

  test("a machine that is added with a bridge of its own has drifted until it gets the name servers", async () => {
    const machine = { registered: false, networks: { ovirtmgmt: { interface: "eth0", ipv4: "dhcp" } } };
    const lab = await startLab(setup, { empty: true, ...node1(machine) });
    const declared = {
      ...networks({ ovirtmgmt: { dns: ["192.0.2.53"] } }),
      ...node1(newHost("node1")),
    };
    expect((await lab.apply(declared)).warnings).toEqual([expect.stringMatching(/ovirtmgmt is out of sync/)]);
    expect((await lab.drift(declared)).hosts).toMatchObject([{ name: "node1", drifted: true }]);
    await lab.converge(declared);
    expect(running(lab, "ovirtmgmt", "dns")).toEqual([["192.0.2.53"]]);
  });

  test.each([
    { ipv4: "dhcp", line: "192.0.2.53 -> dhcp", dns: [] },
    { ipv4: { address: "198.51.100.11/24", gateway: "198.51.100.1" }, line: undefined, dns: ["192.0.2.53"] },
  ])("the plan says what a new default route does to name servers: $line", async ({ ipv4, line, dns }) => {
    const own = {
      ovirtmgmt: { interface: "eth0", ipv4: "dhcp", dns: ["192.0.2.53"] },
      storage: { interface: "eth1", ipv4, running: { mtu: 1400 } },
    };
    const lab = await startLab(setup, { hostCount: 1, ...node1({ networks: own }) });
    const plan = await lab.plan(defaultCluster({ roles: { defaultRoute: "storage" } }));
    const lines = definitionLines(plan).join("\n");
    expect(/nameServers: (.*)/.exec(lines)?.[1]).toBe(line);
    expect(lines).toMatch(/networks.storage.sync: .*mtu is 1400/);
    expect(plan.notes.some(({ message }) => /192.0.2.53\) stay on node1/.test(message))).toBe(!line);
    expect((await lab.applySaved(plan)).ok).toBe(true);
    expect(running(lab, "storage", "dns")).toEqual([dns]);
  });
});

test("an edit waits for a host that does not answer, unless that host is removed", async () => {
  const lab = await startLab(NEWEST, { ...SHARED, hosts: { node2: { status: "non_responsive" } } });
  const edit = networks({ tagged: { vlan: 8 } });
  expect(await lab.refusalCodes(edit)).toEqual(["host-not-responding"]);
  await lab.converge({ ...edit, hosts: { node2: { state: "absent" } } });
  expect(running(lab, "tagged", "vlan")).toEqual([8]);
});

test("edits that need a call on each host are refused where the run leaves a host out", async () => {
  const lab = await startLab(NEWEST, { ...SHARED, hosts: { node2: { cluster: "gluster" } } });
  expect(await lab.refusal(JUMBO, { clusters: ["Default"] })).toMatch(/node2.*without --cluster/s);
  await lab.converge(JUMBO);
});

test("a saved plan is stale once an undeclared host has come into the way of its edit", async () => {
  const lab = await startLab(NEWEST, { ...SHARED, hostDefaults: { networks: { tagged: { interface: "eth1" } } } });
  const plan = await lab.plan(networks({ tagged: { mtu: 1400 } }));
  lab.simulator.editHost("node2", { networks: { plain: { interface: "eth1" } } });
  await expect(lab.applySaved(plan)).rejects.toThrow(/stale: eth1 on node2 cannot carry/);
  expect(lab.changes()).toEqual([]);
});

test("one apply finishes edits of which a run made only the first", async () => {
  const lab = await startLab(NEWEST, SHARED);
  lab.simulator.inject({ match: { method: "PUT", path: /^\/networks/ }, effect: { status: 400 }, skip: 1 });
  expect((await lab.apply(JUMBO)).ok).toBe(false);
  await lab.converge(JUMBO);
  expect([...running(lab, "plain", "mtu"), ...running(lab, "tagged", "mtu")]).toEqual(Array(4).fill(9000));
});

test("a push that the engine calls done and the host does not run fails without the long wait", async () => {
  const lab = await startLab(NEWEST, { ...SHARED, hosts: { node2: { behaviour: { neverInSync: ["tagged"] } } } });
  const { ok, warnings } = await lab.apply(networks({ tagged: { vlan: 8 } }));
  expect([ok, warnings]).toEqual([false, [expect.stringMatching(/node2.*done with it/)]]);
});

test("a host whose networks the engine does not list is not taken to carry nothing", async () => {
  const lab = await startLab(EVERY_ENGINE[0] ?? NEWEST, SHARED);
  const path = new RegExp(`/hosts/${lab.host("node2").id}/nics$`);
  lab.simulator.inject({ match: { method: "GET", path }, effect: { status: 404 }, times: 100 });
  expect(await lab.refusalCodes(networks({ tagged: { vlan: 8 } }))).toEqual(["not-listed-by-engine"]);
});

test("a network in use gets another name by way of a second network", async () => {
  const lab = await startLab(NEWEST, { hostCount: 1, hostDefaults: { networks: { backup: { interface: "eth1" } } } });
  expect(await lab.refusal(networks({ vault: { renamedFrom: "backup" } }))).toMatch(/second network/);
  await lab.converge({
    ...networks({ vault: {}, backup: "absent" }),
    ...defaultCluster({ networks: { vault: {} } }),
    ...node1({ networks: { vault: { interface: "eth1" } } }),
  });
  expect(wiringOf(lab.host()).vault).toBe("eth1");
});

test("migratable alone is judged by the profile's live passThrough", async () => {
  const lab = await startLab(NEWEST, { hostCount: 1 });
  const profile = (fast: object) => networks({ vm100: { vnicProfiles: { fast } } });
  expect(await lab.refusalCodes(profile({ migratable: false }))).toEqual(["migratable-without-pass-through"]);
  await lab.converge(profile({ passThrough: true, migratable: true }));
  await lab.converge(profile({ migratable: false }));
  expect(networkOf(lab, "vm100")?.profiles.fast).toMatchObject({ passThrough: true, migratable: false });
});

test("a MAC pool forbids duplicates in the apply in which their cluster leaves it", async () => {
  const pool = (byte: string) => ({ ranges: [{ from: `56:6f:${byte}:00:00:00`, to: `56:6f:${byte}:00:00:ff` }] });
  const twin = { networks: ["vm100"], macs: ["56:6f:01:00:00:01"] };
  const lab = await startLab(NEWEST, {
    hostCount: 1,
    macPools: { a: { ...pool("01"), allowDuplicates: true }, b: { ...pool("02"), allowDuplicates: true } },
    clusters: { Default: { macPool: "a" } },
    vms: { web1: twin, web2: twin },
  });
  const strict = { macPools: { a: { allowDuplicates: false, description: "strict" } } };
  expect(await lab.refusalCodes(strict)).toEqual(["duplicate-mac-address"]);
  await lab.converge({ ...strict, ...defaultCluster({ macPool: "b" }) });
  expect(clusterOf(lab)?.macPool).toBe("b");
});

test("drift does not call a network out of sync that only a planned edit would leave so", async () => {
  const lab = await startLab(NEWEST, SHARED);
  const { hosts, definitions } = await lab.drift({ ...JUMBO, ...node1({ networks: { plain: {}, tagged: {} } }) });
  expect(definitions?.filter(({ drifted }) => drifted)).toHaveLength(2);
  expect(hosts.flatMap(({ outOfSync }) => outOfSync)).toEqual([]);
});
