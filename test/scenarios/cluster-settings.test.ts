/** The policies and roles of a cluster, and a data center's own fields. Single fields are tested with those of every kind. */

import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { formatPlan, importFleet, revertPlan, StalePlanError } from "../../src/index.js";
import { adopt } from "../adopt/support.js";
import { importedFrom } from "../import/round-trip.js";
import { SETTINGS_PART } from "../safety/every-definition.js";
import { offline } from "../snapshot/support.js";
import { clusterOf, defaultCluster, definitionLines } from "../support/definitions.js";
import { NEWEST, newHost, OLDEST, type Setup, startLab, V3_5, V3_6 } from "../support/lab.js";

const V3_OF_4_2: Setup = { name: "4.2 through API v3", engine: "4.2", apiVersion: 3 };
const scheduling = (declared: object) => defaultCluster({ scheduling: declared });

describe.each([V3_5, V3_6, NEWEST])("engine $name", (setup) => {
  test("a new scheduling policy keeps the properties that it knows, and the plan shows the others", async () => {
    const schedulingProperties = { HighUtilization: "70", LowUtilization: "10" };
    const settings = { schedulingPolicy: "power_saving", schedulingProperties };
    const lab = await startLab(setup, { hostCount: 0, clusters: { Default: { settings } } });
    const plan = await lab.converge(scheduling({ policy: "evenly_distributed", properties: { HeSparesCount: 1 } }));
    expect(definitionLines(plan).sort()).toEqual([
      "Default scheduling.policy: power_saving -> evenly_distributed",
      "Default scheduling.properties.HeSparesCount: 0 -> 1",
      "Default scheduling.properties.LowUtilization: 10 -> null",
      "Default scheduling.properties.VCpuToPhysicalCpuRatio: null -> 0",
    ]);
    expect(clusterOf(lab)?.settings.schedulingProperties).toMatchObject({ HighUtilization: "70", HeSparesCount: "1" });
  });
});

test.each([OLDEST, NEWEST])("on engine $name, roles are granted on an old and a new cluster", async (setup) => {
  const lab = await startLab(setup, { hostCount: 1, groups: ["ops"] });
  const grant = { role: "ClusterAdmin", group: "ops" };
  const permissions = [grant, grant, { role: "UserRole", user: "admin@internal" }];
  const declared = {
    clusters: {
      Default: { permissions: [grant, { role: "SuperUser", user: "admin@internal" }] },
      edge: { cpuType: "Intel Nehalem Family", permissions },
    },
    hosts: { node1: { comment: "c", permissions: [grant] } },
  };
  expect((await lab.drift(declared)).definitions?.[0]?.differences).toEqual([
    { field: "permissions", declared: "ClusterAdmin for group ops", live: null },
  ]);
  await lab.converge(declared);
  expect(lab.writes().filter((write) => write.endsWith("permissions"))).toHaveLength(3);
  const { clusters } = parse(await importedFrom(lab.simulator, { definitions: true }));
  expect([clusters.Default.permissions, clusters.gluster.permissions]).toEqual([[grant], undefined]);
});

