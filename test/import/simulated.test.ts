import { describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { parseConfig } from "../../src/config/parse-config.js";
import {
  type FleetDescription,
  type Simulator,
  type SimulatorOptions,
  startSimulator,
} from "../../src/simulator/index.js";
import { importedFrom } from "./round-trip.js";

async function started(options: SimulatorOptions): Promise<Simulator> {
  const simulator = await startSimulator(options);
  onTestFinished(() => simulator.close());
  return simulator;
}

const STORAGE_NODES: FleetDescription = {
  hostDefaults: {
    cluster: "gluster",
    bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: 4, miimon: 200 } } },
    networks: { storage: { interface: "bond0", ipv4: "10.20.0.0+n/16" } },
  },
};

const VARIED: FleetDescription = {
  hostCount: 6,
  networks: { vlan40: { vlan: 40, vm: true, label: "prod" } },
  users: ["alice@internal", "bob@internal"],
  groups: ["operators"],
  clusters: { Default: { permissions: [{ role: "HostAdmin", user: "bob@internal" }] } },
  hosts: {
    node1: {
      comment: 'Étagère <4> & "co" #1',
      spmPriority: 2,
      ssh: { port: 2222 },
      tags: ["rack4"],
      labels: { eth1: ["prod"] },
      permissions: [
        { role: "HostAdmin", user: "alice@internal" },
        { role: "HostAdmin", group: "operators" },
      ],
      powerManagement: {
        enabled: true,
        agents: [
          { type: "ipmilan", address: "192.0.2.201", username: "fence", password: "hunter2", options: { lanplus: 1 } },
          { type: "apc", address: "192.0.2.202", username: "fence", password: "hunter2", order: 2 },
        ],
      },
    },
    node2: {
      networks: {
        storage: { interface: "eth1", ipv4: "192.0.2.12/24", running: { mtu: 1500 } },
        old_san: { interface: "eth4" },
      },
    },
    node3: { status: "maintenance", networks: { backup: { interface: "eth1", ipv4: "dhcp", lease: "198.51.100.77" } } },
    node4: { status: "non_responsive" },
    node5: { status: "install_failed" },
    node6: { status: "pending_approval" },
  },
};

describe.each(["3.4", "3.6", "4.2", "4.5"] as const)("engine %s", (engine) => {
  test("forty regular hosts take under 30 lines", async () => {
    const agentsOf = (n: number) => [{ type: "ipmilan", address: `198.51.100.${100 + n}`, username: "fence" }];
    const hosts = Object.fromEntries(
      Array.from({ length: 40 }, (_, index) => [
        `node${index + 1}`,
        { powerManagement: { enabled: true, agents: agentsOf(index + 1) } },
      ]),
    );
    const text = await importedFrom(await started({ engine, hosts: 40, fleet: { ...STORAGE_NODES, hosts } }));
    expect(text.trimEnd().split("\n").length, text).toBeLessThan(30);
    expect(parse(text).hosts).toEqual({ "node[1:40]": { profile: "gluster-host" } });
    expect(parse(text).profiles["gluster-host"]).toMatchObject({
      address: "{name}.example.com",
      bonds: { bond0: { slaves: ["eth2", "eth3"], mode: "802.3ad", options: { miimon: 200 } } },
      networks: { storage: { ipv4: "10.20.0.0+n/16" } },
      powerManagement: { agents: [{ address: "198.51.100.100+n" }] },
    });
    expect(text.match(/SSH fingerprints/g)).toHaveLength(1);
  });

  test("a varied fleet is imported without a write", async () => {
    const simulator = await started({ engine, fleet: VARIED });
    const text = await importedFrom(simulator);
    expect(await importedFrom(simulator)).toBe(text);
    expect(simulator.writes()).toEqual([]);
    const { hosts } = parseConfig(text).desired;
    expect(hosts.map(({ name, state }) => [name, state])).toEqual([
      ["node1", undefined],
      ["node2", undefined],
      ["node3", "maintenance"],
      ["node4", undefined],
    ]);
    expect(hosts[0]).toMatchObject({
      comment: 'Étagère <4> & "co" #1',
      spmPriority: 2,
      ssh: { port: 2222 },
      tags: ["rack4"],
      labels: [{ interface: "eth1", names: ["prod"] }],
      networks: [{ name: "ovirtmgmt" }],
      permissions: [
        { role: "HostAdmin", group: "operators" },
        { role: "HostAdmin", user: "alice@internal" },
      ],
      powerManagement: { enabled: true, agents: [{ type: "ipmilan", options: { lanplus: "1" } }, { type: "apc" }] },
    });
    expect(text).toContain("# Not managed: old_san on eth4.");
    expect(text).toContain("# storage is out of sync.");
    expect(text).not.toMatch(/hunter2|198\.51\.100\.77|bob/);
  });
});

test.each(["4.2", "4.5"] as const)("engine %s gives what only API v4 has", async (engine) => {
  const storage = { interface: "eth1", ipv6: "2001:db8::11/64", properties: { fcoe: "enable=yes,dcb=no" } };
  const node1 = { kernelParameters: "intel_iommu=on", networks: { ovirtmgmt: { dns: ["192.0.2.53"] }, storage } };
  const simulator = await started({ engine, hosts: 1, fleet: { customProperties: ["fcoe"], hosts: { node1 } } });
  expect(parse(await importedFrom(simulator)).hosts.node1).toMatchObject(node1);
});

test("a selection narrows what is read and written, and must match", async () => {
  const simulator = await started({ engine: "3.6", fleet: { hosts: { node3: { cluster: "gluster" } } } });
  expect(Object.keys(parse(await importedFrom(simulator, { clusters: ["gluster"] })).hosts)).toEqual(["node3"]);
  expect(simulator.requests().filter(({ namedPath }) => namedPath.includes("{node1}"))).toEqual([]);
  expect(await importedFrom(simulator, { targets: ["node?"], profiles: false })).not.toContain("profile");
  await expect(importedFrom(simulator, { targets: ["node9"] })).rejects.toThrow("No host on the engine matches node9.");
});
