/** What engines lose, hide or refuse in calls that are not about networks. */
import { describe, expect, test } from "vitest";
import type { HostDescription } from "../../src/simulator/index.js";
import { BASIC, GLUSTER, named, simulate, Wire } from "./wire.js";

const agents = [
  { type: "ipmilan", address: "192.0.2.201", options: { lanplus: "" } },
  { type: "apc", address: "192.0.2.202" },
];
const fenced = (enabled: boolean, status: HostDescription["status"] = "maintenance") => ({
  hosts: { node1: { status, powerManagement: { enabled, agents } } },
});
const agentsOf = (wire: Wire) => wire.node1.powerManagement.agents;
const MOVE = named("cluster", "gluster");

describe("fence agents", () => {
  test.each([
    ["3.6", false, 200, 2],
    ["4.2", false, 200, 0],
    ["4.3", true, 400, 2],
    ["4.5", false, 200, 0],
  ] as const)("a move on %s with power management %s gives %i and leaves %i", async (engine, enabled, status, left) => {
    const wire = await simulate(engine, fenced(enabled));
    expect([(await wire.edit(MOVE)).status, wire.node1.cluster, agentsOf(wire).length]).toEqual([
      status,
      "gluster",
      left,
    ]);
  });

  test("a move that switches power management on keeps them, and is answered with a failure", async () => {
    const wire = await simulate("4.5", fenced(false));
    const { status } = await wire.edit(`${MOVE}<power_management><enabled>true</enabled></power_management>`);
    expect([status, wire.node1.cluster, wire.node1.powerManagement.enabled, agentsOf(wire).length]).toEqual([
      400,
      "gluster",
      false,
      2,
    ]);
  });

  test("an approval into another cluster drops them too", async () => {
    const wire = await simulate("4.5", fenced(false, "pending_approval"));
    expect([(await wire.act("approve", MOVE)).status, agentsOf(wire)]).toEqual([200, []]);
  });

  test("every edit of the host gives them new ids", async () => {
    const wire = await simulate("4.5", fenced(true));
    const [{ id }] = agentsOf(wire);
    await wire.edit("<comment>x</comment>");
    expect([(await wire.get(`${wire.host()}/fenceagents/${id}`)).status, agentsOf(wire).length]).toEqual([404, 2]);
  });

  test("an option without a value outlasts only an edit that sends no options", async () => {
    const wire = await simulate("4.5", fenced(true));
    const edit = (inside: string) =>
      wire.send("PUT", `${wire.host()}/fenceagents/${agentsOf(wire)[0].id}`, `<agent>${inside}</agent>`);
    await edit("<username>other</username>");
    expect(agentsOf(wire).find(({ order }) => order === 1)?.options).toEqual({ lanplus: "" });
    await edit(`<options>${named("option", "lanplus", "<value/>")}</options>`);
    expect(agentsOf(wire).find(({ order }) => order === 1)?.options).toEqual({});
  });

  const FLAT = "<address>192.0.2.201</address>";
  const FIRST = `<agents><agent>${FLAT}<order>1</order></agent></agents>`;
  test.each([
    ["3.5", FLAT, 2],
    ["3.5", FIRST, 1],
    ["3.5", "<enabled>false</enabled>", 0],
    ["3.4", FIRST, 2],
    ["3.4", "<enabled>false</enabled>", 2],
  ] as const)("on %s, %s leaves %i", async (engine, inside, left) => {
    const wire = await simulate(engine, fenced(false));
    expect((await wire.edit(`<power_management>${inside}</power_management>`)).text).not.toContain("<agents>");
    expect(agentsOf(wire)).toHaveLength(left);
  });
});

test.each(["3.5", "4.5"] as const)("after a move on %s, labels exchange their networks and save", async (engine) => {
  const wire = await simulate(engine, {
    networks: {
      red: { vlan: 40, label: "prod" },
      blue: { vlan: 41, label: "prod" },
      both: { vlan: 42, label: "prod" },
    },
    clusters: { Default: { networks: { blue: null } }, gluster: { networks: { red: null } } },
    hosts: {
      node1: {
        status: "maintenance",
        labels: { eth1: ["prod"] },
        networks: { both: { interface: "eth1", ipv4: "192.0.2.11/24" } },
      },
    },
  });
  await wire.edit(MOVE);
  await wire.simulator.settle();
  const { networks } = wire.node1.savedLayout;
  expect([Object.keys(networks).sort(), networks.both?.ipv4.address]).toEqual([
    ["blue", "both", "ovirtmgmt"],
    "192.0.2.11",
  ]);
});

test.each([
  ["4.3", "", 201],
  ["4.5", "", 400],
  ["4.5", "<public_key>ssh-ed25519 AAAA</public_key>", 201],
] as const)("an add on %s with a fingerprint and %j gives %i", async (engine, key, status) => {
  const wire = await simulate(engine);
  const login = `<root_password>x</root_password><ssh><fingerprint>SHA256:abc</fingerprint>${key}</ssh>`;
  expect((await wire.add("new", login)).status).toBe(status);
});

test("heal figures outlast the healing until they are renewed", async () => {
  const wire = await simulate("4.2", { ...GLUSTER, hosts: { node1: { behaviour: { healing: true } } } });
  const statuses = [(await wire.act("deactivate")).status];
  wire.simulator.setBehaviour("node1", { healing: false });
  statuses.push((await wire.act("deactivate")).status);
  wire.simulator.setEngineBehaviour({ healRenewalMs: 0 });
  expect([...statuses, (await wire.act("deactivate")).status]).toEqual([409, 409, 200]);
});

test("creations of one tag that race all succeed", async () => {
  const wire = await simulate("4.5");
  wire.simulator.setEngineBehaviour({ tagCreationMs: 3_600_000 });
  const create = () => wire.send("POST", "/tags", named("tag", "lock"));
  const racing = [create(), create()];
  await wire.writesBegun(2);
  await wire.simulator.settle();
  expect([...(await Promise.all(racing)), await create()].map(({ status }) => status)).toEqual([201, 201, 409]);
  expect(wire.simulator.tags()).toEqual(["lock", "lock"]);
});

test.each([
  ["3.4", 401],
  ["3.5", 200],
] as const)("on %s, plain Basic beside a request in flight makes its session answer %i", async (engine, status) => {
  const wire = await simulate(engine);
  const prefer = "persistent-auth";
  const cookie = (await wire.get("", { ...BASIC, prefer })).headers.get("set-cookie")?.split(";")[0] ?? "";
  const session = new Wire(wire.simulator, { cookie, prefer });
  wire.simulator.afterRequest(({ path }) => (path === "/tags" ? wire.get("") : undefined));
  await session.get("/tags");
  expect((await session.get("")).status).toBe(status);
});

test("the engine lists the custom properties that it was given", async () => {
  const wire = await simulate("4.5", { customProperties: ["ethtool_opts", "fcoe"] });
  const at = "system_option.values.system_option_value.value";
  expect(await wire.read("/options/UserDefinedNetworkCustomProperties?version=4.7", at)).toEqual([
    "ethtool_opts=.*;fcoe=.*",
  ]);
});
