/** Plans with storage domains that were saved, edited, or made from a snapshot. */
import { expect, test } from "vitest";
import { parse } from "yaml";
import { type Plan, parsePlan } from "../../src/index.js";
import { checksumOf } from "../../src/model/checksum.js";
import { offline } from "../snapshot/support.js";
import { fixture, onThisPort } from "../support/frozen.js";
import { NEWEST, OLDEST, startLab } from "../support/lab.js";

const FLEET = parse(fixture("v1-storage/fleet.yaml"));
const FILE = fixture("v1-storage/planned.yaml");
const PLAN = "v1-storage/plan-4.5.json";

function edited(plan: Plan, edit: (copy) => void): Plan {
  const copy = structuredClone(plan);
  edit(copy);
  return parsePlan(JSON.stringify({ ...copy, checksum: checksumOf(copy) }), "plan.json");
}

test("the frozen plan opens whole, and is applied", async () => {
  expect(parsePlan(fixture(PLAN), PLAN)).toMatchObject(JSON.parse(fixture(PLAN)));
  const lab = await startLab(NEWEST, FLEET);
  const result = await lab.applySaved(onThisPort(fixture(PLAN), PLAN, lab), { allow: ["write-luns"] });
  expect(result).toMatchObject({ ok: true, warnings: [], summary: { changed: 7 } });
  await lab.expectConverged(FILE);
});

test.each([OLDEST, NEWEST])("a snapshot of engine $name gives the same plan and the same drift", async (setup) => {
  const lab = await startLab(setup, FLEET);
  const file = FILE.replace(", version: 4.2, mountOptions: noatime", "");
  const fromSnapshot = await offline(lab);
  expect((await fromSnapshot.plan(file)).definitions).toEqual((await lab.plan(file)).definitions);
  expect((await fromSnapshot.drift(file)).summary).toEqual({ checked: 8, drifted: 7 });
});

test("a plan that was edited not to ask who holds a domain does not attach it", async () => {
  const lab = await startLab(NEWEST, { ...FLEET, storageDomains: {} });
  const held = { nfs: { address: "nas.example.com", path: "/export/held" } };
  const plan = edited(await lab.plan({ dataCenters: { Default: { storageDomains: { held } } } }), (copy) => {
    copy.definitions[0].steps.splice(1, 1);
    copy.summary.steps -= 1;
  });
  expect((await lab.applySaved(plan)).definitions).toMatchObject([{ outcome: "failed", code: "damaged-plan" }]);
  expect(lab.simulator.storageLosses()).toEqual([]);
});

test("a plan that was edited to hide its LUNs, or their hazard, does not open", async () => {
  const plan = parsePlan(fixture(PLAN), PLAN);
  const addition = (copy) => copy.definitions.find(({ name }) => name === "fc1").steps[1];
  const otherLun = (copy) => addition(copy).operation.fields["fcp.luns"].push("36001405cccc");
  expect(() => edited(plan, otherLun)).toThrow(/fcp\.luns/);
  expect(() => edited(plan, (copy) => addition(copy).hazards.pop())).toThrow(/lacks the hazard write-luns/);
});
