/** Networks that are out of sync, unmanaged or labelled, and the settings that only later engines have. */
import { describe, expect, test } from "vitest";
import type { FleetDescription } from "../../src/simulator/index.js";
import { ENGINES, fieldsOf, NEWEST, node1, OLDEST, PER_NIC, SETUPS, startLab, V4, wiringOf } from "../support/lab.js";

const outOfSync: FleetDescription = {
  hosts: {
    node1: {
      networks: {
        storage: { interface: "eth1", ipv4: "192.0.2.11/24", running: { mtu: 1500 } },
        migration: { interface: "eth2", running: { vlan: 31 } },
      },
    },
  },
};

describe.each(ENGINES)("out of sync on engine $name", (setup) => {
  const declared = (sync?: true) => node1({ networks: { storage: { ipv4: "192.0.2.21/24", sync }, migration: {} } });

  test("drift names the property and both values, and a plan only mentions it", async () => {
    const lab = await startLab(setup, outOfSync);
    const unchanged = node1({ networks: { storage: {}, migration: {} } });
    const [host] = (await lab.drift(unchanged)).hosts;
    expect(host?.drifted).toBe(true);
    expect(host?.outOfSync).toContainEqual({
      network: "storage",
      mismatches: [{ property: "mtu", expected: "9000", actual: "1500" }],
    });
    const plan = await lab.plan(unchanged);
    expect(plan.hosts).toEqual([]);
    expect(plan.notes.map(({ message }) => message).join()).toMatch(
      /storage is out of sync \(mtu is 1500, expected 9000\)/,
    );
  });

  test("a change needs sync, which touches no other network", async () => {
    const lab = await startLab(setup, outOfSync);
    expect(await lab.refusalCodes(declared())).toEqual(["out-of-sync"]);
    expect(fieldsOf(await lab.converge(declared(true)))).toEqual(["networks.storage.ipv4", "networks.storage.sync"]);
    expect(lab.host().running.networks).toMatchObject({
      storage: { mtu: 9000, inSync: true, ipv4: { address: "192.0.2.21" } },
      migration: { vlan: 31, inSync: false },
    });
  });

  test("a network that never comes into sync is tried once, and reported", async () => {
    const lab = await startLab(setup, outOfSync);
    lab.simulator.setBehaviour("node1", { neverInSync: ["storage"] });
    const result = await lab.apply(declared(true));
    expect(result.ok).toBe(false);
    expect(result.hosts[0]?.reason).toMatch(
      /did not converge: networks.storage.sync is out of sync \(\w+ is .*, expected /,
    );
    expect(lab.simulator.requests({ path: /setupnetworks$/ })).toHaveLength(1);
    expect(lab.host()).toMatchObject({ saved: true, tags: [] });
  });
});

test("per-NIC calls refuse to sync", async () => {
  const lab = await startLab(PER_NIC, outOfSync);
  expect(await lab.refusalCodes(node1({ networks: { storage: { sync: true }, migration: {} } }))).toEqual([
    "per-nic-limit",
  ]);
});

describe.each(SETUPS)("labels on engine $name", (setup) => {
  const fleet = (labels: Record<string, string[]>): FleetDescription => ({
    networks: { migration: { label: "prod" }, vm100: { label: "prod" } },
    hosts: { node1: { labels, networks: { backup: { interface: "eth3" } } } },
  });
  const backup = { backup: { interface: "eth3" } };
  const management = { ovirtmgmt: "eth0 dhcp", backup: "eth3" };

  test("the networks of a label are no strays, whether or not it is declared", async () => {
    const lab = await startLab(setup, fleet({ eth3: ["prod"] }));
    for (const labels of [{ eth3: ["prod"] }, undefined]) {
      expect((await lab.plan(node1({ labels, networks: backup }))).hosts).toEqual([]);
    }
  });

  test("a label goes with its networks, and the one attached by hand stays", async () => {
    const lab = await startLab(setup, fleet({ eth3: ["prod"] }));
    const plan = await lab.converge(node1({ labels: {} }));
    expect(fieldsOf(plan)).toEqual(["networks.migration.interface", "networks.vm100.interface", "labels.eth3"]);
    expect(plan.summary.hazards).toEqual(["detach-network"]);
    expect(wiringOf(lab.host())).toEqual(management);
    expect(lab.host().labels).toEqual({});
    expect((await lab.plan(node1({ labels: { eth3: "absent" } }))).hosts).toEqual([]);
  });

  test("a new label brings its networks, with the address that is declared", async () => {
    const lab = await startLab(setup, fleet({}));
    await lab.converge(
      node1({ labels: { eth4: ["prod"] }, networks: { ...backup, migration: { ipv4: "192.0.2.11/24" } } }),
    );
    expect(wiringOf(lab.host())).toEqual({ ...management, migration: "eth4 192.0.2.11/255.255.255.0", vm100: "eth4" });
    expect(lab.host().labels).toEqual({ eth4: ["prod"] });
  });

  test("a label moves with its networks", async () => {
    const lab = await startLab(setup, fleet({ eth3: ["prod"] }));
    await lab.converge(node1({ labels: { eth5: ["prod"] } }));
    expect(wiringOf(lab.host())).toEqual({ ...management, migration: "eth5", vm100: "eth5" });
  });

  test("a network that is listed outlives its label", async () => {
    const lab = await startLab(setup, fleet({ eth3: ["prod"] }));
    await lab.converge(node1({ labels: {}, networks: { ...backup, vm100: { interface: "eth3" } } }));
    expect(wiringOf(lab.host())).toEqual({ ...management, vm100: "eth3" });
  });

  test("a label that is not declared still holds its networks, and its NIC", async () => {
    const lab = await startLab(setup, fleet({ eth4: ["prod"] }));
    const keep = (declared: object) => lab.refusal(node1({ unlisted: "keep", ...declared }));
    expect(await keep({ networks: { vm100: "absent" } })).toMatch(/belongs to the label prod on eth4/);
    expect(await keep({ networks: { vm100: { interface: "eth5" } } })).toMatch(/cannot be on eth5/);
    expect(await keep({ bonds: { bond0: { slaves: ["eth4", "eth5"] } } })).toMatch(
      /label prod on node1 would be on eth4, a slave/,
    );
  });
});

const leftover = (defined: boolean): FleetDescription => ({
  networks: defined ? { old_san: {} } : {},
  clusters: defined ? { Default: { networks: { old_san: null } } } : {},
  hosts: { node1: { networks: { old_san: { interface: "eth4" } } } },
});

describe.each(SETUPS)("an unmanaged network on engine $name", (setup) => {
  test("is no stray, but is named as the obstacle", async () => {
    const lab = await startLab(setup, leftover(true));
    expect((await lab.plan(node1({ networks: {} }))).hosts).toEqual([]);
    expect(await lab.refusalCodes(node1({ networks: { storage: { interface: "eth4" } } }))).toEqual([
      "unmanaged-network-in-the-way",
    ]);
  });

  test("survives a change elsewhere", async () => {
    const lab = await startLab(setup, leftover(true));
    await lab.converge(node1({ networks: { storage: { interface: "eth5" } } }));
    expect(wiringOf(lab.host())).toMatchObject({ old_san: "eth4", storage: "eth5" });
  });

  test("is removed when asked", async () => {
    const lab = await startLab(setup, leftover(false));
    const declared = node1({ networks: { old_san: "absent", storage: { interface: "eth4" } } });
    if (setup.perNic) return expect(await lab.refusalCodes(declared)).toEqual(["per-nic-limit"]);
    expect((await lab.converge(declared)).summary.hazards).toEqual(["detach-network"]);
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp", storage: "eth4" });
  });
});

test.each([OLDEST])(
  "engine $name would delete a network that no data center defines, so the plan stops",
  async (setup) => {
    const lab = await startLab(setup, leftover(false));
    expect(await lab.refusalCodes(node1({ networks: { storage: { interface: "eth5" } } }))).toEqual([
      "undefined-network",
    ]);
  },
);

describe.each(ENGINES.slice(1))("custom properties on engine $name", (setup) => {
  const properties = { fcoe: "enable=yes,dcb=no" };
  const fleet = {
    hosts: {
      node1: {
        networks: { backup: { interface: "eth1", ipv4: "192.0.2.11/24", properties }, vm100: { interface: "eth2" } },
      },
    },
  };

  test.each([properties, undefined])("survive a new address", async (declared) => {
    const lab = await startLab(setup, fleet);
    const plan = await lab.converge(
      node1({ networks: { backup: { ipv4: "192.0.2.21/24", properties: declared }, vm100: {} } }),
    );
    expect(fieldsOf(plan)).toEqual(["networks.backup.ipv4"]);
    expect(lab.host().running.networks.backup?.properties).toEqual(properties);
  });

  test("are set and cleared", async () => {
    const lab = await startLab(setup, fleet);
    await lab.converge(
      node1({ networks: { backup: { properties: {} }, vm100: { properties: { bridge_opts: "ageing_time=0" } } } }),
    );
    const { backup, vm100 } = lab.host().running.networks;
    expect([backup?.properties, vm100?.properties]).toEqual([{}, { bridge_opts: "ageing_time=0" }]);
  });
});

describe.each(V4)("IPv6 and DNS on engine $name", (setup) => {
  const dual = { interface: "eth1", ipv4: "192.0.2.11/24", ipv6: "2001:db8::11/64" };

  test("the family that is not mentioned survives", async () => {
    const lab = await startLab(setup, { hosts: { node1: { networks: { backup: dual } } } });
    await lab.converge(node1({ networks: { backup: { ipv4: "192.0.2.21/24" } } }));
    expect(lab.host().running.networks.backup?.ipv6).toMatchObject({ method: "static", address: "2001:db8::11" });
    await lab.converge(node1({ networks: { backup: { interface: "eth2", ipv6: "poly_dhcp_autoconf" } } }));
    expect(lab.host().running.networks.backup).toMatchObject({
      ipv4: { address: "192.0.2.21" },
      ipv6: { method: "poly_dhcp_autoconf" },
    });
  });

  test("DNS servers are set in order, and cleared", async () => {
    const lab = await startLab(setup);
    for (const dns of [["192.0.2.53", "2001:db8::53"], ["2001:db8::53", "192.0.2.53"], []]) {
      expect((await lab.converge(node1({ networks: { ovirtmgmt: { dns } } }))).summary.hazards).toEqual([
        "management-network",
      ]);
      expect(lab.host().running.networks.ovirtmgmt?.dns).toEqual(dns);
    }
  });
});

test("what engine 4.5 refuses of IPv6, the plan refuses", async () => {
  const lab = await startLab(NEWEST);
  const refusal = (ipv6: unknown) => lab.refusal(node1({ networks: { backup: { interface: "eth1", ipv6 } } }));
  expect(await refusal("autoconf")).toMatch(/Write poly_dhcp_autoconf/);
  expect(await refusal({ address: "2001:db8::11/64", gateway: "2001:db8::1" })).toMatch(
    /only the default route network/,
  );
});

test.each([
  [{ networks: { ovirtmgmt: { ipv6: "none" } } }, /cannot set IPv6/],
  [{ networks: { ovirtmgmt: { dns: ["192.0.2.53"] } } }, /cannot set DNS servers/],
  [{ networks: { ovirtmgmt: { properties: { bridge_opts: "a=1" } } } }, /cannot set network properties/],
  [{ kernelParameters: "iommu=pt" }, /cannot set kernel parameters/],
  [{ rebootAfterInstall: true }, /cannot set a reboot after install/],
  [{ powerManagement: { kdump: true } }, /cannot set kdump/],
  [{ powerManagement: { proxies: ["other_dc"] } }, /cannot set the proxy other_dc/],
])("a key that engine 3.4 cannot honour fails a plan and a drift check: %j", async (declared, message) => {
  const lab = await startLab(OLDEST);
  expect(await lab.refusal(node1(declared))).toMatch(message);
  await expect(lab.drift(node1(declared))).rejects.toThrow(message);
});
