/** `--upgrade-cluster`: a higher level or another CPU type, and then the data center's level. */

import { describe, expect, test } from "vitest";
import { formatPlan } from "../../src/index.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { applyAfterCut, applyUntilCut } from "../safety/cut.js";
import { definitionsOf, SETTINGS_PART } from "../safety/every-definition.js";
import { clusterOf, defaultCluster, definitionLines } from "../support/definitions.js";
import { type Lab, NEWEST, startLab, V3_6 } from "../support/lab.js";

const UPGRADE = { upgradeClusters: ["Default"] };
const WESTMERE = "Intel Westmere Family";
const dataCenterLevel = (lab: Lab) => lab.simulator.dataCenters()[0]?.level;

const calls = (lab: Lab) => lab.writes().map((write) => write.split("/", 2).join("/"));

const at = (level: string, rest: FleetDescription = {}): FleetDescription => ({
  hostCount: 2,
  clusters: { Default: { level, settings: { hugePages: false } }, gluster: null },
  ...rest,
});

test.each([
  { setup: V3_6, from: "3.5", level: "3.6" },
  { setup: NEWEST, from: "4.2", level: "4.7" },
])("a cluster and then its data center go from $from to $level", async ({ setup, from, level }) => {
  const lab = await startLab(setup, at(from, { storage: true, hosts: { node1: { vms: [{ name: "web1" }] } } }));
  const declared = { dataCenters: { Default: { level } }, ...defaultCluster({ level, cpuType: WESTMERE }) };
  await lab.expectConverged(declared);
  await expect(lab.apply(declared, { ...UPGRADE, allow: [] })).rejects.toThrow(/--allow raise-level/);

  const plan = await lab.converge(declared, UPGRADE);
  expect(calls(lab)).toEqual(["PUT /clusters", "PUT /datacenters"]);
  expect(clusterOf(lab)).toMatchObject({ level, cpuType: WESTMERE, settings: { hugePages: false } });
  expect(dataCenterLevel(lab)).toBe(level);
  expect(formatPlan(plan)).toMatch(/shut down and started again: web1\./);
  expect(/converts the storage domains \S+ to format V5 for good/.test(formatPlan(plan))).toBe(setup === NEWEST);
  expect(definitionLines(await lab.plan(declared, UPGRADE))).toEqual([]);
});

