/** When a host moves, the engine takes off only networks that bear one of its labels. The rest is left to the plan. */
import { describe, expect, test } from "vitest";
import { resealed } from "../support/frozen.js";
import { EVERY_ENGINE, fieldsOf, NEWEST, node1, startLab, V4, wiringOf } from "../support/lab.js";

describe.each(EVERY_ENGINE)("a host that moves on engine $name", (setup) => {
  const hostDefaults = { networks: { migration: { interface: "eth1" } }, labels: { eth1: ["red"] } };

  test.each([
    ["has", {}, {}],
    ["lacks", { migration: null }, { migration: "absent" }],
  ])("gives up a network beside a label, which the new cluster %s", async (_, ofCluster, networks) => {
    const clusters = { gluster: { networks: ofCluster } };
    const lab = await startLab(setup, { hostCount: 1, hostDefaults, clusters });
    const plan = await lab.converge(node1({ cluster: "gluster", networks }));
    const hazardous = plan.hosts[0]?.steps.filter(({ hazards }) => hazards.includes("detach-network"));
    expect(hazardous?.map(({ operation }) => operation.kind)).toEqual([
      expect.stringMatching(/^(set-networks|remove-unmanaged)$/),
    ]);
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp" });
    expect(lab.host().cluster).toBe("gluster");
  });
});

test.each(EVERY_ENGINE.filter(({ engine }) => engine >= "3.6"))(
  "the plan shows that engine $name takes a labelled network to the interface with its label",
  async (setup) => {
    const lab = await startLab(setup, {
      hostCount: 1,
      networks: { vm100: { vlan: 100, label: "red" } },
      hostDefaults: { networks: { vm100: { interface: "eth2", ipv4: "192.0.2.11/24" } }, labels: { eth1: ["red"] } },
    });
    const held = node1({ cluster: "gluster", networks: { vm100: { interface: "eth2" } } });
    expect(await lab.refusalCodes(held)).toEqual(["held-by-label"]);
    expect(fieldsOf(await lab.converge(node1({ cluster: "gluster" })))).toEqual([
      "cluster",
      "networks.vm100.interface",
    ]);
    expect(wiringOf(lab.host()).vm100).toBe("eth1 192.0.2.11/255.255.255.0");
  },
);

const FAR = {
  hostCount: 1,
  dataCenters: { site2: { networks: { storage: { vlan: 21 } } } },
  clusters: { far: { dataCenter: "site2" } },
  hostDefaults: { networks: { storage: { interface: "eth1", ipv4: "192.0.2.11/24" } } },
};
const MOVE = node1({ cluster: "far" });

describe.each(EVERY_ENGINE)("a host that moves to another data center on engine $name", (setup) => {
  test("is shown to get that center's VLAN, and gets it before it is activated", async () => {
    const lab = await startLab(setup, FAR);
    expect(fieldsOf(await lab.converge(MOVE))).toEqual(["cluster", "networks.storage.sync"]);
    expect(lab.host().running.networks.storage).toMatchObject({ vlan: 21, ipv4: { address: "192.0.2.11" } });
    expect(lab.writes().at(-1)).toMatch(/activate/);
  });

  test.each(["up", "maintenance"] as const)("gets it from the next apply if the call fails (%s)", async (status) => {
    const lab = await startLab(setup, { ...FAR, ...node1({ status, behaviour: { networkFailures: 1 } }) });
    expect((await lab.apply(MOVE)).ok).toBe(false);
    expect((await lab.drift(MOVE)).summary.drifted).toBe(1);
    await lab.converge(MOVE);
    expect([lab.host().status, lab.host().running.networks.storage?.vlan]).toEqual([status, 21]);
  });

  test("fails at once if the engine cannot follow its labels, and the next apply does that", async () => {
    const lab = await startLab(setup, {
      ...FAR,
      networks: { old: { vlan: 50, label: "red" } },
      dataCenters: { site2: { networks: { next: { vlan: 60, label: "red" } } } },
      hostDefaults: { labels: { eth2: ["red"] }, behaviour: { pushFailures: 1 } },
    });
    expect((await lab.apply(MOVE)).hosts).toMatchObject([{ outcome: "failed", code: "not-converged" }]);
    await lab.converge(MOVE);
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp", next: "eth2" });
  });
});

