/** The client and the simulator were written apart, so each checks the other. */
import { describe, expect, onTestFinished, test } from "vitest";
import type { ConnectOptions } from "../../src/engine/engine.js";
import { staticAddress } from "../../src/model/address.js";
import { named } from "../../src/model/compare.js";
import type { Aspect, Cluster, CurrentHost } from "../../src/model/current.js";
import { type Layout, sameLayout } from "../../src/model/layout.js";
import type { ManualOperation, Operation } from "../../src/model/operation.js";
import { type EngineVersion, type FleetDescription, startSimulator } from "../../src/simulator/index.js";
import { everyHost, failureOf, logIn } from "./mock-engine.js";
import { setNetworks } from "./sample-host.js";

const ASPECTS: Aspect[] = ["networks", "labels", "tags", "fenceAgents", "permissions"];
const BONDED: FleetDescription = {
  hostDefaults: {
    bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: 4, miimon: 100 } } },
    networks: { storage: { interface: "bond0", ipv4: "10.20.0.0+n/16" } },
  },
  groups: ["operators"],
};

async function simulated(release: EngineVersion, fleet = BONDED, options: Partial<ConnectOptions> = {}) {
  const simulator = await startSimulator({ engine: release, fleet, transitionMs: 0 });
  onTestFinished(() => simulator.close());
  const engine = await logIn(new URL(simulator.url).origin, { password: simulator.password, ...options });
  async function contextOf(hostName = "node1") {
    await simulator.settle();
    const { hosts, clusters } = await engine.readFleet({
      aspects: ASPECTS,
      aspectsOf: ({ name }) => (name === hostName ? ASPECTS : []),
    });
    const host = named(hosts, hostName);
    const cluster = (await engine.readNetworkLabels(clusters)).find(
      ({ id }) => !host || id === host.clusterId,
    ) as Cluster;
    return { hostName, host, cluster, fleet: { clusters, directory: await engine.readDirectory() } };
  }
  const host = async (name?: string) => (await contextOf(name)).host as CurrentHost;
  const send = async (operation: Operation | ManualOperation, name?: string) =>
    engine.send(operation, await contextOf(name), () => "host-secret");
  const layout = async () => (await host()).networking?.layout as Layout;
  return { simulator, engine, host, send, layout };
}

