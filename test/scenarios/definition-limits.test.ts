/** What engines refuse of data centers and clusters, and the plan therefore refuses first. */
import { describe, expect, test } from "vitest";
import { clusterOf, defaultCluster, networks } from "../support/definitions.js";
import { type Lab, NEWEST, newHost, OLDEST, startLab, V3, V3_5 } from "../support/lab.js";

const CPU = "Intel Nehalem Family";
const cluster = (name: string, keys: object = {}) => ({ clusters: { [name]: { cpuType: CPU, ...keys } } });
const dataCenter = (name: string) => ({ dataCenters: { [name]: {} } });

function serve(lab: Lab, path: string, body: string, status = 200) {
  const effect = { status, body, headers: { "content-type": "application/xml" } };
  return lab.simulator.inject({ match: { method: "GET", path }, effect, times: Number.POSITIVE_INFINITY });
}

test.each([V3[1] ?? OLDEST, NEWEST])("a network that manages one cluster of $name leaves no other", async (setup) => {
  const lab = await startLab(setup, { hostCount: 1, clusters: { edge: { managementNetwork: "backup" } } });
  expect(await lab.refusal(defaultCluster({ networks: { backup: "absent" } }))).toMatch(
    /yaml:5:\d+ backup is the management network of cluster edge, and so cannot leave cluster Default/,
  );
});

describe("a new name", () => {
  test.each([V3_5, NEWEST])("of a cluster on $name must differ by more than case or an underscore", async (setup) => {
    const lab = await startLab(setup, { empty: true, clusters: { "a-b": {}, c_d: {} } });
    expect(await lab.refusal(cluster("default"))).toMatch(/yaml:3:\d+ .* default for that of cluster Default/);
    expect(await lab.refusalCodes(cluster("a_b"))).toEqual(["name-taken"]);
    await lab.converge({ clusters: { "a.b": { cpuType: CPU }, "c-d": { cpuType: CPU } } });
    expect(clusterOf(lab, "c-d")).toBeDefined();
  });

  test("of a cluster on 3.4 need not", async () => {
    const lab = await startLab(OLDEST, { empty: true });
    await lab.converge(cluster("default"));
    expect(clusterOf(lab, "default")).toBeDefined();
  });

  test("of a data center must do so only on 3.5", async () => {
    const strict = await startLab(V3_5, { empty: true });
    expect(await strict.refusalCodes(dataCenter("default"))).toEqual(["name-taken"]);
    for (const setup of [OLDEST, NEWEST]) {
      const lab = await startLab(setup, { empty: true });
      await lab.converge(dataCenter("default"));
      expect(lab.simulator.dataCenters().map(({ name }) => name)).toContain("default");
    }
  });

  test.each(["site.east", "Zürich"])("such as %s suits a cluster, and no data center", async (name) => {
    const lab = await startLab(NEWEST, { empty: true });
    expect(await lab.refusalCodes(dataCenter(name))).toEqual(["invalid-name"]);
    await lab.converge(cluster(name));
    expect(clusterOf(lab, name)).toBeDefined();
  });
});

test.each([OLDEST, NEWEST])("a local data center of $name takes one cluster and one host", async (setup) => {
  const lab = await startLab(setup, { hostCount: 1 });
  const { url, username, password } = lab.simulator;
  const made = await fetch(`${url}/datacenters`, {
    method: "POST",
    headers: { authorization: `Basic ${btoa(`${username}:${password}`)}`, "content-type": "application/xml" },
    body: "<data_center><name>solo</name><local>true</local></data_center>",
  });
  expect(made.status).toBe(201);
  const own = { dataCenter: "solo", cpuType: CPU };
  expect(await lab.refusal({ clusters: { a: own, b: own } })).toMatch(/yaml:\d+:\d+ .*solo has local storage.* b\b/);
  const withHosts = (hosts: object) => ({ clusters: { a: own }, hosts });
  expect(await lab.refusal(withHosts({ h1: newHost("h1", "a"), h2: newHost("h2", "a") }))).toMatch(
    /h2 cannot join cluster a beside h1/,
  );

  await lab.converge(withHosts({ h1: newHost("h1", "a") }));
  expect(await lab.refusalCodes(withHosts({ node1: { cluster: "a" } }))).toEqual(["local-storage"]);
  await lab.converge(withHosts({ h1: newHost("h1", "a") }), { replace: ["h1"] });
  expect(clusterOf(lab, "a")?.hosts).toEqual(["h1"]);
});

describe.each([
  {
    setup: OLDEST,
    path: "/capabilities",
    listing: (types: string[]) =>
      `<capabilities><version major="3" minor="4"><cpus>${types.map((type) => `<cpu id="${type}"/>`).join("")}</cpus></version></capabilities>`,
  },
  {
    setup: NEWEST,
    path: "/clusterlevels",
    listing: (types: string[]) =>
      `<cluster_levels><cluster_level id="4.7"><cpu_types>${types.map((type) => `<cpu_type><name>${type}</name></cpu_type>`).join("")}</cpu_types></cluster_level></cluster_levels>`,
  },
])("the levels that $path lists", ({ setup, path, listing }) => {
  test("bound the level and the CPU type of a new cluster, and are read for nothing else", async () => {
    const lab = await startLab(setup, { empty: true });
    const route = serve(lab, path, listing([CPU]));
    await lab.converge({ ...networks({ web: {} }), ...defaultCluster({ comment: "c" }) });
    expect(route.hits).toBe(0);

    expect(await lab.refusalCodes(cluster("edge", { level: "5.0" }))).toEqual(["not-listed-by-engine"]);
    const misspelt = { cpuType: "Intel Nehalem Famliy" };
    expect(await lab.refusal(cluster("edge", misspelt))).toMatch(/yaml:4:\d+ .*no CPU type.*Intel Nehalem Family/s);
    await lab.converge({ clusters: { edge: { cpuType: CPU }, store: { ...misspelt, services: ["gluster"] } } });
    expect(clusterOf(lab, "edge")?.cpuType).toBe(CPU);
  });

  test.each([403, 404, 500, 200])("refuse nothing when an answer of %i names no CPU type", async (status) => {
    const lab = await startLab(setup, { empty: true });
    serve(lab, path, status === 200 ? listing([]) : "<fault/>", status);
    await lab.converge(cluster("edge"));
    expect(clusterOf(lab, "edge")?.cpuType).toBe(CPU);
  });
});

test("a note names the property of a vNIC profile that no profile has yet", async () => {
  const profiles = { vm100: { properties: { queues: "2" } } };
  const lab = await startLab(NEWEST, { hostCount: 1, networks: { vm100: { profiles } } });
  const properties = { queues: 4, SecurityGroups: "", speed: 10 };
  const { notes } = await lab.plan(networks({ vm100: { vnicProfiles: { fast: { properties } } } }));
  expect(notes.map(({ message }) => message)).toEqual([expect.stringMatching(/fast.* knows speed\./)]);
});

test.each([V3_5, NEWEST])("on engine $name, a network that an iSCSI bond uses is not removed", async (setup) => {
  const lab = await startLab(setup, { hostCount: 1, iscsiBonds: { paths: { networks: ["storage"] } } });
  expect(await lab.refusal(networks({ storage: "absent" }))).toMatch(/storage cannot be removed.*iSCSI bond paths/);
  expect((await lab.converge(networks({ backup: "absent" }))).summary.hazards).toEqual(["remove-network"]);
  expect(lab.simulator.networks().map(({ name }) => name)).not.toContain("backup");
});