describe.each(V4)("a host that moves on engine $name", (setup) => {
  const routed = (ipv4: unknown) => ({
    hostCount: 1,
    clusters: { far: { networks: { storage: { roles: ["default_route" as const] } } } },
    hostDefaults: { networks: { storage: { interface: "eth1", ipv4 } } },
  });

  test.each([undefined, { storage: { interface: "eth2" } }])(
    "gets the new cluster's default route",
    async (networks) => {
      const lab = await startLab(setup, routed({ address: "192.0.2.11/24", gateway: "192.0.2.1" }));
      const plan = await lab.converge(node1({ cluster: "far", networks }));
      expect(plan.hosts[0]?.changes).toContainEqual(
        expect.objectContaining({ field: "defaultRoute", before: "ovirtmgmt", after: "storage" }),
      );
      expect(plan.summary.hazards).toEqual(["management-network", "maintenance"]);
      expect(lab.host().defaultRoute).toBe("storage");
      expect(Object.values(lab.host().running.networks).map(({ inSync }) => inSync)).toEqual([true, true]);
    },
  );

  test("has a hazard if that leaves it no gateway", async () => {
    const lab = await startLab(setup, routed("192.0.2.11/24"));
    const plan = await lab.plan(MOVE);
    expect(fieldsOf(plan)).toContain("defaultGateway");
    expect(plan.summary.hazards).toContain("lose-address");
  });

  test.each([undefined, { ovirtmgmt: { dns: ["192.0.2.53"] } }])(
    "is shown to lose its name servers in another data center, unless they are declared",
    async (networks) => {
      const lab = await startLab(setup, {
        ...FAR,
        networks: { tenant: { vlan: 50, label: "red" } },
        hostDefaults: {
          labels: { eth2: ["red"] },
          networks: { ovirtmgmt: { interface: "eth0", ipv4: "dhcp", dns: ["192.0.2.53"] } },
        },
      });
      const plan = await lab.converge(node1({ cluster: "far", networks }));
      expect(fieldsOf(plan).includes("networks.ovirtmgmt.dns")).toBe(!networks);
      expect(lab.host().running.networks.ovirtmgmt?.dns).toEqual(["192.0.2.53"]);
    },
  );
});

test("a move leaves a network that was out of sync before it, or that says sync: false", async () => {
  const storage = { interface: "eth1", running: { mtu: 1400 } };
  const near = await startLab(NEWEST, { hostCount: 1, clusters: { far: {} }, ...node1({ networks: { storage } }) });
  expect(fieldsOf(await near.converge(MOVE))).toEqual(["cluster"]);

  const far = await startLab(NEWEST, FAR);
  await far.converge(node1({ cluster: "far", networks: { storage: { sync: false } } }));
  expect(far.host().running.networks.storage?.vlan).toBe(20);
});

test("a move that its Gluster peers turn down is made by the next apply", async () => {
  const lab = await startLab(NEWEST, {
    ...FAR,
    hostCount: 2,
    clusters: { far: { dataCenter: "site2", gluster: true } },
    hosts: {
      node1: { behaviour: { peerFailures: 1 } },
      node2: { cluster: "far", networks: { storage: { ipv4: "192.0.2.12/24" } } },
    },
  });
  expect((await lab.apply(MOVE)).ok).toBe(false);
  await lab.converge(MOVE);
  expect([lab.host().status, lab.host().running.networks.storage?.vlan]).toEqual(["up", 21]);
});

