import { expect, test } from "vitest";
import { runCli, startCli } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { setting, stoppedAfterTest } from "./setting.js";

test("import, then drift exits with 0, 2 or 1", async () => {
  // The shell has made the file, still empty, by the time `hostform import > hostform.yaml` starts.
  const { simulator, write, run } = await setting("");
  const imported = await run("import");
  expect(imported).toMatchObject({ code: 0, stdout: expect.stringContaining("profiles:"), stderr: "" });
  write("hostform.yaml", imported.stdout);
  expect(await run("drift")).toMatchObject({ code: 0, stdout: expect.stringContaining("No drift. 3 hosts checked.") });

  simulator.editHost("node2", { networks: { backup: { interface: "eth5" } } });
  for (const [format, sign] of [
    ["text", /^~ node2 in cluster Default has drifted/m],
    ["json", /"drifted": 1/],
    ["markdown", /^### Drift: 1 of 3 hosts/],
    ["junit", /tests="3" failures="1"/],
  ] as const) {
    expect(await run(`drift --format ${format}`)).toEqual({ code: 2, stdout: expect.stringMatching(sign), stderr: "" });
  }
  expect(await run("drift --target node1,node3")).toMatchObject({ code: 0 });
  expect(await run("drift --target node9")).toMatchObject({ code: 1, stdout: "" });
  expect(simulator.writes()).toEqual([]);

  simulator.inject({ effect: { status: 403 }, times: Infinity });
  expect(await run("drift")).toMatchObject({ code: 1, stdout: "" });
});

test("import takes a selection, and can do without profiles", async () => {
  const { run } = await setting();
  const { stdout } = await run("import --no-profiles --target node1 --target node2");
  expect(stdout.match(/^ {2}node\d:|^profiles:/gm)).toEqual(["  node1:", "  node2:"]);
});

test.each(["3.4", "4.5"] as const)("status on engine %s", async (engine) => {
  const { simulator, run } = await setting(undefined, { engine });
  simulator.editHost("node2", {
    bonds: { bond0: { slaves: ["eth2", "eth3"] } },
    networks: { storage: { interface: "bond0", ipv4: "192.0.2.12/24" } },
    statistics: { "memory.used": 3 * 2 ** 30 },
  });
  expect((await run("status")).stdout).toMatch(/^node2 +up +Default +node2.example.com +in sync$/m);

  const { stdout } = await run("status node2 --stats");
  expect(stdout).toMatch(/^ {2}bond0 .*├─ eth2 .*└─ bond0.20 +VLAN 20.*IPv4 static 192.0.2.12\/24/ms);
  expect(stdout).toMatch(/memory.used +3 GiB/);

  const { hosts } = JSON.parse((await run("status node2 --stats --format json")).stdout);
  expect(hosts[0].statistics).toContainEqual(expect.objectContaining({ name: "memory.used", value: 3 * 2 ** 30 }));
  expect(await run("status nodee2")).toMatchObject({ code: 1, stderr: expect.stringContaining('mean "node2"') });
});

test("status says when a selection holds nothing", async () => {
  const { run } = await setting();
  expect((await run("status --cluster gluster --detail")).stdout).toContain("No hosts.");
  expect((await run("status node1 --cluster gluster")).stderr).toContain("in cluster gluster matches node1");
});

test("the heading of an import fits 80 columns", async () => {
  const { stdout } = await (await setting()).run("import");
  expect(stdout).toMatch(/^(# .{1,78}\n)+\nversion: 1/);
});

test("--watch prints once in a pipe", async () => {
  const { run } = await setting();
  const { code, stdout, stderr } = await run("status --watch");
  expect([code, stdout]).toEqual([0, (await run("status")).stdout]);
  expect(stderr).toContain("printed once");
});

test("the simulator prints its URL first, refuses a port in use, and stops on SIGTERM", async () => {
  const cwd = folderWith({ "fleet.yaml": "hosts: { spare: { comment: from the file } }" });
  const flags = "--engine 3.6 --hosts 4 --fleet fleet.yaml --port 0 --latency 1".split(" ");
  const serving = stoppedAfterTest(startCli(["simulator", ...flags], { cwd }));
  const url = (await serving.waitFor("stdout", /\n/)).trim();
  const advice = await serving.waitFor("stderr", /OVIRT_PASSWORD=.*\n/);
  const env = Object.fromEntries([...advice.matchAll(/(OVIRT_\w+)=(\S+)/g)].map(([, name, value]) => [name, value]));
  const status = await runCli(["status", "--format", "json"], { env, cwd });
  expect(JSON.parse(status.stdout)).toMatchObject({ engine: { url, apiVersion: 3 }, hosts: { length: 5 } });

  const second = await runCli(["simulator", "--port", new URL(url).port]);
  expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining("Choose another --port") });
  serving.child.kill("SIGTERM");
  expect(await serving.finished).toMatchObject({ code: 0 });
});
