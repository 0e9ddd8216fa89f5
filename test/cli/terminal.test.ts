import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { CLI, type RunningCli, startProcess } from "../support/cli.js";
import { ADD_STORAGE, holdAnswer, REMOVE_NODE3, type Setting, setting, stoppedAfterTest } from "./setting.js";

const hasScript = String(spawnSync("script", ["--version"]).stdout).includes("util-linux");
const HIDE_CURSOR = "\u001b[?25l";
const SHOW_CURSOR = "\u001b[?25h";
const CTRL_C = "\u0003";
const CTRL_D = "\u0004";

/** All that the terminal shows arrives on stdout, and stdin is its keyboard. */
function onTerminal({ cwd, env }: Setting, command: string, variables: Record<string, string> = {}): RunningCli {
  const program = `stty cols 80 rows 24; exec "$NODE" "$CLI" ${command}`;
  const options = { cwd, env: { ...env, TERM: "xterm", NODE: process.execPath, CLI, ...variables } };
  return stoppedAfterTest(startProcess("script", ["--quiet", "--return", "--command", program, "/dev/null"], options));
}

describe.skipIf(!hasScript)("on a terminal", () => {
  test("yes accepts the hazards shown, and progress is live", async () => {
    const place = await setting(REMOVE_NODE3);
    const call = holdAnswer(place.simulator, /deactivate$/);
    const terminal = onTerminal(place, "apply");
    expect(await terminal.waitFor("stdout", /goes ahead: /)).toMatch(
      /remove-host.*this plan to http:.*accept its.*hazards\?/s,
    );
    expect(place.simulator.writes()).toEqual([]);
    terminal.child.stdin.write("yes\n");
    await terminal.waitFor("stdout", /node3 \d+:\d\d \[\d\/\d\] /);
    call.release();

    const { code, stdout } = await terminal.finished;
    expect(code).toBe(0);
    expect(stdout).toMatch(/node3: changed.*1 of 1 host changed.*Apply complete/s);
    expect(stdout.lastIndexOf(SHOW_CURSOR)).toBeGreaterThan(stdout.lastIndexOf(HIDE_CURSOR));
    expect(place.simulator.hosts()).toHaveLength(2);
  });

  test("a missing secret stops the run before the question", async () => {
    const host = "{ address: a.example.com, cluster: Default, rootPassword: { env: UNSET } }";
    const { code, stdout } = await onTerminal(await setting(`version: 1\nhosts:\n  a: ${host}\n`), "apply").finished;
    expect([code, stdout]).toEqual([1, expect.stringContaining("UNSET is not set")]);
    expect(stdout).not.toContain("goes ahead");
  });

  test.each([
    ["y", "y\n"],
    ["Ctrl-C", CTRL_C],
    ["Ctrl-D", CTRL_D],
  ])("%s at the prompt changes nothing, and logs out", async (_, keys) => {
    const place = await setting(ADD_STORAGE);
    const terminal = onTerminal(place, "apply > plan.txt");
    // The plan is on the screen although stdout is not.
    await terminal.waitFor("stdout", /Plan: 0 to add.*goes ahead: /s);
    terminal.child.stdin.write(keys);
    expect(await terminal.finished).toMatchObject({ code: 1, stdout: expect.stringContaining("Cancelled.") });
    expect([place.simulator.writes(), place.simulator.sessions()]).toEqual([[], []]);
  });

  test("Ctrl-C during the live view stops at a safe point", async () => {
    const place = await setting(ADD_STORAGE);
    const call = holdAnswer(place.simulator, /setupnetworks$/);
    const terminal = onTerminal(place, "apply --auto-approve --parallelism 1");
    await call.reached;
    terminal.child.stdin.write(CTRL_C);
    await terminal.waitFor("stdout", /Stopping/);
    call.release();
    expect(await terminal.finished).toMatchObject({ code: 1, stdout: expect.stringContaining("Apply interrupted") });
  });

  test("a CI job's terminal gets plain lines", async () => {
    const { stdout } = await onTerminal(await setting(ADD_STORAGE), "apply --auto-approve", { CI: "true" }).finished;
    expect(stdout).toContain("node1: [1/");
    expect(stdout).not.toContain(HIDE_CURSOR);
  });

  test("a disruptive action asks", async () => {
    const place = await setting();
    const terminal = onTerminal(place, "action deactivate node1");
    await terminal.waitFor("stdout", /Run deactivate on node1.*goes ahead: /s);
    terminal.child.stdin.write("yes\n");
    expect((await terminal.finished).code).toBe(0);
    expect(place.simulator.host("node1").status).toBe("maintenance");
  });

  test.each([
    ["nod1", 'Did you mean "node1"?'],
    ["'node*'", "no host named node*"],
    ["node1 --cluster gluster", "no host named node1 in cluster gluster"],
  ])("an action on %s is refused before the question", async (host, refusal) => {
    const { code, stdout } = await onTerminal(await setting(), `action deactivate ${host}`).finished;
    expect([code, stdout]).toEqual([1, expect.stringContaining(refusal)]);
    expect(stdout).not.toContain("goes ahead");
  });

  test("a refused apply shows no progress", async () => {
    const { code, stdout } = await onTerminal(await setting(REMOVE_NODE3), "apply --auto-approve").finished;
    expect([code, stdout]).toEqual([1, expect.stringContaining("is not accepted")]);
    expect(stdout).not.toContain("host changed");
  });

  test("a mistake in the flags is wrapped between words", async () => {
    const { stdout } = await onTerminal(await setting(), "action reboot node1 --no-color").finished;
    expect(stdout).toContain("forceselectspm");
    expect(stdout.split("\r\n").filter((row) => row.length > 80)).toEqual([]);
  });

  test("status --watch follows the fleet, outlives a failed read, and ends with Ctrl-C", async () => {
    const place = await setting();
    const terminal = onTerminal(place, "status --watch --interval 50ms");
    await terminal.waitFor("stdout", /3 hosts: 3 up/);
    const outage = place.simulator.inject({ effect: { status: 403 }, times: Infinity });
    await terminal.waitFor("stdout", /Out of date/);
    outage.remove();
    place.simulator.editHost("node2", { status: "maintenance" });
    await terminal.waitFor("stdout", /2 up, 1 maintenance/);
    terminal.child.stdin.write(CTRL_C);
    expect((await terminal.finished).code).toBe(0);
    expect(place.simulator.sessions()).toEqual([]);
  });
});
