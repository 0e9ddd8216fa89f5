/** How a change spreads over a fleet, judged by the simulator's own record. */
import { describe, expect, test } from "vitest";
import type { ApplyEvent } from "../../src/index.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { ENGINES, NEWEST, newHost, OLDEST, SETUPS, startLab } from "../support/lab.js";

const nodes = (count: number): string[] => Array.from({ length: count }, (_, index) => `node${index + 1}`);
const everyHost = (names: string[], declared: (index: number) => object) =>
  Object.fromEntries(names.map((name, index) => [name, declared(index)]));
const readdressed = (index: number) => ({ networks: { backup: { ipv4: `192.0.2.${index + 101}/24` } } });
const outcomes = ({ hosts }: { hosts: readonly { outcome: string }[] }): string[] =>
  hosts.map(({ outcome }) => outcome);

const gluster = (hostCount: number, volume: object, hosts = {}): FleetDescription => ({
  hostCount,
  hostDefaults: {
    cluster: "gluster",
    networks: { backup: { interface: "eth1", ipv4: "192.0.2.10+n/24" } },
    behaviour: { brickReturnMs: 60 },
  },
  hosts,
  volumes: { data: { bricks: nodes(hostCount), network: "backup", ...volume } },
});

/** Every engine takes this on a network that bricks use, and it takes them down for a moment. */
const moved = (index: number) => ({ networks: { backup: { interface: "eth2", ipv4: `192.0.2.${index + 11}/24` } } });

describe.each(SETUPS)("engine $name", (setup) => {
  test.each([1, 2, "100%"])("a change rolls over two replica-3 sets with maxUnavailable %s", async (maxUnavailable) => {
    const lab = await startLab(setup, gluster(6, { replica: 3 }), { transitionMs: 10 });
    await lab.converge({ rollout: { maxUnavailable }, hosts: everyHost(nodes(6), moved) });
    const { quorumLosses, peakDisrupted } = lab.simulator.safety();
    expect(quorumLosses).toEqual([]);
    // Quorum allows one host of each set, however high the limit.
    expect(peakDisrupted.gluster).toBeLessThanOrEqual(maxUnavailable === 1 ? 1 : 2);
    for (const host of lab.simulator.hosts()) {
      expect(host).toMatchObject({
        status: "up",
        bricksUp: true,
        running: { networks: { backup: { interface: "eth2" } } },
      });
    }
  });

  test("a host that is down already counts against quorum", async () => {
    const lab = await startLab(setup, gluster(3, { replica: 3 }, { node3: { status: "non_responsive" } }));
    expect(await lab.refusal({ hosts: { node1: moved(0) } })).toMatch(
      /Without node1, volume data would keep 1 of 3 bricks in a set, and needs 2/,
    );
    await lab.converge({
      hosts: { node1: { comment: "harmless", unlisted: "keep", networks: { vm100: { interface: "eth3" } } } },
    });
  });

  test("so does one that goes down after the plan is made", async () => {
    const lab = await startLab(setup, gluster(3, { replica: 3 }));
    const plan = await lab.plan({ hosts: { node1: moved(0) } });
    lab.simulator.editHost("node3", { status: "non_responsive" });
    expect((await lab.applySaved(plan)).hosts[0]).toMatchObject({
      outcome: "failed",
      code: "loses-quorum",
    });
    expect(lab.changes()).toEqual([]);
  });

  test("one host comes back before the next of its set is parked", async () => {
    const lab = await startLab(setup, gluster(3, { replica: 3 }, { node3: { status: "maintenance" } }));
    await lab.converge({
      rollout: { maxUnavailable: 3 },
      hosts: { node1: { state: "maintenance" }, node3: { state: "up" } },
    });
    expect(lab.simulator.safety().quorumLosses).toEqual([]);
    expect(await lab.refusalCodes({ hosts: { node2: { state: "maintenance" } } })).toEqual(["loses-quorum"]);
  });

  test("a host that is parked for good waits for the others of its set", async () => {
    const lab = await startLab(setup, gluster(3, { replica: 3 }));
    const hosts = { node1: { state: "maintenance" }, node2: moved(1), node3: moved(2) };
    const plan = await lab.converge({ rollout: { maxUnavailable: 3 }, hosts });
    expect(plan.hosts.at(-1)).toMatchObject({ name: "node1", waitsFor: ["node2", "node3"] });
    expect(lab.simulator.safety().quorumLosses).toEqual([]);
  });

  test("a host with bricks is neither removed nor moved", async () => {
    const lab = await startLab(setup, gluster(3, { replica: 3 }));
    expect(await lab.refusalCodes({ hosts: { node1: { state: "absent" } } })).toContain("holds-bricks");
    expect(await lab.refusalCodes({ hosts: { node1: { cluster: "Default" } } })).toContain("holds-bricks");
  });

  test("an address that bricks use changes only with consent", async () => {
    const lab = await startLab(setup, gluster(3, { replica: 3 }));
    for (const declared of [readdressed(0), { networks: {} }]) {
      if (setup.engine === "3.6") {
        expect(await lab.refusalCodes({ hosts: { node1: declared } })).toContain("loses-brick-address");
        continue;
      }
      const plan = await lab.plan({ hosts: { node1: declared } });
      const allow = plan.summary.hazards.filter((hazard) => hazard !== "gluster-bricks");
      await expect(lab.applySaved(plan, { allow })).rejects.toThrow(/add --allow gluster-bricks$/);
    }
    expect(lab.simulator.writes()).toEqual([]);
  });

  test("bricks that do not return stop the rollout", async () => {
    const lab = await startLab(setup, gluster(3, { replica: 3 }));
    lab.simulator.setBehaviour("node1", { brickReturnMs: 3_600_000 });
    const result = await lab.apply({ hosts: everyHost(nodes(3), moved) }, { timeoutMs: 500 });
    expect(outcomes(result)).toEqual(["failed", "not-attempted", "not-attempted"]);
    expect(result.hosts[0]?.code).toBe("timeout");
  });
});

