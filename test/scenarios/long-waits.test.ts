import { expect, onTestFinished, test, vi } from "vitest";
import { withDefaults } from "../../src/apply/options.js";
import { poll } from "../../src/apply/poll.js";

test.each([
  [{ isJob: true }, undefined, 135],
  [{}, undefined, 30],
  [{ isJob: true }, 600_000, 10],
])("a wait %j with the time-out %s gives up after %i minutes", async (wait, timeoutMs, expected) => {
  let minutes = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => minutes * 60_000);
  onTestFinished(() => clock.mockRestore());
  const waiting = poll(withDefaults({ timeoutMs, pollMs: 0 }), { what: "it", ...wait }, async () => {
    minutes += 5;
    return "it goes on";
  });
  await expect(waiting).rejects.toMatchObject({ diagnostics: [{ code: "timeout" }] });
  expect(minutes).toBe(expected);
});

test("many hosts can wait at once without a warning from Node", async () => {
  const warn = vi.spyOn(process, "emitWarning");
  onTestFinished(() => warn.mockRestore());
  const settings = withDefaults({ signal: new AbortController().signal, pollMs: 5 });
  const waitOnce = () =>
    poll(settings, { what: "it", interruptible: true }, async (waitedMs) => (waitedMs ? undefined : "nothing yet"));
  await Promise.all(Array.from({ length: 20 }, waitOnce));
  expect(warn).not.toHaveBeenCalled();
});
