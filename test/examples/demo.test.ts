import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { setting, stoppedAfterTest } from "../cli/setting.js";
import { type CliOptions, type RunningCli, startProcess } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { ROOT } from "./shell.js";

const startDemo = (args: readonly string[], options?: CliOptions, root = ROOT): RunningCli =>
  stoppedAfterTest(startProcess(process.execPath, [join(root, "examples/demo.mjs"), ...args], options));

test.each([
  ["v3", ["--engine", "3.4"]],
  ["v4", []],
])("the demo plans, applies and repairs drift on API %s, and leaves the user's engine alone", async (api, args) => {
  const { simulator: usersOwn, env, cwd } = await setting();
  const proxy = new URL(usersOwn.url).origin;
  const users = { ...env, OVIRT_TOKEN: "token", OVIRT_CAFILE: "missing.pem", HTTP_PROXY: proxy, http_proxy: proxy };

  const { code, stdout, stderr } = await startDemo(args, { cwd, env: users }).finished;

  expect(code, stderr).toBe(0);
  const [, plan, apply, secondPlan, drift, repair, lastDrift, newCluster] = stdout.split(/^\$ hostform /m);
  expect(plan).toContain(`API ${api}`);
  for (const call of [/POST \/hosts(\?|\n)/, /PUT \/hosts\//, /DELETE \/hosts\/[\w-]+\n/, /POST \S+\/deactivate/]) {
    expect(plan).toMatch(call);
  }
  expect(apply).toContain("Apply complete: 3 changed");
  expect(secondPlan).toContain("No changes.");
  expect(drift).toMatch(/live: +192\.0\.2\.99\/24/);
  expect(repair).toContain("192.0.2.99/24 -> 192.0.2.11/24");
  expect(lastDrift).toContain("No drift.");
  expect(newCluster).toContain("6 to add (1 cluster, 1 network, 1 storage domain, 3 hosts)");
  expect(newCluster).toContain("Apply complete: 6 changed");
  expect(usersOwn.requests()).toEqual([]);
});

test("the demo fails at the first unexpected exit code", async () => {
  const root = folderWith();
  mkdirSync(join(root, "examples"));
  cpSync(join(ROOT, "examples/demo.mjs"), join(root, "examples/demo.mjs"));
  symlinkSync(join(ROOT, "dist"), join(root, "dist"));
  writeFileSync(join(root, "examples/demo.yaml"), "version: 1\nhosts:\n  node1: { cluster: Default }\n");

  const { code, stdout, stderr } = await startDemo([], {}, root).finished;

  expect(code).toBe(1);
  expect(stderr).toMatch(/The demo failed: hostform plan .* ended with 0, not 2/);
  expect(stdout).not.toContain("$ hostform apply");
});

test("a signal ends the demo and the command that it is running", async () => {
  const demo = startDemo([]);
  await demo.waitFor("stdout", /\$ hostform apply/);
  demo.child.kill("SIGTERM");

  // The command shares the demo's pipes, so they close only when it has ended too.
  const { code, stderr } = await demo.finished;
  expect(code).toBe(1);
  expect(stderr).toContain("it was interrupted");
});
