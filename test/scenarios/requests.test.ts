/** How many requests a run sends. docs/performance.md gives these numbers to users. */
import { describe, expect, test } from "vitest";
import type { PlanOptions } from "../../src/index.js";
import type { FleetDescription, LoggedRequest } from "../../src/simulator/index.js";
import { type Declared, ENGINES, type Lab, NEWEST, OLDEST, type Setup, startLab, V3, V4 } from "../support/lab.js";

const CLUSTERS = 2;
const NETWORKS = 5;
/** bond0, and the four NICs outside it. */
const LABEL_BEARERS = 5;

const WIRING = {
  bonds: { bond0: { slaves: ["eth2", "eth3"] } },
  networks: { storage: { interface: "bond0" }, migration: { interface: "bond0" }, vm100: { interface: "bond0" } },
};
const AGENT = { type: "ipmilan", address: "192.0.2.200", username: "fence" };
const GRANT = { role: "HostAdmin", user: "admin@internal" };

const fleetOf = (hostCount: number, more: FleetDescription["hostDefaults"] = {}): FleetDescription => ({
  hostCount,
  hostDefaults: { ...WIRING, ...more },
});

const declaring = (count: number, host: object = WIRING) => ({
  hosts: Object.fromEntries(Array.from({ length: count }, (_, index) => [`node${index + 1}`, host])),
});

/** With login and logout. */
async function requestsOfPlan(lab: Lab, declared: Declared, options?: PlanOptions): Promise<LoggedRequest[]> {
  lab.simulator.clearRequests();
  expect((await lab.plan(declared, options)).hosts).toEqual([]);
  return lab.simulator.requests();
}

const hostsAskedAbout = (requests: readonly LoggedRequest[]): string[] => [
  ...new Set(requests.flatMap(({ namedPath }) => /^\/hosts\/\{(.+?)\}/.exec(namedPath)?.[1] ?? [])),
];

const embeddedInHostLists = (requests: readonly LoggedRequest[]): string[] => [
  ...new Set(requests.flatMap(({ path, parameters }) => (path === "/hosts" && parameters.follow?.split(",")) || [])),
];

describe("a plan with no changes", () => {
  describe.each([3, 100, 120])("of %i hosts", (hosts) => {
    test.each(V3)("takes at most hosts + clusters + 8 requests on engine $name", async (setup) => {
      const requests = await requestsOfPlan(await startLab(setup, fleetOf(hosts)), declaring(hosts));
      expect(requests.length).toBeLessThanOrEqual(hosts + CLUSTERS + 8);
    });

    test.each(V4)("takes at most 6 requests and one per 50 hosts on engine $name", async (setup) => {
      const requests = await requestsOfPlan(await startLab(setup, fleetOf(hosts)), declaring(hosts));
      expect(requests.length).toBeLessThanOrEqual(6 + Math.floor(hosts / 50));
    });
  });
});

describe.each(ENGINES)("what the files do not manage is not fetched from engine $name", (setup) => {
  const furnished = fleetOf(20, {
    cluster: "gluster",
    tags: ["rack4"],
    labels: { eth1: ["spare"] },
    permissions: [GRANT],
    powerManagement: { enabled: true, agents: [{ ...AGENT, password: "f3nce" }] },
  });

  test("no networks, for hosts that declare none", async () => {
    const requests = await requestsOfPlan(await startLab(setup, furnished), declaring(20, { state: "up" }));
    expect(hostsAskedAbout(requests)).toEqual([]);
    // Markers are tags, so those are always wanted.
    expect(embeddedInHostLists(requests).filter((link) => link !== "tags")).toEqual([]);
  });

  test("nothing but networks, for hosts that declare only those", async () => {
    const requests = await requestsOfPlan(await startLab(setup, furnished), declaring(20));
    const asked = [...requests.map(({ path }) => path), ...embeddedInHostLists(requests)];
    const unmanaged = /labels|agents|permissions|roles|users|groups|statistics|volumes|events|.\/tags/;
    expect(asked.filter((what) => unmanaged.test(what))).toEqual([]);
  });

  test.each([
    ["undeclared", declaring(1), {}],
    ["outside --target", declaring(20), { targets: ["node1"] }],
  ])("no details of hosts that are %s", async (_, declared, options) => {
    const requests = await requestsOfPlan(await startLab(setup, furnished), declared, options);
    expect(hostsAskedAbout(requests)).toEqual(["node1"]);
    expect(embeddedInHostLists(requests)).not.toContain("nics");
  });
});

