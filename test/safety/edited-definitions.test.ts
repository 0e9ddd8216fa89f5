/** The definitions of a saved plan have one truth too, however fresh its checksum is. */

import { expect, test } from "vitest";
import { parse } from "yaml";
import { HostformError, type Plan, parsePlan } from "../../src/index.js";
import { editsOf } from "../support/edits.js";
import { fixture, PLAN_WITH_DEFINITIONS, resealed } from "../support/frozen.js";
import { NEWEST, startLab } from "../support/lab.js";

/** These say the same twice or in another order, or leave out what the engine takes by default. */
const HARMLESS = /^(?:swap|repeat) |^drop .*operation\.level$/;

function opened(edited: Plan): Plan | undefined {
  try {
    return parsePlan(resealed(edited), "plan.json");
  } catch (error) {
    if (error instanceof HostformError) return undefined;
    throw error;
  }
}

const editsAt = (plan: Plan, place: RegExp) =>
  [...editsOf(plan.definitions)]
    .filter(({ what }) => place.test(what) && !HARMLESS.test(what))
    .map(({ what, result }) => ({ what, edited: { ...plan, definitions: result } }));

test("an edit of a diff or an operation in a plan without `before` is refused before the first change", async () => {
  const { setup, plan: name, fleet } = PLAN_WITH_DEFINITIONS;
  const lab = await startLab(setup, parse(fixture(fleet)));
  const saved: Plan = JSON.parse(fixture(name));
  const edits = editsAt({ ...saved, engine: { ...saved.engine, url: lab.simulator.url } }, /operation|changes/);
  expect(edits.length).toBeGreaterThan(300);

  for (const { what, edited } of edits) {
    const plan = opened(edited);
    if (plan) await expect(lab.applySaved(plan), what).rejects.toThrow(/Nothing was written/);
  }
  expect(lab.changes()).toEqual([]);
});

async function freshPlan() {
  const pool = (byte: string) => ({ ranges: [{ from: `56:6f:${byte}:00:00:00`, to: `56:6f:${byte}:00:00:ff` }] });
  const lab = await startLab(NEWEST, { hostCount: 0, macPools: { old: pool("01") } });
  const plan = await lab.plan({
    macPools: { old: "absent", prod: pool("02") },
    dataCenters: { Default: { networks: { vm100: { mtu: 9000, vnicProfiles: { tap: { portMirroring: true } } } } } },
    clusters: { Default: { macPool: "prod", roles: { display: "storage" } } },
  });
  return { lab, plan };
}

test("with `before`, such an edit is refused as the plan is opened", async () => {
  const edits = editsAt((await freshPlan()).plan, /operation|changes/);
  expect(edits.length).toBeGreaterThan(100);
  expect(edits.filter(({ edited }) => opened(edited)).map(({ what }) => what)).toEqual([]);
});

test("a change that is hidden by editing `before` too is refused by apply", async () => {
  const { lab, plan } = await freshPlan();
  const definitions = plan.definitions?.map((one) => ({
    ...one,
    changes: one.changes.filter(({ field }) => field !== "mtu"),
    before: one.kind === "network" ? { ...one.before, fields: { ...one.before?.fields, mtu: 9000 } } : one.before,
  }));
  const edited = parsePlan(resealed({ ...plan, definitions }), "plan.json");
  await expect(lab.applySaved(edited)).rejects.toThrow(/does not say what becomes of mtu in network vm100/);
  expect(lab.changes()).toEqual([]);
});

test("an edited reason, route or body is refused, or replaced by the operation's own", async () => {
  const { plan } = await freshPlan();
  const shownBy = ({ definitions = [] }: Plan) =>
    definitions.flatMap(({ steps }) =>
      steps.map(({ reason, method, path, body }) =>
        [reason, method, path, body].join(" ").replace(/[\da-f-]{36}|\{\w+\}/g, "ID"),
      ),
    );
  const edits = editsAt(plan, /steps\.\*\.(?:reason|method|path|body)$/);
  const accepted = edits.flatMap(({ edited }) => opened(edited) ?? []);
  expect(accepted.length).toBeGreaterThan(5);
  for (const one of accepted) expect(shownBy(one)).toEqual(shownBy(plan));
});
