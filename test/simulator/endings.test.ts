/** The ways in which an engine ends a long job, or holds one back. */
import { describe, expect, test, vi } from "vitest";
import type { HostBehaviour, HostDescription } from "../../src/simulator/index.js";
import { request, statusesOf } from "./by-name.js";
import { GLUSTER, named, simulate, type Wire } from "./wire.js";

const AN_HOUR = 3_600_000;
const BY_KEY = "<ssh><authentication_method>publickey</authentication_method></ssh>";

const start = (node1: HostDescription) => simulate("4.5", { hosts: { node1 } });
const reaches = (wire: Wire, status: string) => vi.waitFor(() => expect(wire.node1.status).toBe(status), 60_000);

async function finish(wire: Wire, action: string, inside?: string) {
  const { status } = await wire.act(action, inside);
  await wire.simulator.settle();
  return status;
}

describe("an installation", () => {
  test.each<[HostBehaviour, string]>([
    [{ managementNetworkFailures: 1 }, "non_operational"],
    [{ agentStartFailures: 1 }, "non_responsive"],
    [{ rebootFailures: 1 }, "install_failed"],
  ])("with %j logs its failure and ends in %s, and the next succeeds", async (behaviour, status) => {
    const wire = await start({ status: "maintenance", behaviour });
    await finish(wire, "install", BY_KEY);
    expect(wire.node1).toMatchObject({ status, history: { reboots: 0 } });
    expect((await wire.codesAfter()).at(-1)).toBe(505);
    await finish(wire, "deactivate");
    await finish(wire, "install", BY_KEY);
    expect(wire.node1).toMatchObject({ status: "maintenance", reachable: true, history: { reboots: 1 } });
  });

  test("fails on another VLAN than the management network's", async () => {
    const nics = { eth0: { ipv4: "192.0.2.9/24" } };
    const spare = { registered: false, address: "192.0.2.9", nics, networks: { ovirtmgmt: null } };
    const wire = await simulate("4.5", { networks: { ovirtmgmt: { vlan: 10 } }, hosts: { spare } });
    await wire.add("spare", "<address>192.0.2.9</address><root_password>x</root_password>");
    await wire.simulator.settle();
    expect(wire.simulator.host("spare").status).toBe("non_operational");
    expect((await wire.codesAfter()).slice(-2)).toEqual([1119, 505]);
  });

  test("raises alerts for a host that is added with power management on", async () => {
    const wire = await simulate("4.5");
    await wire.add("new", `${BY_KEY}<power_management><enabled>true</enabled></power_management>`);
    expect(await wire.read("/events?search=severity%3Dalert", "events.event.code")).toEqual(["9011", "9010", "9001"]);
  });
});

describe("an upgrade", () => {
  test("ends in maintenance although the machine never boots", async () => {
    const wire = await start({ status: "maintenance", updateAvailable: true, behaviour: { bootMs: Infinity } });
    await finish(wire, "upgrade");
    expect(wire.node1).toMatchObject({ status: "maintenance", reachable: false });
    expect(await finish(wire, "refresh")).toBe(400);
  });

  test("leaves a slow machine non_responsive until it has booted", async () => {
    const wire = await start({ updateAvailable: true, behaviour: { bootMs: AN_HOUR } });
    await wire.act("upgrade");
    await vi.waitFor(async () => expect(await wire.codesAfter()).toContain(12), 60_000);
    await wire.simulator.settle();
    expect(wire.node1.status).toBe("up");
  });

  test.each<[HostBehaviour, boolean, number, string]>([
    [{ rebootFailures: 1 }, true, 841, "install_failed"],
    [{ agentStartFailures: 1 }, false, 842, "non_responsive"],
  ])("with %j and reboot %s logs %i and ends in %s", async (behaviour, reboot, code, status) => {
    const wire = await start({ updateAvailable: true, behaviour });
    await finish(wire, "upgrade", `<reboot>${reboot}</reboot>`);
    expect(await wire.codesAfter()).toContain(code);
    expect(wire.node1).toMatchObject({ status, updatesPending: false });
  });

  test("of a cluster is announced by one at a time", async () => {
    const wire = await simulate("4.5", { clusters: { Default: { upgradeInProgress: true } } });
    const announce = (action: string) =>
      `POST /clusters/{cluster:Default}/upgrade <action><upgrade_action>${action}</upgrade_action></action>`;
    expect(await wire.read("/clusters", "clusters.cluster.upgrade_in_progress")).toEqual(["true", "false"]);
    expect(await statusesOf(wire, announce("start"), announce("finish"), announce("start"))).toEqual([400, 200, 200]);
  });
});

