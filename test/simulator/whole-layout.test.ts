import { describe, expect, test } from "vitest";
import type { HostDescription } from "../../src/simulator/index.js";
import { BONDED, GLUSTER, named, simulate, type Wire } from "./wire.js";

const nic = (name: string, inside = "") => named("host_nic", name, inside);
const on = (device: string, network: string, inside = "") => nic(device, named("network", network) + inside);
const bonding = (slaves: string[], options = "") =>
  `<bonding>${options}<slaves>${slaves.map((slave) => nic(slave)).join("")}</slaves></bonding>`;
const fixed = (address: string, gateway = ' gateway=""') =>
  `<ip address="${address}" netmask="255.255.255.0"${gateway}/><boot_protocol>static</boot_protocol>`;
const mode = (value: string) => `<options><option name="mode" value="${value}"/></options>`;

const DHCP = "<boot_protocol>dhcp</boot_protocol>";
const MANAGEMENT = on("eth0", "ovirtmgmt", DHCP);
const BOND = nic("bond0", bonding(["eth2", "eth3"]));
const STORAGE = on("bond0.20", "storage", fixed("192.0.2.11"));
const AS_IT_IS = MANAGEMENT + BOND + STORAGE;

const setUp = (wire: Wire, entries: string, check = "<check_connectivity>true</check_connectivity>") =>
  wire.act("nics/setupnetworks", `<host_nics>${entries}</host_nics>${check}`);