describe("on the newest engine", () => {
  const OLD_AGENT = { agentVersion: "4.30.46" };
  const RESTING = { ...OLD_AGENT, status: "maintenance" } as const;

  test("the data center waits for its last cluster, and a run that was cut before it is ended", async () => {
    const lab = await startLab(NEWEST, {
      hostCount: 0,
      clusters: { Default: { level: 4.5 }, gluster: { level: 4.5 } },
    });
    const clusters = { Default: { level: 4.6 }, gluster: { level: 4.6 } };
    const declared = { dataCenters: { Default: { level: 4.6 } }, clusters };
    expect(formatPlan(await lab.converge(declared, UPGRADE))).toContain("Upgrade gluster too");
    await lab.converge({ clusters }, { upgradeClusters: ["gluster"] });
    expect(dataCenterLevel(lab)).toBe("4.5");
    expect(definitionLines(await lab.converge(declared, { upgradeClusters: ["gluster"] }))).toEqual([
      "Default level: 4.5 -> 4.6",
    ]);
  });

  test.each([
    ["host-lacks-level", { hosts: { node1: OLD_AGENT } }, { level: 4.4 }],
    ["host-lacks-level", { hosts: { node1: RESTING, node2: RESTING } }, { level: 4.4 }],
    ["host-lacks-cpu-type", { hosts: { node1: { cpuType: "Intel Nehalem Family" } } }, { cpuType: WESTMERE }],
    ["other-cpu-vendor", {}, { cpuType: "AMD EPYC" }],
    ["other-cpu-architecture", {}, { cpuType: "IBM POWER8" }],
    ["not-listed-by-engine", {}, { level: 4.4, cpuType: "Intel Westmere" }],
    ["not-listed-by-engine", {}, { level: 4.9 }],
    ["not-listed-by-engine", { clusters: { Default: { level: 4.2, cpuType: "Intel Conroe Family" } } }, { level: 4.3 }],
    ["level-too-low", {}, { level: 4.2 }],
    ["cluster-upgrading", { clusters: { Default: { level: 4.3, upgradeInProgress: true } } }, { level: 4.4 }],
    ["unknown-cluster", {}, { comment: "c" }],
  ])("%s: %j with %j", async (code, fleet, declared) => {
    const lab = await startLab(NEWEST, at("4.3", fleet));
    expect(await lab.refusalCodes(defaultCluster(declared), UPGRADE)).toEqual([code]);
  });

  test("a host in maintenance that lacks the level is named, and one that the run removes is waited for", async () => {
    const lab = await startLab(NEWEST, at("4.3", { hostCount: 3, hosts: { node1: OLD_AGENT, node2: RESTING } }));
    const plan = await lab.converge(
      { ...defaultCluster({ level: 4.4 }), hosts: { node1: { state: "absent" } } },
      UPGRADE,
    );
    expect(formatPlan(plan)).toContain("node2 (VDSM 4.30.46, below 4.40) cannot be activated");
    expect(calls(lab).slice(-2)).toEqual(["DELETE /hosts", "PUT /clusters"]);
  });

  test("a host that is still too old after --upgrade stops the run before the level rises", async () => {
    const lab = await startLab(NEWEST, at("4.3", { hosts: { node1: { ...OLD_AGENT, updateAvailable: true } } }));
    const declared = { ...defaultCluster({ level: 4.4 }), hosts: { node1: {} } };
    const { hosts, definitions } = await lab.apply(declared, { ...UPGRADE, upgrade: ["node1"] });
    expect(hosts).toMatchObject([{ outcome: "changed" }]);
    expect(definitions).toMatchObject([{ outcome: "failed", reason: expect.stringContaining("VDSM 4.30.46") }]);
    expect(calls(lab)).not.toContain("PUT /clusters");
  });

  test("a suspended VM stands against another CPU type", async () => {
    const lab = await startLab(NEWEST, at("4.7"));
    const vm = `<vm id="1"><name>web1</name><status>suspended</status><cluster id="${clusterOf(lab)?.id}"/><nics/></vm>`;
    const effect = { status: 200, body: `<vms>${vm}</vms>` };
    lab.simulator.inject({ match: { method: "GET", path: "/vms" }, effect, times: Infinity });
    expect(await lab.refusalCodes(defaultCluster({ cpuType: WESTMERE }), UPGRADE)).toEqual(["suspended-vms"]);
  });

  test("a CPU type that the engine swaps with the level is set again", async () => {
    const lab = await startLab(NEWEST, { clusters: { Default: { level: 4.2, cpuType: "Intel Conroe Family" } } });
    await lab.converge(defaultCluster({ level: 4.3, cpuType: WESTMERE }), UPGRADE);
    expect([lab.writes().length, clusterOf(lab)?.cpuType]).toEqual([2, WESTMERE]);
  });

  test("a network that needs the new level is assigned in the same run", async () => {
    const lab = await startLab(NEWEST, at("4.4"));
    const declared = {
      dataCenters: { Default: { networks: { guests: { vlan: 7, portIsolation: true } } } },
      ...defaultCluster({ level: 4.5, networks: { guests: {} } }),
    };
    expect(await lab.refusal(declared)).toContain("--upgrade-cluster");
    await lab.converge(declared, UPGRADE);
    expect(clusterOf(lab)?.networks).toHaveProperty("guests");
  });
});

test("one apply ends a run of settings, roles and an upgrade that was cut after any write", async () => {
  const { fleet, declared, options } = SETTINGS_PART;
  const uncut = await startLab(NEWEST, fleet);
  const { summary } = await uncut.converge(declared, options);
  expect(summary.steps).toBe(7);
  for (let write = 0; write < summary.steps; write++) {
    const lab = await startLab(NEWEST, fleet);
    expect(await applyUntilCut(lab, await lab.plan(declared, options), write, "after")).toBe(true);
    expect((await applyAfterCut(lab, declared, options)).ok).toBe(true);
    expect(definitionsOf(lab), `cut after write ${write}`).toEqual(definitionsOf(uncut));
    expect(definitionLines(await lab.plan(declared, options))).toEqual([]);
  }
});
