/** A running VM that the engine will not migrate keeps its host out of maintenance. */
import { describe, expect, test } from "vitest";
import { NEWEST, node1, OLDEST, PER_NIC, ROOT, startLab } from "../support/lab.js";

const running = (pinned: boolean | "user_migratable") => node1({ vms: [{ name: "db", pinned }, { name: "web" }] });
const STUCK = "node1 cannot enter maintenance while it runs db,";

describe.each([OLDEST, NEWEST])("engine $name", (setup) => {
  test.each([
    ["a move", { cluster: "gluster" }, {}, 4],
    ["a removal", { state: "absent" }, {}, 4],
    ["declared maintenance", { state: "maintenance" }, {}, 4],
    ["a new SSH port", { ssh: { port: 2222 } }, {}, 5],
    ["a reinstall", {}, { reinstall: ["node1"] }, 3],
    ["a replacement", {}, { replace: ["node1"] }, 3],
  ])("%s is refused at its line", async (_, host, options, line) => {
    const lab = await startLab(setup, running(true));
    const refusal = await lab.refusal(node1({ ...host, rootPassword: ROOT }), options);
    expect(refusal).toMatch(new RegExp(`hostform.yaml:${line}:\\d+ ${STUCK}`));
  });

  test("a change that needs no maintenance does not ask for VMs", async () => {
    const lab = await startLab(setup, running(true));
    await lab.converge(node1({ networks: { backup: { interface: "eth1" } } }));
    expect(lab.host().running.networks).toHaveProperty("backup");
    expect(lab.simulator.requests().map(({ path }) => path)).not.toContain("/vms");
  });

  test("VMs that cannot be listed stand against nothing", async () => {
    const lab = await startLab(setup, running(false));
    lab.simulator.inject({ effect: { status: 500 }, match: { path: "/vms" }, times: Infinity });
    await lab.converge(node1({ cluster: "gluster" }));
    expect(lab.host().cluster).toBe("gluster");
  });
});

test("a per-NIC call that needs maintenance is refused", async () => {
  const lab = await startLab(
    PER_NIC,
    node1({ ...running(true).hosts.node1, networks: { backup: { interface: "eth1" } } }),
  );
  expect(await lab.refusal(node1({ networks: {} }))).toMatch(new RegExp(`hostform.yaml:4:\\d+ ${STUCK}`));
});

test("a VM that migrates only on request stops old engines alone", async () => {
  const parked = node1({ state: "maintenance" });
  expect(await (await startLab(OLDEST, running("user_migratable"))).refusal(parked)).toContain(STUCK);
  const lab = await startLab(NEWEST, running("user_migratable"));
  await lab.converge(parked);
  expect(lab.host().status).toBe("maintenance");
});
