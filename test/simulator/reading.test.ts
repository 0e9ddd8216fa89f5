import { expect, test } from "vitest";
import { BONDED, simulate, valuesAt } from "./wire.js";

test.each([
  ["3.4", "?max=1", ["node1", "node2", "node3"]],
  ["3.4", ";max=2?search=sortby+name+asc+page+2", ["node3"]],
  ["3.4", "?search=name%3DNODE1", []],
  ["4.5", "?search=name%3D%22NODE1%22", ["node1"]],
  ["4.5", "?max=2&search=name!%3Dnode2+sortby+name+desc", ["node3", "node1"]],
  ["4.5", "?search=colour%3Dred", []],
  ["4.5", "?search=&follow=", ["node1", "node2", "node3"]],
] as const)("engine %s lists /hosts%s", async (engine, suffix, names) => {
  const { status, text } = await (await simulate(engine)).get(`/hosts${suffix}`);
  expect([status, valuesAt(text, "hosts.host.name")]).toEqual([200, names]);
});

test.each([
  ["3.4", "3", 200, 'major="3"'],
  ["3.6", "4", 200, 'major="3"'],
  ["4.2", "3", 200, 'major="4"'],
  ["4.2", "4", 200, "<major>4"],
  ["4.5", "3", 404, "<html>"],
  ["4.5", "5", 400, "<html>"],
] as const)("engine %s asked for version %s", async (engine, version, status, text) => {
  expect(await (await simulate(engine)).get("", { version })).toMatchObject({
    status,
    text: expect.stringContaining(text),
  });
});

test("follow embeds what the direct reads give, and sees every change", async () => {
  const wire = await simulate("4.5", { hosts: { node1: BONDED } });
  const fleet = "/hosts?max=1&follow=nics.network_labels,network_attachments,tags";
  expect(await wire.read(fleet, "hosts.host.network_attachments.network_attachment")).toEqual(
    await wire.read(`${wire.host()}/networkattachments`, "network_attachments.network_attachment"),
  );
  wire.simulator.editHost("node1", { labels: { bond0: ["prod"] } });
  expect(await wire.read(fleet, "hosts.host.nics.host_nic.network_labels.network_label.@id")).toEqual(["prod"]);
  await wire.send("POST", "/tags", "<tag><name>a</name></tag>");
  await wire.send("POST", `${wire.host()}/tags`, "<tag><name>a</name></tag>");
  expect(await wire.read(fleet, "hosts.host.tags.tag.name")).toEqual(["a"]);
  expect(await wire.read("/clusters?follow=networks", "clusters.cluster.networks.network")).toHaveLength(10);
});

test.each(["agents", "fence_agents", "nics.network_attachments", "nics.network", "networkattachments", "nonsense"])(
  "follow=%s crashes, unless the list is empty",
  async (path) => {
    const wire = await simulate("4.5");
    expect(await wire.get(`/hosts?follow=${path}`)).toMatchObject({
      status: 500,
      text: expect.stringContaining("<html>"),
    });
    expect((await wire.get(`/hosts?follow=${path}&search=name%3Dnone`)).status).toBe(200);
  },
);

test("follow can be made to fail or be ignored", async () => {
  const wire = await simulate("4.2");
  expect((await wire.get("/hosts?follow=nics")).text).toContain("<nics>");
  wire.simulator.setEngineBehaviour({ follow: "ignored" });
  expect((await wire.get("/hosts?follow=nics")).text).not.toContain("<nics>");
  wire.simulator.setEngineBehaviour({ follow: "fails" });
  expect((await wire.get("/hosts?follow=nics")).status).toBe(500);
});

test.each(["3.4", "3.6"] as const)("a VLAN device has its tag from 3.5: %s", async (engine) => {
  const wire = await simulate(engine, { hosts: { node1: BONDED } });
  expect(await wire.read(await wire.nic("bond0.20"), "host_nic.vlan.@id")).toEqual(engine === "3.4" ? [] : ["20"]);
});

test("only the view of a cluster shows roles", async () => {
  const wire = await simulate("4.5");
  const path = `/networks/${await wire.network("ovirtmgmt")}`;
  expect(await wire.read(path, "network.usages.usage")).toEqual(["vm"]);
  expect(await wire.read(`/clusters/${await wire.cluster("Default")}${path}`, "network.usages.usage")).toContain(
    "management",
  );
});

test("engines 4.x compress when asked and clean the correlation id", async () => {
  const headers = { "accept-encoding": "gzip", "correlation-id": "run 7!" };
  const wire = await simulate("4.5");
  const answer = await wire.send("POST", `${wire.host()}/deactivate`, "<action/>", headers);
  expect([answer.headers.get("content-encoding"), answer.headers.get("correlation-id")]).toEqual(["gzip", "run7"]);
  expect(await wire.read("/events?search=correlation_id%3Drun7", "events.event.code")).toEqual(["620"]);
  expect((await wire.get("", { "accept-encoding": "identity" })).headers.get("content-encoding")).toBeNull();
  expect((await (await simulate("3.6")).get("", headers)).headers.get("content-encoding")).toBeNull();
});
