/** Data centers, logical networks and clusters, where no host is reconfigured by the engine. */
import { describe, expect, test } from "vitest";
import { clusterOf, defaultCluster, definitionLines, networkOf, networks } from "../support/definitions.js";
import { EVERY_ENGINE, NEWEST, newHost, node1, OLDEST, startLab, V4, wiringOf } from "../support/lab.js";

const CPU = "Intel Nehalem Family";
const onEth1 = (ipv4?: string) => ({ networks: { backup: { interface: "eth1", ipv4 } } });
const TWO_CARRIERS = { hostCount: 2, hostDefaults: onEth1("192.0.2.10+n/24") };

describe.each(EVERY_ENGINE)("engine $name", (setup) => {
  test("one apply creates a data center, its networks, a cluster and a host in it", async () => {
    const lab = await startLab(setup, { empty: true });
    const plan = await lab.converge({
      dataCenters: { east: { networks: { san: { vlan: 20, mtu: 9000, vm: false, description: "a <b> & c" } } } },
      clusters: {
        store: {
          dataCenter: "east",
          cpuType: CPU,
          services: ["gluster"],
          networks: { san: { required: true } },
          roles: { migration: "san" },
        },
      },
      hosts: { gs1: { ...newHost("gs1", "store"), networks: { san: { interface: "eth1", ipv4: "192.0.2.11/24" } } } },
    });

    expect(plan.summary.hazards).toEqual([]);
    expect(networkOf(lab, "san")).toMatchObject({
      dataCenter: "east",
      vlan: 20,
      mtu: 9000,
      vm: false,
      description: "a <b> & c",
    });
    expect(clusterOf(lab, "store")).toMatchObject({
      gluster: true,
      virt: false,
      hosts: ["gs1"],
      networks: { san: { required: true, roles: ["migration"] } },
    });
    expect(lab.host("gs1").status).toBe("up");
  });

  test("a VLAN reaches every host of a cluster, declared or not, and is required only then", async () => {
    const lab = await startLab(setup, { hostCount: 3 });
    await lab.converge({
      ...networks({ vlan40: { vlan: 40 } }),
      ...defaultCluster({ profile: "tenant", networks: { vlan40: { required: true } } }),
      profiles: { tenant: { networks: { vlan40: { interface: "eth1" } } } },
    });

    expect(lab.simulator.hosts().map((host) => [host.status, wiringOf(host).vlan40])).toEqual(
      Array(3).fill(["up", "eth1"]),
    );
    expect(lab.changes().at(-1)).toMatchObject({ method: "PUT", body: expect.stringContaining("<required>true") });
  });

  test("a network that goes is detached from declared hosts, unassigned and removed, in that order", async () => {
    const lab = await startLab(setup, {
      ...TWO_CARRIERS,
      clusters: { Default: { networks: { backup: { required: true, roles: ["display"] } } } },
    });
    const plan = await lab.converge({ ...networks({ backup: "absent" }), hosts: { node1: {}, node2: {} } });

    expect(plan.summary.hazards).toEqual(expect.arrayContaining(["detach-network", "remove-network"]));
    expect(definitionLines(plan)).toContain("Default roles.display: backup -> ovirtmgmt");
    expect(networkOf(lab, "backup")).toBeUndefined();
    expect(lab.simulator.hosts().map((host) => [host.status, Object.keys(wiringOf(host))])).toEqual(
      Array(2).fill(["up", ["ovirtmgmt"]]),
    );
    expect(clusterOf(lab)?.networks.ovirtmgmt?.roles).toContain("display");
  });

  test("it stays while an undeclared host carries it", async () => {
    const lab = await startLab(setup, TWO_CARRIERS);
    expect(await lab.refusal({ ...defaultCluster({ networks: { backup: "absent" } }), ...node1({}) })).toMatch(
      /hostform.yaml:\d+:\d+ backup cannot leave cluster Default, since node2 would still carry it/,
    );
  });

  test("a network is neither required nor given a role before every host has what that takes", async () => {
    const lab = await startLab(setup, { hostCount: 2, hosts: { node1: onEth1("dhcp") } });
    expect(await lab.refusal(defaultCluster({ networks: { backup: { required: true } } }))).toMatch(
      /node2 would lack it/,
    );
    const withRole = { ...defaultCluster({ roles: { display: "backup" } }), hosts: { node2: onEth1() } };
    expect(await lab.refusalCodes(withRole)).toEqual(["missing-required-network"]);
    await lab.converge({ ...withRole, hosts: { node2: onEth1("dhcp") } });
    expect(clusterOf(lab)?.networks.backup?.roles).toEqual(["display"]);
  });

  test("a network is renamed, and gains and loses vNIC profiles", async () => {
    const lab = await startLab(setup, { hostCount: 1, networks: { vm100: { profiles: { legacy: {} } } } });
    const vnicProfiles = { mirrored: { portMirroring: true, description: "tap" }, legacy: "absent" };
    await lab.converge(networks({ prod: { renamedFrom: "vm100", comment: "c", vnicProfiles } }));

    expect(networkOf(lab, "vm100")).toBeUndefined();
    expect(networkOf(lab, "prod")).toMatchObject({ comment: "c", profiles: { mirrored: { portMirroring: true } } });
    expect(networkOf(lab, "prod")?.profiles.legacy).toBeUndefined();
  });

  test("the plan shows the profiles that a network loses with its VM use", async () => {
    const lab = await startLab(setup, { hostCount: 1 });
    const plan = await lab.converge(networks({ vm100: { vm: false } }));
    expect(definitionLines(plan)).toContain("vm100 vnicProfiles.vm100.name: vm100 -> null");
    expect(plan.summary.hazards).toEqual(["remove-network"]);
    expect(networkOf(lab, "vm100")?.profiles).toEqual({});
  });

  test("the VMs and templates that hold on to a network are named", async () => {
    const dependents = { vms: { web: { networks: ["vm100"] } }, templates: { golden: { networks: ["vm100"] } } };
    const lab = await startLab(setup, { hostCount: 1, ...dependents });
    expect(await lab.refusal(networks({ vm100: "absent" }))).toMatch(/VM web \(profile vm100\).*template golden/);
  });

  test("a cluster goes once its hosts have", async () => {
    const lab = await startLab(setup, { hostCount: 1, clusters: { old: {} }, hosts: { node1: { cluster: "old" } } });
    const clusters = { old: { state: "absent" } };
    expect(await lab.refusalCodes({ clusters })).toEqual(["still-in-use"]);
    await lab.converge({ clusters, ...node1({ cluster: "Default" }) });
    expect(clusterOf(lab, "old")).toBeUndefined();
    expect(lab.host()).toMatchObject({ cluster: "Default", status: "up" });
  });

  test("drift reports a definition, and only what the files say of it", async () => {
    const lab = await startLab(setup, { hostCount: 1 });
    const { definitions, summary } = await lab.drift(
      networks({ storage: { vlan: 21 }, backup: { vm: false }, lost: {} }),
    );
    expect(definitions?.filter(({ drifted }) => drifted).map(({ differences }) => differences)).toEqual([
      [{ field: "vlan", declared: "21", live: "20" }],
      [{ field: "network", declared: "present", live: null }],
    ]);
    expect(summary).toEqual({ checked: 4, drifted: 2 });
    expect(lab.simulator.writes()).toEqual([]);
  });
});

