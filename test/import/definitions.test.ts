import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { parseConfig } from "../../src/config/parse-config.js";
import { fleetFile } from "../../src/import/fleet-file.js";
import type { LogicalNetwork } from "../../src/model/definitions/current.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { ENGINES, NEWEST, OLDEST, startLab } from "../support/lab.js";
import { importedFrom } from "./round-trip.js";

const COMMON: FleetDescription = {
  hostCount: 1,
  networks: {
    vm40: { vlan: 40, vm: true, label: "prod", comment: "tenants", profiles: { mirrored: { portMirroring: true } } },
    spare: { vlan: 50, mtu: 9000, vm: false },
  },
  dataCenters: { lab: { networks: { vm40: { vlan: 41, vm: true } } } },
  clusters: {
    Default: { networks: { spare: null, vm40: null } },
    gluster: { comment: "bricks", networks: { spare: null, storage: { required: true, roles: ["migration"] } } },
    bench: { dataCenter: "lab" },
  },
};

describe.each(ENGINES)("engine $name", (setup) => {
  test("definitions are written on request, without a write, and plan empty", async () => {
    const { simulator } = await startLab(setup, COMMON);
    expect(await importedFrom(simulator)).not.toMatch(/^(?:dataCenters|clusters):/m);
    const { dataCenters, clusters } = parse(await importedFrom(simulator, { definitions: true }));
    expect(simulator.writes()).toEqual([]);
    expect(dataCenters.Default.networks.spare).toEqual({ vlan: 50, mtu: 9000, vm: false });
    expect(dataCenters.Default.networks.vm40).toEqual({
      comment: "tenants",
      vlan: 40,
      label: "prod",
      vnicProfiles: { mirrored: { portMirroring: true }, vm40: {} },
    });
    expect(dataCenters.lab.networks.vm40).toEqual({ vlan: 41 });
    expect(clusters.bench.dataCenter).toBe("lab");
    expect(clusters.gluster).toMatchObject({
      comment: "bricks",
      services: expect.arrayContaining(["gluster"]),
      networks: { storage: { required: true }, vm40: {} },
      roles: { migration: "storage" },
    });
  });
});

test("networks that differ only in their number become ranges, and a name that reads as one is escaped", async () => {
  const numbers = [101, 102, 103, 104, 105, 107];
  const tenants = numbers.map((n) => [`t${n}`, { vlan: 1000 + n, vm: true, comment: `Tenant ${n}` }]);
  const templates = [1, 2, 3, 4].map((n) => [`x${n}`, { vlan: 200 + n, comment: "{n}" }]);
  const attached = Object.fromEntries(numbers.map((n) => [`t${n}`, { interface: "eth1" }]));
  const { simulator } = await startLab(NEWEST, {
    hostCount: 1,
    networks: { ...Object.fromEntries([...tenants, ...templates]), "odd[1:2]": { vlan: 7 } },
    hosts: { node1: { networks: attached } },
  });
  const { dataCenters, clusters, hosts } = parse(await importedFrom(simulator, { definitions: true }));
  expect(dataCenters.Default.networks).toMatchObject({
    "t[101:105]": { vlan: "1000+n", comment: "Tenant {n}" },
    t107: { vlan: 1107 },
    x1: { comment: "{n}" },
    "\\odd[1:2]": { vlan: 7 },
  });
  expect(clusters.Default.networks).toHaveProperty(["t[101:105]"]);
  expect(Object.keys(hosts.node1.networks)).toEqual(["ovirtmgmt", "t[101:105]", "t107"]);
});

test("a cluster narrows them to itself and its networks", async () => {
  const { simulator } = await startLab(NEWEST, COMMON);
  const { dataCenters, clusters } = parse(await importedFrom(simulator, { definitions: true, clusters: ["gluster"] }));
  expect([Object.keys(dataCenters), Object.keys(clusters)]).toEqual([["Default"], ["gluster"]]);
  expect(Object.keys(dataCenters.Default.networks)).toEqual(Object.keys(clusters.gluster.networks));
  expect(dataCenters.Default.networks).not.toHaveProperty("spare");
});

test("a new engine gives every key, and a provider's network becomes a comment", async () => {
  const vm40 = { vlan: 40, stp: true, portIsolation: true, dns: ["192.0.2.53"], qos: "slow", description: "a: b" };
  const profiles = {
    vm40: { filter: null, qos: "gold" },
    fast: { passThrough: true, migratable: false, filter: null },
  };
  const { simulator } = await startLab(NEWEST, {
    hostCount: 0,
    qos: { slow: { type: "hostnetwork" }, gold: { type: "network" } },
    networks: { vm40: { ...vm40, vm: true, profiles }, overlay: { vm: true, provider: "ovirt-provider-ovn" } },
  });
  const text = await importedFrom(simulator, { definitions: true });
  const { dataCenters, clusters } = parse(text);
  expect(dataCenters.Default.networks.vm40).toEqual({
    ...vm40,
    vnicProfiles: { vm40: { filter: "none", qos: "gold" }, fast: { passThrough: true, migratable: false } },
  });
  expect(clusters.Default.roles).toMatchObject({ management: "ovirtmgmt", defaultRoute: "ovirtmgmt" });
  expect(text).toContain("# Not managed: networks.overlay. It belongs to an external provider.");
  expect(text).not.toContain("overlay:");
});

test("what an old engine cannot set is not written, and what a file cannot say becomes a comment", async () => {
  const live = await (await startLab(OLDEST)).withEngine((engine) => engine.readDefinitions());
  const [dataCenter] = live.dataCenters;
  const usual = dataCenter?.networks.find(({ vnicProfiles }) => vnicProfiles.length > 0);
  const [profile] = usual?.vnicProfiles ?? [];
  if (!dataCenter || !usual || !profile) throw new Error("The simulator has no VM network.");
  const networks: LogicalNetwork[] = [
    { ...usual, name: "newer", portIsolation: true, dns: ["192.0.2.53"], qos: "slow" },
    { ...usual, name: "odd", vm: false, stp: true, label: "None", vnicProfiles: [] },
    { ...usual, name: "bond_net" },
    { ...usual, name: "secret", vnicProfiles: [{ ...profile, properties: { password: "hunter2" } }] },
  ];
  const definitions = { ...live, dataCenters: [{ ...dataCenter, networks }], clusters: [], selected: [] };
  const text = fleetFile([], { roles: [], users: [], groups: [] }, true, definitions);
  expect(parseConfig(text).desired.dataCenters?.[0]?.networks?.map(({ name }) => name)).toEqual([
    "newer",
    "odd",
    "secret",
  ]);
  expect(text).not.toMatch(/portIsolation|dns|qos|filter|hunter2/);
  for (const field of ["odd.stp", "odd.label", "bond_net"])
    expect(text).toContain(`# Not managed: networks.${field}. `);
});
