/**
 * Disturbs a change onto a bad link at each of its requests, the rollback included. No run may then say that all is well
 * while the host is on that link, and one more apply must take it off.
 */
import { describe, expect, test } from "vitest";
import { type ApplyResult, HostformError, unlock } from "../../src/index.js";
import type { HostDescription, LoggedRequest } from "../../src/simulator/index.js";
import { type Lab, NEWEST, node1, OLDEST, openLab, PER_NIC, type Setup, wiringOf } from "../support/lab.js";
import { applyAfterCut, applyUntil } from "./cut.js";
import { sweepPoints } from "./every-step.js";
import { bonded, DEAD, NO_LACP, onEth1 } from "./switch-ports.js";

const DECLARED = { ...bonded({ settle: "1ms" }), ...node1({ profile: "bonded" }) };
const OTHER_FILES = { hosts: { node2: { comment: "rival" } } };
const LOCKED = { lock: true };
/** The lock of a run that is killed lapses quickly. */
const SHORT_LIVED = { lock: true, lockLeaseMs: 300 };
/**
 * An outage is counted in the requests that it fails, so that no test waits for one, and each point gets one length. A
 * read is tried eight times in 32 seconds. So it rides out the first two lengths, and the others end the run, with more
 * and more of its tidying up. Whether the lease lapses meanwhile is left to chance here.
 */
const OUTAGES = [5, 7, 10, 15, 25, 60];
/** Older engines take more requests, so only a full sweep visits all of their points. */
const OLDER_STRIDE = process.env.HOSTFORM_SWEEP === "full" ? 1 : 3;

const isOnBadLink = (lab: Lab): boolean => wiringOf(lab.host()).storage?.startsWith("bond0") ?? false;

function unlessRefused(error: unknown): undefined {
  if (!(error instanceof HostformError)) throw error;
  return undefined;
}

/** Calls back once the engine has carried out the request with this number, among those that count. */
function atRequest(lab: Lab, point: number, counts: (request: LoggedRequest) => boolean, act: () => void): void {
  let seen = 0;
  const stop = lab.simulator.afterRequest((request) => {
    if (!counts(request) || seen++ !== point) return;
    stop();
    act();
  });
}

/** A read changes nothing, so a kill or a rival that comes after one finds what it would after the write before. */
const isWrite = ({ write }: LoggedRequest): boolean => write;
const isAny = (): boolean => true;

async function kill(lab: Lab, point: number): Promise<void> {
  const plan = await lab.plan(DECLARED);
  let isDead = false;
  atRequest(lab, point, isWrite, () => {
    isDead = true;
  });
  await applyUntil(lab, plan, () => isDead, SHORT_LIVED).catch(unlessRefused);
}

function expectNoSuccess(result: ApplyResult | undefined): void {
  expect(result?.ok).not.toBe(true);
}

interface Disturbance {
  readonly name: string;
  readonly counts: (request: LoggedRequest) => boolean;
  readonly run: (lab: Lab, point: number) => Promise<void>;
}

const KILL: Disturbance = { name: "a kill", counts: isWrite, run: kill };

const OUTAGE: Disturbance = {
  name: "an outage",
  counts: isAny,
  async run(lab, point) {
    const plan = await lab.plan(DECLARED);
    await lab.withEngine(async (engine) => {
      const times = OUTAGES[point % OUTAGES.length];
      const outage = lab.simulator.inject({ effect: "unavailable", skip: point, times });
      expectNoSuccess(await lab.applyOn(engine, plan, SHORT_LIVED).catch(unlessRefused));
      outage.remove();
    });
  },
};

const RIVAL: Disturbance = {
  name: "a rival apply of the same files",
  counts: isWrite,
  async run(lab, point) {
    const plan = await lab.plan(DECLARED);
    let rival: Promise<ApplyResult | undefined> | undefined;
    atRequest(lab, point, isWrite, () => {
      rival = applyAfterCut(lab, DECLARED, SHORT_LIVED).catch(unlessRefused);
    });
    expectNoSuccess(await lab.applySaved(plan, SHORT_LIVED).catch(unlessRefused));
    expectNoSuccess(await rival);
  },
};

const OTHER_APPLY: Disturbance = {
  name: "a kill and an apply of other files",
  counts: isWrite,
  async run(lab, point) {
    await kill(lab, point);
    const { ok, warnings } = await applyAfterCut(lab, OTHER_FILES, LOCKED);
    // The links of a host that the dead run left in maintenance cannot be seen, and it serves nobody.
    if (ok && isOnBadLink(lab))
      expect([lab.host().status, warnings]).toEqual(["maintenance", [expect.stringMatching(/^node1: /)]]);
  },
};

const ACTION: Disturbance = {
  name: "a kill and an action",
  counts: isWrite,
  async run(lab, point) {
    await kill(lab, point);
    if (point % 3 === 0) await lab.withEngine(unlock);
    await lab.action({ action: "commitnetconfig", host: point % 2 === 0 ? "node1" : "node2" }, LOCKED);
  },
};

async function withLab<T>(setup: Setup, ports: HostDescription, use: (lab: Lab) => Promise<T>): Promise<T> {
  const lab = await openLab(setup, { ...onEth1(ports), hostCount: 2 });
  try {
    return await use(lab);
  } finally {
    await lab.close();
  }
}

async function requestsOfOneRun(lab: Lab): Promise<LoggedRequest[]> {
  const plan = await lab.plan(DECLARED);
  return lab.withEngine(async (engine) => {
    lab.simulator.clearRequests();
    expect((await lab.applyOn(engine, plan, LOCKED)).hosts).toMatchObject([{ code: "link-fault" }]);
    return lab.simulator.requests();
  });
}

async function expectMendedByOneApply(lab: Lab): Promise<void> {
  await lab.simulator.settle();
  if (isOnBadLink(lab)) expect((await lab.plan(DECLARED)).owed).toMatchObject([{ host: "node1" }]);
  expect((await applyAfterCut(lab, DECLARED, LOCKED)).hosts).toMatchObject([{ code: "link-fault" }]);
  const host = lab.host();
  expect(host).toMatchObject({ status: "up", saved: true, tags: [] });
  expect(wiringOf(host).storage).toBe("eth1 192.0.2.11/255.255.255.0");
  expect(lab.simulator.tags().filter((tag) => /^hostform-(lock|check)/.test(tag))).toEqual([]);
}

describe.each([
  { ...NEWEST, ports: NO_LACP, stride: 1, disturbances: [OUTAGE, RIVAL, OTHER_APPLY, ACTION] },
  { ...OLDEST, ports: DEAD, stride: OLDER_STRIDE, disturbances: [KILL, OUTAGE, OTHER_APPLY] },
  { ...PER_NIC, ports: DEAD, stride: OLDER_STRIDE, disturbances: [KILL, OTHER_APPLY] },
])("engine $name", ({ ports, stride, disturbances, ...setup }) => {
  test.each(disturbances)("$name at any request", { timeout: 900_000 }, async ({ counts, run }) => {
    const count = (await withLab(setup, ports, requestsOfOneRun)).filter(counts).length;
    expect(count).toBeGreaterThan(8);
    for (const point of sweepPoints(count, 4, 1).filter((_, index) => index % stride === 0)) {
      await withLab(setup, ports, async (lab) => {
        await run(lab, point);
        await expectMendedByOneApply(lab);
      }).catch((error) => {
        error.message = `At request ${point} of ${count}: ${error.message}`;
        throw error;
      });
    }
  });
});
