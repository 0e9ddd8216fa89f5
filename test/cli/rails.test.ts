/** The lock, upgrades and LLDP, through the command. */
import { describe, expect, test } from "vitest";
import { ADD_STORAGE, holdAnswer, type Setting, setting } from "./setting.js";

const locksOf = ({ simulator }: Setting): string[] => simulator.tags().filter((tag) => tag.startsWith("hostform-lock"));

/** An apply that holds the lock, and stays in its first network call until it is released. */
async function withHolder() {
  const site = await setting(ADD_STORAGE);
  site.write("comment.yaml", "version: 1\nhosts:\n  node3: { comment: second }\n");
  const { reached, release } = holdAnswer(site.simulator, /setupnetworks/);
  const holder = site.start("apply --auto-approve");
  await reached;
  return { site, holder, release };
}

describe("while another run holds the lock", () => {
  test("--lock-timeout ends the wait, with nothing written", async () => {
    const { site, holder, release } = await withHolder();
    expect(await site.run("apply -f comment.yaml --auto-approve --lock-timeout 1s")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(new RegExp(`The lock is held by .*pid ${holder.child.pid}`)),
    });
    expect(site.simulator.host("node3").comment).not.toBe("second");
    release();
    expect((await holder.finished).code).toBe(0);
    expect(locksOf(site)).toEqual([]);
  });

  test("--no-lock goes ahead, and leaves that lock alone", async () => {
    const { site, holder, release } = await withHolder();
    expect((await site.run("apply -f comment.yaml --auto-approve --no-lock")).code).toBe(0);
    expect(site.simulator.host("node3").comment).toBe("second");
    expect(locksOf(site)).toHaveLength(1);
    release();
    expect((await holder.finished).code).toBe(0);
  });

  test("unlock names a killed holder, and the next apply need not wait", async () => {
    const { site, holder, release } = await withHolder();
    holder.child.kill("SIGKILL");
    await holder.finished;
    release();
    const { code, stdout } = await site.run("unlock --format json");
    expect(code).toBe(0);
    expect(JSON.parse(stdout).removed).toMatchObject([{ holder: expect.stringContaining(`pid ${holder.child.pid}`) }]);
    expect(locksOf(site)).toEqual([]);

    expect((await site.run("apply --auto-approve --lock-timeout 0")).code).toBe(0);
    expect(site.simulator.host("node2").running.networks.storage).toMatchObject({ interface: "eth1" });
    expect((await site.run("plan --detailed-exitcode")).code).toBe(0);
  });
});

test("--upgrade needs its hazard, and then upgrades the hosts that have an update", async () => {
  const fleet = { hosts: { node1: { updateAvailable: true } } };
  const { simulator, run } = await setting("version: 1\nhosts:\n  node[1:2]: {}\n", { fleet });
  expect(await run("apply --auto-approve --upgrade node*")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--allow maintenance"),
  });
  expect(simulator.writes()).toEqual([]);

  expect((await run("apply --auto-approve --upgrade node* --allow maintenance")).code).toBe(0);
  expect(simulator.hosts().map(({ status, history }) => [status, history.upgrades])).toEqual([
    ["up", 1],
    ["up", 0],
    ["up", 0],
  ]);
  expect((await run("plan --upgrade node* --detailed-exitcode")).code).toBe(0);
});

test("--lldp shows the switch port, and warns of the VLAN that it lacks", async () => {
  const lldp = { switch: "sw1", port: "xe-0/0/1", vlans: [30], mtu: 9216 };
  const { run } = await setting(ADD_STORAGE, { fleet: { hosts: { node1: { nics: { eth1: { lldp } } } } } });
  expect((await run("status node1 --lldp")).stdout).toMatch(/sw1.*xe-0\/0\/1/);
  const said = async (command: string): Promise<string> => {
    const { code, stdout, stderr } = await run(command);
    expect(code).toBe(0);
    return stdout + stderr;
  };
  expect(await said("plan --lldp")).toMatch(/xe-0\/0\/1.*VLAN 20/);
  expect(await said("plan")).not.toContain("xe-0/0/1");
});
