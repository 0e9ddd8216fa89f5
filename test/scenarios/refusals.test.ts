/** What the engine or the host would refuse, or should, is refused before any write. */
import { describe, expect, test } from "vitest";
import type { FleetDescription, HostDescription } from "../../src/simulator/index.js";
import { ENGINES, NEWEST, newHost, node1, OLDEST, SETUPS, startLab, V4, wiringOf } from "../support/lab.js";

const bond0 = (mode: number) => ({ bond0: { slaves: ["eth2", "eth3"], options: { mode } } });
const onBond = (mode: number, network: string): HostDescription => ({
  bonds: bond0(mode),
  networks: { [network]: { interface: "bond0" } },
});
const on = (carrier: string, ...networks: string[]) =>
  Object.fromEntries(networks.map((name) => [name, { interface: carrier }]));

const CASES: [string, HostDescription, object, string][] = [
  ["an unknown interface", {}, { networks: on("eth9", "backup") }, "unknown-interface"],
  ["an unknown network", {}, { networks: on("eth1", "storge") }, "unknown-network"],
  ["a new network with no interface", {}, { networks: { backup: { ipv4: "dhcp" } } }, "missing-interface"],
  ["a new bond with no slaves", {}, { bonds: { bond0: { mode: 1 } } }, "missing-slaves"],
  ["a bond left with one slave", onBond(1, "backup"), { bonds: { bond0: { slaves: ["eth2"] } } }, "invalid-value"],
  [
    "a slave of a bond that stays",
    onBond(1, "backup"),
    { unlisted: "keep", bonds: { bond1: { slaves: ["eth3", "eth4"] } } },
    "slave-in-two-bonds",
  ],
  [
    "a network on a live slave",
    onBond(1, "backup"),
    { unlisted: "keep", networks: on("eth2", "vm100") },
    "interface-is-slave",
  ],
  ["enslaving the management NIC", {}, { bonds: { bond0: { slaves: ["eth0", "eth1"] } } }, "interface-is-slave"],
  ["removing a bond under a network", onBond(1, "backup"), { bonds: {} }, "bond-in-use"],
  ["two untagged networks on a NIC", {}, { networks: on("eth0", "backup") }, "cannot-share-interface"],
  [
    "another MTU beside an untagged network",
    {},
    { networks: on("eth1", "backup", "storage") },
    "cannot-share-interface",
  ],
  ["a mode that cannot carry VMs", onBond(1, "vm100"), { bonds: { bond0: { mode: 5 } } }, "bond-mode-without-vms"],
  [
    "a VM network on such a mode",
    onBond(6, "backup"),
    { networks: on("bond0", "backup", "vm100") },
    "bond-mode-without-vms",
  ],
  [
    "an option that the live mode refuses",
    onBond(1, "backup"),
    { bonds: { bond0: { options: { lacp_rate: "fast" } } } },
    "option-not-in-mode",
  ],
  [
    "a device name that is too long",
    { nics: ["eth0", "enp129s0f0np0"] },
    { networks: on("enp129s0f0np0", "vm100") },
    "device-name-too-long",
  ],
  [
    "an address that another network keeps",
    { networks: { backup: { interface: "eth1", ipv4: "192.0.2.11/24" } } },
    { unlisted: "keep", networks: { migration: { interface: "eth2", ipv4: "192.0.2.11/24" } } },
    "duplicate-address",
  ],
  ["detaching the management network", {}, { networks: { ovirtmgmt: "absent" } }, "detaches-management-network"],
  [
    "a management network with no address",
    {},
    { networks: { ovirtmgmt: { ipv4: "none" } } },
    "loses-management-address",
  ],
  [
    "a change of the address that the engine uses",
    { address: "192.0.2.11", networks: { ovirtmgmt: { ipv4: "192.0.2.11/24" } } },
    { networks: { ovirtmgmt: { ipv4: "192.0.2.21/24" } } },
    "loses-management-address",
  ],
  [
    "a static address in place of the lease that the host's name leads to",
    { networks: { ovirtmgmt: { lease: "192.0.2.11" } } },
    { networks: { ovirtmgmt: { ipv4: "192.0.2.21/24" } } },
    "loses-management-address",
  ],
  [
    "a lease in place of the static address that the host's name leads to",
    { networks: { ovirtmgmt: { ipv4: "192.0.2.11/24" } } },
    { networks: { ovirtmgmt: { ipv4: "dhcp" } } },
    "loses-management-address",
  ],
  [
    "networks on a host that does not answer",
    { status: "non_responsive" },
    { networks: on("eth1", "backup") },
    "host-not-responding",
  ],
  ["activating a host that does not answer", { status: "non_responsive" }, { state: "up" }, "host-not-responding"],
  ["a new address", {}, { address: "other.example.com" }, "fixed-address"],
  ["a new port", {}, { port: 1234 }, "fixed-port"],
  ["an unknown cluster", {}, { cluster: "glustr" }, "unknown-cluster"],
  ["a rename when both names exist", {}, { renamedFrom: "node2" }, "rename-conflict"],
];

