/** The policies of a cluster, with the resets and silent refusals that engine 4.5.6 shows. */
import { expect, test } from "vitest";
import type { FleetDescription } from "../../src/simulator/index.js";
import { request } from "./by-name.js";
import { simulate } from "./wire.js";

async function edited(body: string, fleet: FleetDescription = {}) {
  const wire = await simulate("4.5", fleet);
  const { status } = await request(wire, `PUT /clusters/{cluster:Default} <cluster>${body}</cluster>`);
  const cluster = wire.simulator.clusters().find(({ name }) => name === "Default");
  return { status, ...cluster, ...cluster?.settings, node1: wire.node1 };
}

const property = (name: string, value: string) =>
  `<custom_scheduling_policy_properties><property><name>${name}</name><value>${value}</value></property></custom_scheduling_policy_properties>`;
const level = (minor: number) => `<version><major>4</major><minor>${minor}</minor></version>`;
const overcommit = "<memory_policy><over_commit><percent>150</percent></over_commit></memory_policy>";

const SETTINGS = {
  hugePages: false,
  ksm: false,
  fencing: { enabled: false },
  schedulingPolicy: "power_saving",
  schedulingProperties: { LowUtilization: "10", HighUtilization: "70" },
};

test.each([
  ["<comment>x</comment>", SETTINGS],
  [
    "<fencing_policy><skip_if_sd_active><enabled>true</enabled></skip_if_sd_active></fencing_policy>",
    { fencing: { enabled: true, skipIfStorageActive: true } },
  ],
  [overcommit, { overcommit: 150, hugePages: true }],
  [level(7), { hugePages: true }],
  [`${overcommit}<ballooning_enabled>false</ballooning_enabled>`, { status: 409, overcommit: 100 }],
  ["<scheduling_policy><name>none</name></scheduling_policy>", { status: 200, schedulingPolicy: "power_saving" }],
  [
    '<scheduling_policy id="00000000-0000-0000-0000-000000000001"/>',
    { schedulingPolicy: "none", schedulingProperties: expect.not.objectContaining({ LowUtilization: "10" }) },
  ],
  [property("Other", "1"), { status: 200, schedulingProperties: expect.not.objectContaining({ Other: "1" }) }],
  [property("HighUtilization", "10"), { status: 400 }],
  ["<migration><bandwidth><assignment_method>custom</assignment_method></bandwidth></migration>", { status: 400 }],
  ["<firewall_type>iptables</firewall_type>", { node1: { reinstallationRequired: true } }],
])("%s", async (body, expected) => {
  expect(await edited(body, { clusters: { Default: { settings: SETTINGS } } })).toMatchObject(expected);
});

test.each([
  [{ agentVersion: "4.30.46" }, level(4), { status: 400 }],
  [{ agentVersion: "4.30.46", status: "maintenance" }, level(4), { status: 200, level: "4.4" }],
  [{ cpuType: "Intel Nehalem Family" }, "<cpu><type>Intel Haswell Family</type></cpu>", { status: 409 }],
  [{ cpuType: "Intel Westmere Family" }, level(3), { status: 200, cpuType: "Intel Westmere Family" }],
] as const)("with a host %j, %s gives %j", async (node1, body, expected) => {
  const clusters = { Default: { level: "4.2", cpuType: "Intel Conroe Family" } };
  expect(await edited(body, { clusters, hosts: { node1, node2: { cluster: "Default" } } })).toMatchObject(expected);
});
