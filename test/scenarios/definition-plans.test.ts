/** What a plan and a drift report say of definitions, and when a saved one is stale. */
import { expect, test } from "vitest";
import { formatPlan, type Plan, parsePlan } from "../../src/index.js";
import { clusterOf, defaultCluster, networkOf, networks } from "../support/definitions.js";
import { resealed } from "../support/frozen.js";
import { NEWEST, startLab } from "../support/lab.js";

/** As a release would have saved it that knew nothing of these fields, and stored no `before`. */
function without(plan: Plan, ...fields: string[]): Plan {
  const definitions = plan.definitions?.map(({ before: _, ...definition }) => ({
    ...definition,
    changes: definition.changes.filter(({ field }) => !fields.includes(field)),
    observed: Object.fromEntries(Object.entries(definition.observed).filter(([field]) => !fields.includes(field))),
  }));
  return parsePlan(resealed({ ...plan, definitions }), "plan.json");
}

test("drift notes a cluster's level, CPU type and management network, which no apply changes", async () => {
  const lab = await startLab(NEWEST, { hostCount: 0 });
  const report = await lab.drift(
    defaultCluster({ level: "4.6", cpuType: "AMD EPYC", roles: { management: "storage" } }),
  );
  expect(report.summary).toEqual({ checked: 1, drifted: 0 });
  expect(report.notes.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^Cluster Default has the CPU type .*, not AMD EPYC\./),
    expect.stringMatching(/^Cluster Default has the level 4.7, not 4.6\./),
    expect.stringMatching(/^Cluster Default has the management network ovirtmgmt, not storage\./),
  ]);
});

test("a vNIC profile is removed beside one whose name starts with its own", async () => {
  const lab = await startLab(NEWEST, { hostCount: 0, networks: { vm100: { profiles: { prod: {}, "prod.v2": {} } } } });
  await lab.converge(networks({ vm100: { vnicProfiles: { prod: "absent" } } }));
  const { profiles } = networkOf(lab, "vm100") ?? {};
  expect(JSON.stringify(profiles)).toContain('"prod.v2"');
  expect(JSON.stringify(profiles)).not.toContain('"prod"');
});

test("the hazard of removing a cluster says that it covers clusters", async () => {
  const lab = await startLab(NEWEST, { hostCount: 0 });
  const plan = await lab.plan({ clusters: { gluster: { state: "absent" } } });
  expect(plan.summary.hazards).toEqual(["remove-network"]);
  expect(formatPlan(plan).replace(/\s+/g, " ")).toMatch(/remove-network: [^:]*\bcluster is removed/);
});

test("a field that a plan never recorded does not make it stale", async () => {
  const lab = await startLab(NEWEST, { hostCount: 0 });
  const declared = { clusters: { Default: { comment: "edited" }, gluster: { state: "absent" } } };
  expect(await lab.applySaved(without(await lab.plan(declared), "level"))).toMatchObject({ ok: true });
  expect([clusterOf(lab)?.comment, clusterOf(lab, "gluster")]).toEqual(["edited", undefined]);
  await lab.expectConverged(declared);
});

test.each([{ comment: "by hand" }, { vnicProfiles: { extra: {} } }, { stp: true }])(
  "a plan is stale once its network has gained %j",
  async (gained) => {
    const lab = await startLab(NEWEST, { hostCount: 0 });
    const plan = await lab.plan(networks({ vm100: { description: "planned" } }));
    await lab.converge(networks({ vm100: gained }));
    await expect(lab.applySaved(plan)).rejects.toMatchObject({ diagnostics: [{ code: "stale-plan" }] });
  },
);
