/** What a revert writes and names, case by case. */
import { expect, test } from "vitest";
import { parse } from "yaml";
import { HostformError, type Plan, type PlanOptions, parsePlan, revertPlan } from "../../src/index.js";
import { fixture } from "../support/frozen.js";
import { type Declared, type Lab, NEWEST, newHost, node1, startLab } from "../support/lab.js";
import { stateOf, unnamedDifferences } from "./state.js";

/** Applies, takes back, and sees that only what was named differs. */
async function thereAndBack(lab: Lab, declared: Declared, options?: PlanOptions) {
  const before = await stateOf(lab);
  const { text, lost } = revertPlan(await lab.converge(declared, options));
  await lab.converge(text);
  expect(unnamedDifferences(before, await stateOf(lab), lost)).toEqual([]);
  return { file: parse(text), text, named: lost.map(({ subject, field }) => [subject, field].join(" ").trim()) };
}

const AGENT = { type: "ipmilan", address: "192.0.2.201", username: "ops" };

test("it has old values for keys that no file declared, and nothing that the plan left alone", async () => {
  const storage = { interface: "bond0", ipv4: "192.0.2.11/24", properties: { bridge_opts: "a=1" } };
  const bond0 = { slaves: ["eth2", "eth3"], options: { mode: 4, miimon: 100, lacp_rate: 1 } };
  const lab = await startLab(NEWEST, {
    networks: { storage: { vlan: 20, vm: true }, backup: { vlan: 30 } },
    ...node1({ comment: "old", bonds: { bond0 }, networks: { storage } }),
  });
  const { file, named } = await thereAndBack(
    lab,
    node1({
      comment: "new",
      spmPriority: 5,
      bonds: { bond0: { mode: "active-backup", options: { updelay: 200 } } },
      networks: { storage: { properties: {} }, backup: { interface: "eth1" } },
    }),
  );
  expect(named).toEqual([]);
  expect(file.engine).toEqual({ url: lab.simulator.url, apiVersion: 4 });
  expect(file.hosts.node1).toEqual({
    unlisted: "keep",
    comment: "old",
    bonds: { bond0: { mode: "802.3ad", options: { lacp_rate: "fast", miimon: 100, updelay: "absent" } } },
    networks: { backup: "absent", storage: { properties: { bridge_opts: "a=1" } } },
  });
});

test("what was created goes, but for a data center, and a removed host is named", async () => {
  const { file, named, text } = await thereAndBack(await startLab(NEWEST), {
    macPools: { prod: { ranges: [{ from: "02:00:00:00:00:00", to: "02:00:00:00:00:ff" }] } },
    dataCenters: { site: { networks: { red: { vlan: 5 } } } },
    clusters: { east: { dataCenter: "site", macPool: "prod", networks: { red: {} } } },
    hosts: { node9: newHost("node9", "east"), node3: { state: "absent" } },
  });
  expect(file).toMatchObject({
    macPools: { prod: "absent" },
    dataCenters: { site: { networks: { red: "absent" } } },
    clusters: { east: { state: "absent" } },
    hosts: { node9: { state: "absent" } },
  });
  expect(named).toEqual(["data center site", "host node3"]);
  expect(text).toContain("# Cannot come back, on host node3: It was removed.");
});

test("the settings of a cluster and a data center come back, but not a level or a grant", async () => {
  const lab = await startLab(NEWEST, { hostCount: 0, users: ["alice@internal"] });
  const east = { dataCenter: "site", cpuType: "Intel Nehalem Family", level: "4.6" };
  const scheduling = { policy: "evenly_distributed", properties: { HighUtilization: 70 } };
  await lab.converge({ dataCenters: { site: {} }, clusters: { east: { ...east, scheduling } } });
  const settings = {
    level: "4.7",
    memory: { overcommit: 150 },
    fencing: { enabled: false },
    migration: { policy: "post-copy", bandwidth: 500 },
    scheduling: { policy: "power_saving" },
    permissions: [{ role: "ClusterAdmin", user: "alice@internal" }],
  };
  const declared = { dataCenters: { site: { quota: "audit" } }, clusters: { east: settings } };
  const { named } = await thereAndBack(lab, declared, { upgradeClusters: ["east"] });
  expect(named.filter((one) => !one.includes("scheduling.properties")).sort()).toEqual([
    "cluster east level",
    "cluster east permissions",
  ]);
  const removed = await thereAndBack(lab, { clusters: { east: { state: "absent" } } });
  expect(removed.named).toContain("cluster east scheduling.policy");
});

