import { describe, expect, test } from "vitest";
import {
  HostformError,
  importFleet,
  parseSnapshot,
  readStatus,
  StalePlanError,
  serializePlan,
  serializeSnapshot,
  snapshotEngine,
  takeSnapshot,
} from "../../src/index.js";
import { ordered } from "../../src/model/order.js";
import { describeSnapshotAge } from "../../src/report/snapshot-age.js";
import { codesOf, NEWEST, node1, OLDEST, ROOT, startLab } from "../support/lab.js";
import { richFleet } from "./fleet.js";
import { forged, Offline, offline, outcomeOf, snapshotOf } from "./support.js";

const STORAGE = node1({ networks: { ovirtmgmt: { interface: "eth0" }, storage: { interface: "eth1" } } });
const ONE_HOST = { hostCount: 1 };

describe.for([OLDEST, NEWEST])("on engine $name", (setup) => {
  test("a plan from a snapshot is applied, and goes stale as any other", async () => {
    const lab = await startLab(setup, ONE_HOST);
    const plan = await (await offline(lab)).plan(STORAGE);
    expect(await lab.applySaved(plan)).toMatchObject({ ok: true });
    expect(lab.host().running.networks.storage).toMatchObject({ interface: "eth1" });
    await lab.expectConverged(STORAGE);

    const old = await offline(lab);
    lab.simulator.editHost("node1", { comment: "Changed since" });
    await expect(lab.applySaved(await old.plan(node1({ comment: "New" })))).rejects.toThrow(StalePlanError);
    expect(lab.host().comment).toBe("Changed since");
  });

  test("a second snapshot differs in one line, whatever the leases, counters and logins", async () => {
    const lab = await startLab(setup, richFleet(setup.engine));
    const first = serializeSnapshot(await snapshotOf(lab)).split("\n");
    lab.simulator.editHost("gs1", {
      statistics: { "memory.used": 7 },
    });
    lab.simulator.editHost("node1", { networks: { migration: { lease: "10.99.0.9" } } });
    const second = serializeSnapshot(await snapshotOf(lab)).split("\n");
    const withoutTime = (lines: string[]) => lines.filter((line) => !line.startsWith('  "taken": '));
    expect(withoutTime(second)).toEqual(withoutTime(first));
    expect(lab.simulator.writes()).toEqual([]);
  });

  test("drift and import are the same from a snapshot, and status lacks only the leases", async () => {
    const lab = await startLab(setup, richFleet(setup.engine));
    const stored = await offline(lab);
    const imported = await lab.withEngine((engine) => importFleet(engine, { definitions: true }));
    expect(await stored.withEngine((engine) => importFleet(engine, { definitions: true }))).toBe(imported);
    const edited = imported.replace("Rack 1", "Rack 2");
    const differences = ({ hosts, notes }) => [hosts.map((host) => host.differences.map(({ live }) => live)), notes];
    expect(differences(await stored.drift(edited))).toEqual(differences(await lab.drift(edited)));
    const live = JSON.stringify(await lab.withEngine(readStatus));
    const withoutLeases = live.replace(/("method":"dhcp","address":)"10\.[\d.]+","prefix":16/g, '$1null,"prefix":null');
    expect(withoutLeases).not.toBe(live);
    expect(await stored.withEngine(readStatus)).toEqual(JSON.parse(withoutLeases));
  });
});

test("the plan is the same where it rests on a lease's gateway, or on the events of an installation", async () => {
  const lab = await startLab(NEWEST, { hostCount: 2, hosts: { node2: { status: "maintenance" } } });
  await lab.apply({ hosts: { node2: { rootPassword: ROOT, state: "maintenance" } } }, { reinstall: ["node2"] });
  const declared = {
    hosts: {
      node1: { networks: { ovirtmgmt: { interface: "eth0", ipv4: "198.18.0.1/16" } }, rootPassword: ROOT },
      node2: { rootPassword: ROOT },
    },
  };
  const stored = await offline(lab);
  const plan = await stored.plan(declared, { reinstall: ["node2"] });
  expect(serializePlan(plan)).toContain("198.18.255.254");
  expect(serializePlan(plan)).toMatch(/"the last installation": "event \d+"/);
  expect(plan).toEqual(await lab.plan(declared, { reinstall: ["node2"] }));
});

test("the order in which the engine lists things does not show", () => {
  const [a, b] = ["node2", "node10"].map((name) => ({ id: name, name }));
  expect(ordered({ hosts: [b, a], bricks: [{ name: "b" }, { name: "a" }] })).toEqual({
    hosts: [a, b],
    bricks: [{ name: "b" }, { name: "a" }],
  });
});

test("a value that may be a secret is withheld, and a result that rests on it is refused", async () => {
  const agent = { type: "apc_snmp", address: "192.0.2.1", username: "admin", options: { community: "s3cr3t-one" } };
  const host = {
    kernelParameters: "rd.iscsi.password=s3cr3t-two",
    powerManagement: { enabled: true, agents: [{ ...agent, password: "s3cr3t-three" }] },
    networks: { backup: { interface: "eth1", properties: { token: "s3cr3t-four" } } },
  };
  const lab = await startLab(NEWEST, { hostCount: 2, ...node1(host) });
  const stored = await offline(lab);
  expect(serializeSnapshot(stored.snapshot)).not.toContain("s3cr3t");
  expect(await stored.import()).toBe(await lab.import());
  const other = { hosts: { node1: { comment: "" }, node2: { comment: "New" } } };
  expect(await stored.plan(other)).toEqual(await lab.plan(other));
  for (const declared of [
    node1({ powerManagement: { agents: [{ ...agent, password: ROOT }] } }),
    node1({ kernelParameters: host.kernelParameters }),
  ]) {
    expect(await stored.refusalCodes(declared)).toEqual(["withheld-from-snapshot"]);
    expect(await outcomeOf(stored.drift(declared))).toMatchObject([{ code: "withheld-from-snapshot" }]);
  }
});

