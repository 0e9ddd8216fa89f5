/** What a lock covers, what it stores, and what it costs. */
import { EventEmitter, once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { encodeNote, readNote, storable } from "../../src/apply/lock/note.js";
import { requestOfPlan } from "../../src/apply/lock/requests.js";
import { withLock } from "../../src/apply/lock/with-lock.js";
import { withDefaults } from "../../src/apply/options.js";
import { type ApplyOptions, type Engine, unlock } from "../../src/index.js";
import { type LockScope, lockScope } from "../../src/model/lock.js";
import { codesOf, type Declared, type Lab, NEWEST, startLab } from "../support/lab.js";

const FLEET = {
  hostCount: 2,
  hostDefaults: { updateAvailable: true },
  dataCenters: { far: {} },
  clusters: { remote: { dataCenter: "far" } },
  hosts: { gs1: { cluster: "gluster" } },
};
const IMPATIENT: ApplyOptions = { lock: true, lockTimeoutMs: 0 };
const comment = (host: string) => ({ hosts: { [host]: { comment: "edited" } } });
const locksOf = ({ simulator }: Lab): string[] => simulator.tags().filter((tag) => tag.startsWith("hostform-lock"));
const frozen = (folder: string) => JSON.parse(readFileSync(`test/fixtures/${folder}/tag.json`, "utf8"));

function underLock<T>(lab: Lab, scope: LockScope, work: (engine: Engine) => Promise<T>, options?: ApplyOptions) {
  return lab.withEngine((engine) =>
    withLock(
      { engine, settings: withDefaults(options ?? {}), warnings: [] },
      async () => ({ scope, work: "a test" }),
      work,
    ),
  );
}

test("an upgrade keeps runs out of its own cluster only, and they are told what it does", async () => {
  const lab = await startLab(NEWEST, FLEET);
  const steps = new EventEmitter();
  lab.simulator.afterRequest(({ path }) => {
    if (!path.endsWith("/upgrade")) return undefined;
    steps.emit("paused");
    return once(steps, "resumed");
  });
  const upgrade = lab.apply({ hosts: { node1: {} } }, { lock: true, upgrade: ["node1"] });
  await once(steps, "paused");

  expect((await lab.apply(comment("gs1"), IMPATIENT)).ok).toBe(true);
  expect((await lab.action({ action: "deactivate", host: "gs1" }, IMPATIENT)).status).toBe("maintenance");
  expect((await lab.apply({ dataCenters: { far: { networks: { fresh: { vlan: 7 } } } } }, IMPATIENT)).ok).toBe(true);
  expect((await lab.apply(comment("gs1"), { lock: true })).summary.changed).toBe(0);
  await expect(lab.apply(comment("node2"), IMPATIENT)).rejects.toThrow(/locked cluster Default for upgrading node1\./);
  const move = { hosts: { gs1: { cluster: "Default" } } };
  expect(await lab.apply(move, IMPATIENT).catch(codesOf)).toEqual(["lock-held"]);

  steps.emit("resumed");
  expect([(await upgrade).ok, lab.host("gs1").comment, lab.host("node2").comment, locksOf(lab)]).toEqual([
    true,
    "edited",
    "",
    [],
  ]);
});

test("a move locks both clusters, a definition its data center, and a MAC pool the engine", async () => {
  const lab = await startLab(NEWEST, FLEET);
  const scopeOf = async (declared: Declared) => {
    const plan = await lab.plan(declared);
    return (await lab.withEngine((engine) => requestOfPlan(plan, engine))).scope;
  };
  expect(await scopeOf({ hosts: { node1: { cluster: "gluster" } } })).toEqual(lockScope(["Default", "gluster"]));
  expect(await scopeOf({ hosts: { gs1: { state: "absent" } } })).toEqual(lockScope(["gluster"]));
  const network = { networks: { fresh: { vlan: 7 } } };
  expect(await scopeOf({ dataCenters: { Default: network } })).toEqual(lockScope(["Default", "gluster"], ["Default"]));
  expect(await scopeOf({ dataCenters: { unborn: network } })).toEqual(lockScope([], ["unborn"]));
  expect(await scopeOf({ clusters: { remote: { comment: "far" } } })).toEqual(lockScope(["remote"], ["far"]));
  const ranges = [{ from: "56:6f:10:00:00:00", to: "56:6f:10:00:00:ff" }];
  expect(await scopeOf({ macPools: { spare: { ranges } } })).toBe("engine");
});

test("work that turns out to need another cluster waits for that one too", async () => {
  const lab = await startLab(NEWEST, FLEET);
  const plan = await lab.plan(comment("gs1"));
  const widened = () =>
    underLock(lab, lockScope(["Default"]), (engine) => lab.applyOn(engine, plan, IMPATIENT), IMPATIENT);
  expect(await underLock(lab, lockScope(["gluster"]), () => widened().catch(codesOf))).toEqual(["lock-held"]);
  expect([lab.host("gs1").comment, locksOf(lab)]).toEqual(["", []]);
  expect([(await widened()).ok, lab.host("gs1").comment, locksOf(lab)]).toEqual([true, "edited", []]);
});

test("unlock removes the locks of the clusters that it is given", async () => {
  const lab = await startLab(NEWEST, FLEET);
  await underLock(lab, lockScope(["Default"]), () =>
    underLock(lab, lockScope(["gluster"]), async () => {
      const { removed } = await lab.withEngine((engine) => unlock(engine, { clusters: ["gluster"] }));
      expect([removed.map(({ scope }) => scope), locksOf(lab).length]).toEqual([[lockScope(["gluster"])], 1]);
    }),
  );
});

test("the frozen note opens whole, is what this release writes, and is a live lock to release 0.2.0", () => {
  const tag = frozen("v2-lock");
  const note = readNote(tag);
  expect(note).toMatchObject({ version: 2, scope: lockScope(["Default"]), work: "upgrading node1", leaseMs: 25_000 });
  expect(note && encodeNote(note)).toBe(tag.description);
  const ofRelease = /^Held by (.+?) since (\S+)\. Renewed (\S+) for (\d+) ms\.(?: Unchecked (.*))?$/s;
  expect([tag.name, ofRelease.exec(tag.description)?.[4]]).toEqual([expect.stringMatching(/^hostform-lock/), "25000"]);
});

test("any names survive the note, and too many make it a lock on the engine", () => {
  const stored = (scope: LockScope) => {
    const request = storable({ scope, work: "é".repeat(5000) });
    const description = encodeNote({ holder: "ci (pid 1)", ...request, since: 0, renewed: 0, leaseMs: 1 });
    expect(description).toMatch(/^[ -~]{1,4000}$/);
    return readNote({ id: "", name: "", description })?.scope;
  };
  const odd = lockScope(['größe"}) since x', "<&>"]);
  expect(stored(odd)).toEqual(odd);
  expect(stored(lockScope(Array.from({ length: 500 }, (_, index) => `cluster${index}`)))).toBe("engine");
});

test.each([
  ["release 0.2.0", frozen("v1-lock").description],
  ["a later release", frozen("v2-lock").description.replace('"version":2', '"version":3')],
  ["a person", "hands off"],
])("a lock of %s covers every cluster", async (_, description) => {
  const lab = await startLab(NEWEST, FLEET);
  await lab.withEngine((engine) => engine.createLock("hostform-lock-other", description));
  expect(await lab.apply(comment("gs1"), IMPATIENT).catch(codesOf)).toEqual(["lock-held"]);
});

test("runs that meet on a slow engine take turns, with few tries", async () => {
  const lab = await startLab(NEWEST);
  lab.simulator.afterRequest(({ path }) => path.startsWith("/tags") && sleep(60));
  let inside = 0;
  const turn = async () => {
    const others = inside++;
    await sleep(30);
    inside--;
    return others;
  };
  const runs = Array.from({ length: 6 }, () => underLock(lab, lockScope(["Default"]), turn, { lockLeaseMs: 5000 }));
  expect([await Promise.all(runs), locksOf(lab)]).toEqual([[0, 0, 0, 0, 0, 0], []]);
  // Each round of those that meet has a winner, so six runs need 6 + 5 + ... + 1 tries at most.
  expect(lab.simulator.writes().filter(({ method }) => method === "POST").length).toBeLessThanOrEqual(21);
});

test("a renewal that is never answered is sent again, and the run goes on", async () => {
  const lab = await startLab(NEWEST);
  let renewals = 0;
  lab.simulator.afterRequest(({ method, path }) => {
    if (method === "PUT" && path.startsWith("/tags") && ++renewals === 1) return new Promise(() => {});
    return undefined;
  });
  const plan = await lab.plan(comment("node1"));
  const work = async (engine: Engine) => {
    await expect.poll(() => renewals, { timeout: 20_000 }).toBeGreaterThan(1);
    return lab.applyOn(engine, plan, { lock: true });
  };
  expect((await underLock(lab, "engine", work, { lockLeaseMs: 3000 })).ok).toBe(true);
  expect([lab.host().comment, locksOf(lab)]).toEqual(["edited", []]);
});
