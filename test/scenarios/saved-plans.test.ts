/** A plan is applied as it was reviewed, or not at all. */
import { describe, expect, test } from "vitest";
import { type ApplyEvent, formatPlan } from "../../src/index.js";
import type { FleetDescription, HostEdit } from "../../src/simulator/index.js";
import { ENGINES, NEWEST, newHost, OLDEST, startLab } from "../support/lab.js";

const fleet: FleetDescription = {
  hostDefaults: {
    bonds: { bond0: { slaves: ["eth2", "eth3"] } },
    networks: { storage: { interface: "bond0", ipv4: "192.0.2.10+n/24" } },
  },
};
const readdressed = (last: number) => ({ networks: { storage: { ipv4: `192.0.2.${last}/24` } } });
const declared = { hosts: { node1: { ...readdressed(21), tags: [] } } };

const MOVES: [string, HostEdit, RegExp][] = [
  [
    "an address",
    { networks: { storage: { ipv4: "192.0.2.99/24" } } },
    /networks.storage.ipv4 was 192.0.2.11\/24 and is now 192.0.2.99\/24/,
  ],
  [
    "a new network",
    { networks: { vm100: { interface: "eth1" } } },
    /networks was ovirtmgmt, storage and is now ovirtmgmt, storage, vm100/,
  ],
  [
    "a slave",
    { bonds: { bond0: { slaves: ["eth2", "eth4"] } } },
    /bonds.bond0.slaves was eth2, eth3 and is now eth2, eth4/,
  ],
  ["the status", { status: "maintenance" }, /status was up and is now maintenance/],
  ["the cluster", { cluster: "gluster" }, /cluster was Default and is now gluster/],
  ["the name", { name: "other" }, /name was node1 and is now other/],
  ["a managed tag", { tags: ["rack4"] }, /tags was none and is now rack4/],
];

describe.each(ENGINES)("engine $name", (setup) => {
  test.each(MOVES)("%s that moves after review makes the plan stale", async (_, edit, message) => {
    const lab = await startLab(setup, fleet);
    const plan = await lab.plan({ hosts: { a: newHost("a"), ...declared.hosts } });
    lab.simulator.editHost("node1", edit);
    await expect(lab.applySaved(plan)).rejects.toThrow(message);
    expect(lab.simulator.writes()).toEqual([]);
    expect(formatPlan(plan)).toContain("192.0.2.21/24");
  });

  test("other hosts, unmanaged fields, counters, link speed and leases do not", async () => {
    const lab = await startLab(setup, fleet);
    const plan = await lab.plan(declared);
    lab.simulator.editHost("node2", { networks: { storage: { ipv4: "192.0.2.99/24" } } });
    lab.simulator.removeHost("node3");
    lab.simulator.editHost("node1", {
      comment: "theirs",
      statistics: { "memory.used": 1 },
      nics: { eth2: { speed: 100_000_000, statistics: { "errors.total.rx": 7 } } },
      networks: { ovirtmgmt: { lease: "198.51.100.77" } },
    });
    expect((await lab.applySaved(plan)).ok).toBe(true);
    await lab.expectConverged(declared);
  });

  test("applying a plan twice never repeats its work", async () => {
    const lab = await startLab(setup, fleet);
    const plan = await lab.converge({ hosts: { ...declared.hosts, a: newHost("a"), node3: { state: "absent" } } });
    lab.simulator.clearRequests();
    await expect(lab.applySaved(plan)).rejects.toThrow(
      /for a: it exists now.*for node1: networks.storage.*for node3: it is gone/s,
    );
    expect(lab.simulator.writes()).toEqual([]);
  });

  test("each host is checked again just before its first write", async () => {
    const lab = await startLab(setup, fleet);
    const onEvent = ({ type, host }: ApplyEvent) => {
      if (type === "host-finished" && host === "node1") lab.simulator.editHost("node2", MOVES[0]?.[1] ?? {});
    };
    const { hosts } = await lab.apply({ hosts: { node1: readdressed(21), node2: readdressed(22) } }, { onEvent });
    expect(hosts).toMatchObject([{ outcome: "changed" }, { outcome: "failed", leftAs: "Nothing was written to it." }]);
    expect(hosts[1]?.reason).toMatch(/is now 192.0.2.99/);
    expect(lab.changes().filter(({ namedPath }) => namedPath.includes("node2"))).toEqual([]);
  });

  test("the calls that are sent are the calls that were shown, letter for letter", async () => {
    const lab = await startLab(setup, fleet);
    const plan = await lab.converge({
      hosts: { node1: { comment: "<&>", ...readdressed(21), bonds: { bond0: { mode: 4 } } } },
    });
    const shown = plan.hosts.flatMap(({ steps }) => steps).filter(({ path }) => !path.includes("/tags"));
    const sent = lab.changes().filter(({ path }) => !path.includes("/tags"));
    const callOf = ({ method, path, body }: { method: string; path: string; body?: string }) => [method, path, body];
    expect(sent.map(callOf)).toEqual(shown.map(callOf));
  });
});