describe.each(["3.4", "3.6", "4.2", "4.5"] as const)("engine %s", (release) => {
  const v4 = release > "4";
  const blank = { ipv4: { method: "none" }, ipv6: v4 ? { method: "none" } : undefined } as const;

  test("a fleet is read with its markers, and no session stays open", async () => {
    const { simulator, engine } = await simulated(release, {
      ...BONDED,
      hostCount: 60,
      hosts: { node7: { tags: ["hostform-unsaved"] } },
    });
    const { hosts } = await engine.readFleet(everyHost("networks"));
    await engine.close();
    expect(hosts.filter(({ networking }) => networking?.layout.bonds.length === 1)).toHaveLength(60);
    expect(hosts.filter(({ markers }) => markers.length).map(({ name }) => name)).toEqual(["node7"]);
    expect(simulator.sessions()).toEqual([]);
  });

  test("each layout that is sent is the one read back", async () => {
    const { simulator, send, layout } = await simulated(release);
    const bond = (name: string, slaves: string[], mode: string) => ({ name, slaves, options: { mode, miimon: "100" } });
    const steps: ((now: Layout) => ReturnType<typeof setNetworks>)[] = [
      (now) =>
        setNetworks(now, {
          vm100: { ...blank, interface: "bond0" },
          backup: { ...blank, interface: "eth4", ipv4: staticAddress("192.0.2.5", 24) },
        }),
      (now) =>
        setNetworks(
          now,
          { ovirtmgmt: { interface: "bond1" } },
          { bonds: [...now.bonds, bond("bond1", ["eth0", "eth1"], "active-backup")] },
        ),
      (now) => setNetworks(now, {}, { bonds: [bond("bond0", ["eth2", "eth5"], "4"), now.bonds[1]] }),
      (now) => setNetworks(now, { storage: { interface: "eth2" }, vm100: null }, { bonds: [now.bonds[1]] }),
    ];
    for (const step of steps) {
      const operation = step(await layout());
      await send(operation);
      expect(sameLayout(await layout(), operation.layout), JSON.stringify(operation.layout)).toBe(true);
    }
    expect(simulator.host("node1").saved).toBe(false);
    await send({ kind: "save-networks" });
    expect(simulator.host("node1").saved).toBe(true);
  });

  test("a change to one network rebuilds no other", async () => {
    const { simulator, send, layout } = await simulated(release);
    await send(setNetworks(await layout(), { backup: { interface: "eth4" } }));
    const history = (): string => JSON.stringify(simulator.host("node1").history);
    expect(history()).not.toMatch(/storage|ovirtmgmt|bond0/);
    await send(setNetworks(await layout(), { storage: { ipv4: staticAddress("10.20.9.9", 16) } }));
    expect(history()).toMatch(/storage/);
  });

  test("an out-of-sync network is named and synchronised, and an unmanaged one removed", async () => {
    const networks = { storage: { running: { mtu: 1500 } }, old_san: { interface: "eth4" } };
    const fleet = {
      ...BONDED,
      networks: { old_san: {} },
      clusters: { Default: { networks: { old_san: null } } },
      hosts: { node1: { networks } },
    };
    const { host, send, layout } = await simulated(release, fleet);
    expect((await host()).networking?.outOfSync).toEqual([
      { network: "storage", mismatches: [{ property: "mtu", expected: "9000", actual: "1500" }] },
    ]);
    await send({ kind: "remove-unmanaged", network: "old_san" });
    await send({ ...setNetworks(await layout(), {}), sync: ["storage"] });
    expect((await host()).networking?.outOfSync).toEqual([]);
    expect((await layout()).attachments.map(({ network }) => network)).toEqual(["ovirtmgmt", "storage"]);
  });

  test("a host is added, edited, moved, reinstalled and removed", async () => {
    const { engine, host, send } = await simulated(release);
    const installation = { rootPassword: { env: "ROOT" }, overrideIptables: true };
    const before = await engine.newestEventId();
    const { id } = await send(
      { kind: "add-host", cluster: "Default", port: 54322, fields: { address: "gs1.example.com" }, installation },
      "gs1",
    );
    await send({ kind: "update-host", fields: { name: "gs2", comment: "a < b", spmPriority: 7 } }, "gs1");
    expect(await host("gs2")).toMatchObject({ id, status: "up", comment: "a < b", spmPriority: 7, port: 54322 });
    expect(await engine.readEvents(await host("gs2"), before)).not.toEqual([]);
    expect((await failureOf(send({ kind: "remove-host" }, "gs2"))).failure).toBe("refused");
    await send({ kind: "refresh" }, "gs2");
    await send({ kind: "deactivate", stopGluster: false }, "gs2");
    await send({ kind: "move-host", cluster: "gluster" }, "gs2");
    await send({ kind: "install", installation }, "gs2");
    expect((await host("gs2")).status).toBe("maintenance");
    await send({ kind: "remove-host" }, "gs2");
    expect(await engine.readHost(id as string)).toBeUndefined();
  });

  test("tags, labels, permissions and power management are read back", async () => {
    const { engine, host, send, layout } = await simulated(release);
    const agent = { type: "ipmilan", address: "192.0.2.201", username: "ops", order: 1, options: { lanplus: "1" } };
    const withPassword = { ...agent, password: { env: "FENCE" } };
    await send({ kind: "create-tag", tag: "rack4" });
    await send({ kind: "assign-tag", tag: "rack4" });
    await send({ kind: "add-label", label: "prod", interface: "eth4" });
    await send({ kind: "grant", grant: { role: "HostAdmin", group: "operators" } });
    if (release !== "3.4") await send({ kind: "add-agent", agent: withPassword });
    await send({ kind: "set-power-management", enabled: true, proxies: ["dc"], agents: [withPassword] });
    const now = await host();
    expect(now).toMatchObject({
      tags: [{ name: "rack4" }],
      fenceAgents: [agent],
      powerManagement: { enabled: true, proxies: ["dc"] },
    });
    expect(now.permissions?.map(({ groupId }) => groupId)).toContain(
      named((await engine.readDirectory()).groups, "operators")?.id ?? "unknown",
    );
    expect((await layout()).labels).toEqual([{ name: "prod", interface: "eth4" }]);
    if (release !== "3.6") expect(await send({ kind: "fence", type: "status" })).toEqual({ power: "on" });
    expect((await send({ kind: "iscsi-discover", portal: { address: "192.0.2.9" } })).targets?.[0]).toMatch(/^iqn/);
    await send({ kind: "unassign-tag", tag: "rack4" });
    await send({ kind: "remove-label", label: "prod", interface: "eth4" });
    expect(await host()).toMatchObject({ tags: [], networking: { layout: { labels: [] } } });
  });

  test("a busy host, a rollback and an ended session are told apart", async () => {
    const { simulator, send, layout } = await simulated(release);
    const bonds = [...(await layout()).bonds, { name: "bond1", slaves: ["eth0", "eth1"], options: { mode: "4" } }];
    const operation = setNetworks(await layout(), { ovirtmgmt: { interface: "bond1" } }, { bonds });
    simulator.setBehaviour("node1", { busyWrites: 1, switchRejectsBond: true });
    expect((await failureOf(send(operation))).failure).toBe("busy");
    simulator.expireSessions();
    expect((await failureOf(send(operation))).failure).toBe("refused");
  });
});

test("the per-NIC calls build and take down a bond on 3.4", async () => {
  const { send, layout } = await simulated("3.4", {}, { networkCalls: "per-nic" });
  const [before, ipv4] = [await layout(), staticAddress("192.0.2.5", 24)];
  const bond = { name: "bond1", slaves: ["eth4", "eth5"], options: { mode: "1" } };
  await send({ kind: "deactivate", stopGluster: false });
  await send({ kind: "create-bond", bond, network: "backup" });
  await send({ kind: "attach", device: "bond1", network: "migration" });
  await send({
    kind: "update-nic",
    device: "bond1",
    network: "backup",
    ipv4,
    bondOptions: bond.options,
    checkConnectivity: false,
  });
  expect(await layout()).toMatchObject({
    bonds: [bond],
    attachments: [{ network: "backup", ipv4 }, { network: "migration", interface: "bond1" }, {}],
  });
  await send({ kind: "detach", device: "bond1.30", network: "migration" });
  await send({ kind: "delete-bond", device: "bond1", network: "backup" });
  expect(await layout()).toEqual(before);
});

test.each(["ignored", "fails"] as const)("the fleet reads the same when follow is %s", async (follow) => {
  const { simulator, engine } = await simulated("4.5", {
    ...BONDED,
    hosts: { node2: { tags: ["hostform-activate"], labels: { eth1: ["prod"] } } },
  });
  const followed = await engine.readFleet(everyHost(...ASPECTS));
  simulator.setEngineBehaviour({ follow });
  expect(await engine.readFleet(everyHost(...ASPECTS))).toEqual(followed);
});
