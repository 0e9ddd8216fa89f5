/** Spoils the requests of an apply, one at a time. */

import { describe, expect, test } from "vitest";
import type { Plan } from "../../src/index.js";
import type { FaultEffect, LoggedRequest } from "../../src/simulator/index.js";
import { resealed } from "../support/frozen.js";
import { type Lab, openLab, type Setup } from "../support/lab.js";
import { endStateOf, leadsItsApi, partsOf, SWEPT, sweepPoints } from "./every-step.js";

const EFFECTS: FaultEffect[] = ["drop-before", "drop-after", "unavailable", "busy", "truncate", "fail-after"];

/** A write is spoilt in all six ways or in two. All reads are retried alike, so every fifth one is spoilt, in one way. */
function effectsOn({ write }: LoggedRequest, position: number, setup: Setup): FaultEffect[] {
  const turn = position + SWEPT.indexOf(setup);
  if (write) return EFFECTS.filter((_, index) => leadsItsApi(setup) || index % 3 === turn % 3);
  return EFFECTS.filter((_, index) => turn % 5 === 0 && index === turn % EFFECTS.length);
}

const REPEATABLE = /(?:commitnetconfig|discover|isattached)$/;

/** The POSTs that the engine carried out, but for saves, questions, refreshes and markers, which may be repeated. */
const creations = (lab: Lab, landed?: LoggedRequest): string[] =>
  lab
    .changes()
    .filter(({ method, path, body }) => method === "POST" && !REPEATABLE.test(path) && !/hostform-/.test(body))
    .filter((write) => (write.status ?? 500) < 300 || write === landed)
    .map(({ namedPath }) => namedPath.replace(/[\da-f-]{36}/g, "ID"));

describe.each(SWEPT)("engine $name", (setup) => {
  test.for(partsOf(setup))(
    "a fault at any write, or at a read, of the run on $name does nothing twice, and loses nothing",
    { timeout: 3_600_000 },
    async ({ fleet, declared }) => {
      let first: Plan | undefined;
      async function applied<T>(
        prepare: (lab: Lab) => unknown,
        check: (lab: Lab, result: { ok: boolean }) => Promise<T>,
      ) {
        const lab = await openLab(setup, fleet, { transitionMs: 0 });
        try {
          // Every lab hands out the same ids, so one plan serves them all.
          first ??= await lab.plan(declared);
          const plan = JSON.parse(resealed({ ...first, engine: { ...first.engine, url: lab.simulator.url } }));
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
          return { requests: [...lab.simulator.requests()], creations: creations(lab), endState: endStateOf(lab) };
        },
      );
      const seed = SWEPT.indexOf(setup);
      // Writes are counted apart from reads, since the number of polls before a write varies from run to run.
      const points = [true, false].flatMap((write) =>
        expected.requests
          .filter((request) => request.write === write)
          .flatMap((request, skip) => effectsOn(request, skip, setup).map((effect) => ({ write, skip, effect }))),
      );
      for (const { write, skip, effect } of sweepPoints(points.length, 8, seed).flatMap(
        (point) => points[point] ?? [],
      )) {
        let fault = { remove() {} };
        await applied(
          (lab) => {
            fault = lab.simulator.inject({ effect, skip, match: { write } });
          },
          async (lab, result) => {
            fault.remove();
            const struck = lab.simulator.requests({ write })[skip];
            const where = `${effect} at ${write ? "write" : "read"} ${skip}, ${struck?.method} ${struck?.namedPath}: ${JSON.stringify(result)}`;
            // An installation is never sent a second time, and a read, a question, a save or a deactivation that fails is not repeated.
            // Nor is a network call to a host that cannot be refreshed, as nothing then shows what it did.
            const isBlind = /Going by the engine's record/.test(JSON.stringify(result));
            const mayStop =
              (effect === "fail-after" && isBlind) ||
              /\/install$/.test(struck?.path ?? "") ||
              (effect === "fail-after" &&
                (!struck?.write || REPEATABLE.test(struck.path) || /deactivate$/.test(struck.path)));
            // A network call that landed without the engine's record is completed by a second one.
            const landed = effect === "fail-after" ? struck : undefined;
            const mayRepeat = /(?:setupnetworks|nics\/.*\/labels)$/.test(landed?.path ?? "");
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