test("networks that a move leaves unmanaged are removed, in whatever order the engine then lists them", async () => {
  const lab = await startLab(NEWEST, {
    ...FAR,
    ...node1({ networks: { migration: { interface: "eth2" }, backup: { interface: "eth3" } } }),
  });
  const declared = node1({ cluster: "far", networks: { storage: {}, migration: "absent", backup: "absent" } });
  const plan = await lab.plan(declared);
  const hosts = plan.hosts.map((host) => {
    const removals = host.steps.filter(({ operation }) => operation.kind === "remove-unmanaged");
    expect(removals).toHaveLength(2);
    return { ...host, steps: host.steps.toSpliced(host.steps.indexOf(removals[0]), 2, ...removals.toReversed()) };
  });
  expect(await lab.applySaved(JSON.parse(resealed({ ...plan, hosts })))).toMatchObject({ ok: true });
  expect(Object.keys(wiringOf(lab.host())).sort()).toEqual(["ovirtmgmt", "storage"]);
  await lab.expectConverged(declared);
});

test("a labelled network keeps its address in a move to its namesake with that label", async () => {
  const lab = await startLab(NEWEST, {
    ...FAR,
    networks: { storage: { label: "red" } },
    dataCenters: { site2: { networks: { storage: { vlan: 21, label: "red" } } } },
    ...node1({ labels: { eth1: ["red"] } }),
  });
  expect(fieldsOf(await lab.converge(MOVE))).toEqual(["cluster", "networks.storage.sync"]);
  expect(lab.host().running.networks.storage).toMatchObject({ vlan: 21, ipv4: { address: "192.0.2.11" } });
});

describe("a network that hosts run under a name made of its id", () => {
  const rack = { "rack [4]": { vlan: 44 } };
  const hostDefaults = { networks: { "rack [4]": { interface: "eth1" } } };

  test("keeps its logical name when a move leaves it unmanaged, and is removed by that", async () => {
    const lab = await startLab(NEWEST, { ...FAR, networks: rack, hostDefaults });
    await lab.converge(MOVE);
    await lab.converge(node1({ networks: { "rack [4]": "absent" } }));
    expect(
      Buffer.from(
        lab
          .changes()
          .find(({ path }) => /unmanaged/.test(path))
          ?.path.split("/")
          .at(-1) ?? "",
        "hex",
      ).toString(),
    ).toMatch(/^on[0-9a-f]{13}$/);
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp" });
  });

  test("leaves with its label, although the engine fails to take it off", async () => {
    const labelled = {
      networks: { "rack [4]": { vlan: 44, label: "red" } },
      hostDefaults: { labels: { eth2: ["red"] } },
    };
    const lab = await startLab(NEWEST, { ...FAR, ...labelled });
    await lab.converge(MOVE);
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp" });
  });

  test("is taken off a host that keeps it when it is unassigned", async () => {
    const labelled = {
      networks: { "rack [4]": { vlan: 44, label: "red" } },
      hostDefaults: { labels: { eth2: ["red"] } },
    };
    const lab = await startLab(NEWEST, { ...FAR, ...labelled });
    const declared = { clusters: { Default: { networks: { "rack [4]": "absent" } } } };
    expect(await lab.apply(declared)).toMatchObject({ ok: true, warnings: [expect.stringMatching(/node1/)] });
    await lab.expectConverged(declared);
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp" });
  });

  test("leaves its interface first, where its label is to bring another network after the move", async () => {
    const lab = await startLab(NEWEST, {
      ...FAR,
      networks: { "rack [4]": { vlan: 44, label: "red" } },
      dataCenters: { site2: { networks: { brought: { vlan: 45, label: "red" } } } },
      ...node1({ labels: { eth2: ["red"] } }),
    });
    expect(await lab.refusalCodes(MOVE)).toEqual(["needs-two-applies"]);
    await lab.converge(node1({ labels: {} }));
    await lab.converge(node1({ cluster: "far", labels: { eth2: ["red"] } }));
    expect(wiringOf(lab.host())).toMatchObject({ brought: "eth2" });
  });

  test("reaches its namesake of another data center in two applies", async () => {
    const lab = await startLab(NEWEST, {
      ...FAR,
      networks: rack,
      dataCenters: { site2: { networks: rack } },
      hostDefaults,
    });
    expect(await lab.refusalCodes(MOVE)).toEqual(["needs-two-applies"]);
    await lab.converge(node1({ networks: {} }));
    await lab.converge(node1({ cluster: "far", ...hostDefaults }));
    expect(wiringOf(lab.host())["rack [4]"]).toBe("eth1");
  });
});
