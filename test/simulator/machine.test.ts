/** What the agent and the kernel make of a change: bond options, and addresses that were set outside the engine. */
import { describe, expect, test } from "vitest";
import type { EngineVersion, HostDescription } from "../../src/simulator/index.js";
import { attach, bond, removeBond, wholeLayout } from "./requests.js";
import { named, simulate, type Wire } from "./wire.js";

const SLAVES = ["eth2", "eth3"];
const ARP = { arp_interval: 1000, arp_ip_target: "192.0.2.1" };

async function withBond(engine: EngineVersion, before: Record<string, string | number>, sent: typeof before) {
  const wire = await simulate(engine, { hostDefaults: { bonds: { bond0: { slaves: SLAVES, options: before } } } });
  const { status } = await wire.act("setupnetworks", bond("bond0", SLAVES, sent));
  const at = async (member: string) => wire.read(await wire.nic("bond0"), `host_nic.bonding.options.option.${member}`);
  const values = await at("value");
  const reported = (await at("name")).map((name, index) => `${name}=${values[index]}`).join(" ");
  return [status, reported, wire.node1.linkMonitors.bond0];
}

test.each<[string, EngineVersion, object, object, unknown[]]>([
  [
    "stays when left out",
    "4.5",
    { mode: 1, miimon: 100, updelay: 200 },
    { mode: 1 },
    [200, "mode=1 miimon=100 updelay=200", "miimon"],
  ],
  ["goes when left out", "4.3", { mode: 1, miimon: 100, updelay: 200 }, { mode: 1 }, [200, "mode=1", "none"]],
  [
    "outlives its mode",
    "4.5",
    { mode: 4, miimon: 100, lacp_rate: 1 },
    { mode: 2, miimon: 100 },
    [200, "mode=2 miimon=100 lacp_rate=1", "miimon"],
  ],
  [
    "goes when its default is sent",
    "4.5",
    { mode: 1, miimon: 100, updelay: 200 },
    { mode: 1, updelay: 0 },
    [200, "mode=1 miimon=100", "miimon"],
  ],
  [
    "is refused if it is never reported",
    "4.3",
    { mode: 1 },
    { mode: 4, miimon: 100, ad_actor_system: "00:00:5e:00:53:01" },
    [400, "mode=1", "none"],
  ],
  [
    "is rounded to miimon",
    "4.3",
    { mode: 1 },
    { mode: 1, miimon: "0100", updelay: 250 },
    [200, "mode=1 miimon=100 updelay=200", "miimon"],
  ],
  [
    "for ARP is refused beside the miimon that stays",
    "4.5",
    { mode: 1, miimon: 100 },
    { mode: 1, ...ARP },
    [400, "mode=1 miimon=100", "miimon"],
  ],
  [
    "for ARP works once miimon is off",
    "4.5",
    { mode: 1, miimon: 100 },
    { mode: 1, miimon: 0, ...ARP },
    [200, "mode=1 arp_interval=1000 arp_ip_target=192.0.2.1", "arp"],
  ],
  ["for ARP needs a target", "4.5", { mode: 1 }, { mode: 1, arp_interval: 1000 }, [400, "mode=1", "none"]],
  [
    "for ARP watches nothing without a target",
    "4.3",
    { mode: 1 },
    { mode: 1, arp_interval: 1000 },
    [200, "mode=1 arp_interval=1000", "none"],
  ],
  [
    "for ARP loses to a later miimon",
    "4.3",
    { mode: 1 },
    { mode: 1, ...ARP, miimon: 100 },
    [200, "mode=1 miimon=100 arp_ip_target=192.0.2.1", "miimon"],
  ],
  [
    "lists an old target first",
    "4.3",
    { mode: 1, ...ARP },
    { mode: 1, ...ARP, arp_ip_target: "192.0.2.2,192.0.2.1" },
    [200, "mode=1 arp_interval=1000 arp_ip_target=192.0.2.1,192.0.2.2", "arp"],
  ],
])("a bond option %s on %s", async (_, engine, before, sent, outcome) => {
  expect(await withBond(engine, { ...before }, { ...sent })).toEqual(outcome);
});

