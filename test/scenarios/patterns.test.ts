/** What only the engine can resolve: MAC addresses, and which hosts a cluster's profile lies under. */
import { describe, expect, test } from "vitest";
import { formatDiagnostics, type HostformError } from "../../src/index.js";
import { NEWEST, newHost, OLDEST, PER_NIC, startLab, V3, wiringOf } from "../support/lab.js";

const MAC = "00:00:5e:00:53:11";
const BONDED = {
  aliases: { left: { mac: MAC.toUpperCase() }, right: "eth3" },
  bonds: { bond0: { slaves: ["left", "right"], mode: 1, options: { primary: "left" } } },
  networks: { storage: { interface: "bond0", ipv4: "192.0.2.10+n/24" } },
};
const VLAN = { networks: { migration: { interface: "eth1", ipv4: "203.0.113.10+n/24" } } };
const under = (profile: object, rest: object = {}) => ({
  profiles: { all: profile },
  clusters: { Default: { profile: "all" } },
  ...rest,
});

test.each([OLDEST, PER_NIC, NEWEST])(
  "on $name, a new host's aliases are resolved after its installation",
  async (setup) => {
    const lab = await startLab(setup, { hostCount: 0 });
    // The simulator numbers the MAC addresses of its first host by NIC.
    const nic = (index: number) => ({ mac: `52:54:00:00:01:0${index}` });
    const gs1 = {
      ...newHost("gs1"),
      aliases: { front: nic(0), left: nic(2), right: nic(3), spare: nic(4) },
      bonds: { bond0: { slaves: ["left", "right"], mode: 1 } },
      networks: { ovirtmgmt: { interface: "front" }, backup: { interface: "bond0" } },
      labels: { spare: ["red"] },
    };
    await lab.converge({ hosts: { gs1 } });
    expect(wiringOf(lab.host("gs1"))).toMatchObject({ bond0: expect.stringMatching(/^eth2 eth3 /), backup: "bond0" });
    expect(lab.host("gs1").labels).toEqual({ eth4: ["red"] });
  },
);

