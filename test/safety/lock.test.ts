import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { type ApplyEvent, type ApplyOptions, unlock } from "../../src/index.js";
import { codesOf, type Lab, NEWEST, node1, OLDEST, startLab } from "../support/lab.js";
import { applyUntilCut } from "./cut.js";

const LOCKED: ApplyOptions = { lock: true, lockLeaseMs: 600 };
const comment = (host: string) => ({ hosts: { [host]: { comment: "edited" } } });
const attach = (host: string) => ({ hosts: { [host]: { networks: { backup: { interface: "eth1" } } } } });
const locksOf = ({ simulator }: Lab): string[] => simulator.tags().filter((tag) => tag.startsWith("hostform-lock"));

const delayNetworkCalls = ({ simulator }: Lab, delayMs: number) =>
  simulator.afterRequest(({ path }) => /setupnetworks/.test(path) && sleep(delayMs));

/** Starts an apply on node1 that stays in its network call for `delayMs`, and returns once it is there. */
async function slowHolder(lab: Lab, delayMs: number, options = LOCKED) {
  delayNetworkCalls(lab, delayMs);
  let onStep = () => {};
  const started = new Promise<void>((resolve) => {
    onStep = resolve;
  });
  const result = lab.apply(attach("node1"), { ...options, onEvent: ({ type }) => type === "step-started" && onStep() });
  await started;
  return { result };
}

describe.each([OLDEST, NEWEST])("engine $name", (setup) => {
  test("a run holds the lock from before its last check until its end, and reads take none", async () => {
    const lab = await startLab(setup);
    const plan = await lab.plan(comment("node1"));
    await lab.drift(comment("node1"));
    expect(lab.simulator.writes()).toEqual([]);

    lab.simulator.clearRequests();
    expect((await lab.applySaved(plan, { lock: true })).ok).toBe(true);
    const calls = lab.simulator.requests().map(({ method, path }) => `${method} ${path.split("/")[1]}`);
    expect(calls.indexOf("POST tags")).toBeLessThan(calls.indexOf("GET hosts"));
    expect(lab.simulator.writes().map(({ method }) => method)).toEqual(["POST", "PUT", "DELETE"]);
    expect(lab.simulator.writes()[0]?.body).toMatch(/Held by .* \(pid \d+, run .*\) since 20/);
    expect(locksOf(lab)).toEqual([]);

    lab.simulator.clearRequests();
    await lab.apply(comment("node1"), { lock: true });
    expect(lab.simulator.writes()).toEqual([]);
  });

  test("a second run says whom it waits for, through several leases, whatever the engine's clock does", async () => {
    const lab = await startLab(setup);
    const plan = await lab.plan(comment("node2"));
    const { result } = await slowHolder(lab, 2500, { lock: true, lockLeaseMs: 2000 });
    lab.simulator.setEngineBehaviour({ clockSkewMs: 3_600_000 });
    const events: ApplyEvent[] = [];
    const second = await lab.applySaved(plan, { ...LOCKED, onEvent: (event) => events.push(event) });

    expect([(await result).ok, second.ok, locksOf(lab)]).toEqual([true, true, []]);
    expect(events[0]).toEqual({
      type: "progress",
      host: "lock",
      message: expect.stringMatching(/^waiting for .*pid \d+.*, since 20/),
    });
    expect(lab.writes().at(-1)).toBe("PUT /hosts/{node2}");
  });

  test("a dead run's lock lapses", async () => {
    const lab = await startLab(setup);
    await applyUntilCut(lab, await lab.plan(comment("node1")), 1, "before", LOCKED);
    expect(locksOf(lab)).toHaveLength(1);
    expect((await lab.apply(comment("node1"), { lock: true })).ok).toBe(true);
    expect([lab.host().comment, locksOf(lab)]).toEqual(["edited", []]);
  });

  test("a login that may not tag gets a warning", async () => {
    const lab = await startLab(setup);
    lab.simulator.setEngineBehaviour({ denyTagging: true });
    expect(await lab.apply(comment("node1"), LOCKED)).toMatchObject({
      ok: true,
      warnings: [expect.stringMatching(/^lock: Going on without the lock/)],
    });
  });

  test.each(["drop-before", "drop-after", "fail-after", "busy", "unavailable"] as const)(
    "%s on its tag leaves none behind",
    async (effect) => {
      const lab = await startLab(setup);
      for (const method of ["POST", "DELETE"]) lab.simulator.inject({ effect, match: { method, path: /^\/tags/ } });
      expect(await lab.apply(comment("node1"), { lock: true })).toMatchObject({ ok: true, warnings: [] });
      expect(locksOf(lab)).toEqual([]);
    },
  );
});

