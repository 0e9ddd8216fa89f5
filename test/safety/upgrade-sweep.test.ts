/** Kills a run that holds the lock before and after each write of an upgrade. */
import { expect, test } from "vitest";
import { NEWEST, node1, openLab } from "../support/lab.js";
import { applyAfterCut, applyUntilCut } from "./cut.js";

const LOCKED = { lock: true, lockLeaseMs: 300 };
const UPGRADE = { upgrade: ["node1"] };

test("one apply after any kill finishes an upgrade, and none is made twice", { timeout: 600_000 }, async () => {
  let point = 0;
  for (let wasCut = true; wasCut; point++) {
    const write = Math.floor(point / 2);
    const when = point % 2 ? "after" : "before";
    const lab = await openLab(NEWEST, { hostCount: 1, ...node1({ updateAvailable: true }) }, { transitionMs: 5 });
    try {
      wasCut = await applyUntilCut(lab, await lab.plan(node1({}), UPGRADE), write, when, LOCKED);
      const { ok } = await applyAfterCut(lab, node1({}), { ...UPGRADE, ...LOCKED });
      const { status, tags, history } = lab.host();
      const locks = lab.simulator.tags().filter((tag) => tag.startsWith("hostform-lock"));
      const where = `cut ${when} write ${write}`;
      expect([ok, status, tags, history.upgrades, locks], where).toEqual([true, "up", [], 1, []]);
    } finally {
      await lab.close();
    }
  }
  expect(point).toBeGreaterThan(8);
});
