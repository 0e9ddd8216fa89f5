/** Rules on either side of the release that brought them. */
import { expect, test } from "vitest";
import { request, statusesOf } from "./by-name.js";
import { named, simulate } from "./wire.js";

test.each([
  ["4.2", 409],
  ["4.3", 200],
] as const)("on %s, deactivating under a VM that migrates only on request gives %i", async (engine, status) => {
  const wire = await simulate(engine, { hosts: { node1: { vms: [{ name: "db", pinned: "user_migratable" }] } } });
  expect((await wire.act("deactivate")).status).toBe(status);
});

test.each([
  ["3.5", "slow"],
  ["4.2", "slow"],
  ["4.3", undefined],
] as const)("on %s, clearing a profile's QoS leaves %s", async (engine, left) => {
  const networks = { vm100: { profiles: { vm100: { qos: "slow" } } } };
  const wire = await simulate(engine, { qos: { slow: { type: "network" } }, networks });
  const answer = await request(wire, "PUT /vnicprofiles/{profile:vm100} <vnic_profile><qos/></vnic_profile>");
  expect([answer.status, answer.text.includes("<qos ")]).toEqual([200, left !== undefined]);
});

test.each([
  ["3.6", "vm100", 400],
  ["4.2", "guests", 201],
] as const)(
  "on %s a renamed network's profile is %s, and a cluster without CPU type %i",
  async (engine, name, status) => {
    const wire = await simulate(engine);
    await request(wire, `PUT /networks/{network:vm100} ${named("network", "guests")}`);
    expect(wire.simulator.networks().find((each) => each.name === "guests")?.profiles).toHaveProperty(name);
    const cluster = named("cluster", "bare", '<data_center id="{dc:Default}"/>');
    expect(await statusesOf(wire, `POST /clusters ${cluster}`)).toEqual([status]);
  },
);

test.each([
  ["4.3", "up"],
  ["4.5", "non_operational"],
] as const)("on %s a hosted-engine host in a second cluster comes to be %s", async (engine, status) => {
  const node1 = { cluster: "gluster", hostedEngine: true, status: "maintenance" } as const;
  const wire = await simulate(engine, { hosts: { node1, node2: { runsEngine: true } } });
  await wire.act("activate");
  await wire.simulator.settle();
  expect(wire.node1.status).toBe(status);
});