describe.each(SETUPS)("engine $name", (setup) => {
  test.each(CASES)("%s", async (_, live, declared, code) => {
    const lab = await startLab(setup, { hosts: { node1: live } });
    expect(await lab.refusalCodes(node1(declared))).toContain(code);
  });

  test.each([
    ["no cluster", { address: "new.example.com" }, "missing-cluster"],
    ["no address", { cluster: "Default", ssh: { authentication: "publickey" } }, "missing-address"],
    ["no way to log in", { cluster: "Default", address: "new.example.com" }, "missing-host-login"],
    ["the address of another host", { ...newHost("new"), address: "NODE2.example.com" }, "duplicate-address"],
  ])("a new host with %s", async (_, declared, code) => {
    expect(await (await startLab(setup)).refusalCodes({ hosts: { new: declared } })).toEqual([code]);
  });

  test("the management network's lease can be made its static address", async () => {
    const lab = await startLab(setup, { hosts: { node1: { networks: { ovirtmgmt: { lease: "192.0.2.11" } } } } });
    await lab.converge(node1({ networks: { ovirtmgmt: { ipv4: "192.0.2.11/24" } } }));
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 192.0.2.11/255.255.255.0" });
  });

  test("the modes that carry no VM do carry other networks", async () => {
    const lab = await startLab(setup, { hosts: { node1: onBond(1, "backup") } });
    await lab.converge(node1({ bonds: { bond0: { mode: "balance-alb" } } }));
    expect(lab.host().running.bonds.bond0?.options.mode).toBe("6");
  });

  test("a required network leaves only a host that ends in maintenance", async () => {
    const fleet = {
      clusters: { Default: { networks: { migration: { required: true } } } },
      hostDefaults: { networks: on("eth1", "migration") },
    };
    const lab = await startLab(setup, fleet);
    expect(await lab.refusalCodes(node1({ networks: {} }))).toEqual(["missing-required-network"]);
    expect(await lab.refusalCodes({ hosts: { new: newHost("new") } })).toEqual(["missing-required-network"]);
    await lab.converge(node1({ state: "maintenance", networks: {} }));
    expect(await lab.refusalCodes(node1({ state: "up" }))).toEqual(["missing-required-network"]);
  });

  test("one address for many hosts, and a misspelt key, need no engine", async () => {
    const lab = await startLab(setup);
    const profiles = { shared: { networks: { backup: { interface: "eth1", ipv4: "192.0.2.11/24" } } } };
    const hosts = { node1: { profile: "shared" }, node2: { profile: "shared" }, node3: { profile: "shared" } };
    expect(await lab.refusal({ profiles, hosts })).toMatch(/node1, node2 and node3 share 192.0.2.11/);
    const misspelt = { networks: { backup: { ipv4: { address: "192.0.2.11/24", gatway: "192.0.2.1" } } } };
    expect(await lab.refusal(node1(misspelt))).toMatch(/hostform.yaml:\d+:\d+ .*gatway.*Did you mean "gateway"/);
    expect(lab.simulator.requests({ path: "/hosts" })).toEqual([]);
  });
});

test.each([
  ["the interfaces that a host has", node1({ networks: on("eth9", "backup") }), /node1 lacks.*It has eth0, eth1/],
  ["a network of a like name", node1({ networks: on("eth1", "storge") }), /Did you mean "storage"/],
  ["a cluster of a like name", node1({ cluster: "glustr" }), /Did you mean "gluster"/],
  ["the MTU that does not fit", node1({ networks: on("eth1", "backup", "storage") }), /storage has MTU 9000/],
  ["the way to a new address", node1({ address: "other.example.com" }), /--replace node1/],
  ["a rename", { hosts: { new: { ...newHost("new"), address: "node2.example.com" } } }, /renamedFrom: node2/],
])("a refusal names %s", async (_, declared, words) => {
  expect(await (await startLab(NEWEST)).refusal(declared)).toMatch(words);
});

test("a refusal points at the line that caused it, through a profile", async () => {
  const lab = await startLab(NEWEST);
  const text =
    "version: 1\nprofiles:\n  p:\n    bonds:\n      bond0: { slaves: [eth1, eth9] }\nhosts:\n  node3: { profile: p }\n";
  expect(await lab.refusal(text)).toMatch(/^hostform.yaml:5:31 bond0 lists eth9, which node3 lacks/);
});

test("an untagged VM network shares its NIC on every engine but 3.4", async () => {
  const declared = node1({ networks: on("eth0", "vm100") });
  expect(await (await startLab(OLDEST)).refusalCodes(declared)).toEqual(["cannot-share-interface"]);
  for (const setup of ENGINES.slice(1)) {
    const lab = await startLab(setup);
    await lab.converge(declared);
    expect(wiringOf(lab.host()).vm100).toBe("eth0");
  }
});

