import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { formatDrift, formatDriftJunit, formatDriftMarkdown } from "../../src/index.js";
import { NEWEST, startLab } from "../support/lab.js";
import { setting } from "./setting.js";

test("each kind of note fails the check, and its JUnit case, only when it is named", async () => {
  const bonded = { bonds: { bond0: { slaves: ["eth2", "eth3"] } }, networks: { vm100: { interface: "bond0" } } };
  const lab = await startLab(NEWEST, {
    hosts: { node1: { ...bonded, nics: { eth2: { link: "down" } } }, node2: { status: "non_responsive" } },
  });
  const declared = { clusters: { Default: { level: "4.2" } }, hosts: { node1: bonded, node2: {} } };
  expect(await lab.drift(declared)).not.toHaveProperty("failures");

  const cases = {
    degraded: "node1",
    unhealthy: "node2",
    undeclared: "node3",
    "create-only": "cluster Default",
  } as const;
  for (const check of Object.keys(cases) as (keyof typeof cases)[]) {
    const report = await lab.drift(declared, { failOn: [check] });
    const junit = formatDriftJunit(report);
    const failed = [...junit.matchAll(/name="([^"]+)">\s*<failure type="([^"]+)"/g)].map((match) => match.slice(1));
    expect(failed).toEqual([[cases[check], check]]);
    expect(junit).toContain('failures="1"');
    for (const text of [formatDrift(report), formatDriftMarkdown(report)]) {
      expect(text).toContain(`Failed checks: ${check} (1).`);
      expect(text.split(report.failures?.[0]?.message ?? "")).toHaveLength(2);
    }
  }
});

test("drift --fail-on exits with 2", async () => {
  const { run } = await setting("version: 1\nhosts: { node1: {} }\n");
  const commands = ["degraded,unhealthy", "degraded --fail-on undeclared", "undeclard"];
  expect(await Promise.all(commands.map((checks) => run(`drift --fail-on ${checks}`)))).toMatchObject([
    { code: 0 },
    { code: 2, stdout: expect.stringContaining("undeclared (2)") },
    { code: 1, stderr: expect.stringContaining('"undeclared"') },
  ]);
});

test("a warning reaches the review comment, and with --strict nothing is saved or written", async () => {
  const { run, simulator, cwd } = await setting('version: 1\nhosts: { node1: { comment: "{{ rack }}" } }\n');
  const planned = await run("plan --out plan.json --format markdown");
  expect(planned.stdout).toMatch(/<summary>Warnings<\/summary>\s+```diff\n\* hostform.yaml:2: /);

  const commands = ["validate", "plan --out strict.json", "apply --auto-approve", "apply plan.json"];
  const [shown, ...refused] = await Promise.all([
    run("show plan.json --format markdown --summary"),
    ...commands.map((command) => run(`${command} --strict --format json`)),
  ]);
  expect(shown?.stdout).toMatch(/<summary>Warnings<\/summary>\s+```diff\n\* hostform.yaml:2: /);
  for (const { code, stdout } of refused) {
    expect([code, JSON.parse(stdout).errors]).toMatchObject([1, [{ code: "placeholder" }]]);
  }
  expect(existsSync(join(cwd, "strict.json"))).toBe(false);
  expect(simulator.writes()).toEqual([]);
});

test("with --strict, a warning during a run lets it finish and then fails it", async () => {
  const { run, simulator } = await setting("version: 1\nhosts: { node1: { comment: a } }\n");
  simulator.inject({ match: { method: "POST", path: "/events" }, effect: { status: 403 } });
  expect(await run("apply --auto-approve --strict")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--strict"),
  });
  expect(simulator.host("node1").comment).toBe("a");
});