describe("an enrolment", () => {
  test("whose task fails leaves the host installing until it is activated", async () => {
    const wire = await start({ status: "maintenance", behaviour: { enrollTaskFailures: 1 } });
    await finish(wire, "enrollcertificate");
    expect([wire.node1.status, (await wire.codesAfter()).at(-1)]).toEqual(["installing", 882]);
    expect([await finish(wire, "deactivate"), await finish(wire, "activate")]).toEqual([409, 200]);
    expect(wire.node1.status).toBe("up");
  });

  test("holds the host's lock while it runs", async () => {
    const wire = await start({ status: "maintenance", behaviour: { playbookMs: AN_HOUR } });
    await wire.act("enrollcertificate");
    await reaches(wire, "installing");
    expect((await wire.act("activate")).status).toBe(409);
  });

  test.each([
    ["4.5", {}, "maintenance"],
    ["4.5", { sshFails: "connect" }, "install_failed"],
    ["4.3", {}, "non_responsive"],
  ] as const)("of a silent host on %s with %j ends in %s", async (engine, behaviour, status) => {
    const wire = await simulate(engine, {
      hosts: { node1: { status: "non_responsive", vms: [{ name: "web" }], behaviour } },
    });
    await finish(wire, "enrollcertificate");
    expect(wire.node1).toMatchObject({ status, reachable: status === "maintenance", vms: ["web"] });
  });
});

describe("a Gluster host", () => {
  async function deactivated(behaviour: HostBehaviour) {
    const wire = await simulate("4.5", { ...GLUSTER, hosts: { node1: { behaviour } } });
    await wire.act("deactivate?stop_gluster_service=true");
    return wire;
  }

  async function firstBrick(wire: Wire) {
    const volumes = `/clusters/${await wire.cluster("gluster")}/glustervolumes`;
    const volume = await wire.idOf(volumes, "gluster_volumes.gluster_volume", "data");
    return (await wire.read(`${volumes}/${volume}/glusterbricks`, "bricks.brick.status"))[0];
  }

  test("has its bricks marked down some time after it reached maintenance", async () => {
    const wire = await deactivated({ glusterStopMs: AN_HOUR });
    await reaches(wire, "maintenance");
    expect(await firstBrick(wire)).toBe("up");
    await wire.simulator.settle();
    expect(await firstBrick(wire)).toBe("down");
  });

  test("keeps its bricks on record as up when an installation comes first", async () => {
    const wire = await deactivated({ glusterStopMs: AN_HOUR });
    await reaches(wire, "maintenance");
    await wire.act("install", `${BY_KEY}<activate>false</activate>`);
    await vi.waitFor(() => expect(wire.node1.history.reboots).toBe(1), 60_000);
    expect([await firstBrick(wire), wire.node1.bricksUp]).toEqual(["up", false]);
  });

  test("is activated again when Gluster does not stop", async () => {
    const wire = await deactivated({ glusterStopFailures: 1 });
    await wire.simulator.settle();
    expect([wire.node1.status, await wire.codesAfter()]).toEqual(["up", [1, 620, 16, 13]]);
  });

  test("is judged by fresh heal figures once they are asked for", async () => {
    const wire = await deactivated({ healing: true });
    wire.simulator.setBehaviour("node1", { healing: false });
    expect(await finish(wire, "deactivate?stop_gluster_service=true")).toBe(409);
    await request(wire, "POST /clusters/{cluster:gluster}/refreshglusterhealstatus <action/>");
    expect(await finish(wire, "deactivate?stop_gluster_service=true")).toBe(200);
  });

  test("stays where it was when its new peers do not take it", async () => {
    const node1 = { status: "maintenance", behaviour: { peerFailures: 1 } } as const;
    const wire = await simulate("4.5", { hosts: { node1, node2: { cluster: "gluster" } } });
    expect([(await wire.edit(named("cluster", "gluster"))).status, wire.node1.cluster]).toEqual([400, "Default"]);
  });
});

test.each([
  ["4.3", 409],
  ["4.5", 200],
] as const)("on %s a deactivation during an image transfer is answered %i", async (engine, status) => {
  const wire = await simulate(engine, { hosts: { node1: { behaviour: { imageTransferRefusals: 1 } } } });
  expect(await finish(wire, "deactivate")).toBe(status);
});

test.each([
  [{}, 409],
  [{ pinned: false }, 200],
  [{ pinned: false, hostDevices: ["pci_0000_3b_00_0"] }, 409],
])("removing the host of a stopped VM with %j is answered %i", async (vm, status) => {
  const wire = await simulate("4.5", {
    hostDefaults: { status: "maintenance" },
    vms: { db: { host: "node1", ...vm } },
  });
  expect(await wire.read("/vms", "vms.vm.placement_policy.hosts.host.@id")).toEqual([wire.node1.id]);
  expect((await wire.send("DELETE", wire.host())).status).toBe(status);
});

test("an installation is found by its type until its event is 30 days old", async () => {
  const wire = await start({ status: "maintenance" });
  await finish(wire, "install", BY_KEY);
  const search = encodeURIComponent("host.name=node1 and type=504");
  const found = () => wire.read(`/events?max=1&search=${search}`, "events.event.code");
  wire.simulator.passDays(29);
  expect(await found()).toEqual(["504"]);
  wire.simulator.passDays(2);
  expect(await found()).toEqual([]);
  expect(Date.parse((await wire.read("/events", "events.event.time")).at(-1) ?? "")).toBeGreaterThan(Date.now());
});
