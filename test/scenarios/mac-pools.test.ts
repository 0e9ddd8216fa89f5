/** MAC pools, and the clusters that draw from them. Their single fields are tested with those of every kind. */
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { formatApplyResult, formatDrift, formatPlan } from "../../src/index.js";
import { errorsOf } from "../config/support.js";
import { importedFrom } from "../import/round-trip.js";
import { clusterOf, defaultCluster, definitionLines, networks } from "../support/definitions.js";
import { type Lab, NEWEST, OLDEST, type Setup, startLab, V3, V4 } from "../support/lab.js";

const range = (first: string, last = first) => ({ from: `56:6f:${first}:00:00:00`, to: `56:6f:${last}:00:ff:ff` });
const pool = (first: string, last?: string) => ({ ranges: [range(first, last)] });
const poolNames = (lab: Lab) => lab.simulator.macPools().map(({ name }) => name);
const V3_6 = V3[1] as Setup;

describe.each(V4)("engine $name", (setup) => {
  test("one apply creates a pool, moves a cluster there, and removes the old pool last", async () => {
    const fleet = { hostCount: 0, macPools: { old: pool("01") }, clusters: { Default: { macPool: "old" } } };
    const lab = await startLab(setup, fleet);
    const declared = {
      macPools: { old: "absent", "R&D, new": pool("02") },
      ...defaultCluster({ macPool: "R&D, new" }),
    };
    await expect(lab.apply(declared, { allow: ["remove-network"] })).rejects.toThrow(/--allow remove-mac-pool/);
    const plan = await lab.converge(declared);
    expect(definitionLines(plan)).toEqual([
      "R&D, new ranges: null -> 56:6f:02:00:00:00-56:6f:02:00:ff:ff",
      "old ranges: 56:6f:01:00:00:00-56:6f:01:00:ff:ff -> null",
      "Default macPool: old -> R&D, new",
    ]);
    expect(lab.changes().map(({ method }) => method)).toEqual(["POST", "PUT", "DELETE"]);
    expect([poolNames(lab), clusterOf(lab)?.macPool]).toEqual([["Default", "R&D, new"], "R&D, new"]);
  });

  test("duplicate addresses keep a pool from forbidding them, and a cluster from moving to one that does", async () => {
    const macs = ["56:6f:01:00:00:07"];
    const vm = { cluster: "Default", networks: ["vm100"], macs };
    const lab = await startLab(setup, {
      hostCount: 0,
      macPools: { lax: { ...pool("01"), allowDuplicates: true } },
      clusters: { Default: { macPool: "lax" } },
      vms: { web1: vm, web2: vm },
    });
    expect(await lab.refusal({ macPools: { lax: { allowDuplicates: false } } })).toContain(`${macs[0]} (web1, web2)`);
    expect(await lab.refusalCodes(defaultCluster({ macPool: "Default" }))).toEqual(["duplicate-mac-address"]);
    await lab.converge({ macPools: { Default: { allowDuplicates: true } }, ...defaultCluster({ macPool: "Default" }) });
  });
});

