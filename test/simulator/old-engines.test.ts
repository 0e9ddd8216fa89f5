/** What the definitions and host lists of engines 3.x have that later ones do not. */
import { expect, test } from "vitest";
import { request, statusesOf } from "./by-name.js";
import { named, simulate, valuesAt, type Wire } from "./wire.js";

const managementUsages = async (wire: Wire, cluster: string) =>
  valuesAt(
    (await request(wire, `GET /clusters/{cluster:${cluster}}/networks/{network:ovirtmgmt}`)).text,
    "network.usages.usage",
  );

test.each([
  ["3.4", ["vm"]],
  ["3.5", ["vm", "display", "migration"]],
] as const)("on engine %s the management network of a new cluster starts with %j", async (engine, usages) => {
  const wire = await simulate(engine);
  const inside = '<cpu id="Intel Conroe Family"/><data_center id="{dc:Default}"/>';
  expect(await statusesOf(wire, `POST /clusters ${named("cluster", "edge", inside)}`)).toEqual([201]);
  expect(await managementUsages(wire, "edge")).toEqual(usages);
});

test("a described cluster has those roles on engine 3.4 too, since saved plans rest on them", async () => {
  const wire = await simulate("3.4");
  expect(await managementUsages(wire, "Default")).toEqual(["vm", "display", "migration"]);
});

test.each([
  ["3.4", "two words", 400],
  ["3.5", "web.1", 400],
  ["3.6", "größe", 400],
  ["3.6", "Web_1-a", 200],
  ["4.5", "web.1 größe", 200],
] as const)("engine %s answers the vNIC profile name '%s' with %i", async (engine, name, status) => {
  const statuses = await statusesOf(
    await simulate(engine),
    `PUT /vnicprofiles/{profile:vm100} ${named("vnic_profile", name)}`,
    `POST /vnicprofiles ${named("vnic_profile", name, '<network id="{network:ovirtmgmt}"/>')}`,
  );
  expect(statuses).toEqual([status, status === 200 ? 201 : status]);
});

test.each(["3.4", "3.5", "3.6"] as const)("engine %s lists hosted engines only with All-Content", async (engine) => {
  const wire = await simulate(engine, { hosts: { node2: { hostedEngine: true } } });
  const configured = async (path: string, headers = {}) =>
    valuesAt((await wire.get(path, headers)).text, "hosts.host.hosted_engine.configured");
  expect(await configured("/hosts")).toEqual([]);
  expect(await configured("/hosts;all_content=true")).toEqual([]);
  expect(await configured("/hosts", { "All-Content": "true" })).toEqual(["true"]);
});

test.each([
  ["3.5", "eth2"],
  ["3.6", "eth1"],
] as const)("on %s a move leaves a labelled network that was on another NIC on %s", async (engine, base) => {
  const networks = { storage: { label: "san" }, migration: { label: "san" } };
  const clusters = { Default: { networks: { migration: null } }, second: {} };
  const node1 = {
    status: "maintenance",
    networks: { storage: { interface: "eth2" } },
    labels: { eth1: ["san"] },
  } as const;
  const wire = await simulate(engine, { networks, clusters, hosts: { node1 } });
  await wire.edit(named("cluster", "second"));
  await wire.simulator.settle();
  expect(wire.node1.running.networks).toMatchObject({ storage: { interface: base }, migration: { interface: "eth1" } });
});