test("the way back is rolled out as the plan was", async () => {
  const lab = await startLab(NEWEST);
  const rollout = { drain: "when-needed", checks: { link: false, reach: true }, settle: "90s" };
  const plan = await lab.plan({ rollout, ...node1({ networks: { storage: { interface: "eth1" } } }) });
  expect(parse(revertPlan(plan).text).rollout).toEqual(rollout);
});

test("a renamed network that a host was given comes back in the two applies that the revert asks for", async () => {
  const lab = await startLab(NEWEST, { networks: { red: { vlan: 5 } } });
  const before = await stateOf(lab);
  const plan = await lab.converge({
    dataCenters: { Default: { networks: { blue: { renamedFrom: "red" } } } },
    ...node1({ networks: { blue: { interface: "eth1" } } }),
  });
  const { text, lost } = revertPlan(plan);
  expect(lost).toMatchObject([{ subject: "network red", message: expect.stringContaining("--target '*'") }]);
  await lab.converge(text, { targets: ["*"] });
  await lab.converge(text);
  expect(await stateOf(lab)).toEqual(before);
});

test("a removed fence agent comes back with a password from a variable, and without options that may be secret", async () => {
  const agents = [{ ...AGENT, password: "f3nce", options: { snmp_priv_passwd: "hunter2" } }];
  const lab = await startLab(NEWEST, node1({ powerManagement: { enabled: true, agents } }));
  const { file, named, text } = await thereAndBack(lab, node1({ powerManagement: { enabled: false, agents: [] } }));
  expect(file.hosts.node1.powerManagement).toEqual({
    enabled: true,
    agents: [{ ...AGENT, order: 1, password: { env: "FENCE_PASSWORD" } }],
  });
  expect(named).toContain("host node1 powerManagement.agents.ipmilan 192.0.2.201.password");
  expect(text).not.toContain("hunter2");
});

test("it takes back a run that stopped halfway, and leaves the hosts alone that the run did not reach", async () => {
  const lab = await startLab(NEWEST);
  const before = await stateOf(lab);
  const plan = await lab.plan({ hosts: { "node[1:3]": { comment: "new" } } });
  const stop = new AbortController();
  const onEvent = ({ type }: { type: string }) => type === "host-finished" && stop.abort();
  const { summary } = await lab.applySaved(plan, { parallelism: 1, signal: stop.signal, onEvent });
  expect(summary).toMatchObject({ changed: 1, notAttempted: 2 });
  expect((await lab.converge(revertPlan(plan).text)).hosts).toHaveLength(1);
  expect(await stateOf(lab)).toEqual(before);
});

/** As releases before 0.3.0 wrote it. */
const withoutBefore = ({ writtenBy: _, hosts, definitions, ...plan }: Plan): Plan => ({
  ...plan,
  hosts: hosts.map(({ before: _, ...host }) => host),
  definitions: definitions?.map(({ before: _, ...definition }) => definition),
});

test("a plan without the earlier state is taken back if it only added", async () => {
  const lab = await startLab(NEWEST);
  const before = await stateOf(lab);
  const plan = await lab.converge({
    dataCenters: { Default: { networks: { red: { vlan: 5 } } } },
    clusters: { Default: { networks: { red: {} } } },
    ...node1({
      bonds: { bond0: { slaves: ["eth2", "eth3"] } },
      networks: { red: { interface: "bond0", ipv4: "dhcp" } },
    }),
  });
  await lab.converge(revertPlan(withoutBefore(plan)).text);
  expect(await stateOf(lab)).toEqual(before);
});

test.each(["v1/plan-4.5.json", "v1-definitions/plan-4.5.json"])("%s changed what it has no record of", (name) => {
  const reverting = () => revertPlan(parsePlan(fixture(name), name));
  expect(reverting).toThrow(HostformError);
  expect(reverting).toThrow(
    expect.objectContaining({ diagnostics: [expect.objectContaining({ code: "no-earlier-state" })] }),
  );
});
