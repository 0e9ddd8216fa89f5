import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loginTo, runCli } from "../support/cli.js";
import { NEWEST, startLab } from "../support/lab.js";
import { codeBlocksOf } from "./markdown.js";
import { ROOT } from "./shell.js";

test("the README's file gives the plan that it shows, and converges", async () => {
  const [file = "", shown] = codeBlocksOf(readFileSync(join(ROOT, "README.md"), "utf8")).map(({ text }) => text);
  const lab = await startLab(NEWEST);
  const { stdout } = await runCli(["plan", "-f", "-"], { stdin: file, env: loginTo(lab.simulator.url) });
  expect(stdout.slice(stdout.indexOf("~ node1"))).toBe(shown);
  await lab.converge(file);
});
