/** What only an installation sets up: kdump, kernel parameters and a hosted-engine deployment. */
import { describe, expect, test } from "vitest";
import type { FleetDescription, HostDescription } from "../../src/simulator/index.js";
import { named, simulate, valuesAt, type Wire } from "./wire.js";

const PASSWORD = "<root_password>x</root_password>";

async function install(wire: Wire, inside = "", query = "", host = "node2") {
  await wire.act(`install${query}`, PASSWORD + inside, host);
  await wire.simulator.settle();
  return wire.simulator.host(host);
}

test("settings that come after an installation act with the next", async () => {
  const agents = [{ type: "ipmilan", address: "192.0.2.201" }];
  const wire = await simulate("4.5", { hosts: { node1: { status: "maintenance", powerManagement: { agents } } } });
  await wire.edit(
    "<power_management><enabled>true</enabled></power_management><os><custom_kernel_cmdline>iommu=pt</custom_kernel_cmdline></os>",
  );
  expect(wire.node1.installed).toMatchObject({ kdump: false, kernelParameters: "" });
  expect((await install(wire, "", "", "node1")).installed).toMatchObject({ kdump: true, kernelParameters: "iommu=pt" });
  expect(await wire.read(wire.host(), "host.kdump_status")).toEqual(["enabled"]);
});

test("an add with power management on and no agent sets up kdump", async () => {
  const wire = await simulate("4.5");
  await wire.add("new", `${PASSWORD}<power_management><enabled>true</enabled></power_management>`);
  await wire.simulator.settle();
  expect(wire.simulator.host("new").installed?.kdump).toBe(true);
});

test.each([
  ["4.5", 400, 0],
  ["4.2", 200, 1],
] as const)(
  "engine %s answers a reinstall with power management on and no agent with %i",
  async (engine, status, installs) => {
    const wire = await simulate(engine, {
      hosts: { node1: { status: "maintenance", powerManagement: { enabled: true } } },
    });
    expect([(await wire.act("install", PASSWORD)).status, wire.node1.history.installs]).toEqual([status, installs]);
  },
);

describe("a hosted engine", () => {
  const fleet = (node2: HostDescription): FleetDescription => ({ hosts: { node1: { runsEngine: true }, node2 } });

  test("shows only with all_content, and its VM by host", async () => {
    const wire = await simulate("4.5", fleet({}));
    const score = (query: string) => wire.read(wire.host() + query, "host.hosted_engine.score");
    const origins = (host: string) => wire.read(`/vms?search=host%3D${host}`, "vms.vm.origin");
    expect([await score(""), await score("?all_content=true")]).toEqual([[], ["3400"]]);
    expect([await origins("node1"), await origins("node2")]).toEqual([["managed_hosted_engine"], []]);
  });

  test.each<[string, HostDescription]>([
    ["no deployment", {}],
    ["a score of 0", { hostedEngine: { score: 0 } }],
    ["no active agent", { hostedEngine: { active: false } }],
    ["local maintenance", { hostedEngine: { localMaintenance: true } }],
  ])("keeps its host while the other has %s", async (_, other) => {
    expect((await (await simulate("4.5", fleet(other))).act("deactivate")).status).toBe(409);
  });

  test("moves to the other host, and then lets the first go for good", async () => {
    const wire = await simulate("4.5", fleet({ hostedEngine: true }));
    await wire.act("deactivate");
    await wire.simulator.settle();
    expect(wire.simulator.hosts().map(({ runsEngine }) => runsEngine)).toEqual([false, true, false]);
    expect(wire.node1.haAgent).toMatchObject({ localMaintenance: true, score: 0 });
    expect((await wire.send("DELETE", wire.host())).status).toBe(200);
    await wire.add("node1");
    await wire.simulator.settle();
    expect(wire.node1.hostedEngine).toBe(false);
  });

  test.each([
    ["4.2", "", "?undeploy_hosted_engine=true", false],
    ["4.2", "<undeploy_hosted_engine>true</undeploy_hosted_engine>", "", true],
    ["4.5", "<undeploy_hosted_engine>true</undeploy_hosted_engine>", "", false],
    ["4.5", "", "?undeploy_hosted_engine=true", true],
    ["4.5", "", "", true],
  ] as const)("on %s, an installation with %j and %j leaves a deployment: %s", async (engine, inside, query, stays) => {
    const wire = await simulate(engine, fleet({ hostedEngine: true, status: "maintenance" }));
    expect((await install(wire, inside, query)).hostedEngine).toBe(stays);
  });

  test.each([
    ["Default", "up"],
    ["gluster", "non_operational"],
  ])("a host that is deployed in the cluster %s ends %s", async (cluster, status) => {
    const wire = await simulate("4.5", fleet({}));
    await wire.add("new", PASSWORD + named("cluster", cluster), "?deploy_hosted_engine=true");
    await wire.simulator.settle();
    expect(wire.simulator.host("new")).toMatchObject({ hostedEngine: true, status });
  });

  test("is deployed by no approval, in no other data center, and by no engine without its VM", async () => {
    const far = { dataCenters: { far: {} }, clusters: { far: { dataCenter: "far" } } };
    const wire = await simulate("4.5", { ...far, ...fleet({ status: "pending_approval" }) });
    await wire.act("approve?deploy_hosted_engine=true", "<deploy_hosted_engine>true</deploy_hosted_engine>", "node2");
    await wire.simulator.settle();
    expect(wire.simulator.host("node2")).toMatchObject({ status: "up", hostedEngine: false });
    const deploy = async (cluster: string) =>
      valuesAt(
        (await wire.add("new", PASSWORD + named("cluster", cluster), "?deploy_hosted_engine=true")).text,
        "fault.detail",
      )[0];
    expect(await deploy("far")).toContain("data center");
    wire.simulator.editHost("node1", { runsEngine: false });
    expect(await deploy("Default")).toContain("no managed");
  });
});