describe("what a further key costs", () => {
  const hosts = 7;
  const power = (password: unknown) => ({ powerManagement: { enabled: true, agents: [{ ...AGENT, password }] } });
  const labelled = { labels: { eth1: ["spare"] } };
  const labelsOnV3 = hosts * LABEL_BEARERS + NETWORKS;
  const KEYS = [
    { key: "tags", live: { tags: ["rack4"] }, cost: { "3.4": hosts, "3.6": hosts, "4.2": 0, "4.5": 0 } },
    { key: "labels", live: labelled, cost: { "3.4": labelsOnV3, "3.6": labelsOnV3, "4.2": 1, "4.5": 1 } },
    {
      key: "powerManagement.agents",
      live: power("f3nce"),
      declared: power({ env: "FENCE" }),
      cost: { "3.4": 0, "3.6": hosts, "4.2": hosts, "4.5": hosts },
    },
    {
      key: "permissions",
      live: { permissions: [GRANT] },
      cost: { "3.4": hosts + 3, "3.6": hosts + 3, "4.2": hosts + 3, "4.5": hosts + 3 },
    },
  ];

  describe.each(ENGINES)("on engine $name", (setup) => {
    test.each(KEYS)("$key", async ({ live, declared = live, cost }) => {
      const lab = await startLab(setup, fleetOf(hosts, live as FleetDescription["hostDefaults"]));
      const without = await requestsOfPlan(lab, declaring(hosts));
      const withKey = await requestsOfPlan(lab, declaring(hosts, { ...WIRING, ...declared }));
      expect(withKey.length - without.length).toBe(cost[setup.engine]);
    });
  });
});

describe.each([OLDEST, NEWEST])("apply on engine $name", (setup: Setup) => {
  const rewired = { ...WIRING, comment: "rewired", networks: { ...WIRING.networks, backup: { interface: "eth4" } } };

  /** Nothing takes time in this simulator, so no count depends on how often a host is polled. */
  async function requestsOfApply(fleet: FleetDescription, changed: number): Promise<LoggedRequest[]> {
    const lab = await startLab(setup, fleet, { transitionMs: 0 });
    const plan = await lab.plan(declaring(changed, rewired));
    lab.simulator.clearRequests();
    expect((await lab.applySaved(plan)).hosts.map(({ outcome }) => outcome)).toEqual(Array(changed).fill("changed"));
    return lab.simulator.requests();
  }

  const withVolume: FleetDescription = {
    ...fleetOf(20, { cluster: "gluster" }),
    volumes: { data: { replica: 3, bricks: Object.keys(declaring(18).hosts) } },
  };

  test.each([
    ["plain hosts", fleetOf(20)],
    ["hosts with Gluster bricks", withVolume],
  ])("sends the same number of requests for each further one of %s, and lists the hosts once", async (_, fleet) => {
    const runs = await Promise.all([4, 8, 16].map((changed) => requestsOfApply(fleet, changed)));
    const [four = 0, eight = 0, sixteen = 0] = runs.map(({ length }) => length);
    expect((sixteen - eight) / 8).toBe((eight - four) / 4);
    expect(
      runs.map(
        (requests) => requests.filter(({ path, parameters }) => path === "/hosts" && !parameters.all_content).length,
      ),
    ).toEqual([1, 1, 1]);
  });

  test("asks nothing about the hosts that do not change", async () => {
    const [small, large] = await Promise.all([requestsOfApply(fleetOf(20), 2), requestsOfApply(fleetOf(45), 2)]);
    expect(hostsAskedAbout(large).sort()).toEqual(["node1", "node2"]);
    expect(large.length).toBe(small.length);
  });
});
