import { expect, test } from "vitest";
import { setting } from "./setting.js";

test("a disruptive action needs approval, and a harmless one does not", async () => {
  const { simulator, run } = await setting();
  expect(await run("action deactivate node1")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--auto-approve"),
  });
  expect(simulator.writes()).toEqual([]);

  const deactivated = await run("action deactivate node1 --auto-approve");
  expect(deactivated).toMatchObject({ code: 0, stdout: "node1: deactivate done\n  Status:  maintenance\n" });

  const activated = await run("action activate node1 --format json");
  expect(JSON.parse(activated.stdout)).toEqual({ formatVersion: 1, action: "activate", host: "node1", status: "up" });
  expect(simulator.sessions()).toEqual([]);
});

test("fence reports the power", async () => {
  const { simulator, run } = await setting();
  const agents = [{ type: "ipmilan", address: "192.0.2.201", username: "admin", password: "x" }];
  simulator.editHost("node1", { powerManagement: { enabled: true, agents } });
  expect((await run("action fence node1 --fence-type status")).stdout).toMatch(/Power: +on/);
});

test.each([
  ["a flag", " --root-password-file root.txt", "from-file"],
  ["the host's declaration", "", "from-variable"],
])("install takes the root password from %s", async (_, flag, password) => {
  const { simulator, write, run } = await setting("version: 1\nhosts: { node1: { rootPassword: { env: ROOT } } }\n");
  write("root.txt", "from-file\n");
  simulator.editHost("node1", { status: "maintenance" });
  const { code, stdout, stderr } = await run(`action install node1 --auto-approve${flag}`, {
    env: { ROOT: "from-variable" },
  });
  expect(code).toBe(0);
  expect(simulator.requests({ path: /install$/ })[0]?.body).toContain(password);
  expect(stdout + stderr).not.toContain(password);
});

test("iSCSI targets are discovered and logged in to", async () => {
  const { simulator, run } = await setting();
  const portal = "--portal 192.0.2.50:3261 --chap-username u --chap-password-env CHAP";
  const env = { CHAP: "chap-secret" };
  const { targets } = JSON.parse((await run(`action iscsidiscover node1 ${portal} --format json`, { env })).stdout);
  expect(await run(`action iscsilogin node1 ${portal} --iqn ${targets[0]}`, { env })).toMatchObject({ code: 0 });
  const body = simulator.requests({ path: /iscsilogin$/ })[0]?.body;
  for (const part of ["192.0.2.50", "3261", targets[0], "chap-secret"]) expect(body).toContain(`>${part}<`);
});

test("several hosts are refused past the file's limit, need approval, and are listed in the result", async () => {
  const { simulator, write, run } = await setting();
  const command = "action deactivate --cluster Default --exclude node3";
  expect(await run(command)).toMatchObject({ code: 1, stderr: expect.stringContaining("maxUnavailable is 1") });
  write("hostform.yaml", "version: 1\nrollout: { maxUnavailable: 2 }\n");
  expect(await run(command)).toMatchObject({ code: 1, stderr: expect.stringContaining("--auto-approve") });
  expect(simulator.writes()).toEqual([]);

  expect(await run(`${command} --auto-approve`)).toMatchObject({
    code: 0,
    stdout: `Done:
  HOST   CLUSTER  STATUS
  node1  Default  maintenance
  node2  Default  maintenance

Action deactivate complete: 2 done, 0 failed, 0 not attempted.
`,
  });
  const failed = await run("action fence --fence-type status --target node1 --format json");
  expect(failed.code).toBe(1);
  expect(JSON.parse(failed.stdout)).toMatchObject({ ok: false, hosts: [{ name: "node1", outcome: "failed" }] });
});

test.each([
  ["action activate", "Missing required argument 'host'."],
  ["action activate node1 --exclude node1", "--exclude selects several hosts"],
])("%s is refused", async (command, message) => {
  expect(await (await setting()).run(command)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});
