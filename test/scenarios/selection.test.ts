/** Which hosts a run touches: targets, clusters and `prune`. */
import { describe, expect, test } from "vitest";
import type { PlanOptions } from "../../src/index.js";
import { NEWEST, OLDEST, startLab } from "../support/lab.js";

const declaring = (count: number, declared = {}) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`node${index + 1}`, declared]));

describe.each([OLDEST, NEWEST])("engine $name", (setup) => {
  const fleet = { hostCount: 10, hosts: { node9: { cluster: "gluster" }, node10: { cluster: "gluster" } } };

  test("prune removes the undeclared hosts of its clusters, and no others", async () => {
    const lab = await startLab(setup, fleet);
    const { node7: _, ...kept } = declaring(7);
    const plan = await lab.converge({ prune: ["Default"], hosts: { ...kept, gs7: { renamedFrom: "node7" } } });
    expect(plan.summary).toMatchObject({ remove: 1, change: 1, hazards: ["remove-host"] });
    expect(
      lab.simulator
        .hosts()
        .map(({ name }) => name)
        .sort(),
    ).toEqual(["gs7", ...Object.keys(kept), "node9", "node10"].sort());
  });

  test("targets and clusters narrow a run, and never widen prune", async () => {
    const lab = await startLab(setup, fleet);
    const declared = { prune: ["Default"], hosts: { ...declaring(7, { comment: "x" }), node10: { comment: "x" } } };
    const planned = async (options: PlanOptions) =>
      (await lab.plan(declared, options)).hosts.map(({ name, action }) => `${action} ${name}`);
    expect(await planned({ targets: ["node1"] })).toEqual(["change node1"]);
    expect(await planned({ targets: ["node1*", "n?de8"] })).toEqual(["change node1", "change node10", "remove node8"]);
    expect(await planned({ clusters: ["gluster"] })).toEqual(["change node10"]);
    expect(await planned({ targets: ["node1*"], clusters: ["Default"] })).toEqual(["change node1"]);
  });

  test("an exclusion spares a host, from prune too, and never widens prune", async () => {
    const lab = await startLab(setup, fleet);
    const declared = { prune: ["Default"], hosts: declaring(7, { comment: "x" }) };
    const planned = async (options: PlanOptions) =>
      (await lab.plan(declared, options)).hosts.map(({ name, action }) => `${action} ${name}`);
    expect(await planned({ exclude: ["node?"], targets: ["node1"] })).toEqual([]);
    expect(await planned({ exclude: ["node1", "node9"], targets: ["node1", "node8"] })).toEqual(["remove node8"]);

    await lab.apply(declared, { exclude: ["node2", "node8"] });
    expect(lab.simulator.hosts()).toHaveLength(10);
    expect(await planned({ exclude: ["node2", "node8"] })).toEqual([]);
    expect(await planned({})).toEqual(["change node2", "remove node8"]);
  });

  test("a host that is being renamed is excluded by either name", async () => {
    const lab = await startLab(setup, fleet);
    const declared = { hosts: { gs1: { renamedFrom: "node1", tags: ["a"] } } };
    for (const name of ["gs1", "node1"]) expect((await lab.plan(declared, { exclude: [name] })).hosts).toEqual([]);
  });

  test.each([
    [{ exclude: ["nod1"] }, /--exclude names nod1, which matches no host. Did you mean "node1"/],
    [{ exclude: ["node1"], reinstall: ["node1"] }, /--reinstall names node1/],
    [{ targets: ["nod1"] }, /No host that the files manage matches nod1. Did you mean "node1"/],
    [{ targets: ["node9"] }, /matches node9/],
    [{ targets: ["node1"], clusters: ["gluster"] }, /in cluster gluster matches node1/],
    [{ clusters: ["default"] }, /no cluster named default. Did you mean "Default"/],
    [{ reinstall: ["node9"] }, /--reinstall names node9/],
    [{ replace: ["node2"], targets: ["node1"] }, /--replace names node2/],
    [{ replace: ["node1"], reinstall: ["node1"] }, /both --reinstall and --replace/],
  ])("%j is an error", async (options, message) => {
    expect(await (await startLab(setup, fleet)).refusal({ hosts: declaring(2) }, options)).toMatch(message);
  });

  test("a file that is cut off is refused with the numbers, until they are confirmed", async () => {
    const lab = await startLab(setup, fleet);
    const cutOff = (hosts: object) => ({ prune: ["Default"], hosts });
    expect(await lab.refusal(cutOff({}))).toMatch(
      /remove 8 of the 8 hosts of cluster Default, and the files declare 0/,
    );
    expect(await lab.refusal(cutOff(declaring(5)))).toMatch(/remove 3 of the 8 hosts .* --max-prune 3/);
    expect(await lab.refusalCodes(cutOff(declaring(5)), { maxPrune: 2 })).toEqual(["mass-removal"]);
    expect(await lab.refusalCodes({ prune: ["Defualt"], hosts: declaring(8) })).toEqual(["unknown-cluster"]);
    await lab.converge(cutOff(declaring(5)), { maxPrune: 3 });
    expect(lab.simulator.hosts()).toHaveLength(7);
  });
});
