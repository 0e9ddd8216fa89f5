/** The engine's NIC list is a stored copy, which only a refresh is sure to renew. */
import { describe, expect, test } from "vitest";
import { formatDrift, importFleet, readStatus } from "../../src/index.js";
import { setting } from "../cli/setting.js";
import {
  codesOf,
  EVERY_ENGINE,
  isRefresh,
  type Lab,
  NEWEST,
  node1,
  OLDEST,
  ROOT,
  startLab,
  V4,
  wiringOf,
} from "../support/lab.js";

const backupAt = (last: number) => ({ networks: { backup: { interface: "eth1", ipv4: `192.0.2.${last}/24` } } });
const refreshed = (lab: Lab) => lab.simulator.requests(isRefresh).map(({ namedPath }) => /{(.*)}/.exec(namedPath)?.[1]);
const lackingRequired = { clusters: { Default: { networks: { migration: { required: true, operational: true } } } } };

describe.each(EVERY_ENGINE)("engine $name", (setup) => {
  test("drift sees a change on the machine only with a refresh, and says which it compared", async () => {
    const lab = await startLab(setup, node1(backupAt(16)));
    lab.simulator.editMachine("node1", backupAt(99));
    const stored = await lab.drift(node1(backupAt(16)));
    expect([stored.summary.drifted, refreshed(lab)]).toEqual([0, []]);
    expect(formatDrift(stored)).toMatch(/^Compared with the engine's record.*--refresh/m);

    const fresh = await lab.drift(node1(backupAt(16)), { refresh: true });
    expect(fresh.hosts[0]?.differences).toEqual([
      { field: "networks.backup.ipv4", declared: "192.0.2.16/24", live: "192.0.2.99/24" },
    ]);
    expect(formatDrift(fresh)).not.toMatch(/engine's record/);
    expect(refreshed(lab)).toEqual(["node1"]);
  });

  test("a declared address that the machine does not run is repaired", async () => {
    const lab = await startLab(setup, node1(backupAt(16)));
    lab.simulator.editMachine("node1", backupAt(99));
    await lab.converge(node1(backupAt(16)), { refresh: true, allow: [] });
    expect(wiringOf(lab.host()).backup).toMatch(/192.0.2.16/);
  });

  test("a plan made from an outdated record changes nothing", async () => {
    const lab = await startLab(setup, node1(backupAt(16)));
    const plan = await lab.plan(node1(backupAt(17)));
    lab.simulator.editMachine("node1", { networks: { vm100: { interface: "eth5" } } });
    await expect(lab.applySaved(plan)).rejects.toThrow(/stale for node1, as a refresh shows.*vm100/);
    expect(lab.changes()).toEqual([]);
  });

  test("so does a move whose labels would change the networks", async () => {
    const lab = await startLab(setup, {
      networks: { red: { vlan: 40, label: "prod" } },
      clusters: { gluster: { networks: { red: null } } },
      ...node1({ labels: { eth1: ["prod"] }, networks: { red: { interface: "eth1" } } }),
    });
    lab.simulator.editMachine("node1", { networks: { red: { interface: "eth1", ipv4: "192.0.2.99/24" } } });
    const moved = node1({ cluster: "gluster" });
    expect(await lab.apply(moved).catch(codesOf)).toContain("stale-plan");
    expect(lab.changes()).toEqual([]);
    await lab.converge(moved);
    expect(Object.keys(lab.host().running.networks)).toEqual(["ovirtmgmt"]);
  });

  test("an owed save does not save what nobody declared", async () => {
    const lab = await startLab(setup, node1({ ...backupAt(16), tags: ["hostform-unsaved"] }));
    lab.simulator.editMachine("node1", { ...backupAt(99), saved: false });
    expect(await lab.apply(node1(backupAt(16))).catch(codesOf)).toContain("stale-plan");
    expect(lab.host().savedLayout.networks.backup?.ipv4.address).toBe("192.0.2.16");
    await lab.converge(node1(backupAt(16)));
    expect(wiringOf(lab.host()).backup).toMatch(/192.0.2.16/);
  });

  test("a machine that is ahead of its record is saved", async () => {
    const lab = await startLab(setup);
    const bonds = { bond0: { slaves: ["eth2", "eth3"], options: { mode: 4, miimon: 100 } } };
    lab.simulator.editMachine("node1", { bonds, saved: false });
    const declared = node1({ bonds: { bond0: { slaves: ["eth2", "eth3"] } } });
    expect((await lab.apply(declared)).ok).toBe(true);
    expect(lab.writes()).toEqual(["POST /hosts/{node1}/commitnetconfig"]);
    await lab.expectConverged(declared);
  });

  test("a login that may not refresh is warned once, and goes on", async () => {
    const lab = await startLab(setup);
    lab.simulator.setEngineBehaviour({ denyRefresh: true });
    const declared = { hosts: { node1: backupAt(11), node2: backupAt(12) } };
    expect(await lab.apply(declared)).toMatchObject({ ok: true, warnings: [expect.stringMatching(/may not refresh/)] });
    await lab.expectConverged(declared);
    const { notes } = await lab.plan(declared, { refresh: true });
    expect(notes.filter(({ message }) => /^Not refreshed/.test(message)).map(({ host }) => host)).toEqual([
      "node1",
      "node2",
    ]);
  });

  test("no refresh takes a running host out of service", async () => {
    const lab = await startLab(setup, { ...lackingRequired, hostCount: 1 });
    const { notes } = await lab.drift(node1({ networks: {} }), { refresh: true });
    expect(notes).toEqual([{ host: "node1", message: expect.stringMatching(/^Not refreshed: it lacks migration/) }]);
    expect(await lab.refusalCodes(node1(backupAt(11)))).toEqual(["missing-required-network"]);
    await lab.converge(node1({ networks: { migration: { interface: "eth1" } } }));
    expect([lab.host().status, refreshed(lab)]).toEqual(["up", []]);
  });

  test("so an owed save on such a host waits", async () => {
    const lab = await startLab(setup, { ...lackingRequired, ...node1({ tags: ["hostform-unsaved"] }) });
    expect((await lab.apply(node1({ networks: {} }))).hosts[0]?.code).toBe("missing-required-network");
    expect(lab.writes()).toEqual([]);
    expect(lab.host()).toMatchObject({ status: "up", tags: ["hostform-unsaved"] });
  });

  test("status and import refresh what they cover, and name the rest", async () => {
    const lab = await startLab(setup, { hosts: { node2: { status: "non_responsive" } } });
    lab.simulator.editMachine("node1", backupAt(99));
    const options = { refresh: true, targets: ["node1", "node2"] };
    const text = await lab.withEngine((engine) => importFleet(engine, options));
    expect(text).toMatch(/192.0.2.99.*# Not refreshed: it is non_responsive\.\n {2}node2:/s);
    const { notes } = await lab.withEngine((engine) => readStatus(engine, options));
    expect(notes).toEqual([{ host: "node2", message: "Not refreshed: it is non_responsive." }]);
    expect(refreshed(lab)).toEqual(["node1", "node1"]);
  });
});

describe.each(V4)("a machine that runs another address than the record, on engine $name", (setup) => {
  const outOfSync = async (edit: object) => {
    const lab = await startLab(setup, node1(backupAt(16)));
    lab.simulator.editMachine("node1", edit);
    await lab.action({ action: "refresh", host: "node1" });
    return lab;
  };

  test('is left alone with "sync: false", which import writes', async () => {
    const lab = await outOfSync(backupAt(99));
    const text = await lab.import();
    expect(text).toMatch(/backup: .*sync: false/);
    expect((await lab.plan(text)).hosts).toEqual([]);
    expect((await lab.drift(text)).summary.drifted).toBe(1);
  });

  test("loses an address of a family that the file does not mention only under a hazard", async () => {
    const lab = await outOfSync({ networks: { backup: { ipv4: "192.0.2.99/24", ipv6: "2001:db8::99/64" } } });
    const plan = await lab.converge(node1(backupAt(16)));
    expect(plan.summary.hazards).toEqual(["lose-address"]);
    expect(plan.hosts[0]?.changes).toContainEqual(
      expect.objectContaining({ before: "2001:db8::99/64", after: "none" }),
    );
  });
});

test.each([OLDEST, NEWEST])(
  "the command plans again once a refresh has renewed the record on $name",
  async ({ engine }) => {
    const file = JSON.stringify({ version: 1, ...node1({ unlisted: "keep", ...backupAt(17) }) });
    const { simulator, run } = await setting(file, { engine, fleet: node1(backupAt(16)) });
    simulator.editMachine("node1", { networks: { vm100: { interface: "eth5" } } });
    expect(await run("apply --auto-approve")).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/Planning again/),
    });
    expect(wiringOf(simulator.host("node1"))).toMatchObject({ vm100: "eth5", backup: expect.stringMatching(/2\.17/) });

    simulator.editMachine("node1", backupAt(99));
    const codes = [];
    for (const command of ["drift", "drift --refresh", "status --refresh", "import --refresh", "plan --refresh"]) {
      codes.push((await run(command)).code);
    }
    expect(codes).toEqual([0, 2, 0, 0, 0]);
    expect(simulator.requests(isRefresh)).toHaveLength(2 + 1 + 3 + 3 + 1);
  },
);

test.each([OLDEST, NEWEST])("on engine $name, a host whose agent does not answer can be reinstalled", async (setup) => {
  const lab = await startLab(setup, node1({ status: "non_responsive" }));
  await lab.action({ action: "deactivate", host: "node1" });
  const declared = node1({ rootPassword: ROOT, state: "up", networks: { backup: { interface: "eth1" } } });
  expect(
    (await lab.apply(declared, { reinstall: ["node1"] })).hosts.map((host) => host.reason ?? host.outcome),
  ).toEqual(["changed"]);
  expect(lab.host()).toMatchObject({ status: "up", history: { installs: 1 } });
  await lab.expectConverged(declared);
});
