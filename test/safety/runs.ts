/** `HOSTFORM_PROPERTY_RUNS` sets the cases of a property for each engine, and `HOSTFORM_PROPERTY_SEED` the seed. */
import fc from "fast-check";
import { expect } from "vitest";
import { HostformError } from "../../src/index.js";
import { codesOf, EVERY_ENGINE, type Lab, openLab, PER_NIC, type Setup } from "../support/lab.js";
import type { Case } from "./generators/case.js";

export const numRuns = Number(process.env.HOSTFORM_PROPERTY_RUNS ?? 40);

/** A long run may take much longer than other tests. */
export const UNHURRIED = { timeout: 3_600_000 };

export const seedFor = (setup: Setup): number =>
  Number(process.env.HOSTFORM_PROPERTY_SEED ?? 1) + [...EVERY_ENGINE, PER_NIC].indexOf(setup);

interface Property<Drawn extends Case> {
  readonly cases: fc.Arbitrary<Drawn>;
  /** The codes with which the plan may refuse this case. Any other refusal fails the test. */
  readonly refusals: (drawn: Drawn) => readonly string[];
  /** The share of cases that may be refused, so that a planner which refuses too much cannot pass. */
  readonly refusedAtMost: number;
  readonly transitionMs?: number;
  /** Plans the case, and lets a refusal through. */
  readonly holds: (lab: Lab, drawn: Drawn) => Promise<void>;
}

/** Each case gets a simulator of its own. The property holds for it, or its plan is refused as expected. */
export async function checkProperty<Drawn extends Case>(setup: Setup, property: Property<Drawn>): Promise<void> {
  const { cases, refusals, refusedAtMost, transitionMs = 0, holds } = property;
  const refused: unknown[] = [];
  const checkCase = async (drawn: Drawn): Promise<void> => {
    const lab = await openLab(setup, drawn.fleet, { transitionMs });
    try {
      await holds(lab, drawn);
    } catch (error) {
      if (!(error instanceof HostformError) || lab.simulator.writes().length > 0) throw error;
      // Only the plan may refuse. An apply that refuses its own plan is a fault.
      const planned = await lab.plan(drawn.declared, drawn.options).catch(() => undefined);
      if (planned) throw error;
      const codes = codesOf(error);
      expect(refusals(drawn), error.message).toEqual(expect.arrayContaining(codes));
      refused.push(codes);
    } finally {
      await lab.close();
    }
  };
  await fc.assert(fc.asyncProperty(cases, checkCase), { seed: seedFor(setup), numRuns, endOnFailure: true });
  expect(refused.length / numRuns, `the share of refusals (${refused.join(" ")})`).toBeLessThanOrEqual(refusedAtMost);
}
