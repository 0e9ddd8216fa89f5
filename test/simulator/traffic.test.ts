/** What a search for iSCSI targets shows of the path to another host. The words are those of a real host. */
import { expect, test } from "vitest";
import type { EngineVersion, FleetDescription } from "../../src/simulator/index.js";
import { BONDED, FROZEN, simulate, valuesAt, type Wire } from "./wire.js";

function start(hosts: FleetDescription["hosts"], engine: EngineVersion = "4.5"): Promise<Wire> {
  const hostDefaults = { ...BONDED, networks: { storage: { interface: "bond0", ipv4: "192.0.2.10+n/24" } } };
  return simulate(engine, { hostCount: 2, hostDefaults, hosts }, FROZEN);
}

const probe = (wire: Wire, port = 22) =>
  wire.act("iscsidiscover", `<iscsi><address>192.0.2.12</address><port>${port}</port></iscsi>`);

const failures = async (wire: Wire) =>
  (await wire.read("/events", "events.event.description")).filter((text) => /DiscoverSendTargets/.test(text));

async function received(wire: Wire): Promise<number> {
  const { text } = await wire.get(`${await wire.nic("bond0.20")}/statistics`);
  const index = valuesAt(text, "statistics.statistic.name").indexOf("data.total.rx");
  return Number(valuesAt(text, "statistics.statistic.values.value.datum")[index]);
}

test.each([
  ["a healthy path", {}, 22, /segment length 50 not supported/, true],
  ["a closed port", {}, 23, /Connection refused/, true],
  ["a backup slave without the VLAN", { node1: { nics: { eth3: { trunk: [] } } } }, 22, /segment length/, true],
  ["a port without the VLAN", { node1: { nics: { eth2: { trunk: [30] } } } }, 22, /No route to host/, false],
  ["a peer's port without it", { node2: { nics: { eth2: { trunk: [30] } } } }, 22, /No route to host/, false],
])("%s shows in the event, and in the counter after a poll", async (_, hosts, port, words, isAnswered) => {
  const wire = await start(hosts);
  const before = await received(wire);
  const { status, text } = await probe(wire, port);
  expect([status, valuesAt(text, "fault.detail")]).toEqual([400, ["Failed discovery of iSCSI targets"]]);
  expect(await failures(wire)).toEqual([expect.stringMatching(words)]);
  expect(await received(wire)).toBe(before);
  await wire.simulator.settle();
  expect((await received(wire)) > before).toBe(isAnswered);
});

test.each([
  ["3.5", 0],
  ["3.6", 2],
  ["4.5", 1],
] as const)("engine %s logs %i of two failures in a row", async (engine, logged) => {
  const wire = await start({}, engine);
  await probe(wire);
  await probe(wire);
  expect(await failures(wire)).toHaveLength(logged);
});