describe("on the newest engine", () => {
  const FLEET = {
    hostCount: 0,
    macPools: { a: pool("01", "02"), b: pool("03"), used: pool("05") },
    clusters: { gluster: { macPool: "used" } },
  };

  test.each([
    ["overlapping-mac-ranges", { macPools: { c: pool("02") } }],
    ["overlapping-mac-ranges", { macPools: { c: { ranges: [range("08", "09"), range("09")] } } }],
    ["overlapping-mac-ranges", { macPools: { a: pool("03"), b: pool("01") } }],
    ["default-mac-pool", { macPools: { Default: "absent" } }],
    ["still-in-use", { macPools: { used: "absent" } }],
    ["still-in-use", { macPools: { a: "absent" }, ...defaultCluster({ macPool: "a" }) }],
    ["unknown-definition", defaultCluster({ macPool: "usde" })],
    ["missing-key", { macPools: { c: { description: "no ranges" } } }],
  ])("the plan refuses with %s: %j", async (code, declared) => {
    expect(await (await startLab(NEWEST, FLEET)).refusalCodes(declared)).toEqual([code]);
  });

  test("addresses are given up before they are taken, whatever the order of the file", async () => {
    const lab = await startLab(NEWEST, FLEET);
    await lab.converge({ macPools: { c: pool("01"), a: pool("02", "03"), b: "absent" } });
    expect(lab.changes().map(({ method }) => method)).toEqual(["DELETE", "PUT", "POST"]);
  });

  test("the case and order of ranges are no change", async () => {
    const ranges = [range("0B"), range("0a")];
    const lab = await startLab(NEWEST, { hostCount: 0, macPools: { a: { ranges } } });
    await lab.expectConverged({ macPools: { a: { ranges: [range("0A"), range("0b")] } } });
  });

  test("a cluster is removed before its pool", async () => {
    const lab = await startLab(NEWEST, FLEET);
    await lab.converge({ macPools: { used: "absent" }, clusters: { gluster: { state: "absent" } } });
    expect(poolNames(lab)).toEqual(["Default", "a", "b"]);
  });

  test("a saved plan is stale once its pool, or its cluster's choice of one, has changed", async () => {
    const lab = await startLab(NEWEST, FLEET);
    const ofPool = await lab.plan({ macPools: { a: { allowDuplicates: true } } });
    const ofCluster = await lab.plan(defaultCluster({ macPool: "a" }));
    await lab.converge({ macPools: { a: { description: "by hand" } }, ...defaultCluster({ macPool: "b" }) });
    await expect(lab.applySaved(ofPool)).rejects.toThrow(/stale for MAC pool a: description was none/);
    await expect(lab.applySaved(ofCluster)).rejects.toThrow(/stale for cluster Default: macPool was Default/);
  });

  test("the reports name and count pools", async () => {
    const lab = await startLab(NEWEST, FLEET);
    const declared = { macPools: { a: pool("01"), b: {} } };
    expect(formatDrift(await lab.drift(declared))).toMatch(/MAC pool a has drifted\n +ranges\n.*1 of 2 MAC pools/s);
    const plan = await lab.plan(declared);
    expect(formatPlan(plan)).toContain("MAC pool a will be changed");
    expect(formatApplyResult(await lab.applySaved(plan))).toContain("MAC pool a");
  });

  test("--cluster takes only the cluster's own pool along", async () => {
    const lab = await startLab(NEWEST, FLEET);
    const macPools = { c: pool("08"), d: pool("09") };
    await lab.converge({ macPools, ...defaultCluster({ macPool: "c" }) }, { clusters: ["Default"] });
    expect(poolNames(lab)).not.toContain("d");
    const file = parse(await importedFrom(lab.simulator, { definitions: true, clusters: ["Default"] }));
    expect(file.macPools).toEqual({ c: pool("08") });
  });

  test("files without these keys never ask for the pools", async () => {
    const lab = await startLab(NEWEST, FLEET);
    await lab.converge({ ...networks({ vm100: { comment: "c" } }), ...defaultCluster({ comment: "c" }) });
    expect(lab.simulator.requests().filter(({ path }) => path.includes("macpools"))).toEqual([]);
  });
});

test("engine 3.6 has pools, which may overlap and which a data center holds on to", async () => {
  const fleet = { hostCount: 0, macPools: { used: pool("01") }, dataCenters: { Default: { macPool: "used" } } };
  const lab = await startLab(V3_6, fleet);
  await lab.converge({ macPools: { twin: pool("01") } });
  expect(await lab.refusalCodes({ macPools: { used: "absent" } })).toEqual(["still-in-use"]);
  expect(await lab.refusalCodes(defaultCluster({ macPool: "twin" }))).toEqual(["unsupported-by-engine"]);
  await lab.converge({ macPools: { twin: "absent" } });
  expect(poolNames(lab)).toEqual(["Default", "used"]);
});

test("engine 3.4 has none, so none needs to be removed", async () => {
  const lab = await startLab(OLDEST, { hostCount: 0 });
  expect(await lab.refusalCodes({ macPools: { a: pool("01") } })).toEqual(["unsupported-by-engine"]);
  await lab.expectConverged({ macPools: { a: "absent" } });
});

test.each([
  ["[]", /one or more ranges/],
  ["[{ from: '56:6f:00:00:00:09', to: '56:6f:00:00:00:01' }]", /^3:\d+ .*backwards/],
  ["[{ from: '01:00:5e:00:00:00', to: '01:00:5e:00:00:ff' }]", /multicast/],
  ["[{ from: '56-6f-00-00-00-00', to: '56:6f:00:00:00:01' }]", /a MAC address/],
  ["[{ from: '56:6f:00:00:00:00' }]", /to/],
])("the ranges %s are a mistake in the file", (ranges, error) => {
  expect(errorsOf(`version: 1\nmacPools:\n  a: { ranges: ${ranges} }\n`)).toEqual([expect.stringMatching(error)]);
});
