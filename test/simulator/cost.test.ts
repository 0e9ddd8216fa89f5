/** What reads cost, and the searches by which a client reads less. */
import { expect, test, vi } from "vitest";
import { Workers } from "../../src/simulator/http/workers.js";
import { simulate } from "./wire.js";

test("a read costs by its hosts and their parts, also when its answer is cached", async () => {
  const wire = await simulate("4.5", { hostCount: 4 }, { cost: "real" });
  const both = "/hosts?follow=nics.network_labels,network_attachments&max=2";
  for (const path of [
    "/hosts",
    both,
    both,
    `${wire.host()}/nics`,
    `${wire.host()}?follow=network_attachments`,
    "/tags",
  ])
    await wire.get(path);
  expect(wire.simulator.requests().map(({ costMs }) => costMs)).toEqual([2, 75, 75, 25, 12.5, undefined]);
});

test("a costly read is held back while a free one passes", async () => {
  const wire = await simulate("4.5", { hostCount: 100 }, { cost: "real" });
  const answered = vi.fn();
  for (let count = 0; count < 60; count += 1) wire.get("/hosts?follow=nics").then(answered, () => undefined);
  await vi.waitFor(() => expect(wire.simulator.requests(({ costMs }) => costMs === 2550)).toHaveLength(60), 60_000);
  expect((await wire.get("/tags")).status).toBe(200);
  expect(answered.mock.calls.length).toBeLessThan(59);
});

test("two requests are worked on at a time", () => {
  const workers = new Workers();
  const booked = [
    workers.book(0, 100),
    workers.book(0, 30),
    workers.book(0, 30),
    workers.book(10, 50),
    workers.book(500, 5),
  ];
  expect(booked).toEqual([100, 30, 60, 110, 505]);
});

test.each([
  ["name=node1 or name=node3", ["node1", "node3"]],
  ["name=node1 or name=node2 and cluster=gluster", ["node1"]],
  ["name=node1 or name=node3 cluster=gluster", ["node3"]],
  ["cluster=Default sortby name desc page 1", ["node2", "node1"]],
  ["status=nonoperational", ["node2"]],
  ["status=non_operational", []],
  ["cluster=Default sortby name page 1", []],
  ["(name=node1 or name=node2)", []],
  ["name>node1", []],
  ["name=node1 or", []],
  ["name=node1 or comment=it's", []],
  ["name=node3 and cluster.name=gluster", []],
])("the search %s finds %j", async (search, names) => {
  const wire = await simulate("4.5", {
    hosts: { node2: { status: "non_operational" }, node3: { cluster: "gluster" } },
  });
  expect(await wire.read(`/hosts?search=${encodeURIComponent(search)}`, "hosts.host.name")).toEqual(names);
});

test.each([
  [300, 200],
  [400, 414],
  [4000, 414],
])("a search for %i names is answered with %i", async (count, status) => {
  const wire = await simulate("4.5");
  const search = Array.from({ length: count }, (_, index) => `name=node${index}`).join(" or ");
  expect((await wire.get(`/hosts?search=${encodeURIComponent(search)}`)).status).toBe(status);
});