describe("addresses that were set outside the engine", () => {
  const hostDefaults: HostDescription = {
    nics: { eth1: { ipv4: { address: "192.0.2.11/24", gateway: "192.0.2.1" }, ipv6: "2001:db8::11/64" } },
    bonds: { bond0: { slaves: SLAVES, ipv4: "198.51.100.11/24" } },
    vlans: { "eth4.30": { ipv4: "203.0.113.11/24" } },
  };
  const holders = (wire: Wire) => Object.keys(wire.node1.running.outside ?? {});

  test("show on their devices", async () => {
    const wire = await simulate("4.5", { hostDefaults });
    const read = async (device: string, at: string) => (await wire.read(await wire.nic(device), `host_nic.${at}`))[0];
    expect([
      await read("eth1", "ip.gateway"),
      await read("eth1", "ipv6.address"),
      await read("bond0", "ip.netmask"),
      await read("eth4.30", "base_interface"),
      await read("eth4.30", "boot_protocol"),
    ]).toEqual(["192.0.2.1", "2001:db8::11", "255.255.255.0", "eth4", "static"]);
    wire.simulator.editMachine("node1", { vlans: { "eth4.30": null }, bonds: { bond0: { ipv4: "none" } } });
    expect([holders(wire), wire.node1.recorded.vlans]).toEqual([["eth1"], ["eth4.30"]]);
  });

  test.each<[string, string, string[], string[]]>([
    ["a change elsewhere", attach("backup", "eth5"), [], []],
    ["an untagged network", attach("backup", "eth1"), ["eth1"], ["eth1"]],
    ["a first tagged network on a NIC", attach("vm100", "eth1"), ["eth1"], []],
    ["a tagged network on a bond", attach("vm100", "bond0"), ["bond0"], ["bond0"]],
    ["a network on the VLAN device", attach("migration", "eth4"), ["eth4.30"], ["eth4.30"]],
    ["enslaving", bond("bond1", ["eth1", "eth5"], { mode: 1 }), ["eth1"], ["eth1"]],
    ["an edit of the bond", bond("bond0", SLAVES, { mode: 2 }), ["bond0"], ["bond0"]],
    ["removing the bond", removeBond("bond0"), ["bond0"], ["bond0"]],
  ])("after %s", async (_, change, lostBefore44, lostFrom44) => {
    for (const [engine, lost] of [
      ["4.3", lostBefore44],
      ["4.5", lostFrom44],
    ] as const) {
      const wire = await simulate(engine, { hostDefaults });
      const before = holders(wire);
      expect((await wire.act("setupnetworks", change)).status).toBe(200);
      expect([engine, before.filter((device) => !holders(wire).includes(device))]).toEqual([engine, lost]);
    }
  });

  test("become the management network's when the engine reaches a new host through them", async () => {
    const spare = { ...hostDefaults, registered: false, address: "198.51.100.11", networks: { ovirtmgmt: null } };
    const wire = await simulate("4.5", { hosts: { spare } });
    await wire.add("spare", "<address>198.51.100.11</address><root_password>x</root_password>");
    await wire.simulator.settle();
    expect(wire.simulator.host("spare").running.networks.ovirtmgmt).toMatchObject({
      interface: "bond0",
      ipv4: { address: "198.51.100.11" },
    });
  });
});

test.each([
  ["3.4", "ib0"],
  ["3.5", "ib0.8001"],
] as const)("engine %s puts a network that is meant for the partition ib0.8001 on %s", async (engine, device) => {
  const wire = await simulate(engine, { hostDefaults: { nics: { ib0: {}, "ib0.8001": {} } } });
  await wire.act(
    "nics/setupnetworks",
    wholeLayout(named("host_nic", "ib0") + named("host_nic", "ib0.8001", named("network", "backup"))),
  );
  expect(wire.node1.running.networks.backup?.interface).toBe(device);
});

test.each([
  ["4.5", { primary: "" }, 200, "eth2"],
  ["4.5", { updelay: "" }, 400, "eth2"],
  ["4.3", { primary: "" }, 400, "eth2"],
] as const)("on %s the empty option %j is answered %i", async (engine, empty, status, primary) => {
  const slaves = ["eth2", "eth3"];
  const bonds = { bond0: { slaves, options: { mode: 1, miimon: 100, primary: "eth2" } } };
  const wire = await simulate(engine, { hostDefaults: { bonds } });
  expect((await wire.act("setupnetworks", bond("bond0", slaves, { mode: 1, ...empty }))).status).toBe(status);
  expect(wire.node1.running.bonds.bond0.options.primary).toBe(primary);
});
