/** One action on several hosts. */
import { describe, expect, test } from "vitest";
import { type ActionsRequest, type ApplyOptions, runActions } from "../../src/index.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { codesOf, type Lab, NEWEST, OLDEST, ROOT, startLab } from "../support/lab.js";

const powerManagement = { enabled: true, agents: [{ type: "ipmilan", address: "192.0.2.201" }] };
const ALL = { targets: ["*"] };
const RESTART = { action: "fence", fenceType: "restart", ...ALL } as const;
const TWO_SETS: FleetDescription = {
  hostCount: 6,
  hostDefaults: { cluster: "gluster", powerManagement },
  volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3", "node4", "node5", "node6"] } },
};
const HOSTED: FleetDescription = {
  hostDefaults: { powerManagement },
  hosts: { node1: { runsEngine: true }, node2: { hostedEngine: true } },
};

const run = (lab: Lab, request: ActionsRequest, options?: ApplyOptions) =>
  lab.withEngine((engine) =>
    runActions(engine, request, { pollMs: 1, settleMs: 200, timeoutMs: 10_000, secrets: () => "x", ...options }),
  );

/** The hosts that are not up, after each request. */
function watchOutages(lab: Lab): string[][] {
  const outages: string[][] = [];
  lab.simulator.afterRequest(() => {
    outages.push(lab.simulator.hosts().flatMap(({ name, status }) => (status === "up" ? [] : [name])));
  });
  return outages;
}

describe.each([OLDEST, NEWEST])("engine $name", (setup) => {
  test.each([
    [undefined, 1],
    [{ percent: 100 }, 2],
  ])(
    "restarts under the limit %j take at most %i down, and never two of a replica set",
    async (maxUnavailable, most) => {
      const lab = await startLab(setup, TWO_SETS, { transitionMs: 30 });
      const outages = watchOutages(lab);
      expect(await run(lab, { ...RESTART, maxUnavailable })).toMatchObject({ ok: true, summary: { done: 6 } });
      expect(outages.find((down) => down.length > 0)).toEqual(["node1"]);
      expect(Math.max(...outages.map((down) => down.length))).toBeLessThanOrEqual(most);
      expect(outages.filter((down) => new Set(down.map((name) => name < "node4")).size < down.length)).toEqual([]);
      expect(lab.writes()).toHaveLength(6);
    },
  );

  test("hosts that stay down must fit the limit together, with those that are down already", async () => {
    const lab = await startLab(setup, { hostCount: 4, hosts: { node4: { status: "maintenance" } } });
    const request = { action: "deactivate", targets: ["node1", "node2"] } as const;
    await expect(run(lab, { ...request, maxUnavailable: { count: 2 } })).rejects.toThrow(
      "leave 3 hosts of cluster Default out of service (node1, node2, and already node4), and maxUnavailable is 2",
    );
    expect(lab.writes()).toEqual([]);
    expect((await run(lab, { ...request, maxUnavailable: { count: 3 } })).ok).toBe(true);
    // Nothing further goes down, so the limit has no say.
    expect((await run(lab, request)).ok).toBe(true);
    const { hosts } = await run(lab, { action: "activate", ...ALL });
    expect(hosts.map(({ status }) => status)).toEqual(["up", "up", "up", "up"]);
  });
});

test.each<[string, FleetDescription, Partial<ActionsRequest>, string]>([
  ["Gluster quorum", TWO_SETS, { targets: ["node1", "node2"] }, "loses-quorum"],
  ["the engine's last home", HOSTED, { targets: ["node1", "node2"] }, "last-engine-host"],
  [
    "a restart with a brick down",
    { ...TWO_SETS, hosts: { node3: { status: "maintenance" } } },
    RESTART,
    "loses-quorum",
  ],
  ["two SPMs", {}, { action: "forceselectspm", ...ALL }, "several-spms"],
  ["a misspelt exception", {}, { ...ALL, exclude: ["nod1"] }, "unknown-host"],
  ["no selection", {}, {}, "empty-selection"],
  ["an empty selection", {}, { clusters: ["gluster"] }, "empty-selection"],
  ["a host that nobody approved", {}, { targets: ["node1"], approved: [] }, "selection-changed"],
])("%s is refused before any write", async (_, fleet, request, code) => {
  const lab = await startLab(NEWEST, fleet);
  const refused = run(lab, { action: "deactivate", maxUnavailable: { count: 9 }, ...request });
  expect(await refused.catch(codesOf)).toEqual([code]);
  expect(lab.simulator.writes()).toEqual([]);
});

test("so is a missing secret of the last host", async () => {
  const lab = await startLab(NEWEST, { hostDefaults: { status: "maintenance" } });
  const request = {
    action: "install",
    ...ALL,
    rootPasswords: new Map([["node3", { env: `UNSET_${ROOT.env}` }]]),
  } as const;
  await expect(run(lab, request, { secrets: undefined })).rejects.toThrow(/UNSET_ROOT_PASSWORD/);
  expect(lab.simulator.writes()).toEqual([]);
});

test("the hosted engine's hosts restart one after the other, and the one that runs it last", async () => {
  const lab = await startLab(NEWEST, HOSTED, { transitionMs: 15 });
  const outages = watchOutages(lab);
  const { ok, hosts } = await run(lab, { ...RESTART, exclude: ["node3"], maxUnavailable: { count: 3 } });
  expect([ok, hosts.map(({ name }) => name)]).toEqual([true, ["node2", "node1"]]);
  expect(outages.filter((down) => down.length > 1)).toEqual([]);
});

test.each([
  [false, ["engine-refused", "run-stopped", "run-stopped"]],
  [true, ["engine-refused", "done", "done"]],
])("after a failure, with keepGoing %s", async (keepGoing, outcomes) => {
  const fleet = { hostDefaults: { powerManagement }, hosts: { node1: { behaviour: { fenceFails: true } } } };
  const { ok, hosts } = await run(await startLab(NEWEST, fleet), RESTART, { keepGoing });
  expect([ok, hosts.map(({ code, outcome }) => code ?? outcome)]).toEqual([false, outcomes]);
});

test("a host that does not come back keeps its place", async () => {
  const lab = await startLab(NEWEST, { hostDefaults: { powerManagement } });
  lab.simulator.afterRequest(({ path }) => {
    if (path.endsWith("/fence")) lab.simulator.editHost("node1", { status: "non_responsive" });
  });
  const { hosts } = await run(lab, RESTART, { keepGoing: true, timeoutMs: 200 });
  expect(hosts[1]).toMatchObject({ outcome: "not-attempted", code: "max-unavailable" });
  expect(lab.writes()).toHaveLength(1);
});

test("an interruption starts no further host", async () => {
  const lab = await startLab(NEWEST, { hostDefaults: { powerManagement } });
  const stop = new AbortController();
  lab.simulator.afterRequest(({ path }) => {
    if (path.endsWith("/fence")) stop.abort();
  });
  const result = await run(lab, RESTART, { signal: stop.signal });
  expect(result).toMatchObject({ ok: false, interrupted: true, summary: { notAttempted: 2 } });
});