test.each(ENGINES.slice(1))("a dispersed set on engine $name loses no more than its redundancy", async (setup) => {
  const lab = await startLab(setup, gluster(6, { disperse: 6, redundancy: 2 }));
  const parked = (count: number) => ({ hosts: everyHost(nodes(count), () => ({ state: "maintenance" })) });
  expect(await lab.refusalCodes(parked(3))).toEqual(["loses-quorum"]);
  await lab.converge(parked(2));
});

describe.each(ENGINES)("Gluster peers on engine $name", (setup) => {
  test("the first host of an empty cluster comes up before the others join", async () => {
    const lab = await startLab(setup, { hostCount: 0 }, { transitionMs: 10 });
    const plan = await lab.converge({
      hosts: Object.fromEntries(["a", "b", "c"].map((name) => [name, newHost(name, "gluster")])),
    });
    expect(plan.hosts.map(({ waitsFor }) => waitsFor)).toEqual([[], ["a"], ["a"]]);
  });

  test("the last host that is up leaves last, or goes into maintenance last", async () => {
    const fleet: FleetDescription = {
      hostDefaults: { cluster: "gluster" },
      hosts: { node2: { status: "maintenance" } },
    };
    const absent = { state: "absent" };
    for (const node1 of [absent, { state: "maintenance" }]) {
      const lab = await startLab(setup, fleet);
      await lab.converge({ rollout: { maxUnavailable: 3 }, hosts: { node1, node2: absent, node3: absent } });
      expect(lab.simulator.hosts()).toHaveLength(node1 === absent ? 0 : 1);
    }
  });

  test("a host that is approved for another cluster leaves before the next joins", async () => {
    const hosts = { a: { status: "pending_approval", cluster: "gluster" }, b: { status: "maintenance" } } as const;
    const lab = await startLab(setup, { hostCount: 0, hosts });
    const plan = await lab.converge({ hosts: { a: { cluster: "Default" }, b: { cluster: "gluster" } } });
    expect(plan.hosts.map(({ waitsFor }) => waitsFor)).toEqual([[], ["a"]]);
  });

  test("no host joins while no peer is up", async () => {
    const lab = await startLab(setup, { hostCount: 1, hostDefaults: { cluster: "gluster", status: "maintenance" } });
    expect(await lab.refusalCodes({ hosts: { a: newHost("a", "gluster") } })).toContain("no-gluster-peer");
  });
});

describe("pace", () => {
  const attached = () => ({ networks: { backup: { interface: "eth1" } } });

  /** The hosts that are being worked on, each time that one starts. */
  function watchStarts() {
    const [running, seen] = [new Set<string>(), [] as string[][]];
    const onEvent = ({ type, host }: ApplyEvent) => {
      if (type === "host-finished") running.delete(host);
      if (type === "host-started") seen.push([...running.add(host)]);
    };
    return { onEvent, seen };
  }

  test("the first host of a cluster goes alone, and then as many as a percentage allows", async () => {
    const lab = await startLab(NEWEST, { hostCount: 7 });
    const { onEvent, seen } = watchStarts();
    await lab.converge({ rollout: { maxUnavailable: "50%" }, hosts: everyHost(nodes(7), attached) }, { onEvent });
    expect(seen.slice(0, 4)).toEqual([["node1"], ["node2"], ["node2", "node3"], ["node2", "node3", "node4"]]);
    expect(Math.max(...seen.map(({ length }) => length))).toBe(3);
    expect(lab.simulator.safety().peakDisrupted.Default).toBeLessThanOrEqual(3);
  });

  test("clusters, installations and harmless edits run side by side, up to the parallelism", async () => {
    const hosts = {
      node1: attached(),
      node2: attached(),
      node3: attached(),
      node4: { comment: "x" },
      new1: { ...newHost("new1"), ...attached() },
    };
    for (const [parallelism, first] of [
      [10, ["new1", "node1", "node3", "node4"]],
      [2, ["new1", "node1"]],
    ] as const) {
      const lab = await startLab(NEWEST, { hostCount: 4, hosts: { node3: { cluster: "gluster" } } });
      const { onEvent, seen } = watchStarts();
      await lab.converge({ hosts }, { onEvent, parallelism });
      expect(seen[first.length - 1]).toEqual(first);
      expect(Math.max(...seen.map(({ length }) => length))).toBe(first.length);
      expect(lab.simulator.safety().peakDisrupted).toEqual({ Default: 1, gluster: 1 });
    }
  });

  test("--keep-going passes a host that failed and is still in service", async () => {
    const lab = await startLab(NEWEST, { hosts: { node1: { behaviour: { busyWrites: 1_000_000 } } } });
    const result = await lab.apply({ hosts: everyHost(nodes(3), attached) }, { keepGoing: true, timeoutMs: 50 });
    expect(outcomes(result)).toEqual(["failed", "changed", "changed"]);
  });

  test("--keep-going does not pass one that is left out of service", async () => {
    const lab = await startLab(OLDEST, { hosts: { node1: { behaviour: { commitFails: true } } } });
    const result = await lab.apply(
      { hosts: everyHost(nodes(3), () => ({ ...attached(), ssh: { port: 2222 } })) },
      { keepGoing: true },
    );
    expect(outcomes(result)).toEqual(["failed", "not-attempted", "not-attempted"]);
    expect(result.hosts[0]?.leftAs).toMatch(/It is maintenance, with network changes that may be unsaved/);
    expect(result.hosts[1]?.code).toBe("max-unavailable");
  });
});