describe.each(V4)("engine $name", (setup) => {
  test("a new default route is applied on each host in turn", async () => {
    const lab = await startLab(setup, { hostCount: 2, hostDefaults: onEth1("dhcp") });
    const declared = defaultCluster({ roles: { defaultRoute: "backup" } });
    const plan = await lab.plan(declared);
    expect(definitionLines(plan)).toContain("Default hosts.node2.defaultRoute: ovirtmgmt -> backup");

    expect(await lab.applySaved(plan)).toMatchObject({ ok: true });
    expect(
      lab.simulator.hosts().flatMap(({ running }) => Object.values(running.networks).map(({ inSync }) => inSync)),
    ).toEqual(Array(4).fill(true));
    expect(lab.simulator.safety().peakDisrupted.Default).toBe(1);
    await lab.expectConverged(declared);
  });

  test("every key of a network and of a profile is set, and unset again", async () => {
    const qos = { hosts: { type: "hostnetwork" }, guests: { type: "network" } } as const;
    const lab = await startLab(setup, { hostCount: 1, qos, profileProperties: ["queues"] });
    const profile = { filter: "clean-traffic", qos: "guests", properties: { queues: 4 } };
    const vnicProfiles = { prod: profile, fast: { passThrough: true, migratable: true }, open: { filter: "none" } };
    await lab.converge(
      networks({
        prod: { vlan: 7, mtu: 1400, stp: true, dns: ["192.0.2.53"], qos: "hosts", label: "l", vnicProfiles },
      }),
    );
    expect(networkOf(lab, "prod")).toMatchObject({
      stp: true,
      qos: "hosts",
      label: "l",
      profiles: { prod: { filter: "clean-traffic" }, fast: { passThrough: true } },
    });

    // Earlier engines cannot take a profile's QoS off.
    const plain = { prod: { filter: "none", qos: setup.engine >= "4.3" ? "none" : undefined, properties: {} } };
    await lab.converge(
      networks({
        prod: { vlan: "none", mtu: "default", stp: false, dns: [], qos: "none", label: "none", vnicProfiles: plain },
      }),
    );
    const { vlan, label, qos: left, profiles } = networkOf(lab, "prod") ?? {};
    expect([vlan, label, left, profiles?.prod?.filter]).toEqual([undefined, undefined, undefined, undefined]);
  });

  test("a new cluster can have a new management network", async () => {
    const lab = await startLab(setup, { empty: true });
    await lab.converge({
      ...networks({ mgmt: { vlan: 5 } }),
      clusters: { edge: { dataCenter: "Default", cpuType: CPU, roles: { management: "mgmt" } } },
    });
    expect(clusterOf(lab, "edge")?.managementNetwork).toBe("mgmt");
  });

  test("reads grow with the clusters, and not with the networks", async () => {
    const requestsFor = async (count: number): Promise<number> => {
      const defined = Object.fromEntries(Array.from({ length: count }, (_, n) => [`net${n}`, { vlan: 1000 + n }]));
      const clusters = Object.fromEntries(Array.from({ length: 10 }, (_, n) => [`c${n}`, {}]));
      const lab = await startLab(setup, { hostCount: 2, networks: defined, clusters });
      const assigned = Object.fromEntries(Object.keys(clusters).map((name) => [name, { networks: { net0: {} } }]));
      expect((await lab.plan({ ...networks(defined), clusters: assigned })).summary.steps).toBe(0);
      return lab.simulator.requests().length;
    };
    expect(await requestsFor(500)).toBe(await requestsFor(5));
  });
});