test("a bond is named freely on engine 4.5 only", async () => {
  const declared = node1({ bonds: { bond_san: { slaves: ["eth2", "eth3"] } } });
  for (const setup of ENGINES.slice(0, -1)) {
    expect(await (await startLab(setup)).refusalCodes(declared)).toEqual(["invalid-bond-name"]);
  }
  const lab = await startLab(NEWEST);
  await lab.converge(declared);
  expect(wiringOf(lab.host()).bond_san).toMatch(/^eth2 eth3/);
});

test.each([OLDEST])("engine $name cannot swap the slaves of two pairs", async (setup) => {
  const lab = await startLab(setup, {
    hosts: { node1: { bonds: { ...bond0(1), bond1: { slaves: ["eth4", "eth5"] } } } },
  });
  const swapped = { bond0: { slaves: ["eth2", "eth4"] }, bond1: { slaves: ["eth3", "eth5"] } };
  expect(await lab.refusalCodes(node1({ bonds: swapped }))).toEqual(["needs-two-applies"]);
});

describe.each(V4)("role networks on engine $name", (setup) => {
  const fleet = (networks = {}): FleetDescription => ({
    clusters: { Default: { networks: { migration: { roles: ["migration"] } } } },
    hosts: { node1: { networks } },
  });

  test("need an address", async () => {
    const lab = await startLab(setup, fleet());
    expect(await lab.refusalCodes(node1({ networks: on("eth1", "migration") }))).toEqual(["role-needs-address"]);
  });

  test("stay on a running host", async () => {
    const lab = await startLab(setup, fleet({ migration: { interface: "eth1", ipv4: "dhcp" } }));
    expect(await lab.refusalCodes(node1({ networks: {} }))).toEqual(["missing-required-network"]);
  });
});

describe.each(ENGINES)("addresses among hosts on engine $name", (setup) => {
  const fleet = { hostDefaults: { networks: { backup: { interface: "eth1", ipv4: "192.0.2.10+n/24" } } } };
  const having = (last: number) => ({ networks: { backup: { ipv4: `192.0.2.${last}/24` } } });

  test("one is taken only after it is given up", async () => {
    const lab = await startLab(setup, fleet);
    const plan = await lab.converge({ hosts: { node1: having(12), node2: having(22) } });
    expect(plan.hosts.map(({ name, waitsFor }) => [name, waitsFor])).toEqual([
      ["node2", []],
      ["node1", ["node2"]],
    ]);
  });

  test("one that is kept, or swapped, is refused", async () => {
    const lab = await startLab(setup, fleet);
    expect(await lab.refusalCodes({ hosts: { node1: having(12), node2: { networks: { backup: {} } } } })).toEqual([
      "duplicate-address",
    ]);
    expect(await lab.refusalCodes({ hosts: { node1: having(12), node2: having(11) } })).toEqual(["address-cycle"]);
  });
});

test("API v3 of engine 4.2 changes a host, but not its networks", async () => {
  const lab = await startLab({ name: "4.2 on v3", engine: "4.2", apiVersion: 3 });
  expect(await lab.refusalCodes(node1({ networks: on("eth1", "backup") }))).toEqual(["unsupported-by-engine"]);
  await lab.converge(node1({ comment: "rack 4" }));
  expect(lab.host().comment).toBe("rack 4");
});

test.each(V4)("a management address changed by hand on engine $name is adopted, never undone", async (setup) => {
  const ovirtmgmt = { ipv4: "192.0.2.11/24", running: { ipv4: "192.0.2.21/24" } };
  const lab = await startLab(setup, { hosts: { node1: { networks: { ovirtmgmt } } } });
  expect(await lab.refusalCodes(node1({ networks: { ovirtmgmt: { sync: true } } }))).toEqual([
    "loses-management-address",
  ]);
  await lab.converge(node1({ networks: { ovirtmgmt: { ipv4: "192.0.2.21/24", sync: true } } }));
  expect(lab.host().running.networks.ovirtmgmt).toMatchObject({ inSync: true, ipv4: { address: "192.0.2.21" } });
});

test("the management network of another cluster stays on a host until that cluster is removed", async () => {
  const lab = await startLab(NEWEST, node1({ networks: { migration: { interface: "eth1" } } }));
  const tagged = { dataCenter: "Default", cpuType: "Intel Nehalem Family", roles: { management: "migration" } };
  const detached = node1({ networks: { migration: "absent" } });
  await lab.converge({ clusters: { tagged } });
  expect(await lab.refusalCodes(detached)).toEqual(["detaches-management-network"]);
  await lab.converge({ clusters: { tagged: { state: "absent" } } });
  await lab.converge(detached);
});
