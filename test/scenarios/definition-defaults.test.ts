/** What engines fill in, hide or skip when a definition is written, and what they refuse of one. */
import { describe, expect, test } from "vitest";
import { clusterOf, defaultCluster, definitionLines, networkOf, networks } from "../support/definitions.js";
import { NEWEST, OLDEST, startLab, V3_5 } from "../support/lab.js";

const CPU = "Intel Nehalem Family";
const CARRIERS = {
  hostCount: 2,
  hostDefaults: { networks: { storage: { interface: "eth1", ipv4: "192.0.2.10+n/24" } } },
};
const withProfile = (fast: object) => networks({ vm100: { vnicProfiles: { fast } } });

describe("a new data center", () => {
  test.each([
    { setup: V3_5, old: 3.4, level: 3.5 },
    { setup: NEWEST, old: 4.6, level: 4.6 },
    { setup: NEWEST, old: 4.3, level: 4.5 },
  ])("beside one of level $old gets the level that the plan shows", async ({ setup, old, level }) => {
    const lab = await startLab(setup, { empty: true, dataCenters: { Default: { level: old } } });
    const plan = await lab.converge({
      dataCenters: { east: {} },
      clusters: { edge: { dataCenter: "east", cpuType: CPU } },
    });
    expect(definitionLines(plan)).toContain(`east level: null -> ${level}`);
    expect(Number(clusterOf(lab, "edge")?.level)).toBe(level);
  });

  test.each([{ description: "Management Network" }, { vlan: 4 }])(
    "can edit its management network: %j",
    async (own) => {
      const lab = await startLab(NEWEST, { empty: true });
      await lab.converge({ dataCenters: { east: { networks: { ovirtmgmt: own } } } });
      expect(lab.simulator.networks().find(({ dataCenter }) => dataCenter === "east")).toMatchObject(own);
    },
  );
});

test("only a cluster without VMs may have a lower level than its data center", async () => {
  const lab = await startLab(NEWEST, { empty: true });
  expect(await lab.refusalCodes({ clusters: { old: { level: "4.6" } } })).toEqual(["level-too-low"]);
  await lab.converge({ clusters: { old: { level: "4.6", services: ["gluster"] } } });
  expect(Number(clusterOf(lab, "old")?.level)).toBe(4.6);
});

test("a new cluster of engine 3.4 has no roles until it is given them", async () => {
  const lab = await startLab(OLDEST, { empty: true });
  const plan = await lab.converge({ clusters: { edge: { cpuType: CPU, roles: { display: "ovirtmgmt" } } } });
  expect(definitionLines(plan).filter((line) => /roles\.(display|migration)/.test(line))).toEqual([
    "edge roles.display: null -> ovirtmgmt",
  ]);
  expect(plan.definitions?.[0]?.steps.at(-1)?.reason).toBe("give ovirtmgmt the role display");
  expect(lab.changes().at(-1)).toMatchObject({ method: "PUT", body: expect.stringContaining("<usage>display") });
});

describe("a vNIC profile", () => {
  test.each([{}, { migratable: true }])("that gains passthrough with %j stays migratable", async (declared) => {
    const lab = await startLab(NEWEST, { hostCount: 1, networks: { vm100: { profiles: { fast: {} } } } });
    await lab.converge(withProfile({ passThrough: true, filter: "none", ...declared }));
    expect(networkOf(lab, "vm100")?.profiles.fast).toMatchObject({ passThrough: true, migratable: true });
  });

  test("that loses passthrough is shown to become migratable", async () => {
    const lab = await startLab(NEWEST, { hostCount: 1 });
    await lab.converge(withProfile({ passThrough: true }));
    const plan = await lab.converge(withProfile({ passThrough: false }));
    expect(definitionLines(plan)).toContain("vm100 vnicProfiles.fast.migratable: false -> true");
  });

  test.each(["two words", "web.1", "größe", "x".repeat(51)])("cannot be named %s on an old engine", async (name) => {
    const lab = await startLab(OLDEST, { hostCount: 1 });
    expect(await lab.refusalCodes(networks({ vm100: { vnicProfiles: { [name]: {} } } }))).toEqual(["invalid-name"]);
  });
});

test("the default MTU reaches the hosts of an engine that takes any MTU for it", async () => {
  const lab = await startLab(OLDEST, CARRIERS);
  await lab.converge(networks({ storage: { mtu: "default" } }));
  expect(networkOf(lab, "storage")?.mtu).toBe(0);
  expect(lab.simulator.hosts().map(({ running, saved }) => [running.networks.storage?.mtu, saved])).toEqual(
    Array(2).fill([1500, true]),
  );
});

test("bricks on a network's addresses count for quorum, although another network has the Gluster role", async () => {
  const lab = await startLab(NEWEST, {
    hostCount: 3,
    hostDefaults: {
      cluster: "gluster",
      networks: { ...CARRIERS.hostDefaults.networks, backup: { interface: "eth2", ipv4: "198.51.100.10+n/24" } },
    },
    clusters: { gluster: { networks: { backup: { roles: ["gluster"] } } } },
    volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"], network: "storage" } },
  });
  expect(await lab.refusalCodes(networks({ storage: { mtu: 4000 } }))).toEqual(["loses-quorum"]);
});

test("a default route that moves to a network without a gateway is shown as a loss", async () => {
  const lab = await startLab(NEWEST, CARRIERS);
  const plan = await lab.plan(defaultCluster({ roles: { defaultRoute: "storage" } }));
  expect(definitionLines(plan)).toContain("Default hosts.node1.defaultGateway: dhcp -> null");
  expect(plan.summary.hazards).toContain("lose-address");
});

test("the plan shows the properties that other clusters' hosts lose when a network leaves one cluster", async () => {
  const vm100 = { interface: "eth1", properties: { bridge_opts: "priority=1" } };
  const lab = await startLab(NEWEST, { hostCount: 1, hostDefaults: { networks: { vm100 } } });
  expect(definitionLines(await lab.plan({ clusters: { gluster: { networks: { vm100: "absent" } } } }))).toContain(
    "gluster hosts.node1.networks.vm100.properties.bridge_opts: priority=1 -> null",
  );
});

describe("a note names what an edit does not reach", () => {
  const notesOf = async (declared: object, fleet: Parameters<typeof startLab>[1]): Promise<string> => {
    const { notes } = await (await startLab(NEWEST, fleet)).plan(networks({ vm100: declared }));
    return notes.map(({ message }) => message).join("\n");
  };
  const carrier = { networks: { vm100: { interface: "eth1" } } };

  test("a host that has the network elsewhere than the label", async () => {
    const hostDefaults = { ...carrier, labels: { eth2: ["prod"] } };
    expect(await notesOf({ label: "prod" }, { hostCount: 1, hostDefaults })).toMatch(/does not move vm100.*node1/);
  });

  test("the bridges that keep their STP setting", async () => {
    expect(await notesOf({ stp: true }, { hostCount: 1, hostDefaults: carrier })).toMatch(/STP.*node1/);
  });

  test("the running VMs that keep their QoS", async () => {
    const fleet = {
      hostCount: 1,
      hostDefaults: { ...carrier, vms: [{ name: "web", networks: ["vm100"] }] },
      qos: { slow: { type: "network" } },
    } as const;
    expect(await notesOf({ vnicProfiles: { vm100: { qos: "slow" } } }, fleet)).toMatch(/QoS.*VM web/);
  });
});
