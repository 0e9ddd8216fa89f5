/** An apply and then its revert leave the simulator as it began, less what the revert names. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { HostformError, revertPlan } from "../../src/index.js";
import { anyCase } from "../safety/generators/any-case.js";
import type { Case } from "../safety/generators/case.js";
import { limitsOf } from "../safety/generators/layouts.js";
import { numRuns, seedFor, UNHURRIED } from "../safety/runs.js";
import { codesOf, NEWEST, OLDEST, openLab, type Setup } from "../support/lab.js";
import { stateOf, unnamedDifferences } from "./state.js";

/** An old engine may have no way back, and a host that the plan mended may have lacked what its cluster requires. */
const refusalsOn = (setup: Setup): string[] => [
  ...limitsOf(setup),
  ...(setup.engine === "3.4" ? ["unremovable-fence-agent"] : []),
  "missing-required-network",
];

const refusal = (error: unknown): HostformError => {
  if (error instanceof HostformError) return error;
  throw error;
};

const RUNS = Math.ceil(numRuns / 2);

test.for([OLDEST, NEWEST])("on engine $name", UNHURRIED, async (setup) => {
  let reverted = 0;
  const holds = async ({ fleet, declared, options }: Case): Promise<void> => {
    const lab = await openLab(setup, fleet, { transitionMs: 0 });
    try {
      const before = await stateOf(lab);
      const plan = await lab.plan(declared, options).catch(refusal);
      if (plan instanceof HostformError) return;
      expect(await lab.applySaved(plan)).toMatchObject({ ok: true });
      const { text, lost } = revertPlan(plan);
      const back = await lab.plan(text).catch(refusal);
      if (back instanceof HostformError) {
        expect(refusalsOn(setup), text + back.message).toEqual(expect.arrayContaining(codesOf(back)));
        return;
      }
      expect(await lab.applySaved(back)).toMatchObject({ ok: true });
      expect(unnamedDifferences(before, await stateOf(lab), lost), text).toEqual([]);
      if (back.summary.steps > 0) reverted++;
    } finally {
      await lab.close();
    }
  };
  await fc.assert(fc.asyncProperty(anyCase(setup), holds), { seed: seedFor(setup), numRuns: RUNS, endOnFailure: true });
  expect(reverted).toBeGreaterThan(RUNS / 3);
});
