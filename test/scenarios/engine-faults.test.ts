/** Faults of the engines themselves, and requests that they would refuse halfway through an apply. */
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../src/index.js";
import { EVERY_ENGINE, NEWEST, newHost, node1, OLDEST, ROOT, startLab, V3_5, V4, wiringOf } from "../support/lab.js";

describe.each([OLDEST, V3_5])("engine $name", (setup) => {
  test("a host is removed and replaced, although its 404 is a web page", async () => {
    const lab = await startLab(setup);
    await lab.converge(
      { hosts: { node1: { rootPassword: ROOT }, node2: { state: "absent" } } },
      { replace: ["node1"] },
    );
    expect(
      lab.simulator
        .hosts()
        .map(({ name, status }) => `${name} ${status}`)
        .sort(),
    ).toEqual(["node1 up", "node3 up"]);
  });

  test("a refused iSCSI login is sent once", async () => {
    const lab = await startLab(setup, node1({ behaviour: { iscsiLoginFails: true } }));
    const portal = { address: "192.0.2.50", target: "iqn.2026-01.com.example:data" };
    await expect(lab.action({ action: "iscsilogin", host: "node1", portal })).rejects.toThrow(
      /iscsilogin on node1 failed/,
    );
    expect(lab.writes()).toHaveLength(1);
  });
});

test("on 3.4 a run outlives a client that keeps ending its sessions", async () => {
  const lab = await startLab(OLDEST);
  lab.simulator.setEngineBehaviour({ lostLogins: 1000 });
  expect((await lab.apply(node1({ comment: "x" }))).ok).toBe(true);
  await lab.expectConverged(node1({ comment: "x" }));
});

test("on 3.5 a per-NIC attach of an untagged VM network is refused before the detach", async () => {
  const fleet = { networks: { vmnet: { vm: true } }, ...node1({ networks: { vmnet: { interface: "eth1" } } }) };
  const moved = node1({ networks: { vmnet: { interface: "eth2", ipv4: "none" } } });
  expect(await (await startLab({ ...V3_5, perNic: true }, fleet)).refusalCodes(moved)).toEqual(["per-nic-limit"]);
  await (await startLab({ ...OLDEST, perNic: true }, fleet)).converge(moved);
});

describe.each(EVERY_ENGINE)("engine $name", (setup) => {
  test("a move shows what labels take and bring", async () => {
    const lab = await startLab(setup, {
      networks: { red: { vlan: 40, label: "prod" }, blue: { vlan: 41, label: "prod" } },
      clusters: { Default: { networks: { blue: null } }, gluster: { networks: { red: null } } },
      ...node1({ labels: { eth1: ["prod"] }, networks: { red: { interface: "eth1", ipv4: "192.0.2.11/24" } } }),
    });
    const moved = node1({ cluster: "gluster" });
    expect((await lab.drift(moved)).hosts[0]?.differences.map(({ field }) => field)).toEqual(["cluster"]);
    const plan = await lab.converge(moved);
    expect(plan.summary.hazards).toEqual(["detach-network", "maintenance"]);
    expect(plan.hosts[0]?.changes.map(({ field, before, after }) => `${field} ${before} ${after}`)).toEqual([
      "cluster Default gluster",
      "networks.blue.interface null eth1",
      "networks.red.interface eth1 null",
      "networks.red.ipv4 192.0.2.11/24 null",
    ]);
    expect(wiringOf(lab.host())).toEqual({ ovirtmgmt: "eth0 dhcp", blue: "eth1" });
  });

  test("an unmanaged network is named by plan and drift", async () => {
    const lab = await startLab(setup, { hostCount: 1, ...node1({ networks: { old_san: { interface: "eth4" } } }) });
    const notes = [
      { host: "node1", message: expect.stringMatching(/^old_san is on eth4, unmanaged.*"old_san: absent"/) },
    ];
    expect(await lab.plan(node1({ networks: {} }))).toMatchObject({ hosts: [], notes });
    expect(await lab.drift(node1({ networks: {} }))).toMatchObject({ notes });
  });
});

describe.each(V4)("engine $name", (setup) => {
  const dns = ["192.0.2.53", "192.0.2.54"];

  test("name servers outlive the bond that they move off", async () => {
    const bonds = { bond1: { slaves: ["eth0", "eth1"] } };
    const lab = await startLab(setup, node1({ bonds, networks: { ovirtmgmt: { interface: "bond1", dns } } }));
    await lab.converge(node1({ bonds: {}, networks: { ovirtmgmt: { interface: "eth0" } } }));
    expect(lab.host().recorded.networks.ovirtmgmt?.dns).toEqual(dns);
  });

  test.each([
    [{ dns }, /Name servers on vm100 would never reach node1.*Write them under ovirtmgmt/],
    [{ properties: { bridge_opt: "a=1" } }, /no custom property bridge_opt. Did you mean "bridge_opts"/],
    [{ properties: { bridge_opts: "no pairs" } }, /refuses this value for bridge_opts/],
  ])("the plan refuses %j", async (settings, message) => {
    const lab = await startLab(setup);
    expect(await lab.refusal(node1({ networks: { vm100: { interface: "eth1", ...settings } } }))).toMatch(message);
  });
});

test("a deactivation outwaits heal figures for as long as any other wait", async () => {
  const lab = await startLab(NEWEST, {
    hostDefaults: { cluster: "gluster" },
    volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"] } },
    ...node1({ behaviour: { healingRefusals: 1 } }),
  });
  const result = await lab.apply(node1({ state: "maintenance" }), { timeoutMs: 30 * 60_000 });
  expect(result).toMatchObject({ ok: true, warnings: [expect.stringMatching(/trying again for up to 30 min/)] });
  await lab.expectConverged(node1({ state: "maintenance" }));
});

describe("an engine that goes by public SSH keys", () => {
  const ssh = { fingerprint: "SHA256:abc", publicKey: "ssh-ed25519 AAAAC3Nz" };

  test("is not asked to add a host by its fingerprint alone", async () => {
    const lab = await startLab(NEWEST);
    const byFingerprint = { ...newHost("gs7"), ssh: { fingerprint: ssh.fingerprint } };
    expect(await lab.refusalCodes({ hosts: { gs7: byFingerprint } })).toEqual(["missing-public-key"]);
  });

  test("gets the key that it had when a host is replaced", async () => {
    const lab = await startLab(NEWEST);
    await lab.converge({ hosts: { gs7: { ...newHost("gs7"), ssh } } });
    expect(await lab.import()).toContain(ssh.publicKey);
    await lab.converge(
      { hosts: { gs7: { rootPassword: ROOT, ssh: { fingerprint: ssh.fingerprint } } } },
      { replace: ["gs7"] },
    );
    expect(lab.host("gs7")).toMatchObject({ status: "up", ssh });
  });
});

test.each(["Rack 4", "a/b", "x".repeat(51)])("the tag %j is refused with no engine", (tag) => {
  expect(() => parseConfig(JSON.stringify({ version: 1, ...node1({ tags: [tag, "größe_1.a-b"] }) }))).toThrow(
    /^[^\n]*takes no tag named[^\n]*$/,
  );
});
