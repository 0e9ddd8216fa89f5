/** The rollback from a link fault, where something stands in its way: a guard, an old fault, or the death of the run. */
import { describe, expect, test } from "vitest";
import { checkAfterRefusal, readStatus, StalePlanError, unlock } from "../../src/index.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { loginTo, runCli } from "../support/cli.js";
import { fixture } from "../support/frozen.js";
import { codesOf, type Declared, type Lab, NEWEST, node1, OLDEST, startLab, wiringOf } from "../support/lab.js";
import { applyAfterCut, applyUntil } from "./cut.js";
import { BONDED, DEAD, NO_LACP, onEth1 } from "./switch-ports.js";

const LOCKED = { lock: true, lockLeaseMs: 1000 };
const { rollout, profiles } = BONDED;
const ONE = { ...BONDED, ...node1({ profile: "bonded" }) };
const ON_ETH1 = "eth1 192.0.2.11/255.255.255.0";

const locksOf = ({ simulator }: Lab): string[] => simulator.tags().filter((tag) => tag.startsWith("hostform-lock"));

async function expectRollback(lab: Lab, declared: Declared, status = "up", tags: string[] = []) {
  const before = wiringOf(lab.host());
  const { hosts } = await lab.apply(declared);
  expect(hosts[0]?.code).toBe("link-fault");
  expect(lab.host()).toMatchObject({ status, saved: true, tags });
  expect(wiringOf(lab.host())).toEqual(before);
  expect((await lab.plan(declared)).hosts).toHaveLength(hosts.length);
}

describe("an old fault", () => {
  const degraded = (mode: number): FleetDescription => ({
    hostCount: 1,
    ...node1({
      nics: { eth3: { link: "down", portGroup: 2 } },
      bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode, miimon: 100 } } },
      networks: { storage: { interface: "bond0" } },
    }),
  });

  test("is worse when the dead slave of a bond is left to carry its network alone", async () => {
    const host = { bonds: {}, networks: { storage: { interface: "eth3" } } };
    await expectRollback(await startLab(NEWEST, degraded(1)), { rollout, ...node1(host) });
  });

  test("is no worse when a slave that had no link cannot join an aggregator", async () => {
    const lab = await startLab(NEWEST, degraded(1));
    await lab.converge({ rollout, ...node1({ bonds: { bond0: { mode: "802.3ad" } } }) });
  });
});

describe.each([OLDEST, NEWEST])("on engine $name, a rollback", (setup) => {
  const migration = { interface: "bond0", ipv4: "198.51.100.11/24" };
  const adding = { ...BONDED, ...node1({ profile: "bonded", networks: { migration } }) };
  const fleet = (hostCount: number, use: object): FleetDescription => ({
    ...onEth1(DEAD),
    hostCount,
    clusters: { Default: { networks: { migration: use } } },
  });

  test.each([{ required: true }, { roles: ["migration"] }])("takes away a new network that is %j", async (use) => {
    await expectRollback(await startLab(setup, fleet(2, use)), adding);
  });

  test("parks the last host to get a required network, since the engine now enforces it", async () => {
    await expectRollback(await startLab(setup, fleet(1, { required: true })), adding, "maintenance", [
      "hostform-activate",
    ]);
  });

  test("leaves a lease static that was made so, since asking for it again could lose the host", async () => {
    const lab = await startLab(setup, { hostCount: 1, ...node1({ nics: { eth3: { link: "down" } } }) });
    const { interfaces = [] } = (await lab.withEngine(readStatus)).hosts[0] ?? {};
    const address = interfaces.find(({ name }) => name === "eth0")?.ipv4?.address;
    const bonds = { bond0: { slaves: ["eth0", "eth3"], mode: 1 } };
    const networks = { ovirtmgmt: { interface: "bond0", ipv4: `${address}/24` } };
    const { hosts } = await lab.apply({ rollout, ...node1({ bonds, networks }) });
    expect(hosts[0]?.leftAs).toMatch(/back and saved.* ovirtmgmt keeps its static address/);
    expect([lab.host().saved, wiringOf(lab.host())]).toEqual([
      true,
      { ovirtmgmt: expect.stringMatching(`^eth0 ${address}/`) },
    ]);
  });
});

test("a refresh that fails does not end the check", async () => {
  const lab = await startLab(NEWEST, { ...onEth1(NO_LACP), hostCount: 1 });
  const stop = lab.simulator.afterRequest(({ path }) => {
    if (!/setupnetworks/.test(path)) return;
    stop();
    lab.simulator.inject({ effect: { status: 400, body: "" }, match: { path: /refresh$/ }, times: 3 });
  });
  await expectRollback(lab, { ...ONE, rollout: { settle: "2s" } });
});

