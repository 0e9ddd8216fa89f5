/** Whatever a host loses is a line of the diff, and a hazard when the file does not mention it. */
import { describe, expect, test } from "vitest";
import { type Plan, parsePlan } from "../../src/index.js";
import { resealed } from "../support/frozen.js";
import { EVERY_ENGINE, NEWEST, node1, OLDEST, PER_NIC, ROOT, startLab } from "../support/lab.js";

const lossesOf = ({ hosts }: Plan) =>
  hosts.flatMap(({ changes }) =>
    changes.filter(({ after }) => after === null).map(({ field, before }) => `${field} ${before}`),
  );

const ipv4 = "192.0.2.11/24";
const bricks = {
  hostDefaults: { cluster: "gluster" },
  volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"] } },
};

describe.each(EVERY_ENGINE)("engine $name", (setup) => {
  test.each([
    [
      "an untagged network",
      "eth1",
      { nics: { eth1: { ipv4 } } },
      { networks: { backup: { interface: "eth1", ipv4: "dhcp" } } },
    ],
    ["a new bond", "eth2", { nics: { eth2: { ipv4 } } }, { bonds: { bond0: { slaves: ["eth2", "eth3"] } } }],
    ["its bond's removal", "bond1", { bonds: { bond1: { slaves: ["eth4", "eth5"], ipv4 } } }, { bonds: {} }],
    [
      "a network with its tag",
      "eth1.30",
      { vlans: { "eth1.30": { ipv4 } } },
      { networks: { migration: { interface: "eth1" } } },
    ],
  ])("an outside address goes with %s", async (_, device, live, declared) => {
    const lab = await startLab(setup, { ...bricks, ...node1(live) });
    await expect(lab.apply(node1(declared), { allow: [] })).rejects.toThrow(/--allow gluster-bricks,lose-address/);
    expect(lossesOf(await lab.converge(node1(declared)))).toContain(`interfaces.${device}.ipv4 ${ipv4}`);
    expect(lab.host().running.outside).toBeUndefined();
  });

  test("declaring the same address is harmless, and so is a change elsewhere", async () => {
    const lab = await startLab(setup, {
      ...bricks,
      ...node1({ nics: { eth1: { ipv4 }, eth5: { ipv4: "198.51.100.7/24" } } }),
    });
    await lab.converge(node1({ networks: { backup: { interface: "eth1", ipv4 } } }), { allow: [] });
    expect(Object.keys(lab.host().running.outside ?? {})).toEqual(["eth5"]);
  });

  test("a gateway that is left out is a hazard, and one that is changed is not", async () => {
    const via = (gateway: string) =>
      node1({ networks: { backup: { interface: "eth1", ipv4: { address: ipv4, gateway } } } });
    const lab = await startLab(setup, via("192.0.2.1"));
    await lab.converge(via("192.0.2.254"), { allow: [] });
    expect((await lab.converge(node1({ networks: { backup: { ipv4 } } }))).summary.hazards).toEqual(["lose-address"]);
  });

  test("a replacement shows what the engine forgets, and carries the host's own fields over", async () => {
    const kept = { comment: "theirs", spmPriority: 8 };
    const lab = await startLab(setup, {
      users: ["alice@internal"],
      ...node1({
        ...kept,
        tags: ["rack4"],
        labels: { eth1: ["prod"] },
        permissions: [{ role: "HostAdmin", user: "alice@internal" }],
        powerManagement: { enabled: true, agents: [{ type: "apc", address: "192.0.2.250", username: "ops" }] },
      }),
    });
    const plan = await lab.converge(node1({ rootPassword: ROOT }), { replace: ["node1"] });
    expect(plan.summary.hazards).toEqual(["remove-host", "remove-fence-agent"]);
    expect(plan.hosts[0]?.changes.map(({ path }) => path.slice(0, 2).join("."))).toEqual(
      expect.arrayContaining([
        "labels.eth1",
        "powerManagement.enabled",
        "powerManagement.agents",
        "tags",
        "permissions",
      ]),
    );
    expect(lab.host()).toMatchObject({ ...kept, tags: [] });
  });
});

