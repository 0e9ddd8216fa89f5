/** The record of a check on its host: who shows it, who ends it, and which changes need none. */
import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { formatDrift, formatPlan, formatStatus, readStatus, StalePlanError, unlock } from "../../src/index.js";
import { checkTagOf, decodeRecord, encodeRecord } from "../../src/model/check-record.js";
import type { HostDescription } from "../../src/simulator/index.js";
import { fixture } from "../support/frozen.js";
import {
  type Declared,
  keepsCheckRecord,
  type Lab,
  NEWEST,
  node1,
  OLDEST,
  startLab,
  wiringOf,
} from "../support/lab.js";
import { killAfterCall } from "./cut.js";
import { bonded, DEAD, onEth1 } from "./switch-ports.js";

const ONE = { ...bonded({ settle: "1ms" }), ...node1({ profile: "bonded" }) };
const UNCHECKED = { ...ONE, rollout: { checks: { link: false, lacp: false } } };
const ON_ETH1 = "eth1 192.0.2.11/255.255.255.0";
const PREVIOUS = ["storage on eth1 with 192.0.2.11/24", "no bond0"];

async function labAfterKill(ports: HostDescription = DEAD): Promise<Lab> {
  const lab = await startLab(NEWEST, { ...onEth1(ports), hosts: { node3: { cluster: "gluster" } } });
  await killAfterCall(lab, ONE);
  return lab;
}

async function labWithRecord(description: string): Promise<Lab> {
  const lab = await startLab(NEWEST, { ...onEth1(DEAD), hostCount: 1 });
  await lab.converge(UNCHECKED);
  const name = checkTagOf(lab.host());
  await lab.withEngine((engine) => engine.sendCheckTag({ kind: "create", name, description }));
  return lab;
}

async function expectRolledBack(lab: Lab, declared: Declared = ONE): Promise<void> {
  expect((await lab.apply(declared, { lock: true })).hosts[0]).toMatchObject({ name: "node1", code: "link-fault" });
  expect([wiringOf(lab.host()).storage, lab.host().saved, lab.host().tags]).toEqual([ON_ETH1, true, []]);
  expect((await lab.plan(declared)).owed).toBeUndefined();
}

