/** `--replace` removes the host first, so what the plan can know must not come to light afterwards. */
import { describe, expect, test } from "vitest";
import { NEWEST, node1, OLDEST, ROOT, startLab, wiringOf } from "../support/lab.js";

const REPLACE = { replace: ["node1"] };
const managed = (ipv4: string) => ({ networks: { ovirtmgmt: { interface: "eth0", ipv4 } } });
const storage = { interface: "eth2", ipv4: "198.51.100.11/24" };

describe.each([OLDEST, NEWEST])("on engine $name", (setup) => {
  test.each([
    ["its address", { address: "192.0.2.11" }, {}],
    ["its address, in maintenance", { address: "192.0.2.11", status: "maintenance" }, {}],
    ["its name", {}, {}],
    ["a third address", { address: "192.0.2.11" }, { address: "192.0.2.31" }],
  ] as const)("another management address is refused for a host that returns at %s", async (_, live, declared) => {
    const lab = await startLab(setup, node1({ ...live, ...managed("192.0.2.11/24") }));
    const changed = { rootPassword: ROOT, ...declared, ...managed("192.0.2.21/24") };
    expect(await lab.refusalCodes(node1(changed), REPLACE)).toEqual(["loses-management-address"]);
    await lab.converge(node1({ rootPassword: ROOT, ...managed("192.0.2.11/24") }), REPLACE);
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 192.0.2.11/255.255.255.0" });
  });

  test("what stays with the old machine is no loss", async () => {
    const lab = await startLab(setup, node1({ networks: { storage } }));
    const declared = node1({ address: "other.example.com", rootPassword: ROOT });
    const plan = await lab.plan(declared, REPLACE);
    expect(plan.notes).toContainEqual({
      host: "node1",
      message: expect.stringMatching(/machine was swapped.*storage/),
    });
    expect(await lab.applySaved(plan)).toMatchObject({ ok: true, warnings: [expect.stringMatching(/lacks.*storage/)] });
    await lab.expectConverged(declared);
  });

  test("a network that only the machine has is taken off in the same apply", async () => {
    const lab = await startLab(setup, node1({ networks: { storage } }));
    await lab.converge(node1({ rootPassword: ROOT, networks: { storage: "absent" } }), REPLACE);
    expect(Object.keys(wiringOf(lab.host()))).toEqual(["ovirtmgmt"]);
  });

  test("a pinned key gets a note, and is refused where the machine is gone", async () => {
    const lab = await startLab(setup, node1({ ssh: { fingerprint: "SHA256:old" } }));
    const ssh = { fingerprint: "SHA256:old", publicKey: setup === NEWEST ? "ssh-ed25519 AAAA" : undefined };
    const pinned = node1({ rootPassword: ROOT, ssh });
    const { notes } = await lab.plan(pinned, REPLACE);
    expect(notes).toContainEqual({ host: "node1", message: expect.stringMatching(/pins.*ssh.fingerprint/) });
    lab.simulator.editHost("node1", { status: "non_responsive" });
    lab.simulator.setBehaviour("node1", { fingerprint: "SHA256:new" });
    expect(await lab.refusalCodes(pinned, REPLACE)).toEqual(["old-ssh-key"]);
    await lab.converge(node1({ rootPassword: ROOT }), REPLACE);
    expect(lab.host()).toMatchObject({ status: "up", ssh: { fingerprint: "SHA256:new" } });
  });
});

describe("the way to another management network", () => {
  const definitions = (vlan?: number) => ({
    dataCenters: { Default: { networks: { mgmt: { vlan } } } },
    clusters: {
      Default: { networks: { mgmt: { required: false } } },
      second: {
        dataCenter: "Default",
        cpuType: "Intel Nehalem Family",
        networks: { mgmt: {} },
        roles: { management: "mgmt" },
      },
    },
  });
  const moved = (networks?: object) => node1({ cluster: "second", rootPassword: ROOT, networks });

  test("on another VLAN is refused until the host has an address there, and then takes one apply", async () => {
    const lab = await startLab(NEWEST, node1(managed("192.0.2.11/24")));
    await lab.converge(definitions(100));
    const mgmt = { interface: "eth0", ipv4: "198.51.100.11/24" };
    expect(await lab.refusalCodes(moved({ mgmt }), REPLACE)).toEqual(["management-vlan-mismatch"]);
    await lab.converge(node1({ networks: { mgmt } }));
    await lab.converge(moved({ mgmt, ovirtmgmt: "absent" }), REPLACE);
    expect(lab.host()).toMatchObject({ cluster: "second", status: "up" });
    expect(Object.keys(wiringOf(lab.host()))).toEqual(["mgmt"]);
  });

  test.each([undefined, { mgmt: { interface: "eth0" } }])(
    "on the same VLAN takes one apply, with %o",
    async (networks) => {
      const lab = await startLab(NEWEST);
      await lab.converge(definitions());
      await lab.converge(moved(networks), REPLACE);
      expect(wiringOf(lab.host())).toEqual({ mgmt: "eth0 dhcp" });
    },
  );
});
