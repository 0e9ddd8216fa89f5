import { expect, test } from "vitest";
import { setting } from "../cli/setting.js";

test("a run that stops halfway keeps its plan, and its hint takes the changed host back", async () => {
  const { simulator, run, write, cwd } = await setting("version: 1\nhosts:\n  node[1:2]: { comment: new }\n");
  simulator.inject({ effect: { status: 400 }, match: { method: "PUT", path: new RegExp(simulator.host("node2").id) } });
  const failed = await run("apply --auto-approve --keep-going", { env: { TMPDIR: cwd } });
  expect(failed.code).toBe(1);
  expect(simulator.host("node1").comment).toBe("new");

  const [, revert = "", file = "", apply = ""] =
    /hostform (revert \S+) > (\S+)\n +hostform (.*)/.exec(failed.stderr) ?? [];
  write(file, (await run(revert)).stdout);
  expect(await run(`${apply} --auto-approve`)).toMatchObject({ code: 0 });
  expect(simulator.host("node1").comment).toBe("");
});