describe("a check that a killed run owes", () => {
  test("is on the host, and in plan, drift and status with the previous layout", async () => {
    const lab = await labAfterKill();
    expect(lab.host().tags).toEqual([checkTagOf(lab.host())]);
    const plan = await lab.plan(ONE);
    expect(plan.owed).toEqual([{ host: "node1", cluster: "Default", checks: ["link", "lacp"], previous: PREVIOUS }]);
    expect(formatPlan(plan)).toMatch(/node1 will be checked.*storage on eth1.*Plan: 1 host to check/s);
    const drift = await lab.drift(ONE);
    expect(drift.summary.drifted).toBe(1);
    expect(formatDrift(drift)).toContain("is owed a check (link, lacp)");
    expect(formatStatus(await lab.withEngine(readStatus))).toContain("storage on eth1");
    await expectRolledBack(lab);
  });

  test("leaves an event of its rollback", async () => {
    const lab = await labAfterKill();
    await lab.apply(ONE, { logChanges: true });
    const events = lab.simulator.requests({ method: "POST", path: /^\/events/ });
    expect(events).toMatchObject([{ body: expect.stringMatching(/changed host node1.*bond0 -&gt; eth1/) }]);
  });

  test("is ended by an apply that changes nothing, when the links are sound", async () => {
    const lab = await labAfterKill({});
    expect(await lab.apply(ONE)).toMatchObject({ ok: true, hosts: [], warnings: [] });
    await lab.expectConverged(ONE);
  });

  test("makes a plan stale that has nothing else, once another run has rolled the host back", async () => {
    const lab = await labAfterKill();
    const plan = await lab.plan(ONE);
    await expectRolledBack(lab, { hosts: { node2: {} } });
    await expect(lab.applySaved(plan)).rejects.toThrow(StalePlanError);
  });

  test("is only told to the files of another cluster", async () => {
    const lab = await labAfterKill();
    const other = { hosts: { node3: { comment: "elsewhere" } } };
    expect((await lab.plan(other)).notes).toMatchObject([{ host: "node1", code: "check-owed" }]);
    expect(await lab.apply(other)).toMatchObject({ ok: true, warnings: [expect.stringMatching(/^node1: /)] });
    await expectRolledBack(lab);
  });

  test("waits while a person keeps the host in maintenance", async () => {
    const lab = await labAfterKill();
    await lab.action({ action: "deactivate", host: "node1" });
    const declared = { ...ONE, hosts: { node1: { profile: "bonded" } } };
    expect(await lab.plan(declared)).toMatchObject({ hosts: [], notes: [{ code: "check-owed" }] });
    await lab.apply(declared);
    expect(lab.host().status).toBe("maintenance");
    await expectRolledBack(lab, { ...ONE, ...node1({ profile: "bonded", state: "up" }) });
  });

  test("fails a host that does not answer, and holds no other up", async () => {
    const lab = await labAfterKill({});
    lab.simulator.editHost("node1", { status: "non_responsive" });
    const { hosts } = await lab.apply({ hosts: { node2: { comment: "goes on" } } });
    expect(hosts).toMatchObject([{ name: "node1", code: "check-owed" }, { outcome: "changed" }]);
  });

  test("outlasts a rollback that fails, and a renaming", async () => {
    const lab = await labAfterKill();
    lab.simulator.setBehaviour("node1", { networkFailures: 1 });
    expect((await lab.apply(ONE)).hosts[0]?.leftAs).toMatch(/rollback .* failed.* still owed/s);
    lab.simulator.editHost("node1", { name: "renamed" });
    expect((await lab.apply({ hosts: { node2: {} } })).hosts).toMatchObject([{ name: "renamed", code: "link-fault" }]);
    expect(wiringOf(lab.host("renamed")).storage).toBe(ON_ETH1);
  });

  test("is made only once the engine has finished that run's call", async () => {
    const lab = await startLab(NEWEST, onEth1(DEAD), { transitionMs: 300 });
    const killed = killAfterCall(lab, ONE);
    await expect.poll(() => lab.writes(), { interval: 5, timeout: 30_000 }).not.toEqual([]);
    // A refresh would wait for the call too, and not every login may ask for one.
    lab.simulator.inject({ effect: { status: 403, body: "" }, match: { path: /refresh$/ }, times: Infinity });
    await expectRolledBack(lab, { hosts: { node2: {} } });
    await killed;
  });

  test("leaves no tag behind when its host is removed", async () => {
    const lab = await labAfterKill();
    lab.simulator.removeHost("node1");
    await lab.converge({ hosts: { node2: {} } });
    expect(lab.simulator.tags()).toEqual([]);
  });
});

test("no network is changed while the engine does not take the record", async () => {
  const lab = await startLab(NEWEST, onEth1({}));
  lab.simulator.inject({ effect: "unavailable", match: { method: "POST", path: /^\/tags/ }, times: Infinity });
  expect([(await lab.apply(ONE)).ok, lab.writes()]).toEqual([false, []]);
});

test("a call that the host turns down leaves no check owed", async () => {
  const lab = await startLab(NEWEST, onEth1({}));
  lab.simulator.setBehaviour("node1", { networkFailures: 1 });
  expect([(await lab.apply(ONE)).ok, lab.host().tags]).toEqual([false, []]);
});

describe("the stored formats", () => {
  test("a record of format 1 is enough to roll a host back", async () => {
    await expectRolledBack(await labWithRecord(JSON.parse(fixture("v1-check/tag.json")).description));
  });

  test("a note in the lock of release 0.2.0 shows in the plan, and outlasts that lock", async () => {
    const lab = await startLab(NEWEST, { ...onEth1(DEAD), hostCount: 1 });
    await lab.converge(UNCHECKED);
    const { name, description } = JSON.parse(fixture("v1-lock/tag.json"));
    await lab.withEngine((engine) => engine.createLock(name, description));
    expect((await lab.plan(ONE)).owed).toMatchObject([{ host: "node1", previous: PREVIOUS }]);
    expect((await lab.withEngine(unlock)).removed).toMatchObject([{ uncheckedHosts: ["node1"] }]);
    await expectRolledBack(lab);
  });

  test.each(["Owed: link. Format 2: e30=", "Owed: link. Format 1: damaged"])("%j stops the apply", async (record) => {
    const lab = await labWithRecord(record);
    lab.simulator.clearRequests();
    expect((await lab.apply(ONE)).hosts).toMatchObject([{ code: "unreadable-check" }]);
    expect(lab.simulator.writes()).toEqual([]);
  });

  test.each([
    [200, undefined],
    [2000, true],
  ])("a layout of %i networks is stored within a tag's limit, or left out", (count, lacksLayout) => {
    const networks = Array.from({ length: count }, (_, index) => ({
      name: `vlan-${createHash("sha256").update(`${index}`).digest("hex").slice(0, 6)}`,
      interface: "bond0",
      ipv4: { method: "static", address: `10.${index >> 8}.${index & 255}.11`, prefix: 24 } as const,
    }));
    const checks = { link: true, lacp: true, settleMs: 1 };
    const record = encodeRecord({ previous: { name: "node1", networks }, carriers: ["bond1"], known: [], checks });
    expect(record.length).toBeLessThanOrEqual(4000);
    expect(decodeRecord(record)?.carriers).toEqual(["bond1"]);
    expect(decodeRecord(record)?.lacksLayout).toBe(lacksLayout);
  });
});

