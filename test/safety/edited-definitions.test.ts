/** The definitions of a saved plan have one truth too, however fresh its checksum is. */

import { expect, test } from "vitest";
import { parse } from "yaml";
import { HostformError, type Plan, parsePlan } from "../../src/index.js";
import { editsOf } from "../support/edits.js";
import { fixture, PLAN_WITH_DEFINITIONS, resealed } from "../support/frozen.js";
import { startLab } from "../support/lab.js";

/** These say the same twice or in another order, or leave out what the engine takes by default. */
const HARMLESS = /^(?:swap|repeat) |^drop .*operation\.level$/;

function opened(edited: Plan): Plan | undefined {
  try {
    return parsePlan(resealed(edited), "plan.json");
  } catch (error) {
    if (error instanceof HostformError) return undefined;
    throw error;
  }
}

test("an edit of a diff or an operation is refused when the plan is opened, or else before the first change", async () => {
  const { setup, plan: name, fleet } = PLAN_WITH_DEFINITIONS;
  const lab = await startLab(setup, parse(fixture(fleet)));
  const saved: Plan = JSON.parse(fixture(name));
  const plan = { ...saved, engine: { ...saved.engine, url: lab.simulator.url } };
  const edits = [...editsOf(plan.definitions)].filter(
    ({ what }) => /operation|changes/.test(what) && !HARMLESS.test(what),
  );
  expect(edits.length).toBeGreaterThan(300);

  for (const { what, result } of edits) {
    const edited = opened({ ...plan, definitions: result });
    if (edited) await expect(lab.applySaved(edited), what).rejects.toThrow(/Nothing was written/);
  }
  expect(lab.changes()).toEqual([]);
});
