/** The same thing, spelled differently by the file and the engine, is no change. */
import { describe, expect, test } from "vitest";
import type { HostDescription } from "../../src/simulator/index.js";
import { fieldsOf, SETUPS, startLab, V4, wiringOf } from "../support/lab.js";

const MODES = ["balance-rr", "active-backup", "balance-xor", "broadcast", "802.3ad", "balance-tlb", "balance-alb"];
const slaves = ["eth2", "eth3"];
const bonded = (options: Record<string, string | number>): HostDescription => ({
  bonds: { bond0: { slaves: ["eth3", "eth2"], options } },
  networks: { backup: { interface: "bond0" } },
});

describe.each(SETUPS)("engine $name", (setup) => {
  const changesOn = async (live: HostDescription) => {
    const lab = await startLab(setup, { hosts: { node1: live } });
    return async (declared: object) => fieldsOf(await lab.plan({ hosts: { node1: declared } }));
  };

  test("a bond mode by name, number or quoted number", async () => {
    for (const [number, name] of MODES.entries()) {
      const changes = await changesOn(bonded({ mode: number % 2 ? name : number }));
      for (const mode of [name, number, String(number)])
        expect(await changes({ bonds: { bond0: { mode } } })).toEqual([]);
    }
  });

  test("an option that the host leaves out has its default", async () => {
    const changes = await changesOn(bonded({ xmit_hash_policy: 2, mode: 4 }));
    const declared = (miimon: number) => ({ bonds: { bond0: { mode: 4, options: { miimon, xmit_hash_policy: 2 } } } });
    expect(await changes(declared(100))).toEqual([]);
    expect(await changes(declared(200))).toEqual(["bonds.bond0.options.miimon"]);
  });

  test("an option value by name or number", async () => {
    const changes = await changesOn(bonded({ mode: 4, xmit_hash_policy: 2, lacp_rate: 1 }));
    const declared = (policy: string) => ({
      bonds: { bond0: { options: { xmit_hash_policy: policy, lacp_rate: "fast" } } },
    });
    expect(await changes(declared("layer2+3"))).toEqual([]);
    expect(await changes(declared("layer3+4"))).toEqual(["bonds.bond0.options.xmit_hash_policy"]);
  });

  test("slaves are a set", async () => {
    const changes = await changesOn(bonded({ mode: 1 }));
    for (const order of [slaves, slaves.toReversed()])
      expect(await changes({ bonds: { bond0: { slaves: order } } })).toEqual([]);
  });

  test("a netmask or a prefix", async () => {
    for (const netmask of ["255.255.255.0", 24]) {
      const changes = await changesOn({
        networks: { backup: { interface: "eth1", ipv4: { address: "192.0.2.11", netmask } } },
      });
      const declared = (ipv4: unknown) => ({ networks: { backup: { ipv4 } } });
      expect(await changes(declared("192.0.2.11/24"))).toEqual([]);
      expect(await changes(declared({ address: "192.0.2.11", netmask: "255.255.255.0" }))).toEqual([]);
      expect(await changes(declared("192.0.2.11/25"))).toEqual(["networks.backup.ipv4"]);
    }
  });

  test("no gateway, an empty one and 0.0.0.0", async () => {
    const address = "192.0.2.11/24";
    for (const gateway of [undefined, "", "0.0.0.0"]) {
      const changes = await changesOn({ networks: { backup: { interface: "eth1", ipv4: { address, gateway } } } });
      for (const ipv4 of [address, { address, gateway: "0.0.0.0" }]) {
        expect(await changes({ networks: { backup: { ipv4 } } })).toEqual([]);
      }
    }
  });

  test("a host name inside another", async () => {
    const lab = await startLab(setup, {
      hostCount: 0,
      hosts: { hv1: {}, hv10: {}, hv_1: { address: "a.example.com" }, hvx1: {} },
    });
    const others = [lab.host("hv10"), lab.host("hvx1")];
    await lab.converge({ hosts: { hv1: { comment: "one" }, hv_1: { comment: "two" } } });
    expect([lab.host("hv1").comment, lab.host("hv_1").comment]).toEqual(["one", "two"]);
    expect([lab.host("hv10"), lab.host("hvx1")]).toEqual(others);
  });

  test("a network name in two data centers", async () => {
    const lab = await startLab(setup, {
      dataCenters: { west: { networks: { storage: { vlan: 120 }, migration: { vlan: 130 } } } },
      clusters: { far: { dataCenter: "west", networks: { migration: null } } },
      hosts: { hv7: { cluster: "far" } },
    });
    await lab.converge({ hosts: { hv7: { networks: { storage: { interface: "eth1" } } } } });
    expect(lab.host("hv7").running.networks.storage?.vlan).toBe(120);
    const refusal = await lab.refusal({ hosts: { hv7: { networks: { migration: { interface: "eth1" } } } } });
    expect(refusal).toMatch(/Cluster far, where hv7 belongs, has no network migration/);
  });

  test("one more VLAN leaves the bond and its other networks as they are", async () => {
    const lab = await startLab(setup, {
      hosts: {
        node1: {
          bonds: { bond0: { slaves, options: { mode: 1 } } },
          networks: { migration: { interface: "bond0", ipv4: "192.0.2.11/24" } },
        },
      },
    });
    const before = wiringOf(lab.host());
    const plan = await lab.converge({
      hosts: { node1: { networks: { migration: {}, vm100: { interface: "bond0" } } } },
    });
    expect(fieldsOf(plan)).toEqual(["networks.vm100.interface"]);
    expect(wiringOf(lab.host())).toEqual({ ...before, vm100: "bond0" });
    expect(lab.host().history).toMatchObject({ rebuiltBonds: [], rebuiltNetworks: [] });
  });
});

test.each(V4)("an IPv6 address in any spelling, and the gateway :: on engine $name", async (setup) => {
  const ipv6 = { address: "2001:DB8:0:0::11/64", gateway: "::" };
  const lab = await startLab(setup, { hosts: { node1: { networks: { backup: { interface: "eth1", ipv6 } } } } });
  const declared = { hosts: { node1: { networks: { backup: { ipv6: "2001:db8::0011/64" } } } } };
  expect((await lab.plan(declared)).hosts).toEqual([]);
  expect((await lab.drift(declared)).summary.drifted).toBe(0);
});
