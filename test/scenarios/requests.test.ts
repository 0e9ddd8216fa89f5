/** What a run asks the engine for. The engine pays for each part of each host, however few requests ask for them. */
import { describe, expect, test } from "vitest";
import type { PlanOptions } from "../../src/index.js";
import type { FleetDescription, LoggedRequest } from "../../src/simulator/index.js";
import { type Declared, ENGINES, type Lab, NEWEST, OLDEST, type Setup, startLab } from "../support/lab.js";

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

test.each([
  [OLDEST, 60, ["nics"]],
  [NEWEST, 40, ["nics", "networkattachments"]],
])("a plan reads each part of a host once, and by itself, on engine $name", async (setup, declared, parts) => {
  const requests = await requestsOfPlan(await startLab(setup, fleetOf(60)), declaring(declared));
  const names = Object.keys(declaring(declared).hosts);
  const expected = names.flatMap((name) => parts.map((part) => `/hosts/{${name}}/${part}`));
  const asked = requests.map(({ namedPath }) => namedPath).filter((path) => path.startsWith("/hosts/"));
  expect(asked.sort()).toEqual(expected.sort());
  expect(embeddedInHostLists(requests).filter((link) => link !== "tags")).toEqual([]);
});

test("on API v4, the networks of a large fleet come with its list when nearly all are wanted", async () => {
  const labelled = { ...WIRING, labels: { eth1: ["spare"] } };
  const lab = await startLab(NEWEST, fleetOf(30, labelled));
  const withoutLabels = await requestsOfPlan(lab, { hosts: { ...declaring(30).hosts, node2: labelled } });
  expect(embeddedInHostLists(withoutLabels)).toEqual(["nics", "network_attachments"]);
  expect(withoutLabels.filter(({ path }) => path.startsWith("/hosts/"))).toMatchObject([
    { namedPath: "/hosts/{node2}/nics", parameters: { follow: "network_labels" } },
  ]);
  expect(hostsAskedAbout(await requestsOfPlan(lab, declaring(30, labelled)))).toEqual([]);
  expect(embeddedInHostLists(await requestsOfPlan(lab, declaring(30), { clusters: ["gluster"] }))).toEqual(["tags"]);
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

  const half = Object.keys(declaring(10).hosts);
  const others = Object.keys(declaring(20).hosts).slice(10);

  test.each([
    ["undeclared", declaring(10), {}],
    ["outside --target", declaring(20), { targets: half }],
    ["left out by --exclude", declaring(20), { exclude: others }],
    ["declared without networks", { hosts: { ...declaring(20, { state: "up" }).hosts, ...declaring(10).hosts } }, {}],
  ])("no details of hosts that are %s", async (_, declared, options) => {
    const requests = await requestsOfPlan(await startLab(setup, furnished), declared, options);
    expect(hostsAskedAbout(requests).sort()).toEqual(half.toSorted());
    expect(embeddedInHostLists(requests)).not.toContain("nics");
  });

  test("no details of hosts outside --cluster", async () => {
    const lab = await startLab(setup, { ...furnished, hosts: { node1: { cluster: "Default" } } });
    expect(hostsAskedAbout(await requestsOfPlan(lab, declaring(20), { clusters: ["Default"] }))).toEqual(["node1"]);
  });

  test.each([
    ["labels", { labels: { eth1: ["spare"] } }, /labels/],
    ["permissions", { permissions: [GRANT] }, /permissions/],
  ])("%s only of the host that declares them", async (_, key, part) => {
    const declared = { hosts: { ...declaring(20).hosts, node2: { ...WIRING, ...key } } };
    const requests = await requestsOfPlan(await startLab(setup, furnished), declared);
    const forPart = requests.filter(({ path, parameters }) => part.test(`${path} ${parameters.follow}`));
    expect(hostsAskedAbout(forPart)).toEqual(["node2"]);
    expect(embeddedInHostLists(forPart)).toEqual([]);
  });
});

describe("a plan of a few hosts in a large fleet", () => {
  const lists = (requests: readonly LoggedRequest[]): (string | undefined)[] =>
    requests.filter(({ path }) => path === "/hosts").map(({ parameters }) => parameters.search);
  const failSearches = (lab: Lab) =>
    lab.simulator.inject({
      effect: { status: 200, body: "<hosts/>", headers: { "content-type": "application/xml" } },
      match: ({ parameters }) => /^name=/.test(parameters.search ?? ""),
      times: 100,
    });

  test.each([
    ["targeted", declaring(50), { targets: ["node1", "node2"] }],
    ["declared", declaring(2), {}],
  ])("lists only the %s ones, when nothing differs", async (_, declared, options) => {
    const lab = await startLab(NEWEST, fleetOf(50));
    expect(lists(await requestsOfPlan(lab, declared, options))).toEqual(["name=node1 or name=node2"]);
    expect((await lab.plan(declared, options)).summary.unchanged).toBe(2);
  });

  test("judges a change against the whole fleet, and reads no host's parts twice", async () => {
    const lab = await startLab(NEWEST, fleetOf(50));
    const hosts = { node1: { ...WIRING, networks: { ...WIRING.networks, backup: { interface: "eth4" } } } };
    const plan = await lab.plan({ hosts, rollout: { maxUnavailable: "10%" } });
    expect(plan.rollout).toMatchObject([{ maxUnavailable: 5 }]);
    expect(lab.simulator.requests({ path: /networkattachments$/ })).toHaveLength(1);
    expect(
      await lab.refusalCodes({ hosts: { node1: { address: "node50.example.com" } } }, { replace: ["node1"] }),
    ).toEqual(["missing-host-login", "duplicate-address"]);
  });

  test("never takes a host for absent because a search did not find it", async () => {
    const lab = await startLab(NEWEST, fleetOf(50));
    const fault = failSearches(lab);
    const { hosts } = await lab.plan({ hosts: { node1: WIRING, node2: { state: "absent" } } });
    expect(hosts).toMatchObject([{ name: "node2", action: "remove" }]);
    expect(fault.hits).toBe(1);
  });

  test("still finds the hosts that prune removes, and those that drift names", async () => {
    const lab = await startLab(NEWEST, { ...fleetOf(50), hosts: { node3: { cluster: "gluster" } } });
    expect((await lab.plan({ ...declaring(2), prune: ["gluster"] })).hosts).toMatchObject([{ name: "node3" }]);
    expect((await lab.drift(declaring(2))).notes).toHaveLength(48);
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
    const startsListing = ({ path, parameters: { search = "page 1", all_content } }: LoggedRequest): boolean =>
      path === "/hosts" && !all_content && search.endsWith("page 1");
    expect(runs.map((requests) => requests.filter(startsListing).length)).toEqual([1, 1, 1]);
  });

  test("asks nothing about the hosts that do not change", async () => {
    const [small, large] = await Promise.all([requestsOfApply(fleetOf(20), 2), requestsOfApply(fleetOf(45), 2)]);
    expect(hostsAskedAbout(large).sort()).toEqual(["node1", "node2"]);
    const besidesList = (requests: LoggedRequest[]): number => requests.filter(({ path }) => path !== "/hosts").length;
    expect(besidesList(large)).toBe(besidesList(small));
  });
});
