/** Whatever the fleet and the files, a snapshot gives the answers that its engine gives. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { importFleet } from "../../src/index.js";
import type { Case } from "../safety/generators/case.js";
import { definitionCases } from "../safety/generators/definitions.js";
import { fleetCases } from "../safety/generators/fleets.js";
import { layoutCases } from "../safety/generators/layouts.js";
import { numRuns, seedFor, UNHURRIED } from "../safety/runs.js";
import { type Lab, NEWEST, OLDEST, openLab, PER_NIC, V3_6 } from "../support/lab.js";
import { offline, outcomeOf } from "./support.js";

async function answersOf(lab: Lab, { declared, options }: Case) {
  return {
    plan: await outcomeOf(lab.plan(declared, options)),
    imported: await lab.withEngine((engine) => importFleet(engine, { definitions: true })),
  };
}

test.for([OLDEST, PER_NIC, V3_6, NEWEST])("plan and import are the same on engine $name", UNHURRIED, async (setup) => {
  let changes = 0;
  const cases = fc.oneof<fc.Arbitrary<Case>[]>(layoutCases(setup), fleetCases(setup), definitionCases(setup));
  const property = fc.asyncProperty(cases, async (drawn) => {
    const lab = await openLab(setup, drawn.fleet);
    try {
      const fromSnapshot = await answersOf(await offline(lab), drawn);
      expect(fromSnapshot).toEqual(await answersOf(lab, drawn));
      if (JSON.stringify(fromSnapshot.plan).includes('"operation"')) changes++;
    } finally {
      await lab.close();
    }
  });
  const runs = Math.ceil(numRuns / 4);
  await fc.assert(property, { seed: seedFor(setup), numRuns: runs, endOnFailure: true });
  expect(changes).toBeGreaterThan(runs / 10);
});
