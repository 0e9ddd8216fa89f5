/** The official SDK reads what hostform sends. */
import { readFile } from "node:fs/promises";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { applyPlan, connect, parseConfig, planFleet, runAction } from "../../src/index.js";
import type { Simulator } from "../../src/simulator/index.js";
import { DEFINITION_PARTS } from "../safety/every-definition.js";
import { startLab } from "../support/lab.js";
import { ENGINES, simulate } from "./engines.js";
import { PASSWORD, type RequestCase, requestCases } from "./request-cases.js";
import { sdkNames, sdkParse } from "./sdk.js";
import { besideThis } from "./venv.js";

const WITHOUT_BODY = ["wait", "remove-host", "remove-unmanaged", "remove-agent", "unassign-tag"];
const OUTSIDE_PLANS = ["refresh", "check-for-updates"];
const V3_ONLY = ["add-label", "remove-label", "create-bond", "delete-bond", "attach", "detach", "update-nic"];

async function perform(simulator: Simulator, { hosts, options, actions = [], requests }: RequestCase): Promise<void> {
  const { url, username, password } = simulator;
  const engine = await connect({ url, username, password });
  const secrets = () => PASSWORD;
  try {
    for (const action of actions) await runAction(engine, { ...action, host: "node1" }, { secrets });
    if (!hosts) return;
    const plan = await planFleet(parseConfig(stringify({ version: 1, hosts }), "hostform.yaml"), engine, options);
    const planned = plan.hosts.flatMap(({ steps }) => steps.map(({ operation }) => operation.kind));
    const steps = requests.map(([kind]) => kind).filter((kind) => !OUTSIDE_PLANS.includes(kind));
    expect(planned).toEqual(expect.arrayContaining(steps));
    const result = await applyPlan(plan, engine, { allow: plan.summary.hazards, secrets, parallelism: 1 });
    expect(result.hosts.filter(({ outcome }) => outcome !== "changed")).toEqual([]);
  } finally {
    await engine.close();
  }
}

/** The lock, the markers and the events must lose nothing either, but their names and number vary. */
const isBookkeeping = ({ call, body }: { call: string; body: unknown }): boolean =>
  call === "POST /events" ||
  (/\/tags\b/.test(call) && /"name":"hostform-|"description":"Held by /.test(JSON.stringify(body)));

describe.each(ENGINES)("the SDK reads what hostform sends to engine %s", (engine) => {
  test.each(requestCases(engine).map((each) => [each.name, each] as const))("for %s", async (_, requestCase) => {
    const simulator = await simulate(engine, requestCase.fleet);
    const names = await sdkNames(simulator);
    await perform(simulator, requestCase);

    const writes = simulator.writes().filter(({ body }) => body !== "");
    const parsed = await sdkParse(writes.map(({ body }) => body));
    expect(parsed.flatMap(({ lost }) => lost)).toEqual([]);

    const read = writes.map(({ method, namedPath }, at) => ({
      call: `${method} ${namedPath}`,
      body: parsed[at]?.value,
    }));
    const byName = JSON.stringify(read.filter((request) => !isBookkeeping(request))).replace(
      /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g,
      (id) => `{${names[id]}}`,
    );
    expect(JSON.parse(byName)).toEqual(requestCase.requests.map(([, call, body]) => ({ call, body })));
  });

  test.each(DEFINITION_PARTS)("for $name, with no field lost", async ({ fleet, declared }) => {
    const lab = await startLab({ name: engine, engine }, fleet);
    await lab.converge(declared);
    const bodies = lab.simulator.writes().flatMap(({ body }) => body || []);
    const parsed = await sdkParse(bodies);
    expect(parsed.map(({ root }) => root)).toContain("network");
    expect(parsed.flatMap(({ lost }) => lost)).toEqual([]);
  });

  test("for every kind of operation that has a body", async () => {
    // The kinds exist only as types, so a new one is noticed in the source.
    const source = await readFile(besideThis("../../src/model/operation.ts"), "utf8");
    const declared = [...source.matchAll(/readonly kind: ([^;}]+)/g)].flatMap(([, union]) => union.match(/[a-z-]+/g));
    const covered = requestCases(engine).flatMap(({ requests }) => requests.map(([kind]) => kind));
    expect(new Set([...covered, ...WITHOUT_BODY, ...V3_ONLY])).toEqual(new Set(declared));
  });
});
