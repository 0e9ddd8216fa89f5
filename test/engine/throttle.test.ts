import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { Setback } from "../../src/engine/http/setback.js";
import { Throttle } from "../../src/engine/http/throttle.js";
import type { Response } from "../support/loopback.js";
import { failureOf, inTurn, mockEngine } from "./mock-engine.js";

const times = <T>(count: number, start: () => Promise<T>): Promise<T[]> =>
  Promise.all(Array.from({ length: count }, start));

const refuse = (throttle: Throttle, setback: Setback): Promise<void> =>
  expect(throttle.run(() => Promise.reject(setback))).rejects.toBe(setback);

async function mostAtOnce(throttle: Throttle, reads: number): Promise<number> {
  let [running, most] = [0, 0];
  await times(reads, () =>
    throttle.run(async () => {
      most = Math.max(most, ++running);
      await turn();
      running--;
    }),
  );
  return most;
}

test.each([
  [429, 8],
  [503, 8],
  [500, 16],
])("after an answer with status %i, %i of 16 reads are in flight", async (status, expected) => {
  const throttle = new Throttle(16);
  await refuse(throttle, new Setback("lost", "no", { status }));
  expect(await mostAtOnce(throttle, 20)).toBe(expected);
});

test("the reads in flight never fall below one, and grow back to the limit and no further", async () => {
  const throttle = new Throttle(4);
  await times(10, () => refuse(throttle, new Setback("busy", "no", { status: 429 })));
  expect(await mostAtOnce(throttle, 10)).toBe(1);
  expect(await mostAtOnce(throttle, 300)).toBe(4);
});

test("an engine that takes two reads at a time, and refuses the rest, is read to the end", async () => {
  let running = 0;
  const choosy: Response = (response) => {
    if (running === 2) return void response.writeHead(429).end();
    running++;
    setTimeout(() => {
      running--;
      response.end("<tags/>");
    }, 5);
  };
  const { engine, asked } = await mockEngine("4.5", { "/tags": choosy });
  await times(100, () => engine.readTags());
  expect(asked("/tags").length).toBeLessThan(130);
});

test("Retry-After holds back the reads that were not refused, too", async () => {
  const arrivals: number[] = [];
  const answer =
    (status: number, headers = {}): Response =>
    (response) => {
      arrivals.push(performance.now());
      response.writeHead(status, headers).end("<tags/>");
    };
  // The refusal is the last attempt of its read, so only the shared pause can delay the next read.
  const refusals = [...Array(7).fill(answer(503)), answer(503, { "retry-after": "1" })];
  const { engine } = await mockEngine("4.5", { "/tags": inTurn(...refusals, answer(200)) });
  await failureOf(engine.readTags());
  await engine.readTags();
  const [refusedAt = 0, nextAt = 0] = arrivals.slice(-2);
  expect(nextAt - refusedAt).toBeGreaterThan(900);
});

test("an engine that is down does not get the whole queue of reads", async () => {
  const { engine, asked } = await mockEngine("4.5", { "/tags": { status: 503 } });
  await failureOf(times(500, () => engine.readTags()));
  expect(asked("/tags").length).toBeLessThan(200);
});
