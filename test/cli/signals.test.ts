import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { CLI, startProcess } from "../support/cli.js";
import { ADD_STORAGE, holdAnswer, setting } from "./setting.js";

test.each(["SIGINT", "SIGTERM"] as const)(
  "%s starts no new host, leaves the first one saved, and sums up",
  async (signal) => {
    const { simulator, start } = await setting(ADD_STORAGE, { engine: "3.6" });
    const call = holdAnswer(simulator, /setupnetworks$/);
    const applying = start("apply --auto-approve --parallelism 1");
    await call.reached;
    applying.child.kill(signal);
    await applying.waitFor("stderr", /Stopping/);
    call.release();

    const { code, stdout } = await applying.finished;
    expect(code).toBe(1);
    expect(stdout).toMatch(/Not attempted:\n {2}node2: .*Apply interrupted/s);
    expect(simulator.host("node1").savedLayout.networks).toHaveProperty("storage");
    expect(simulator.host("node2").running.networks).not.toHaveProperty("storage");
    expect(simulator.sessions()).toEqual([]);
  },
);

test("Ctrl-C again logs out and quits, with a call still in flight", async () => {
  const { simulator, start } = await setting(ADD_STORAGE);
  const call = holdAnswer(simulator, /setupnetworks$/);
  const applying = start("apply --auto-approve");
  await call.reached;
  const pressing = setInterval(() => applying.child.kill("SIGINT"), 100);
  const result = await applying.finished.finally(() => clearInterval(pressing));
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("in the middle of a change") });
  expect(simulator.sessions()).toEqual([]);
});

test.each(["plan", "apply --auto-approve"])("a signal ends %s while it reads, and logs out", async (command) => {
  const { simulator, start } = await setting(ADD_STORAGE);
  const read = holdAnswer(simulator, /^\/hosts$/);
  const running = start(command);
  await read.reached;
  running.child.kill("SIGTERM");
  expect(await running.finished).toEqual({
    code: 1,
    stdout: "",
    stderr: "Error: Interrupted.\n  Nothing was changed.\n",
  });
  expect(simulator.sessions()).toEqual([]);
});

test("readers that go away do not stop an apply", async () => {
  const { simulator, start } = await setting(ADD_STORAGE);
  const { child, finished } = start("apply --auto-approve");
  child.stdout.destroy();
  child.stderr.destroy();
  expect((await finished).code).toBe(0);
  expect(simulator.host("node2").savedLayout.networks).toHaveProperty("storage");
});

test("a result larger than the pipe arrives whole", async () => {
  const { run } = await setting(undefined, { hosts: 200 });
  expect(JSON.parse((await run("status --format json")).stdout).hosts).toHaveLength(200);
});

test.skipIf(!existsSync("/dev/full"))("a result that cannot be written is an error", async () => {
  const { cwd, env } = await setting();
  const shell = startProcess("sh", ["-c", '"$0" "$1" import > /dev/full', process.execPath, CLI], { cwd, env });
  expect(await shell.finished).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Error: Cannot write the output/),
  });
});

test.each(["import --no-profiles", "status --format json", "plan --help"])(
  "%s is an error when only a part of its output fits the disk",
  async (command) => {
    const { cwd, env } = await setting();
    const script = `ulimit -f 1; "$0" "$1" ${command} > cut`;
    const { finished } = startProcess("sh", ["-c", script, process.execPath, CLI], { cwd, env });
    expect(await finished).toMatchObject({ code: 1, stderr: expect.stringContaining("Cannot write the output") });
  },
);