test("a plan for another engine, a changed plan, a hazard and a missing secret all stop before the first write", async () => {
  const [lab, other] = [await startLab(NEWEST), await startLab(NEWEST)];
  const plan = await lab.plan({ hosts: { a: newHost("a"), node1: { comment: "x" }, node3: { state: "absent" } } });
  const secrets = () => expect.unreachable("no such secret");
  await expect(other.applySaved(plan)).rejects.toThrow(`The plan is for the engine at ${lab.simulator.url}`);
  await expect(lab.applySaved({ ...plan, allow: ["remove-host"] })).rejects.toThrow(/changed after it was made/);
  await expect(lab.applySaved(plan, { allow: ["maintenance"] })).rejects.toThrow(/\(node3\).*add --allow remove-host$/);
  await expect(lab.applySaved(plan, { secrets })).rejects.toThrow(/no such secret/);
  expect([...lab.simulator.writes(), ...other.simulator.writes()]).toEqual([]);
});

test("the same files and fleet give the same plan, in whatever order the hosts are written", async () => {
  const lab = await startLab(OLDEST, fleet);
  const hosts = Object.entries({ node2: readdressed(22), node1: readdressed(21), a: newHost("a") });
  expect(await lab.plan({ hosts: Object.fromEntries(hosts) })).toEqual(
    await lab.plan({ hosts: Object.fromEntries(hosts.toReversed()) }),
  );
  expect(lab.simulator.writes()).toEqual([]);
  expect(lab.simulator.sessions()).toEqual([]);
});

test("a field is set on a host that the plan has to wait for", async () => {
  const lab = await startLab(NEWEST, { hosts: { node1: { status: "preparing_for_maintenance" } } });
  const declared = { hosts: { node1: { comment: "waited for", networks: { storage: { interface: "eth1" } } } } };
  const plan = await lab.plan(declared);
  expect(plan.hosts[0]?.steps.slice(0, 2).map(({ operation }) => operation.kind)).toEqual(["wait", "update-host"]);
  lab.simulator.editHost("node1", { status: "maintenance" });
  expect(await lab.applySaved(plan)).toMatchObject({ ok: true });
  expect(lab.host().comment).toBe("waited for");
  await lab.expectConverged(declared);
});

describe.each([["DMZ, legacy"], ["a.b"], ["none"], ["x (user y), z"]])("a network named %s", (name) => {
  test("leaves its host manageable", async () => {
    const lab = await startLab(NEWEST);
    const definitions = {
      dataCenters: { Default: { networks: { [name]: { vlan: 50 } } } },
      clusters: { Default: { networks: { [name]: {} } } },
    };
    await lab.converge({ ...definitions, hosts: { node1: { networks: { [name]: { interface: "eth2" } } } } });
    await lab.converge({ hosts: { node1: { comment: "edited", networks: { [name]: { interface: "eth3" } } } } });
    await lab.converge({ hosts: { node1: { networks: {} } } });
    expect(Object.keys(lab.host().running.networks)).toEqual(["ovirtmgmt"]);
  });
});

test("a plan for a host that is entering maintenance still holds once it is there", async () => {
  const lab = await startLab(NEWEST, { hosts: { node1: { status: "preparing_for_maintenance" } } });
  const declared = { hosts: { node1: { state: "up" } } };
  const plan = await lab.plan(declared);
  lab.simulator.editHost("node1", { status: "maintenance" });
  expect(await lab.applySaved(plan)).toMatchObject({ ok: true });
  expect(lab.host().status).toBe("up");
  await lab.expectConverged(declared);
});
