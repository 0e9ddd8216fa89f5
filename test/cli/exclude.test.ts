import { expect, test } from "vitest";
import { setting } from "./setting.js";

const COMMENTED = "version: 1\nhosts:\n  node[1:2]: { comment: x }\n";

test.each([
  "plan",
  "drift",
  "status",
  "import --no-profiles",
  "apply --auto-approve",
  "action refresh --cluster Default",
])("%s leaves out an excluded host, and refuses a pattern that matches none", async (command) => {
  const { simulator, run } = await setting(COMMENTED);
  const mistyped = await run(`${command} --exclude nod1`);
  expect(mistyped).toMatchObject({ code: 1, stderr: expect.stringContaining("--exclude names nod1") });
  expect(simulator.writes()).toEqual([]);

  const { stdout } = await run(`${command} --exclude *1`);
  expect(stdout).toContain("node2");
  expect(stdout).not.toContain("node1");
  expect(simulator.writes().filter(({ namedPath }) => namedPath.includes("node1"))).toEqual([]);
  if (!command.startsWith("apply")) return;
  expect([simulator.host("node1").comment, simulator.host("node2").comment]).toEqual(["", "x"]);
  expect(await run("plan --detailed-exitcode --exclude node1")).toMatchObject({ code: 0 });
});
