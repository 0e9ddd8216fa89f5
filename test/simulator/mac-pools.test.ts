import { expect, test } from "vitest";
import { request, statusesOf, UNKNOWN_ID } from "./by-name.js";
import { named, simulate, valuesAt } from "./wire.js";

const span = (first: string, last: string) => ({ from: `02:00:00:00:00:${first}`, to: `02:00:00:00:00:${last}` });
const ranges = (...items: { from: string; to: string }[]) =>
  `<ranges>${items.map(({ from, to }) => `<range><from>${from}</from><to>${to}</to></range>`).join("")}</ranges>`;
const add = (name: string, inside: string) => `POST /macpools ${named("mac_pool", name, inside)}`;
const edit = (name: string, inside: string) => `PUT /macpools/{pool:${name}} <mac_pool>${inside}</mac_pool>`;
const GIVE_CLUSTER = 'PUT /clusters/{cluster:gluster} <cluster><mac_pool id="{pool:lab}"/></cluster>';
const GIVE_DATA_CENTER = 'PUT /datacenters/{dc:Default} <data_center><mac_pool id="{pool:lab}"/></data_center>';
const LAB = { macPools: { lab: { description: "Lab", ranges: [span("10", "1f")] } } };

test.each(["3.6", "4.2", "4.5"] as const)("engine %s adds, edits and removes a MAC pool", async (engine) => {
  const wire = await simulate(engine);
  const created = await request(wire, add("lab", `<description>Lab</description>${ranges(span("10", "1F"))}`));
  expect(created.status).toBe(201);
  expect(valuesAt(created.text, "mac_pool.ranges.range.to")).toEqual(["02:00:00:00:00:1F"]);
  expect(await wire.read("/macpools", "mac_pools.mac_pool.default_pool")).toEqual(["true", "false"]);
  await request(wire, edit("lab", ranges(span("20", "2f"))));
  expect(wire.simulator.macPools()[1]).toMatchObject({ description: "Lab", ranges: [span("20", "2f")] });
  expect(await statusesOf(wire, "DELETE /macpools/{pool:lab}", "DELETE /macpools/{pool:Default}")).toEqual([200, 409]);
  expect(wire.simulator.macPools().map(({ name }) => name)).toEqual(["Default"]);
});

test("engine 3.5 has no MAC pools", async () => {
  expect((await (await simulate("3.5")).get("/macpools")).status).toBe(404);
  await expect(simulate("3.5", LAB)).rejects.toThrow("no MAC pools");
});

test.each([
  ["a taken name", add("lab", ranges(span("20", "2f"))), 409],
  ["no range", add("new", ""), 400],
  ["an emptied list of ranges", edit("lab", "<ranges/>"), 400],
  ["a malformed address", add("new", ranges(span("20", "2"))), 400],
  ["only multicast addresses", add("new", ranges({ from: "01:00:00:00:00:00", to: "01:00:00:00:00:ff" })), 400],
  ["a second default pool", add("new", `<default_pool>true</default_pool>${ranges(span("20", "2f"))}`), 400],
  ["a change of the default", edit("Default", "<default_pool>false</default_pool>"), 400],
  ["ranges that overlap each other", add("new", ranges(span("20", "2f"), span("2f", "30"))), 409],
  ["a reversed range that overlaps another pool", add("new", ranges(span("2f", "1f"))), 409],
  ["an unknown pool for a cluster", GIVE_CLUSTER.replace("{pool:lab}", UNKNOWN_ID), 400],
])("%s is refused", async (_, line, status) => {
  const wire = await simulate("4.5", LAB);
  const before = wire.simulator.macPools();
  expect(await statusesOf(wire, line)).toEqual([status]);
  expect(wire.simulator.macPools()).toEqual(before);
});

test.each([
  ["4.3", 200],
  ["4.5", 409],
] as const)("on %s, an edit that leaves an old overlap in place gives %i", async (engine, status) => {
  const wire = await simulate(engine, { macPools: { ...LAB.macPools, old: { ranges: [span("1f", "2f")] } } });
  expect(await statusesOf(wire, edit("old", "<description>Old</description>"))).toEqual([status]);
});

test("a cluster holds its pool, and a data center shows and sets that of all its clusters", async () => {
  const wire = await simulate("4.5", LAB);
  const shown = () => wire.read("/datacenters", "data_centers.data_center.mac_pool.@id");
  const pools = () => wire.simulator.clusters().map(({ macPool }) => macPool);
  expect(await statusesOf(wire, GIVE_CLUSTER, "DELETE /macpools/{pool:lab}")).toEqual([200, 409]);
  expect(pools()).toEqual(["Default", "lab"]);
  expect(await shown()).toEqual([]);
  await request(wire, GIVE_DATA_CENTER);
  expect(pools()).toEqual(["lab", "lab"]);
  expect(await shown()).toEqual([wire.simulator.macPools()[1].id]);
});

test("on 3.6 the data center holds the pool", async () => {
  const wire = await simulate("3.6", LAB);
  expect(await statusesOf(wire, GIVE_CLUSTER, GIVE_DATA_CENTER, "DELETE /macpools/{pool:lab}")).toEqual([
    400, 200, 409,
  ]);
  expect(wire.simulator.dataCenters()[0].macPool).toBe("lab");
});

test("duplicate addresses enter only a pool that allows them, which must then go on allowing them", async () => {
  const vm = { cluster: "gluster", macs: ["02:00:00:00:00:10"] };
  const wire = await simulate("4.5", { ...LAB, vms: { one: vm, two: vm } });
  const allow = (value: boolean) => edit("lab", `<allow_duplicates>${value}</allow_duplicates>`);
  expect(await statusesOf(wire, GIVE_CLUSTER, allow(true), GIVE_CLUSTER, allow(false))).toEqual([409, 200, 200, 409]);
});
