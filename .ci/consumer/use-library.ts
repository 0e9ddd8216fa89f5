/** A user's program. The package check compiles and runs it against the installed package. */
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { type ApplyResult, applyPlan, connect, formatPlan, loadConfig, type Plan, planFleet } from "hostform";
import { startSimulator } from "hostform/simulator";

const simulator = await startSimulator({ engine: "4.5", hosts: 2 });
const engine = await connect({ url: simulator.url, username: "admin@internal", password: "simulator" });
try {
  const config = await loadConfig(["hostform.yaml"]);
  const plan: Plan = await planFleet(config, engine);
  assert.match(formatPlan(plan), /1 to change/);
  const result: ApplyResult = await applyPlan(plan, engine);
  assert.equal(result.ok, true);
  assert.deepEqual((await planFleet(config, engine)).hosts, []);

  // @ts-expect-error The types are real: had they fallen back to `any`, this would compile.
  assert.equal(plan.summary.noSuchField, undefined);
  assert.ok(createRequire(import.meta.url)("hostform/schemas/hostform.schema.json").properties.hosts);
} finally {
  await engine.close();
  await simulator.close();
}
