/** Spoils each request of an apply in turn, in each of six ways. */
import { describe, expect, test } from "vitest";
import type { FaultEffect, LoggedRequest } from "../../src/simulator/index.js";
import { type Lab, openLab } from "../support/lab.js";
import { endStateOf, partsOf, SWEPT, sweepPoints } from "./every-step.js";

const EFFECTS: FaultEffect[] = ["drop-before", "drop-after", "unavailable", "busy", "truncate", "fail-after"];

/** The POSTs that the engine carried out, but for saves, refreshes and markers, which may be repeated. */
const creations = (lab: Lab, landed?: LoggedRequest): string[] =>
  lab
    .changes()
    .filter(({ method, path, body }) => method === "POST" && !/commitnetconfig$/.test(path) && !/hostform-/.test(body))
    .filter((write) => (write.status ?? 500) < 300 || write === landed)
    .map(({ namedPath }) => namedPath.replace(/[\da-f-]{36}/g, "ID"));

describe.each(SWEPT)("engine $name", (setup) => {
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
      for (const point of sweepPoints(expected.requests * EFFECTS.length, 8, SWEPT.indexOf(setup))) {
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
            // An installation is never sent a second time, and a read or a save that the engine refuses is not repeated.
            const mayStop =
              /\/install$/.test(struck?.path ?? "") ||
              (effect === "fail-after" && (!struck?.write || /commitnetconfig$/.test(struck.path)));
            // A network call that landed without the engine's record is completed by a second one.
            const landed = effect === "fail-after" ? struck : undefined;
            const mayRepeat = /setupnetworks$/.test(landed?.path ?? "");
            if (!result.ok && mayStop) expect((await lab.apply(declared)).ok, where).toBe(true);
            else expect(result.ok, where).toBe(true);
            if (result.ok && !mayRepeat) expect(creations(lab, landed), where).toEqual(expected.creations);
            expect(endStateOf(lab), where).toEqual(expected.endState);
            await lab.expectConverged(declared);
          },
        );
      }
    },
  );
});
