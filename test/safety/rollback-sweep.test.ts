/** Kills a run that holds the lock before and after each write: in a change onto a dead bond, its rollback, and an upgrade. */
import { describe, expect, test } from "vitest";
import type { PlanOptions } from "../../src/index.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import {
  type Declared,
  type Lab,
  NEWEST,
  node1,
  OLDEST,
  openLab,
  PER_NIC,
  type Setup,
  wiringOf,
} from "../support/lab.js";
import { applyAfterCut, applyUntilCut } from "./cut.js";
import { BONDED, DEAD, onEth1 } from "./switch-ports.js";

const LOCKED = { lock: true, lockLeaseMs: 300 };

async function sweep(
  setup: Setup,
  fleet: FleetDescription,
  declared: Declared,
  options: PlanOptions,
  check: (lab: Lab, ok: boolean, where: string) => void,
) {
  let point = 0;
  for (let wasCut = true; wasCut; point++) {
    const [write, when] = [Math.floor(point / 2), point % 2 ? "after" : "before"] as const;
    const lab = await openLab(setup, fleet, { transitionMs: 5 });
    try {
      wasCut = await applyUntilCut(lab, await lab.plan(declared, options), write, when, LOCKED);
      const where = `cut ${when} write ${write}`;
      check(lab, (await applyAfterCut(lab, declared, { ...options, ...LOCKED })).ok, where);
      expect(
        lab.simulator.tags().filter((tag) => tag.startsWith("hostform-lock")),
        where,
      ).toEqual([]);
    } finally {
      await lab.close();
    }
  }
  expect(point).toBeGreaterThan(8);
}

describe.each([OLDEST, PER_NIC, NEWEST])("engine $name", (setup) => {
  test("one apply after any kill leaves no host on a dead bond, unsaved or parked", { timeout: 600_000 }, async () => {
    const declared = { ...BONDED, ...node1({ profile: "bonded" }) };
    await sweep(setup, { ...onEth1(DEAD), hostCount: 1 }, declared, {}, (lab, ok, where) => {
      const host = lab.host();
      expect([ok, host.status, host.saved, host.tags, wiringOf(host).storage], where).toEqual([
        false,
        "up",
        true,
        [],
        "eth1 192.0.2.11/255.255.255.0",
      ]);
    });
  });
});

test("one apply after any kill finishes an upgrade, and none is made twice", { timeout: 600_000 }, async () => {
  await sweep(
    NEWEST,
    { hostCount: 1, ...node1({ updateAvailable: true }) },
    node1({}),
    { upgrade: ["node1"] },
    (lab, ok, where) => {
      const { status, tags, history } = lab.host();
      expect([ok, status, tags, history.upgrades], where).toEqual([true, "up", [], 1]);
    },
  );
});
