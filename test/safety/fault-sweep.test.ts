/** Spoils each request of an apply in turn, in each of five ways. */
import { describe, expect, test } from "vitest";
import type { FaultEffect } from "../../src/simulator/index.js";
import { type Lab, openLab, SETUPS } from "../support/lab.js";
import { endStateOf, partsOf, sweepPoints } from "./every-step.js";

const EFFECTS: FaultEffect[] = ["drop-before", "drop-after", "unavailable", "busy", "truncate"];

/** The POSTs that the engine carried out, but for saves, which may be repeated. */
const creations = (lab: Lab): string[] =>
  lab.simulator
    .writes()
    .filter(({ method, path, status = 500 }) => method === "POST" && status < 300 && !/commitnetconfig$/.test(path))
    .map(({ namedPath }) => namedPath);

describe.each(SETUPS)("engine $name", (setup) => {
  test.for(partsOf(setup))(
    "a fault at any request of the run on $name does nothing twice, and loses nothing",
    { timeout: 3_600_000 },
    async ({ fleet, declared }) => {
      async function applied<T>(
        prepare: (lab: Lab) => unknown,
        check: (lab: Lab, result: { ok: boolean }) => Promise<T>,
      ) {
        const lab = await openLab(setup, fleet, { transitionMs: 0 });
        try {
          const plan = await lab.plan(declared);
          lab.simulator.clearRequests();
          prepare(lab);
          return await check(lab, await lab.applySaved(plan).catch(({ message }) => ({ ok: false, message })));
        } finally {
          await lab.close();
        }
      }

      const expected = await applied(
        () => {},
        async (lab, result) => {
          expect(result.ok).toBe(true);
          return { requests: lab.simulator.requests().length, creations: creations(lab), endState: endStateOf(lab) };
        },
      );
      for (const point of sweepPoints(expected.requests * EFFECTS.length, 8, SETUPS.indexOf(setup))) {
        const [skip, effect] = [Math.floor(point / EFFECTS.length), EFFECTS[point % EFFECTS.length] as FaultEffect];
        let fault = { remove() {} };
        await applied(
          (lab) => {
            fault = lab.simulator.inject({ effect, skip });
          },
          async (lab, result) => {
            fault.remove();
            const struck = lab.simulator.requests()[skip];
            const where = `${effect} at request ${skip}, ${struck?.method} ${struck?.namedPath}: ${JSON.stringify(result)}`;
            // An installation is never sent a second time, so one that did not arrive is left to the next apply.
            if (!result.ok && /\/install$/.test(struck?.path ?? ""))
              expect((await lab.apply(declared)).ok, where).toBe(true);
            else expect([result.ok, creations(lab)], where).toEqual([true, expected.creations]);
            expect(endStateOf(lab), where).toEqual(expected.endState);
            await lab.expectConverged(declared);
          },
        );
      }
    },
  );
});