describe("after a kill", () => {
  /** Kills the run once the engine has answered the first write whose path matches. */
  async function killAfter(lab: Lab, declared: Declared, path: RegExp, count = 1) {
    const plan = await lab.plan(declared);
    await applyUntil(lab, plan, () => lab.simulator.requests({ path, write: true }).length >= count, LOCKED);
  }

  function expectMended(lab: Lab) {
    const host = lab.host();
    expect([host.status, host.saved, host.tags, wiringOf(host).storage, locksOf(lab)]).toEqual([
      "up",
      true,
      [],
      ON_ETH1,
      [],
    ]);
  }

  test.each([OLDEST, NEWEST])("on engine $name, a call that failed but landed is checked", async (setup) => {
    const lab = await startLab(setup, { ...onEth1(DEAD), hostCount: 1 });
    lab.simulator.inject({ effect: "fail-after", match: { path: /setupnetworks/ } });
    await killAfter(lab, ONE, /setupnetworks/);
    expect((await applyAfterCut(lab, ONE, LOCKED)).ok).toBe(false);
    expectMended(lab);
  });

  test("a change that had not begun is not checked once the checks are off", async () => {
    const lab = await startLab(NEWEST, { ...onEth1(DEAD), hostCount: 1 });
    lab.simulator.setBehaviour("node1", { networkFailures: 1 });
    await killAfter(lab, ONE, /setupnetworks/);
    const unchecked = { ...ONE, rollout: { checks: { link: false, lacp: false } } };
    expect([(await applyAfterCut(lab, unchecked, LOCKED)).ok, locksOf(lab)]).toEqual([true, []]);
    await lab.expectConverged(unchecked);
  });

  test("a run that stops before its first change hands the check on", async () => {
    const lab = await startLab({ ...OLDEST, perNic: true }, { ...onEth1(DEAD), hostCount: 1 });
    const stale = await lab.plan(ONE);
    await killAfter(lab, ONE, /commitnetconfig/);
    await expect(lab.applySaved(stale, LOCKED)).rejects.toThrow(StalePlanError);
    expect((await applyAfterCut(lab, ONE, LOCKED)).ok).toBe(false);
    expectMended(lab);
  });

  test("a host that a rollback was parking is not forgotten", async () => {
    const clusters = { Default: { networks: { migration: { required: true } } } };
    const lab = await startLab(NEWEST, { ...onEth1(NO_LACP), hostCount: 1, clusters });
    const declared = { ...ONE, ...node1({ profile: "bonded", networks: { migration: { interface: "bond0" } } }) };
    await killAfter(lab, declared, /deactivate/);
    for (const nic of ["eth2", "eth3"]) lab.simulator.setPort("node1", nic, { lacp: true });
    expect((await applyAfterCut(lab, declared, LOCKED)).ok).toBe(true);
    expect(lab.host().status).toBe("up");
    await lab.expectConverged(declared);
  });

  test("ten hosts are owed a check at once, and removing the lock forgets none", async () => {
    const names = ["storage", "backup", "migration", "vm100"];
    const on = (carrier: string) =>
      Object.fromEntries(names.map((name, at) => [name, { interface: carrier, ipv4: `10.0.${at}.10+n/24` }]));
    const networks = Object.fromEntries(names.map((name, at) => [name, { vlan: 200 + at }]));
    const lab = await startLab(NEWEST, { hostCount: 11, networks, hostDefaults: { networks: on("eth1") } });
    const declared = {
      rollout: { maxUnavailable: 10, settle: "30s" },
      profiles: { bonded: { ...profiles.bonded, networks: on("bond0") } },
      hosts: { "node[1:11]": { profile: "bonded" } },
    };
    // The first host goes alone, and the others are held until all have sent their call.
    let release = () => {};
    const allSent = new Promise<void>((resolve) => {
      release = resolve;
    });
    let calls = 0;
    lab.simulator.afterRequest(({ path }) => {
      if (!/setupnetworks/.test(path) || ++calls === 1) return undefined;
      if (calls === 11) release();
      return allSent;
    });
    await killAfter(lab, declared, /setupnetworks/, 11);
    await lab.withEngine(unlock);
    expect((await lab.plan(declared)).owed).toHaveLength(10);
  });

  test("the note that release 0.2.0 left in its lock is enough to roll a host back", async () => {
    const lab = await startLab(NEWEST, { ...onEth1(DEAD), hostCount: 1 });
    await lab.converge({ ...ONE, rollout: { checks: { link: false, lacp: false } } });
    const { name, description } = JSON.parse(fixture("v1-lock/tag.json"));
    await lab.withEngine((engine) => engine.createLock(name, description));
    expect((await lab.apply(ONE, LOCKED)).hosts).toMatchObject([{ name: "node1", code: "link-fault" }]);
    expectMended(lab);
    await lab.expectConverged(node1({ bonds: {}, networks: { storage: { interface: "eth1" } } }));
  });

  describe("a host is rolled back although its bricks being down refuse every plan", () => {
    async function labWithBricksDown() {
      const lab = await startLab(NEWEST, {
        ...onEth1(DEAD),
        hostDefaults: { ...onEth1(DEAD).hostDefaults, cluster: "gluster" },
        clusters: { gluster: { networks: { storage: { required: true } } } },
        volumes: { data: { replica: 3, network: "storage", bricks: ["node1", "node2", "node3"] } },
      });
      await killAfter(lab, BONDED, /setupnetworks/);
      expect(await lab.refusalCodes(BONDED)).toEqual(["loses-quorum"]);
      return lab;
    }

    async function expectPlannable(lab: Lab) {
      await lab.simulator.settle();
      expect((await lab.plan(BONDED)).hosts).toHaveLength(3);
      expectMended(lab);
    }

    test("by the command", async () => {
      const lab = await labWithBricksDown();
      const stdin = JSON.stringify({ version: 1, ...BONDED });
      expect(
        await runCli(["apply", "--auto-approve", "-f", "-"], { stdin, env: loginTo(lab.simulator.url) }),
      ).toMatchObject({ code: 1, stderr: expect.stringMatching(/bond0 has no link.*back and saved/s) });
      await expectPlannable(lab);
    });

    test("by the library, which throws the refusal once nothing is owed", async () => {
      const lab = await labWithBricksDown();
      const refusal = await lab.refused(BONDED);
      const check = () => lab.withEngine((engine) => checkAfterRefusal(refusal, engine, { pollMs: 1 }));
      expect(await check().catch(codesOf)).toEqual(["link-fault"]);
      await expectPlannable(lab);
      await expect(check()).rejects.toBe(refusal);
    });
  });
});