describe.each(["3.4", "3.5", "3.6"] as const)("nics/setupnetworks on %s", (engine) => {
  const start = (node1: HostDescription = BONDED) => simulate(engine, { hosts: { node1 } });

  test.each([
    ["an entry without a name", `${AS_IT_IS}<host_nic/>`, 400, "Name may not be null"],
    ["a bad bond name", AS_IT_IS + nic("team0", bonding(["eth4", "eth5"])), 400, "Bad bond name"],
    ["a bond of one", AS_IT_IS + nic("bond1", bonding(["eth4"])), 400, "less than two"],
    ["an unknown NIC", AS_IT_IS + nic("eth9"), 400, "don't exist"],
    ["a slave that is also at top level", AS_IT_IS + nic("eth2"), 409, "more than once"],
    ["a network twice", AS_IT_IS + on("eth1.20", "storage") + nic("eth1"), 409, "more than one"],
    ["a network that no data center has", AS_IT_IS + on("eth1", "nowhere"), 404, "Entity not found"],
    ["one address twice", AS_IT_IS + on("eth1", "backup", fixed("192.0.2.11")), 400, "same IP"],
    [
      "static without an address",
      AS_IT_IS + on("eth1", "backup", "<boot_protocol>static</boot_protocol>"),
      400,
      "must be specified",
    ],
    ["a malformed address", AS_IT_IS + on("eth1", "backup", fixed("192.0.2")), 400, "Bad format"],
    [
      "an untagged network beside another MTU",
      MANAGEMENT + on("bond0", "backup", bonding(["eth2", "eth3"])) + STORAGE,
      409,
      "same MTU",
    ],
    ["a VLAN whose base is not listed", AS_IT_IS + on("eth1.30", "migration"), 400, "Internal Engine Error"],
    ["an empty option list", AS_IT_IS + nic("bond1", bonding(["eth4", "eth5"], "<options/>")), 500, "<fault>"],
    [
      "a mode that the kernel lacks",
      AS_IT_IS + nic("bond1", bonding(["eth4", "eth5"], mode("9"))),
      400,
      "Invalid Bonding",
    ],
    [
      "a slave that keeps its stored network",
      BOND + STORAGE + on("bond1", "ovirtmgmt", DHCP + bonding(["eth0", "eth1"])),
      engine === "3.6" ? 409 : 400,
      "slave interface",
    ],
    [
      "a slave moved between surviving bonds",
      MANAGEMENT + nic("bond0", bonding(["eth2", "eth4"])) + STORAGE + nic("bond1", bonding(["eth3", "eth5"])),
      400,
      "already in use",
    ],
    ["a checked loss of the management network", BOND + STORAGE, 400, "Could not connect"],
  ])("refuses %s and changes nothing", async (_, entries, status, text) => {
    const wire = await start();
    const before = wire.node1.running;
    expect(await setUp(wire, entries)).toMatchObject({ status, text: expect.stringContaining(text) });
    expect(wire.node1.running).toEqual(before);
  });

  test("an exact repetition rebuilds nothing, and an absent gateway attribute does", async () => {
    const wire = await start();
    expect((await setUp(wire, AS_IT_IS)).status).toBe(200);
    expect(wire.node1.history.rebuiltNetworks).toEqual([]);
    await setUp(wire, MANAGEMENT + BOND + on("bond0.20", "storage", fixed("192.0.2.11", "")));
    expect(wire.node1.history.rebuiltNetworks).toEqual(["storage"]);
  });

  test("what is not listed goes, until a reboot brings back what was saved", async () => {
    const wire = await start();
    await setUp(wire, MANAGEMENT);
    expect(wire.node1).toMatchObject({ saved: false });
    expect(wire.node1.running.bonds).toEqual({});
    wire.simulator.reboot("node1");
    expect(Object.keys(wire.node1.running.networks)).toEqual(["ovirtmgmt", "storage"]);
    await wire.simulator.settle();
    await setUp(wire, MANAGEMENT);
    await wire.act("commitnetconfig");
    wire.simulator.reboot("node1");
    expect(Object.keys(wire.node1.running.networks)).toEqual(["ovirtmgmt"]);
  });

  test("without the check an empty list strands the host", async () => {
    const wire = await start();
    await setUp(wire, "", "");
    await wire.simulator.settle();
    expect(wire.node1.status).toBe("non_responsive");
    expect(wire.simulator.safety().managementLost).toEqual(["node1"]);
  });

  test("an address without a protocol is dropped", async () => {
    const wire = await start();
    await setUp(
      wire,
      MANAGEMENT + BOND + on("bond0.20", "storage", '<ip address="192.0.2.11" netmask="255.255.255.0"/>'),
    );
    expect(wire.node1.running.networks.storage.ipv4).toEqual({ method: "none" });
  });

  test("a slave leaves only from top level, and takes a change of options with it", async () => {
    const wire = await start({ ...BONDED, bonds: { bond0: { slaves: ["eth2", "eth3", "eth4"] } } });
    await setUp(wire, AS_IT_IS);
    expect(wire.node1.running.bonds.bond0.slaves).toEqual(["eth2", "eth3", "eth4"]);
    await setUp(wire, MANAGEMENT + nic("bond0", bonding(["eth2", "eth3"], mode("4"))) + STORAGE + nic("eth4"));
    expect(wire.node1.running.bonds.bond0).toEqual({ slaves: ["eth2", "eth3"], options: { mode: "1", miimon: "100" } });
  });

  test("the management network moves onto a bond whose slave is cleared, unless the switch objects", async () => {
    const wire = await start({ behaviour: { switchRejectsBond: true } });
    const entries = on(
      "bond0",
      "ovirtmgmt",
      `${DHCP}<bonding>${mode("1")}<slaves>${nic("eth0", "<network/>")}${nic("eth1")}</slaves></bonding>`,
    );
    expect((await setUp(wire, entries)).status).toBe(400);
    expect(wire.node1.history.rollbacks).toBe(1);
    wire.simulator.setBehaviour("node1", { switchRejectsBond: false });
    expect((await setUp(wire, entries)).status).toBe(200);
    expect(wire.node1.running.networks.ovirtmgmt.interface).toBe("bond0");
  });

  test("an out-of-sync network may be repeated, and changed only with an override", async () => {
    const wire = await start({
      ...BONDED,
      networks: { storage: { ...BONDED.networks.storage, running: { mtu: 1500 } } },
    });
    const readdressed = (extra: string) => MANAGEMENT + BOND + on("bond0.20", "storage", fixed("192.0.2.12") + extra);
    expect((await setUp(wire, AS_IT_IS)).status).toBe(200);
    expect((await setUp(wire, readdressed(""))).status).toBe(409);
    expect((await setUp(wire, readdressed("<override_configuration>true</override_configuration>"))).status).toBe(200);
    expect(wire.node1.running.networks.storage).toMatchObject({ mtu: 9000, inSync: true });
  });

  test("the address that the engine knows the host by cannot change", async () => {
    const wire = await start({ address: "192.0.2.1", networks: { ovirtmgmt: { ipv4: "192.0.2.1/24" } } });
    expect(await setUp(wire, on("eth0", "ovirtmgmt", fixed("192.0.2.2")))).toMatchObject({
      status: 400,
      text: expect.stringContaining("reinstalling"),
    });
  });

  test("only 3.6 lets a VLAN share a NIC with an untagged VM network", async () => {
    const wire = await start();
    expect((await setUp(wire, AS_IT_IS + on("eth0.30", "migration"))).status).toBe(
      { "3.4": 409, "3.5": 400, "3.6": 200 }[engine],
    );
  });

  test("engines after 3.4 protect the network of bricks", async () => {
    const wire = await simulate(engine, GLUSTER);
    expect((await setUp(wire, MANAGEMENT)).status).toBe(engine === "3.4" ? 200 : 409);
  });

  test("a network that a label or a VM holds stays", async () => {
    const node1 = {
      labels: { eth1: ["prod"] },
      networks: { backup: { interface: "eth4" } },
      vms: [{ name: "web1", networks: ["backup"] }],
    };
    const wire = await simulate(engine, { networks: { vm100: { label: "prod" } }, hosts: { node1 } });
    expect(await setUp(wire, MANAGEMENT)).toMatchObject({
      status: 409,
      text: expect.stringMatching(/web1.*label: vm100/),
    });
  });
});
