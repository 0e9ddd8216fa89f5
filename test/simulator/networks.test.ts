/** The engines' rules for networks, assignments and profiles, where they rest on the source and not on a transcript. */
import { expect, test } from "vitest";
import { request, statusesOf, UNKNOWN_ID } from "./by-name.js";
import { named, simulate, valuesAt } from "./wire.js";

const assignment = (cluster: string, network: string) => `/clusters/{cluster:${cluster}}/networks/{network:${network}}`;
const addNetwork = (name: string, inside = "") =>
  `POST /datacenters/{dc:Default}/networks ${named("network", name, inside)}`;

test("a network that manages one cluster cannot be unassigned from another", async () => {
  const manages = "<required>true</required><usages><usage>management</usage></usages>";
  expect(
    await statusesOf(
      await simulate("4.5"),
      `PUT ${assignment("gluster", "backup")} <network>${manages}</network>`,
      `DELETE ${assignment("gluster", "ovirtmgmt")}`,
      `DELETE ${assignment("Default", "backup")}`,
    ),
  ).toEqual([200, 400, 400]);
});

test("`usages` outranks `display`", async () => {
  const body = "<network><display>false</display><usages><usage>display</usage></usages></network>";
  const { text } = await request(await simulate("4.5"), `PUT ${assignment("Default", "backup")} ${body}`);
  expect(valuesAt(text, "network.display")).toEqual(["true"]);
});

test.each(["3.5", "4.5"] as const)("engine %s leaves hosts alone when management loses its label", async (engine) => {
  const wire = await simulate(engine, {
    networks: { ovirtmgmt: { label: "core" } },
    hosts: { node1: { labels: { eth0: ["core"] } } },
  });
  const labels = engine === "3.5" ? "labels" : "networklabels";
  expect(await statusesOf(wire, `DELETE /networks/{network:ovirtmgmt}/${labels}/core`)).toEqual([200]);
  await wire.simulator.settle();
  expect(await wire.read("/events", "events.event.code")).not.toContain("1147");
});

test("on engine 3.4 a label brings a network with no address, even if it has a role", async () => {
  const wire = await simulate("3.4", {
    clusters: { Default: { networks: { migration: { roles: ["migration"] } } } },
    hosts: { node1: { labels: { eth1: ["prod"] } } },
  });
  await request(wire, 'POST /networks/{network:migration}/labels <label id="prod"/>');
  await wire.simulator.settle();
  expect(wire.node1.running.networks.migration.ipv4.method).toBe("none");
});

test("a new network is refused for its first fault, and for the name of another's bridge", async () => {
  const wire = await simulate("4.5");
  const [bridge] = valuesAt((await request(wire, addNetwork("two words"))).text, "network.vdsm_name");
  const isolated = "<usages/><port_isolation>true</port_isolation>";
  expect(await statusesOf(wire, addNetwork(bridge), addNetwork("bondage", isolated))).toEqual([400, 409]);
});

test("a profile goes to the network in its body, and an unknown one is a 404", async () => {
  const wire = await simulate("4.5");
  const profile = (id: string) => named("vnic_profile", "extra", `<network id="${id}"/>`);
  expect(
    await statusesOf(
      wire,
      `POST /vnicprofiles ${profile(UNKNOWN_ID)}`,
      `POST /networks/{network:ovirtmgmt}/vnicprofiles ${profile("{network:vm100}")}`,
    ),
  ).toEqual([404, 201]);
  expect(Object.keys(wire.simulator.networks()[3].profiles)).toEqual(["vm100", "extra"]);
});

test("a security group is a list of UUIDs", async () => {
  const groups = (value: string) =>
    `PUT /vnicprofiles/{profile:vm100} <vnic_profile><custom_properties>${named("custom_property", "SecurityGroups", `<value>${value}</value>`)}</custom_properties></vnic_profile>`;
  expect(await statusesOf(await simulate("4.5"), groups("web"), groups(UNKNOWN_ID))).toEqual([400, 200]);
});
