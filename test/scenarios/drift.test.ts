import { describe, expect, test } from "vitest";
import { ENGINES, newHost, startLab } from "../support/lab.js";

const bonds = { bond0: { slaves: ["eth2", "eth3"], mode: 1 } };
const fleet = {
  hostDefaults: { bonds: { bond0: { slaves: ["eth2", "eth3"] } }, networks: { vm100: { interface: "bond0" } } },
};
const bonded = { bonds, networks: { vm100: { interface: "bond0" } } };

describe.each(ENGINES)("engine $name", (setup) => {
  test("counters and link speed are no drift, and a bond edited by hand is", async () => {
    const lab = await startLab(setup, fleet);
    lab.simulator.editHost("node1", { nics: { eth2: { speed: 100_000_000, statistics: { "errors.total.rx": 7 } } } });
    lab.simulator.editHost("node2", { bonds: { bond0: { slaves: ["eth2", "eth4"], options: { mode: 4 } } } });
    const report = await lab.drift({ hosts: { node1: bonded, node2: bonded } });
    expect(report.summary).toEqual({ checked: 2, drifted: 1 });
    expect(report.hosts.map(({ differences }) => differences)).toEqual([
      [],
      [
        { field: "bonds.bond0.slaves", declared: ["eth2", "eth3"], live: ["eth2", "eth4"] },
        { field: "bonds.bond0.mode", declared: "active-backup", live: "802.3ad" },
      ],
    ]);
    expect(lab.simulator.writes()).toEqual([]);
  });

  test("undeclared and unhealthy hosts are notes", async () => {
    const lab = await startLab(setup, {
      ...fleet,
      hosts: { node1: { status: "non_responsive" }, node2: { status: "maintenance" } },
    });
    const report = await lab.drift({ hosts: { node1: bonded, node2: { state: "maintenance" } } });
    expect(report.summary.drifted).toBe(0);
    expect(report.notes).toEqual([
      { host: "node1", message: "The status is non_responsive.", code: "unhealthy" },
      { host: "node3", message: "In cluster Default, and not declared.", code: "undeclared" },
    ]);
  });

  test("a missing host, a surplus one and a change that no plan can make are all drift", async () => {
    const lab = await startLab(setup);
    const hosts = {
      a: newHost("a"),
      b: {},
      gone: { state: "absent" },
      node1: { address: "other.example.com" },
      node2: { state: "absent" },
    };
    const report = await lab.drift({ prune: ["Default"], hosts });
    expect(Object.fromEntries(report.hosts.map(({ name, differences }) => [name, differences]))).toEqual({
      a: [{ field: "host", declared: "present", live: null }],
      b: [{ field: "host", declared: "present", live: null }],
      gone: [],
      node1: [{ field: "address", declared: "other.example.com", live: "node1.example.com" }],
      node2: [{ field: "host", declared: null, live: "present" }],
      node3: [{ field: "host", declared: null, live: "present" }],
    });
    expect(report.notes).toContainEqual({ host: "node1", message: expect.stringMatching(/^A plan would stop/) });
  });

  test("power management, tags and permissions are watched", async () => {
    const lab = await startLab(setup, { users: ["alice@internal"], hosts: { node1: { tags: ["old"] } } });
    const agents = [{ type: "ipmilan", address: "192.0.2.201", username: "ops" }];
    const node1 = {
      tags: ["new"],
      permissions: [{ role: "HostAdmin", user: "alice@internal" }],
      powerManagement: { enabled: true, agents },
    };
    expect((await lab.drift({ hosts: { node1 } })).hosts[0]?.differences.map(({ field }) => field)).toEqual([
      "powerManagement.enabled",
      "powerManagement.agents.ipmilan 192.0.2.201.username",
      "powerManagement.agents.ipmilan 192.0.2.201.order",
      "tags",
      "permissions",
    ]);
  });
});
