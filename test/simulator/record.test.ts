/** The engine's record, what the machine runs, and what it has saved. */
import { describe, expect, test } from "vitest";
import type { EngineVersion } from "../../src/simulator/index.js";
import { attach, detach, nameServers, removeBond, wholeLayout } from "./requests.js";
import { BONDED, named, simulate, type Wire } from "./wire.js";

const READDRESSED = { networks: { storage: { ipv4: "192.0.2.99/24" } } };

describe.each<EngineVersion>(["3.4", "3.5", "3.6", "4.3", "4.5"])("on %s", (engine) => {
  const v3 = Number(engine) < 4;
  const refresh = (wire: Wire) => (v3 ? wire.get(`${wire.host()};force`) : wire.act("refresh"));
  const shown = async (wire: Wire) =>
    (await wire.read(await wire.nic("bond0.20"), v3 ? "host_nic.ip.@address" : "host_nic.ip.address"))[0];
  const attachBackup = (wire: Wire) =>
    v3
      ? wire.act("nics/setupnetworks", wholeLayout(named("host_nic", "eth1", named("network", "backup"))))
      : wire.act("setupnetworks", attach("backup", "eth1"));

  test.each([
    ["a refresh", refresh],
    ["an activation", (wire: Wire) => wire.act("activate")],
    ["an installation", (wire: Wire) => wire.act("install", "<root_password>x</root_password>")],
  ])("a change on the machine shows only after %s", async (_, renew) => {
    const wire = await simulate(engine, { hostDefaults: { ...BONDED, status: "maintenance" } });
    wire.simulator.editMachine("node1", READDRESSED);
    wire.simulator.editHost("node1", { comment: "an edit of something else" });
    await wire.act("commitnetconfig");
    expect([await shown(wire), wire.node1.running.networks.storage?.ipv4.address]).toEqual([
      "192.0.2.11",
      "192.0.2.99",
    ]);
    await renew(wire);
    await wire.simulator.settle();
    expect(await shown(wire)).toBe("192.0.2.99");
    expect(wire.node1.recorded.networks.storage).toMatchObject({
      ipv4: { address: "192.0.2.99" },
      inSync: Number(engine) < 3.6,
    });
  });

  test("a network call sends only its difference to the record, and then renews it", async () => {
    const wire = await simulate(engine);
    wire.simulator.editMachine("node1", { networks: { migration: { interface: "eth4" } } });
    expect((await attachBackup(wire)).status).toBe(200);
    expect(Object.keys(wire.node1.running.networks).sort()).toEqual(["backup", "migration", "ovirtmgmt"]);
    expect(wire.node1.recorded).toEqual(wire.node1.running);
  });

  test("a call that fails after it landed leaves the record, and a save makes it permanent", async () => {
    const wire = await simulate(engine);
    wire.simulator.inject({ effect: "fail-after", match: { write: true } });
    expect((await attachBackup(wire)).status).toBe(400);
    await wire.act("commitnetconfig");
    const { running, savedLayout, recorded } = wire.node1;
    expect([running, savedLayout, recorded].map(({ networks }) => "backup" in networks)).toEqual([true, true, false]);
  });

  test("any other call can land and fail, in its own envelope", async () => {
    const wire = await simulate(engine);
    wire.simulator.inject({ effect: "fail-after", match: { write: true }, times: 2 });
    expect(await wire.edit("<comment>x</comment>")).toMatchObject({
      status: 400,
      text: expect.not.stringContaining("<action>"),
    });
    expect(await wire.act("deactivate")).toMatchObject({ status: 400, text: expect.stringContaining("<action>") });
    await wire.simulator.settle();
    expect(wire.node1).toMatchObject({ comment: "x", status: "maintenance" });
  });

  test("a refresh takes a host without a required network out of service, where only 3.4 refuses the next", async () => {
    const wire = await simulate(engine, {
      clusters: { Default: { networks: { storage: { required: true, operational: true } } } },
    });
    expect([(await refresh(wire)).status, wire.node1.status]).toEqual([200, "non_operational"]);
    expect((await refresh(wire)).status).toBe(engine === "3.4" ? 409 : 200);
  });

  test("a login without the right renews nothing", async () => {
    const wire = await simulate(engine, { hostDefaults: BONDED });
    wire.simulator.editMachine("node1", READDRESSED);
    wire.simulator.setEngineBehaviour({ denyRefresh: true });
    expect(await refresh(wire)).toMatchObject({
      status: v3 ? 400 : 403,
      text: expect.stringContaining("not authorized"),
    });
    expect(await shown(wire)).toBe("192.0.2.11");
  });
});

test("a machine has none of the engine's settings", async () => {
  const { simulator } = await simulate("4.5");
  expect(() => simulator.editMachine("node1", { comment: "x" })).toThrow("only the engine has comment");
});

test("the agent refuses to remove a network that only the record has", async () => {
  const wire = await simulate("4.5", { hostDefaults: BONDED });
  wire.simulator.editMachine("node1", { networks: { storage: null } });
  expect((await wire.act("setupnetworks", detach(await wire.attachment("storage")))).status).toBe(400);
});

test("name servers reach the machine only on the default-route network", async () => {
  const wire = await simulate("4.5");
  await wire.act("setupnetworks", attach("backup", "eth1", nameServers("192.0.2.53")));
  await wire.act("setupnetworks", attach("ovirtmgmt", "eth0", nameServers("192.0.2.54")));
  expect(wire.node1).toMatchObject({
    recorded: { networks: { backup: { dns: ["192.0.2.53"], inSync: true } } },
    running: { networks: { backup: { dns: [] }, ovirtmgmt: { dns: ["192.0.2.54"] } } },
  });
});

test.each([
  ["kept", "", 400, []],
  ["restated", nameServers("192.0.2.53"), 200, ["192.0.2.53"]],
])("name servers that are %s while their bond is removed", async (_, inside, status, dns) => {
  const wire = await simulate("4.2", {
    hostDefaults: { ...BONDED, networks: { storage: { interface: "bond0", dns: ["192.0.2.53"] } } },
  });
  const move = removeBond("bond0") + attach("storage", "eth2", inside, await wire.attachment("storage"));
  expect((await wire.act("setupnetworks", move)).status).toBe(status);
  await wire.act("refresh");
  expect(wire.node1.recorded.networks.storage).toMatchObject({ interface: "eth2", dns });
});

test("a host's own QoS outlasts a delta, and not a whole layout that leaves it out", async () => {
  const qos = { outbound_average_linkshare: "50" };
  const wire = await simulate("3.6", { hostDefaults: { networks: { backup: { interface: "eth1", qos } } } });
  const layout = (inside: string) => wholeLayout(named("host_nic", "eth2", named("network", "backup") + inside));
  await wire.act("setupnetworks", attach("backup", "eth2", "", await wire.attachment("backup")));
  expect(await wire.read(await wire.nic("eth2"), "host_nic.qos.outbound_average_linkshare")).toEqual(["50"]);
  await wire.act(
    "nics/setupnetworks",
    layout("<qos><outbound_average_linkshare>50</outbound_average_linkshare></qos>"),
  );
  expect(wire.node1.running.networks.backup?.qos).toEqual(qos);
  await wire.act("nics/setupnetworks", layout(""));
  expect(wire.node1.running.networks.backup?.qos).toBeUndefined();
});