describe("on the newest engine", () => {
  test.each([
    ["overcommit-without-saving", defaultCluster({ memory: { overcommit: 150, ksm: false, ballooning: false } })],
    ["unknown-definition", scheduling({ policy: "evenly" })],
    ["not-listed-by-engine", scheduling({ properties: { LowUtilization: 10 } })],
    ["invalid-value", scheduling({ policy: "power_saving", properties: { LowUtilization: 60 } })],
    ["unknown-grant", defaultCluster({ permissions: [{ role: "ClusterAdmin", group: "nobody" }] })],
    ["invalid-value", { dataCenters: { Default: { description: "Zürich" } } }],
    ["local-storage", { dataCenters: { Default: { local: true } } }],
    [
      "local-storage",
      { dataCenters: { a: { local: true } }, clusters: { b: { dataCenter: "a" }, c: { dataCenter: "a" } } },
    ],
    ["level-too-low", { dataCenters: { a: { level: 4.7 } }, clusters: { b: { dataCenter: "a", level: 4.6 } } }],
    ["not-listed-by-engine", { dataCenters: { a: { level: 4.9 } } }],
  ])("%s: %j", async (code, declared) => {
    const lab = await startLab(NEWEST, { hostCount: 0 });
    expect(await lab.refusalCodes(declared)).toEqual([code]);
  });

  test("the plan shows what a change does to the hosts, and a new switch type waits for them", async () => {
    const lab = await startLab(NEWEST, { hostCount: 2, hosts: { node2: { status: "maintenance" } } });
    const plan = await lab.converge({
      ...defaultCluster({ firewall: "iptables", switchType: "ovs", memory: { ksm: false } }),
      hosts: { node1: { networks: { storage: { interface: "eth1" } }, unlisted: "keep" }, gs7: newHost("gs7") },
    });
    expect(definitionLines(plan).filter((line) => line.includes("hosts."))).toEqual([
      "Default hosts.node1.memory.ksm: true -> false",
      "Default hosts.node1.reinstall: null -> needed",
      "Default hosts.node2.reinstall: null -> needed",
      "Default hosts.node2.networks: null -> all out of sync",
      "Default hosts.gs7.networks: null -> all out of sync",
      "Default hosts.node1.networks: null -> all out of sync",
    ]);
    expect(formatPlan(plan)).toContain("only with --reinstall");
    expect(lab.changes().at(-1)?.body).toContain("<switch_type>ovs");
    expect(lab.simulator.hosts().map((host) => host.reinstallationRequired)).toEqual([false, true, true]);
  });

  test("a plan that restates the fencing policy is stale once that has changed", async () => {
    const lab = await startLab(NEWEST, { hostCount: 0 });
    const plan = await lab.plan(defaultCluster({ fencing: { skipIfStorageActive: true } }));
    await lab.converge(defaultCluster({ fencing: { enabled: false } }));
    await expect(lab.applySaved(plan)).rejects.toThrow(StalePlanError);
  });

  test("policies and roles are read only for files that have them, and their rules only for a change", async () => {
    const lab = await startLab(NEWEST, { hostCount: 0 });
    const reads = () => lab.simulator.requests().filter(({ path }) => /scheduling|permissions|roles|levels/.test(path));
    await lab.converge(defaultCluster({ comment: "c", memory: { overcommit: 150 } }));
    expect(reads()).toEqual([]);
    await lab.expectConverged(scheduling({ policy: "none", properties: { HighUtilization: 80 } }));
    expect(reads().map(({ path }) => path)).toEqual(["/schedulingpolicies"]);
  });

  test("import writes a policy of the engine's own, and only what differs from its defaults", async () => {
    const migrationPolicy = "11111111-2222-3333-4444-555555555555";
    const settings = { migrationPolicy, schedulingPolicy: "Quiet", schedulingProperties: { a: "1", b: "3" } };
    const lab = await startLab(NEWEST, {
      hostCount: 0,
      schedulingPolicies: { Quiet: { defaults: { a: "1", b: "2" }, accepts: { a: ".", b: "." } } },
      clusters: { Default: { settings } },
    });
    const { clusters } = parse(await lab.withEngine((engine) => importFleet(engine, { definitions: true })));
    expect(clusters.Default.scheduling).toEqual({ policy: "Quiet", properties: { b: 3 } });
    expect(clusters.Default.migration).toEqual({ policy: migrationPolicy });
    expect(Object.keys(clusters.gluster).filter((key) => /memory|fencing|scheduling|firewall/.test(key))).toEqual([]);
  });
});

test("an engine 3.x keeps the type of a data center with storage, and a later one only with a local domain", async () => {
  const fleet = { hostCount: 0, dataCenters: { edge: { storage: true } } };
  const declared = { dataCenters: { edge: { local: true } } };
  expect(await (await startLab(V3_6, fleet)).refusalCodes(declared)).toEqual(["local-storage"]);
  await (await startLab(NEWEST, fleet)).converge(declared);
});

test("API v3 of an engine 4.x sets a scheduling policy, and is refused what it would drop or clear", async () => {
  const lab = await startLab(V3_OF_4_2, { hostCount: 0 });
  await lab.converge(defaultCluster({ scheduling: { policy: "power_saving" }, fencing: { enabled: false } }));
  expect(clusterOf(lab)?.settings).toMatchObject({ schedulingPolicy: "power_saving", fencing: { enabled: false } });
  const refused = [
    scheduling({ properties: { HighUtilization: 70 } }),
    { clusters: { gluster: { fencing: { enabled: false } } } },
  ];
  for (const declared of refused) expect(await lab.refusalCodes(declared)).toEqual(["unsupported-by-engine"]);
});

test("a snapshot plans the same, and a revert takes the settings back and names what stays", async () => {
  const { fleet, declared, options } = SETTINGS_PART;
  const lab = await startLab(NEWEST, fleet);
  const before = clusterOf(lab)?.settings;
  const fromSnapshot = await (await offline(lab)).plan(declared, options);
  const plan = await lab.converge(declared, options);
  expect(fromSnapshot.definitions).toEqual(plan.definitions);

  const { text, lost } = revertPlan(plan);
  expect(lost.map(({ field }) => field).sort()).toEqual([
    "cpuType",
    "level",
    "level",
    "permissions",
    "scheduling.properties.HeSparesCount",
    "scheduling.properties.LowUtilization",
  ]);
  await lab.converge(text);
  expect(clusterOf(lab)?.settings).toEqual({ ...before, schedulingProperties: expect.any(Object) });
});

test("adopt writes the live policies into the files", async () => {
  const settings = {
    bandwidth: 500,
    schedulingPolicy: "power_saving",
    schedulingProperties: { HighUtilization: "60" },
  };
  const lab = await startLab(NEWEST, { hostCount: 0, clusters: { Default: { settings } } });
  const declared = {
    migration: { policy: "post-copy", bandwidth: "auto", compressed: true },
    scheduling: { policy: "none", properties: { HighUtilization: 70 } },
  };
  const { text, left } = await adopt(lab, stringify({ version: 1, ...defaultCluster(declared) }));
  expect(left).toEqual([]);
  expect(parse(text).clusters.Default).toMatchObject({
    migration: { policy: "none", bandwidth: 500, compressed: "inherit" },
    scheduling: { policy: "power_saving", properties: { HighUtilization: 60 } },
  });
});