describe("what is lost on the way, and not by the end", () => {
  const labelled = { networks: { red: { vlan: 40, label: "prod" } } };

  test.each([OLDEST, PER_NIC])(
    "a network that leaves with its label and is put back, on engine $name",
    async (setup) => {
      const lab = await startLab(setup, {
        ...labelled,
        ...node1({ nics: { eth5: { ipv4 } }, labels: { eth5: ["prod"] } }),
      });
      const plan = await lab.converge(node1({ labels: {}, networks: { red: { interface: "eth5" } } }));
      expect(lossesOf(plan)).toContain(`interfaces.eth5.ipv4 ${ipv4}`);
      expect(plan.summary.hazards).toContain("lose-address");
      expect(plan.hosts[0]?.interrupts).toBe(true);
      expect(lab.host().running.outside).toBeUndefined();
    },
  );

  test("the only VLAN device on a NIC of an old host, which is made anew for another address", async () => {
    const migration = (address: string) => ({ migration: { interface: "eth1", ipv4: address } });
    const lab = await startLab(OLDEST, node1({ nics: { eth1: { ipv4 } }, networks: migration("10.3.0.1/24") }));
    expect(lossesOf(await lab.converge(node1({ networks: migration("10.3.0.2/24") })))).toEqual([
      `interfaces.eth1.ipv4 ${ipv4}`,
    ]);
    expect(lab.host().running.outside).toBeUndefined();
  });

  test("a network that a move brings and the file takes off again", async () => {
    const lab = await startLab(NEWEST, {
      ...labelled,
      clusters: { Default: { networks: { red: null } } },
      ...node1({ vlans: { "eth5.40": { ipv4 } }, labels: { eth5: ["prod"] } }),
    });
    expect(lossesOf(await lab.converge(node1({ cluster: "gluster", labels: {} })))).toContain(
      `interfaces.eth5.40.ipv4 ${ipv4}`,
    );
  });

  test.each([ipv4, "none"])("a per-NIC attach with %s inherits nothing once a detach has wiped it", async (address) => {
    const live = { nics: { eth1: { ipv4 } }, networks: { migration: { interface: "eth1" } } };
    const lab = await startLab(PER_NIC, node1(live));
    await lab.converge(node1({ networks: { backup: { interface: "eth1", ipv4: address } } }));
    expect(lab.host().running.networks.backup?.ipv4.method).toBe(address === ipv4 ? "static" : "none");
  });

  test("a per-NIC attach takes an outside address over without its gateway", async () => {
    const routed = { address: ipv4, gateway: "192.0.2.1" };
    const lab = await startLab(PER_NIC, node1({ nics: { eth1: { ipv4: routed } } }));
    const backup = (address: unknown) => node1({ networks: { backup: { interface: "eth1", ipv4: address } } });
    expect(await lab.refusalCodes(backup(routed))).toEqual(["per-nic-limit"]);
    expect((await lab.converge(backup(ipv4))).summary.hazards).toEqual(["lose-address"]);
  });
});

test("a plan opens when a per-NIC attach inherits DHCP without a lease, which its facts do not hold", async () => {
  const lab = await startLab(PER_NIC, node1({ nics: { eth1: { ipv4: "dhcp" } } }));
  const declared = node1({ networks: { backup: { interface: "eth1", ipv4: "dhcp" } } });
  expect((await lab.converge(declared, { allow: [] })).hosts).toHaveLength(1);
});

test.each([PER_NIC, OLDEST, NEWEST])(
  "on $name, a plan of the first release may take an outside address over",
  async (setup) => {
    const lab = await startLab(setup, node1({ nics: { eth1: { ipv4 } } }));
    const declared = node1({ networks: { backup: { interface: "eth1", ipv4 } } });
    const { knownHazards, checks, definitions, ...plan } = await lab.plan(declared);
    const hosts = plan.hosts.map(({ observed: { "outside addresses": _, ...observed }, changes, ...host }) => ({
      ...host,
      observed,
      changes: changes.filter(({ path }) => path[0] !== "interfaces"),
    }));
    const saved = parsePlan(resealed({ ...plan, hosts }), "plan.json");
    expect(await lab.applySaved(saved, { allow: [] })).toMatchObject({ ok: true, warnings: [] });
    expect(lab.host().running.networks.backup?.ipv4.address).toBe("192.0.2.11");
    await lab.expectConverged(declared);
  },
);

test("a per-NIC call reaches a VLAN device that the same apply makes", async () => {
  const lab = await startLab(PER_NIC, node1({ networks: { migration: { interface: "eth2" } } }));
  const dataCenters = { Default: { networks: { migration: { vlan: 77 } } } };
  await lab.converge({ dataCenters, ...node1({ networks: { migration: { ipv4 } } }) });
  expect(lab.host().running.networks.migration?.ipv4.address).toBe("192.0.2.11");
});