test("a run gives up after its timeout, and a writing action waits as an apply does", async () => {
  const lab = await startLab(NEWEST);
  const { result } = await slowHolder(lab, 2000, { lock: true });
  const impatient = { lock: true, lockTimeoutMs: 0 };
  await expect(lab.apply(comment("node2"), impatient)).rejects.toThrow(/The lock is held by .*pid/);
  expect(await lab.action({ action: "deactivate", host: "node2" }, impatient).catch(codesOf)).toContain("lock-held");
  expect((await lab.action({ action: "refresh", host: "node2" }, impatient)).status).toBe("up");
  expect([(await result).ok, lab.host("node2").comment, locksOf(lab)]).toEqual([true, "", []]);
});

test("a list of tags that fails is asked for again", async () => {
  const lab = await startLab(OLDEST);
  const plan = await lab.plan(comment("node1"));
  const body = "<fault><reason>Operation Failed</reason></fault>";
  const effect = { status: 400, body, headers: { "content-type": "application/xml" } };
  lab.simulator.inject({ effect, match: { method: "GET", path: /^\/tags/ }, times: 2 });
  expect(await lab.applySaved(plan, { lock: true })).toMatchObject({ ok: true, warnings: [] });
  expect(locksOf(lab)).toEqual([]);
  await lab.expectConverged(comment("node1"));
});

test("a holder whose lock is removed starts no further write", async () => {
  const lab = await startLab(NEWEST);
  const plan = await lab.plan({ hosts: { ...attach("node1").hosts, ...attach("node2").hosts } });
  delayNetworkCalls(lab, 1500);
  const result = lab.applySaved(plan, { lock: true });
  await expect.poll(() => lab.writes().length, { timeout: 30_000 }).toBeGreaterThan(0);

  expect((await lab.withEngine(unlock)).removed).toMatchObject([
    { holder: expect.stringMatching(/pid/), uncheckedHosts: [] },
  ]);
  expect((await result).hosts[0]).toMatchObject({
    outcome: "failed",
    code: "lock-lost",
  });
  expect([lab.writes(), locksOf(lab)]).toEqual([["POST /hosts/{node1}/setupnetworks"], []]);
});

test("a holder that could not renew goes on, once it has seen that nobody took over", async () => {
  const lab = await startLab(OLDEST);
  lab.simulator.inject({ effect: "unavailable", match: { method: "PUT", path: /^\/tags/ }, times: Infinity });
  const { result } = await slowHolder(lab, 1000);
  expect([(await result).ok, lab.host().saved, locksOf(lab)]).toEqual([true, true, []]);
});

test("a host that another run has left parked uses up maxUnavailable", async () => {
  const lab = await startLab(NEWEST, node1({ status: "maintenance", tags: ["hostform-activate"] }));
  expect(await lab.apply(attach("node2")).catch(codesOf)).toContain("max-unavailable");
  await lab.converge({ hosts: { node1: {}, ...attach("node2").hosts } });
  expect(lab.host().status).toBe("up");
});

test("a parked host keeps its place until the run has brought it back", async () => {
  const lab = await startLab(NEWEST, node1({ status: "maintenance", tags: ["hostform-activate"] }));
  lab.simulator.afterRequest(({ path }) => path.endsWith("/activate") && sleep(300));
  await lab.converge({ hosts: { node1: {}, ...attach("node2").hosts } });
  const changes = lab.simulator.writes().filter(({ path }) => !path.endsWith("/refresh"));
  const written = changes.map(({ namedPath }) => /\{(node\d)\}/.exec(namedPath)?.[1]);
  expect(written.filter(Boolean)).toEqual(["node1", "node1", "node2", "node2"]);
  expect(lab.host().status).toBe("up");
});

test("a parked host keeps its place for good if it does not come back, even with --keep-going", async () => {
  const lab = await startLab(NEWEST, node1({ status: "maintenance", tags: ["hostform-activate"] }));
  lab.simulator.inject({ effect: { status: 400, body: "" }, match: { path: /\/activate$/ }, times: 9 });
  const { hosts } = await lab.apply({ hosts: { node1: {}, ...attach("node2").hosts } }, { keepGoing: true });
  expect(hosts.map(({ outcome }) => outcome)).toEqual(["failed", "not-attempted"]);
  expect(lab.simulator.host("node2").running.networks.backup).toBeUndefined();
});
