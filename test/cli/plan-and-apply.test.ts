import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ADD_STORAGE, REMOVE_NODE3, setting, writesBesidesLock } from "./setting.js";

test.each(["3.4", "4.5"] as const)("plan, apply and plan again on engine %s", async (engine) => {
  const { simulator, run } = await setting(ADD_STORAGE, { engine });
  const planned = await run("plan");
  expect(planned).toMatchObject({ code: 0, stderr: "" });
  expect(planned.stdout).toContain("~ node1, node2 will be changed in cluster Default");
  expect(await run("plan --detailed-exitcode")).toMatchObject({ code: 2 });
  expect(simulator.writes()).toEqual([]);

  const applied = await run("apply --auto-approve");
  expect(applied.code).toBe(0);
  expect(applied.stdout).toMatch(/Plan: .*Apply complete: 2 changed, 0 failed, 0 not attempted\.\n$/s);
  expect(applied.stderr).toMatch(/^node1: \[1\/\d\] .*^node1: changed$/ms);
  expect(applied.stdout + applied.stderr).not.toContain("\u001b");
  expect(simulator.host("node2").savedLayout.networks.storage?.interface).toBe("eth1");

  expect(await run("plan --detailed-exitcode")).toMatchObject({ code: 0, stdout: expect.stringMatching(/No changes/) });
  expect(await run("apply")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/configuration\.\n$/),
    stderr: "",
  });
  expect(simulator.sessions()).toEqual([]);
});

test("a saved plan is the JSON plan, shows with no engine, and applies once with no YAML", async () => {
  const { simulator, cwd, write, run } = await setting(ADD_STORAGE);
  const { stdout } = await run("plan --out plan.json --format json");
  expect(JSON.parse(stdout)).toEqual(JSON.parse(readFileSync(join(cwd, "plan.json"), "utf8")));
  const comment = (await run("plan --format markdown")).stdout;
  expect(comment).toMatch(/^### Plan: 0 to add, 2 to change/);

  write("hostform.yaml", "not: [yaml");
  simulator.clearRequests();
  expect((await run("show plan.json --format markdown")).stdout).toBe(comment);
  expect((await run("show plan.json --verbose")).stdout).toContain("192.0.2.11</address>");
  expect(simulator.requests()).toEqual([]);

  const applied = await run("apply plan.json --format json");
  expect(JSON.parse(applied.stdout)).toMatchObject({ ok: true, summary: { changed: 2 } });
  simulator.clearRequests();
  expect(await run("apply plan.json")).toMatchObject({ code: 1, stderr: expect.stringContaining("stale") });
  expect(writesBesidesLock(simulator)).toEqual([]);
});

test("without a terminal apply does not ask, even when stdin says yes", async () => {
  const { simulator, run } = await setting(REMOVE_NODE3);
  const result = await run("apply", { stdin: "yes\n" });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("--auto-approve --allow remove-host") });
  expect(simulator.writes()).toEqual([]);
});

test("a hazard needs its flag", async () => {
  const { simulator, run } = await setting(REMOVE_NODE3);
  const refused = await run("apply --auto-approve --allow maintenance");
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("--allow remove-host") });
  expect(simulator.writes()).toEqual([]);

  const allowed = await run("apply --auto-approve --allow maintenance,remove-host");
  expect(allowed).toMatchObject({ code: 0, stdout: expect.not.stringContaining("--allow") });
  expect(simulator.hosts().map(({ name }) => name)).toEqual(["node1", "node2"]);
});

test.each([
  ["", ["failed", "not-attempted"]],
  [" --keep-going", ["failed", "changed"]],
])("a refused write fails the run%s", async (flag, outcomes) => {
  const { simulator, run } = await setting("version: 1\nhosts: { node1: { comment: a }, node2: { comment: b } }\n");
  simulator.inject({ match: { method: "PUT" }, effect: { status: 400, body: "<fault><detail>No.</detail></fault>" } });
  const { code, stdout } = await run(`apply --auto-approve --parallelism 1 --format json${flag}`);
  expect(code).toBe(1);
  expect(JSON.parse(stdout).hosts).toMatchObject(outcomes.map((outcome) => ({ outcome })));
});

test("--timeout bounds a wait", async () => {
  const { simulator, run } = await setting("version: 1\nhosts: { node1: { state: maintenance } }\n");
  simulator.setBehaviour("node1", { stuckPreparing: true });
  const result = await run("apply --auto-approve --allow maintenance --timeout 2s");
  expect(result).toMatchObject({ code: 1, stdout: expect.stringMatching(/Failed:.*preparing_for_maintenance/s) });
});

const FENCED = `version: 1
hosts:
  node1:
    rootPassword: { env: ROOT }
    powerManagement:
      agents: [{ type: ipmilan, address: 192.0.2.201, username: admin, password: { env: FENCE } }]
`;

test.each([
  ["--target node2", ADD_STORAGE, /^~ node2 will be changed.*1 to change/ms],
  ["--network-calls per-nic", ADD_STORAGE.replaceAll("storage", "backup"), /\/attach$/m],
  ["--reinstall node1", FENCED, /\/install$/m],
  ["--replace node1", FENCED, /removed and added again/],
  ["--max-prune 3", "version: 1\nprune: [Default]\nhosts: {}\n", /3 to remove/],
])("%s reaches the planner", async (flags, config, effect) => {
  const { run } = await setting(config, { engine: "3.4" });
  expect((await run("plan")).stdout).not.toMatch(effect);
  expect(await run(`plan ${flags}`)).toMatchObject({ code: 0, stdout: expect.stringMatching(effect) });
});

test("a saved plan remembers --network-calls", async () => {
  const { simulator, run } = await setting(ADD_STORAGE.replaceAll("storage", "backup"), { engine: "3.4" });
  await run("plan --network-calls per-nic --out plan.json");
  expect(await run("apply plan.json --allow maintenance")).toMatchObject({ code: 0 });
  expect(simulator.requests({ path: /\/attach$/ })).toHaveLength(2);
  expect(simulator.requests({ path: /setupnetworks$/ })).toEqual([]);
});

test("--out does not overwrite the configuration", async () => {
  const { run, write } = await setting();
  write("fleet", ADD_STORAGE);
  expect(await run("plan -f fleet --out ./fleet")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("would overwrite the configuration"),
  });
  expect(await run("validate -f fleet")).toMatchObject({ code: 0 });
});

test("--push-passwords sends a new fence password, and no output shows it", async () => {
  const { simulator, run } = await setting(FENCED);
  await run("apply --auto-approve", { env: { FENCE: "first-secret" } });
  const { code, stdout, stderr } = await run("apply --auto-approve --push-passwords -v", {
    env: { FENCE: "second-secret" },
  });
  expect(code).toBe(0);
  expect(simulator.host("node1").powerManagement.agents).toMatchObject([{ password: "second-secret" }]);
  expect(stdout + stderr).not.toContain("-secret");
});

test("what the engine would refuse is an error at its line", async () => {
  const { run } = await setting(ADD_STORAGE.replace("eth1", "eth9"));
  expect(await run("plan")).toEqual({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/^hostform.yaml:3:\d+: .*eth9/),
  });
});