test("a rollback gives a static host the name servers that it ran", async () => {
  const lab = await startLab(NEWEST, { hostCount: 1, ...node1({ nics: { eth3: { link: "down" } } }) });
  const address = (await lab.withEngine(readStatus)).hosts[0]?.interfaces[0]?.ipv4?.address;
  await lab.converge(node1({ networks: { ovirtmgmt: { ipv4: `${address}/24`, dns: ["192.0.2.54"] } } }));
  await lab.converge(node1({ networks: { ovirtmgmt: { dns: [] } } }));
  const bonds = { bond0: { slaves: ["eth0", "eth3"], mode: 1 } };
  const networks = { ovirtmgmt: { interface: "bond0", dns: ["192.0.2.70"] } };
  const { hosts } = await lab.apply({ rollout: ONE.rollout, ...node1({ bonds, networks }) });
  expect([hosts[0]?.code, lab.host().running.networks.ovirtmgmt?.dns]).toEqual(["link-fault", ["192.0.2.54"]]);
});

test("a network that a killed run left on DHCP for its default route gets its undeclared address back", async () => {
  const lab = await startLab(NEWEST, { hostCount: 1 });
  for (const ipv4 of ["dhcp", { address: "198.51.100.11/24", gateway: "198.51.100.1" }])
    await lab.converge(node1({ networks: { storage: { interface: "eth1", ipv4 } } }));
  const before = wiringOf(lab.host());
  const declared = { ...node1({}), clusters: { Default: { roles: { defaultRoute: "storage" } } } };
  await killAfterCall(lab, declared, 2);
  expect(wiringOf(lab.host()).storage).toBe("eth1 dhcp");
  expect((await lab.apply(declared)).ok).toBe(true);
  expect([wiringOf(lab.host()), lab.host().defaultRoute]).toEqual([before, "storage"]);
  await lab.expectConverged(declared);
});

describe("links are waited for", () => {
  const address = { networks: { storage: { ipv4: "192.0.2.99/24" } } };
  const ARP = { miimon: 0, arp_interval: 100, arp_ip_target: "192.0.2.1" };

  test.each([
    ["not after a new address", NEWEST, {}, address, false],
    ["not after a further VLAN", NEWEST, {}, { networks: { vm100: { interface: "bond0" } } }, false],
    ["after a VLAN that raises the MTU", NEWEST, {}, { networks: { jumbo: { interface: "bond0" } } }, true],
    ["after a VLAN on an unused NIC", NEWEST, {}, { networks: { vm100: { interface: "eth1" } } }, true],
    ["after a move", NEWEST, {}, { networks: { storage: { interface: "eth1" } } }, true],
    ["after a bond's option", NEWEST, {}, { bonds: { bond0: { options: { miimon: 200 } } } }, true],
    ["after a new address on a bond that probes with ARP", NEWEST, ARP, address, true],
    ["after a new address on a host that takes its carrier down for it", OLDEST, {}, address, true],
  ])("%s", async (_, setup, options, change, isWaitedFor) => {
    const bonds = { bond0: { slaves: ["eth2", "eth3"], options: { mode: 1, miimon: 100, ...options } } };
    const lab = await startLab(setup, {
      hostCount: 1,
      networks: { storage: { mtu: 0 }, jumbo: { vlan: 9, mtu: 9000 } },
      ...node1({ bonds, networks: { storage: { interface: "bond0", ipv4: "192.0.2.11/24" } } }),
    });
    await lab.converge(node1({ unlisted: "keep", ...change }));
    expect(lab.simulator.requests({ path: /statistics/ }).length > 0).toBe(isWaitedFor);
    expect(lab.simulator.writes().some(keepsCheckRecord)).toBe(isWaitedFor);
  });
});