test("a host cannot take two networks with one tag on one interface", async () => {
  const lab = await startLab(NEWEST, { hostCount: 1 });
  const layout = { networks: { twin: { interface: "eth1" }, vm100: { interface: "eth1" } } };
  const declared = {
    ...networks({ twin: { vlan: 100 } }),
    ...defaultCluster({ networks: { twin: {} } }),
    ...node1(layout),
  };
  expect(await lab.refusalCodes(declared)).toEqual(["cannot-share-interface"]);
});

test("a network of another data center cannot serve a cluster", async () => {
  const lab = await startLab(NEWEST, { dataCenters: { east: { networks: { far: {} } } } });
  expect(await lab.refusal(defaultCluster({ networks: { far: {} } }))).toMatch(/data center east cannot serve it/);
});

test("a key that the engine lacks is an error", async () => {
  const lab = await startLab(OLDEST, { hostCount: 1 });
  expect(await lab.refusal(networks({ backup: { dns: ["192.0.2.53"] } }))).toMatch(
    /cannot set dns on the network backup. It needs API v4 and engine 4.2/,
  );
});

test("--target leaves definitions alone and unread, and --cluster covers a cluster with its networks", async () => {
  const lab = await startLab(NEWEST, { hostCount: 1 });
  const declared = {
    ...networks({ a: { vlan: 1 }, b: { vlan: 2 } }),
    clusters: { Default: { networks: { a: {} } }, gluster: { networks: { b: {} } } },
    ...node1({ comment: "x" }),
  };
  expect((await lab.plan(declared, { targets: ["node1"] })).definitions).toEqual([]);
  expect(lab.simulator.requests().filter(({ path }) => /datacenters|vnicprofiles/.test(path))).toEqual([]);
  await lab.converge(declared, { clusters: ["gluster"] });
  expect([networkOf(lab, "a"), networkOf(lab, "b")?.vlan, lab.host().comment]).toEqual([undefined, 2, ""]);
});

test("a saved plan is refused, with nothing written, once a definition or a host that it counts on has moved", async () => {
  const lab = await startLab(NEWEST, TWO_CARRIERS);
  const [edit, requirement] = [
    networks({ vm100: { comment: "a" } }),
    defaultCluster({ networks: { backup: { required: true } } }),
  ];
  const [first, second] = [await lab.plan(edit), await lab.plan({ ...networks({ fresh: {} }), ...requirement })];
  await lab.converge(networks({ vm100: { comment: "b" } }));
  lab.simulator.editHost("node2", { networks: { backup: null } });
  lab.simulator.clearRequests();

  await expect(lab.applySaved(first)).rejects.toThrow(/stale for network vm100: comment was none and is now b/);
  await expect(lab.applySaved(second)).rejects.toThrow(/stale for cluster Default: .*node2 would lack it/);
  expect(lab.changes()).toEqual([]);
});

test("a host that fails keeps the network from being required, and the next apply finishes", async () => {
  const lab = await startLab(NEWEST, { hostCount: 1, ...node1({ behaviour: { networkFailures: 1 } }) });
  const declared = {
    ...networks({ v: { vlan: 9 } }),
    ...defaultCluster({ networks: { v: { required: true } } }),
    ...node1({ networks: { v: { interface: "eth1" } } }),
  };
  const { ok, definitions } = await lab.apply(declared);
  expect([ok, definitions?.map(({ outcome }) => outcome)]).toEqual([false, ["changed", "failed"]]);
  expect(definitions?.[1]?.reason).toMatch(/1 of its 2 steps/);
  expect(clusterOf(lab)?.networks.v?.required).toBe(false);
  await lab.converge(declared);
});
