import { expect, test } from "vitest";
import { formatStatus, readStatus } from "../../src/index.js";
import type { PortDescription } from "../../src/simulator/index.js";
import { networks } from "../support/definitions.js";
import { NEWEST, node1, OLDEST, startLab } from "../support/lab.js";

const GOOD = { switch: "sw1", port: "xe-0/0/1", vlans: [20, 30], nativeVlan: 1, mtu: 9216 };
const BONDED = node1({
  bonds: { bond0: { slaves: ["eth2", "eth3"], mode: 4 } },
  networks: { storage: { interface: "bond0" } },
});

test.each<[string, PortDescription, string[]]>([
  ["agrees", { lldp: GOOD, portGroup: 1 }, []],
  ["is silent", {}, []],
  ["lists no VLAN", { lldp: { switch: "sw1" } }, []],
  [
    "lacks the VLAN",
    { lldp: { ...GOOD, vlans: [30] } },
    ["The switch port of eth3 (xe-0/0/1 on sw1) does not list VLAN 20, which storage needs."],
  ],
  [
    "has a small MTU",
    { lldp: { ...GOOD, mtu: 1518 } },
    ["The switch port of eth3 (xe-0/0/1 on sw1) has MTU 1518, and storage needs 9000."],
  ],
  [
    "has the VLAN as its native one",
    { lldp: { ...GOOD, nativeVlan: 20 } },
    [expect.stringMatching(/eth3 .* has VLAN 20 as its native VLAN/)],
  ],
  [
    "has no room for the header",
    { lldp: { ...GOOD, mtu: 9014 } },
    [expect.stringMatching(/size of 9014.* needs 9018/)],
  ],
  ["has just room for the header", { lldp: { ...GOOD, mtu: 9018 } }, []],
  [
    "is in another group",
    { lldp: GOOD, portGroup: 2 },
    ["The ports of bond0 are in different port groups: eth2 in 1, eth3 in 2."],
  ],
])("the plan, when a port %s", async (_, eth3, notes) => {
  const lab = await startLab(NEWEST, node1({ nics: { eth2: { lldp: GOOD, portGroup: 1 }, eth3 } }));
  const asked = () => lab.simulator.requests().filter(({ path }) => /linklayer/.test(path)).length;
  expect([(await lab.plan(BONDED)).notes, asked()]).toEqual([[], 0]);
  expect((await lab.plan(BONDED, { lldp: true })).notes.map(({ message }) => message)).toEqual(notes);
  expect(asked()).toBe(2);
});

test("the ports of undeclared hosts are asked about a network's new VLAN", async () => {
  const lab = await startLab(
    NEWEST,
    node1({ nics: { eth1: { lldp: GOOD } }, networks: { storage: { interface: "eth1" } } }),
  );
  expect((await lab.plan(networks({ storage: { vlan: 21 } }), { lldp: true })).notes).toEqual([
    { host: "node1", message: expect.stringMatching(/VLAN 21/), code: "switch-disagrees", warning: true },
  ]);
});

test("status shows each NIC's port, and a switch's text stays text", async () => {
  const lab = await startLab(NEWEST, {
    hostCount: 1,
    ...node1({ nics: { eth1: { lldp: { ...GOOD, switch: "sw\u009b2J\nx" } } } }),
  });
  const report = await lab.withEngine((engine) => readStatus(engine, { lldp: true }));
  expect(report.hosts[0]?.interfaces.find(({ name }) => name === "eth1")?.lldp).toMatchObject({
    port: "xe-0/0/1",
    vlans: [20, 30],
    mtu: 9216,
  });
  const text = formatStatus(report);
  expect(text).toMatch(/node1 +eth1 +sw.*x +xe-0\/0\/1 +9216 .* 20, 30, 1 \(native\)\nnode1 +eth2 +unknown/);
  expect(text).not.toContain("\u009b");
});

test("an engine without LLDP says so", async () => {
  const lab = await startLab(OLDEST);
  expect((await lab.plan(BONDED, { lldp: true })).notes).toEqual([
    { host: null, message: expect.stringMatching(/does not report LLDP/), code: "no-lldp", warning: true },
  ]);
  expect((await lab.withEngine((engine) => readStatus(engine, { lldp: true }))).notes).toHaveLength(1);
});