describe.each([OLDEST, NEWEST])("engine $name", (setup) => {
  test("an alias by MAC is a real name in the plan", async () => {
    const lab = await startLab(setup, { hosts: { node1: { nics: { eth2: { mac: MAC } } } } });
    const plan = await lab.converge({ hosts: { node1: BONDED } });
    expect(plan.hosts[0]?.desired.bonds).toMatchObject([{ slaves: ["eth2", "eth3"], options: { primary: "eth2" } }]);
    expect(plan.hosts[0]?.desired.macAliases).toBeUndefined();
    expect(wiringOf(lab.host()).bond0).toMatch(/^eth2 eth3 .*primary=eth2/);
  });

  test("a new host that lacks the MAC keeps the networks that it was installed with", async () => {
    const lab = await startLab(setup, { hostCount: 0 });
    const declared = { hosts: { gs1: { ...newHost("gs1"), ...BONDED } } };
    const { hosts } = await lab.apply(declared);
    expect(hosts).toMatchObject([{ outcome: "failed", reason: expect.stringContaining("no NIC with the MAC") }]);
    expect(Object.keys(wiringOf(lab.host("gs1")))).toEqual(["ovirtmgmt"]);
    expect(await lab.refusalCodes(declared)).toEqual(["unknown-mac-address"]);
  });

  test.each([
    [{}, /^hostform.yaml:6:\d+ node1 has no NIC with the MAC address .* It has eth0 \(/],
    [{ eth1: { mac: MAC }, eth2: { mac: MAC } }, /^hostform.yaml:6:\d+ Both eth1 and eth2/],
    [{ eth3: { mac: MAC } }, /^hostform.yaml:6:\d+ left is eth3 on node1/],
  ])("the NICs %j are refused at the MAC's line", async (nics, message) => {
    const lab = await startLab(setup, { hosts: { node1: { nics } } });
    expect(await lab.refusal({ hosts: { node1: BONDED } })).toMatch(message);
  });

  test("a cluster's profile reaches its hosts, declared or not, and takes nothing else away", async () => {
    const hostDefaults = { networks: { backup: { interface: "eth2" } } };
    const lab = await startLab(setup, { hostCount: 5, hostDefaults, hosts: { node5: { cluster: "gluster" } } });
    const hosts = { node1: { cluster: "Default" }, node2: { number: 20 }, node3: { networks: {} } };
    await lab.converge(under(VLAN, { hosts }));
    const migration = (last: number) => `eth1 203.0.113.${last}/255.255.255.0`;
    expect(lab.simulator.hosts().map((host) => [wiringOf(host).migration, wiringOf(host).backup])).toEqual([
      [migration(11), "eth2"],
      [migration(30), "eth2"],
      [migration(13), undefined],
      [migration(14), "eth2"],
      [undefined, "eth2"],
    ]);
  });

  test("a host that states no cluster takes its mask from the cluster's profile", async () => {
    const lab = await startLab(setup, { hostCount: 2, hosts: { node2: { cluster: "gluster" } } });
    const profile = { networks: { migration: { interface: "eth1", ipv4: { netmask: 24 } } } };
    const host = { networks: { migration: { ipv4: "203.0.113.7" } } };
    expect(await lab.refusal(under(profile, { hosts: { node1: host, node2: host } }))).toMatch(/has no prefix/);
    await lab.converge(under(profile, { hosts: { node1: host } }));
    expect(wiringOf(lab.host()).migration).toBe("eth1 203.0.113.7/255.255.255.0");
  });

  test("a profile saves no host from prune, and installs none", async () => {
    const lab = await startLab(setup, { hostCount: 3, hosts: { node3: { status: "pending_approval" } } });
    const actions = async (rest: object) =>
      (await lab.plan(under({ comment: "x" }, rest))).hosts.map(({ name, action }) => `${action} ${name}`).sort();
    expect(await actions({})).toEqual(["change node1", "change node2"]);
    const hosts = { node1: {}, node3: { state: "absent" } };
    expect(await actions({ prune: ["Default"], hosts })).toEqual(["change node1", "remove node2", "remove node3"]);
    expect(await lab.refusalCodes(under({ comment: "x" }), { replace: ["node1"] })).toEqual(["unknown-host"]);
  });
});

test.each([V3[1] ?? OLDEST, NEWEST])("on $name, an undeclared host keeps what lists do not name", async (setup) => {
  const ipv4 = { address: "203.0.113.5", netmask: 24, gateway: "203.0.113.1" };
  const node1 = {
    tags: ["old"],
    labels: { eth2: ["red"], eth3: ["green"] },
    networks: { migration: { interface: "eth1", ipv4 } },
    powerManagement: { agents: [{ type: "apc", address: "192.0.2.200", username: "u", password: "p" }] },
  };
  const lab = await startLab(setup, { hostCount: 1, hosts: { node1 } });
  const agents = [{ type: "ipmilan", address: "{name}-bmc", username: "u", password: { env: "FENCE" } }];
  const profile = {
    ...VLAN,
    unlisted: "remove",
    tags: ["new"],
    labels: { eth2: ["blue"] },
    powerManagement: { agents },
  };
  const plan = await lab.converge(under(profile));
  expect(plan.summary.hazards).toEqual([]);
  const { tags, powerManagement, labels } = lab.host();
  expect(tags.toSorted()).toEqual(["new", "old"]);
  expect(powerManagement.agents.map(({ address }) => address)).toEqual(["192.0.2.200", "node1-bmc"]);
  expect(Object.values(labels).flat().sort()).toEqual(["blue", "green", "red"]);
  expect(wiringOf(lab.host()).migration).toBe("eth1 203.0.113.11/255.255.255.0 via 203.0.113.1");
});

test("an undeclared host that the profile does not fit is refused at the profile's line, unless it is excluded", async () => {
  const lab = await startLab(NEWEST, { hostCount: 2, hosts: { spare: {}, gs2: {} } });
  const refusal = await lab.refusal(under(VLAN));
  expect(refusal).toMatch(/hostform.yaml:7:\d+ .*needs a number/);
  expect(refusal).toMatch(/hostform.yaml:7:\d+ The hosts (node2 and gs2|gs2 and node2) would share 203.0.113.12/);
  const { hosts } = await lab.plan(under(VLAN), { exclude: ["spare", "*2"] });
  expect(hosts.map(({ name }) => name)).toEqual(["node1"]);
});

test("a profile that gives many pairs of hosts one address is refused once", async () => {
  const lab = await startLab(NEWEST, { hostCount: 2, hosts: { gs1: {}, gs2: {} } });
  const { diagnostics } = await lab.plan(under(VLAN)).catch((error) => error);
  expect(diagnostics).toHaveLength(1);
  for (const name of ["node1", "node2", "gs1", "gs2"]) expect(diagnostics[0].message).toContain(name);
});

test("drift calls only those hosts undeclared that it did not compare", async () => {
  const lab = await startLab(NEWEST, {
    hostCount: 1,
    hosts: { gs10: { cluster: "gluster" }, gs9: { cluster: "gluster" } },
  });
  const { hosts, notes } = await lab.drift(under(VLAN));
  expect(hosts).toMatchObject([{ name: "node1", drifted: true }]);
  expect(notes.map(({ host }) => host)).toEqual(["gs9", "gs10"]);
});

test("a refusal that a profile causes on many hosts is shown once, with the hosts named", async () => {
  const lab = await startLab(NEWEST, { hostCount: 3 });
  const declared = { hosts: { "node[1:3]": { bonds: { bond0: { slaves: ["eth2", "eth9"] } } } } };
  const text = await lab.plan(declared).then(String, (error: HostformError) => formatDiagnostics(error.diagnostics));
  expect(text.match(/error:.*/g)).toEqual([expect.stringMatching(/eth9.* This concerns node1, node2 and node3\.$/)]);
});