test("what only the engine can do is refused", async () => {
  const stored = await offline(await startLab(NEWEST, ONE_HOST));
  expect(await stored.refusalCodes(STORAGE, { refresh: true })).toEqual(["needs-engine"]);
  expect(await stored.refusalCodes(STORAGE, { lldp: true })).toEqual(["needs-engine"]);
  await expect(stored.withEngine((engine) => readStatus(engine, { stats: true }))).rejects.toThrow(/needs the engine/);
  await expect(stored.applySaved(await stored.plan(STORAGE), { lock: true })).rejects.toThrow(/needs the engine/);
});

describe("a fact that a snapshot lacks is an error, and never none", () => {
  const GRANT = node1({ permissions: [{ role: "HostAdmin", user: "admin@internal" }] });

  test("when the login may not read it", async () => {
    const lab = await startLab(NEWEST, ONE_HOST);
    lab.simulator.inject({ match: { path: /\/roles/ }, effect: { status: 403 }, times: Infinity });
    const warnings: string[] = [];
    const snapshot = await lab.withEngine((engine) => takeSnapshot(engine, { onWarning: (one) => warnings.push(one) }));
    expect(warnings).toEqual([expect.stringContaining('lacks "directory"')]);
    const stored = new Offline(lab, snapshot);
    expect((await stored.plan(STORAGE)).hosts).toHaveLength(1);
    expect(await stored.refusalCodes(GRANT)).toEqual(["not-in-snapshot"]);
  });

  test("when its writer did not know one of its fields", async () => {
    const lab = await startLab(NEWEST, ONE_HOST);
    const older = forged(await snapshotOf(lab), ({ knownFields }) => {
      knownFields.find(({ path }) => path === "directory.users").names = ["id", "name"];
    });
    const stored = new Offline(lab, parseSnapshot(older, "older.json"));
    expect((await stored.plan(STORAGE)).hosts).toHaveLength(1);
    expect(await stored.refusal(GRANT)).toContain('"directory.users.aliases"');
  });
});

test("a file that cannot be used gets an error that says why", async () => {
  const lab = await startLab(NEWEST, ONE_HOST);
  const snapshot = await snapshotOf(lab);
  const text = serializeSnapshot(snapshot);
  const edited = (edit) => forged(snapshot, edit);
  const cases: [text: string, code: string, message: RegExp][] = [
    ["", "damaged-snapshot", /empty/],
    [text.slice(0, text.length / 2), "damaged-snapshot", /cut off/],
    [text.replace("node1.example", "node7.example"), "damaged-snapshot", /checksum/],
    ["password: hunter2", "not-a-snapshot", /^snapshot.json is not a snapshot.$/],
    ["[]", "not-a-snapshot", /is not/],
    [serializePlan(await lab.plan(STORAGE)), "not-a-snapshot", /is not/],
    [edited((copy) => Object.assign(copy, { formatVersion: 2 })), "newer-snapshot", /format 2/],
    [edited((copy) => Object.assign(copy, { writtenBy: "9.0.0", more: 1 })), "newer-snapshot", /hostform 9.0.0/],
    [edited(({ facts }) => Object.assign(facts.fleet.hosts[0], { port: "x" })), "damaged-snapshot", /port/],
    [edited(({ facts }) => Object.assign(facts.fleet, { clusters: [] })), "damaged-snapshot", /cluster of host/],
    [edited(({ facts }) => facts.fleet.hosts.push(facts.fleet.hosts[0])), "damaged-snapshot", /one id/],
    [edited((copy) => Object.assign(copy, { facts: {} })), "damaged-snapshot", /no fleet/],
    [edited(({ engine }) => Object.assign(engine, { url: "https://a:b@c/" })), "damaged-snapshot", /URL/],
    [edited(({ taken }) => Object.assign(taken, { at: "2026-13-45T00:00:00Z" })), "damaged-snapshot", /no date/],
    [`{"formatVersion":1,"facts":${"[".repeat(1e5)}${"]".repeat(1e5)}}`, "damaged-snapshot", /is damaged/],
    [`{"formatVersion":1,"facts":[${"0,".repeat(3e6)}0]}`, "too-large", /3 million values/],
    [" ".repeat(65 * 2 ** 20), "too-large", /64 MiB/],
  ];
  for (const [given, code, message] of cases) {
    const error = await (async () => snapshotEngine(parseSnapshot(given, "snapshot.json")))().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(HostformError);
    expect([codesOf(error), error.diagnostics[0].message]).toEqual([[code], expect.stringMatching(message)]);
  }
});

test.for([
  [0, "less than a minute ago"],
  [61, "61 minutes ago"],
  [9 * 60, "9 hours ago"],
  [75 * 60, "3 days ago"],
  [-60, "in the future"],
] as const)("an age of %i minutes is told as %s", ([minutes, words]) => {
  const at = "2026-01-01T00:00:00Z";
  expect(describeSnapshotAge(at, Date.parse(at) + minutes * 60_000)).toContain(words);
});
