import { expect, test } from "vitest";
import { BONDED, named, simulate, valuesAt, type Wire } from "./wire.js";

const start = (status: "up" | "maintenance") => simulate("3.4", { hosts: { node1: { ...BONDED, status } } });
const put = async (wire: Wire, nic: string, inside: string) =>
  wire.send("PUT", await wire.nic(nic), `<host_nic>${inside}</host_nic>`);
const remove = async (wire: Wire, nic: string) => wire.send("DELETE", await wire.nic(nic));
const act = async (wire: Wire, nic: string, action: string, network: string) =>
  wire.send("POST", `${await wire.nic(nic)}/${action}`, `<action>${named("network", network)}</action>`);
const addBond = (wire: Wire, name: string, slaves: string[], network = "backup", extra = "") =>
  wire.send(
    "POST",
    `${wire.host()}/nics`,
    named(
      "host_nic",
      name,
      `${named("network", network)}${extra}<bonding><slaves>${slaves.map((slave) => named("host_nic", slave)).join("")}</slaves></bonding>`,
    ),
  );

const ADDRESS = '<ip address="192.0.2.12" netmask="255.255.255.0"/>';

test.each<[string, "up" | "maintenance", (wire: Wire) => ReturnType<Wire["get"]>, number, string]>([
  ["a bond that is no placeholder", "up", (wire) => addBond(wire, "bond7", ["eth4", "eth5"]), 409, "already exists"],
  ["a bond of one", "up", (wire) => addBond(wire, "bond1", ["eth4"]), 400, "two slaves"],
  ["a slave in use", "up", (wire) => addBond(wire, "bond1", ["eth0", "eth4"]), 409, "in use"],
  [
    "a bond for an attached network",
    "up",
    (wire) => addBond(wire, "bond1", ["eth4", "eth5"], "storage"),
    409,
    "already attached",
  ],
  ["attaching to a slave", "up", (wire) => act(wire, "eth2", "attach", "backup"), 409, "<state>failed"],
  [
    "attaching beside an untagged VM network",
    "up",
    (wire) => act(wire, "eth0", "attach", "migration"),
    409,
    "already has",
  ],
  ["a PUT while up", "up", (wire) => put(wire, "bond0.20", ADDRESS), 409, "Maintenance"],
  ["a detach while up", "up", (wire) => act(wire, "bond0.20", "detach", "storage"), 409, "Maintenance"],
  ["a PUT on a bare NIC", "maintenance", (wire) => put(wire, "eth1", ADDRESS), 400, "Previous network"],
  [
    "a gateway off the management network",
    "maintenance",
    (wire) => put(wire, "bond0.20", '<ip address="192.0.2.12" gateway="192.0.2.1"/>'),
    400,
    "gateway",
  ],
  [
    "a check off the management network",
    "maintenance",
    (wire) => put(wire, "bond0.20", "<check_connectivity>true</check_connectivity>"),
    400,
    "Connectivity",
  ],
  [
    "a misspelt protocol",
    "maintenance",
    (wire) => put(wire, "bond0.20", "<boot_protocol>statik</boot_protocol>"),
    400,
    "Invalid value",
  ],
  ["a detach aimed at the base", "maintenance", (wire) => act(wire, "bond0", "detach", "storage"), 400, "not attached"],
  ["deleting a bond that has only VLANs", "up", (wire) => remove(wire, "bond0"), 409, "VLANs"],
  ["deleting a physical NIC", "up", (wire) => remove(wire, "eth0"), 400, "Invalid Bonding"],
])("refuses %s", async (_, state, call, status, text) => {
  const wire = await start(state);
  const before = wire.node1.running;
  expect(await call(wire)).toMatchObject({ status, text: expect.stringContaining(text) });
  expect(wire.node1.running).toEqual(before);
});

test("a new bond ignores addressing, gets the agent's options, and names its network", async () => {
  const wire = await start("up");
  const { status, text } = await addBond(wire, "bond1", ["eth4", "eth5"], "backup", ADDRESS);
  expect([status, valuesAt(text, "host_nic.network.name")]).toEqual([201, ["backup"]]);
  expect(wire.node1.running.networks.backup.ipv4).toEqual({ method: "none" });
  expect(wire.node1.running.bonds.bond1.options).toEqual({ mode: "802.3ad", miimon: "150" });
  expect((await remove(wire, "bond1")).status).toBe(200);
  expect(Object.keys(wire.node1.running.bonds)).toEqual(["bond0"]);
});

test("engine 3.6 has no placeholder bonds, and the v3 of 4.2 no per-NIC calls", async () => {
  expect((await addBond(await simulate("3.6"), "bond0", ["eth4", "eth5"])).status).toBe(409);
  const wire = await simulate("4.2");
  expect((await wire.send("POST", `${wire.host()}/nics`, "<host_nic/>", { version: "3" })).status).toBe(405);
});

test("a PUT loses the MTU, and an empty one the address", async () => {
  const wire = await start("maintenance");
  await put(wire, "bond0.20", ADDRESS);
  expect(wire.node1.running.networks.storage).toMatchObject({
    ipv4: { address: "192.0.2.12" },
    mtu: 1500,
    inSync: false,
  });
  await put(wire, "bond0.20", "");
  expect(wire.node1.running.networks.storage.ipv4).toEqual({ method: "none" });
});

test("detach takes the target's network whatever the body names, and dissolves an idle bond", async () => {
  const wire = await start("maintenance");
  expect((await act(wire, "bond0.20", "detach", "backup")).status).toBe(200);
  expect([wire.node1.running.bonds, Object.keys(wire.node1.running.networks)]).toEqual([{}, ["ovirtmgmt"]]);
});

test("an untagged network inherits the NIC's address without its gateway", async () => {
  const wire = await simulate("3.4", {
    hosts: { node1: { nics: { eth1: { ipv4: { address: "192.0.2.5/24", gateway: "192.0.2.1" } } } } },
  });
  await act(wire, "eth1", "attach", "backup");
  expect(wire.node1.running.networks.backup.ipv4).toEqual({
    method: "static",
    address: "192.0.2.5",
    netmask: "255.255.255.0",
  });
});
