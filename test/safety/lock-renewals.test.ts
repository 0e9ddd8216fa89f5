/** When a holder renews its lock, in fake time. */
import { expect, onTestFinished, test, vi } from "vitest";
import { Claim } from "../../src/apply/lock/claim.js";
import { Lease, momentOf } from "../../src/apply/lock/lease.js";
import type { Engine } from "../../src/index.js";

/** Holds a lease for an hour of fake time, and gives the time of each renewal. */
async function renewalsInAnHour(skewMs: (now: number) => number): Promise<number[]> {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const renewals: number[] = [];
  const engine = {
    readTime: async () => performance.now() + skewMs(performance.now()),
    renewLock: async () => void renewals.push(performance.now()),
  };
  const claim = new Claim(engine as unknown as Engine, 25_000, { scope: "engine", work: "" });
  await claim.setClock();
  const lease = new Lease(claim, { id: "1", name: "hostform-lock-1", description: "" }, momentOf(claim));
  await vi.advanceTimersByTimeAsync(3_600_000);
  await lease.stop();
  return renewals;
}

test("a holder renews 180 times an hour, and always before release 0.2.0 would take over", async () => {
  const renewals = await renewalsInAnHour(() => 0);
  expect(renewals.length).toBeLessThanOrEqual(180);
  const gaps = [...renewals, 3_600_000].map((time, index) => time - (renewals[index - 1] ?? 0));
  expect(Math.max(...gaps)).toBeLessThan(21_000);
});

test("a holder renews within a waiter's grace when the engine's clock is set forward", async () => {
  const [first] = await renewalsInAnHour((now) => (now > 1000 ? 3_600_000 : 0));
  expect(first).toBeLessThan(1000 + 6250);
});
