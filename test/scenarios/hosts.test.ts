/** A host's life: added, renamed, moved, parked, installed again and removed. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import type { ApplyEvent } from "../../src/index.js";
import { ENGINES, fieldsOf, NEWEST, newHost, node1, ROOT, SETUPS, startLab, wiringOf } from "../support/lab.js";

const migration = { migration: { interface: "eth3", ipv4: "192.0.2.14/24" } };
const required = {
  clusters: { Default: { networks: { migration: { required: true } } } },
  hostDefaults: { networks: { migration: { interface: "eth3" } } },
};

describe.each(SETUPS)("engine $name", (setup) => {
  test("a new host gets its fields and its networks in one apply", async () => {
    const lab = await startLab(setup);
    lab.simulator.setBehaviour("hv4", { rootPassword: "r00t-<&>" });
    const bonds = { bond0: { slaves: ["eth2", "eth3"], mode: 1 } };
    const networks = { ovirtmgmt: { interface: "eth0" }, backup: { interface: "bond0", ipv4: "192.0.2.14/24" } };
    const fields = { comment: 'rack <4> & "ü"', port: 54322, spmPriority: -1, overrideIptables: true };
    const plan = await lab.converge({
      hosts: { hv4: { ...newHost("hv4"), ...fields, ssh: { port: 2222 }, bonds, networks } },
    });
    expect(plan.summary).toMatchObject({ add: 1, hazards: [] });
    expect(lab.host("hv4")).toMatchObject({ ...fields, status: "up", cluster: "Default", ssh: { port: 2222 } });
    expect(wiringOf(lab.host("hv4"))).toEqual({
      ovirtmgmt: "eth0 dhcp",
      bond0: "eth2 eth3 miimon=100 mode=1",
      backup: "bond0 192.0.2.14/255.255.255.0",
    });
  });

  test("a new host may log in by key, and rest in maintenance", async () => {
    const lab = await startLab(setup);
    const declared = {
      ...newHost("hv4"),
      rootPassword: undefined,
      ssh: { authentication: "publickey" },
      state: "maintenance",
    };
    await lab.converge({ hosts: { hv4: declared } });
    expect(lab.host("hv4")).toMatchObject({ status: "maintenance", ssh: { authentication: "publickey" } });
  });

  test("a new host that lacks a required network is given it, and then activated", async () => {
    const lab = await startLab(setup, required);
    await lab.converge({ hosts: { hv4: { ...newHost("hv4"), networks: migration } } });
    expect(lab.host("hv4").status).toBe("up");
    expect(lab.writes().at(-1)).toBe("POST /hosts/{hv4}/activate");
  });

  test("so is an old one", async () => {
    const lab = await startLab(setup, {
      ...required,
      hosts: { node1: { status: "non_operational", networks: { migration: null } } },
    });
    await lab.converge(node1({ networks: { migration: { interface: "eth3" } } }));
    expect(lab.host().status).toBe("up");
  });

  test("a new host whose NICs are not as declared fails, with no network call", async () => {
    const lab = await startLab(setup, { hosts: { hv4: { registered: false, nics: ["eth0", "eth1"] } } });
    const { hosts } = await lab.apply({ hosts: { hv4: { ...newHost("hv4"), networks: migration } } });
    expect(hosts[0]).toMatchObject({ outcome: "failed", reason: expect.stringMatching(/eth3, which hv4 lacks/) });
    expect(lab.writes()).toEqual(["POST /hosts"]);
  });

  test("a failed installation shows the host's own events, and the next apply installs again at a new address", async () => {
    const lab = await startLab(setup);
    for (const name of ["hv1", "hv10"]) lab.simulator.setBehaviour(name, { installFailures: 1 });
    const hv10 = newHost("hv10");
    const failed = await lab.apply({ hosts: { hv1: newHost("hv1"), hv10 } }, { keepGoing: true });
    expect(failed.hosts[0]).toMatchObject({
      name: "hv1",
      outcome: "failed",
      reason: expect.stringMatching(/installation failed/),
    });
    const events = failed.hosts[0]?.events?.map(({ description }) => description).join();
    expect(events).toMatch(/hv1\b/);
    expect(events).not.toMatch(/hv10/);

    await lab.converge({
      hosts: { hv1: { ...newHost("hv1"), address: "right.example.com", networks: migration }, hv10 },
    });
    expect(lab.host("hv1")).toMatchObject({ status: "up", address: "right.example.com" });
    expect(lab.simulator.requests({ method: "POST", path: "/hosts" })).toHaveLength(2);
  });

  test("an installation that fails again is a failure", async () => {
    const lab = await startLab(setup, {
      hosts: { node1: { status: "install_failed", behaviour: { installFailures: 1 } } },
    });
    const { hosts } = await lab.apply(node1({ rootPassword: ROOT }));
    expect(hosts[0]?.reason).toMatch(/installation failed/);
  });

  test.each(["pending_approval", "install_failed"] as const)(
    "a host in %s ends up in its declared cluster",
    async (status) => {
      const lab = await startLab(setup, { hosts: { node1: { status } } });
      await lab.converge(node1({ cluster: "gluster", rootPassword: ROOT, networks: migration }));
      expect(lab.host()).toMatchObject({ status: "up", cluster: "gluster" });
      expect(wiringOf(lab.host()).migration).toMatch(/^eth3 /);
    },
  );

  test("a rename keeps the host, even on another port and with its old name declared absent", async () => {
    const lab = await startLab(setup, { hosts: { node1: { port: 54322 } } });
    const { id } = lab.host();
    await lab.converge({ hosts: { gs1: { renamedFrom: "node1" }, node1: { state: "absent" } } });
    expect(lab.host("gs1")).toMatchObject({ id, status: "up", port: 54322 });
    expect(lab.writes()).toEqual(["PUT /hosts/{node1}"]);
  });

  test("fields are set and cleared, and the SSH port inside maintenance", async () => {
    const lab = await startLab(setup, { hosts: { node1: { comment: "old" } } });
    const plan = await lab.converge(node1({ comment: "", spmPriority: 9, ssh: { port: 2222, fingerprint: "aa:bb" } }));
    expect(plan.summary.hazards).toEqual(["maintenance"]);
    expect(lab.host()).toMatchObject({
      comment: "",
      spmPriority: 9,
      ssh: { port: 2222, fingerprint: "aa:bb" },
      status: "up",
    });
  });

  test.each(["up", "maintenance"] as const)("a host that is %s moves in place, and ends as it was", async (status) => {
    const lab = await startLab(setup, { hosts: { node1: { status } } });
    const { id } = lab.host();
    const plan = await lab.converge(node1({ cluster: "gluster", networks: migration }));
    expect(plan.summary.hazards).toEqual(status === "up" ? ["maintenance"] : []);
    expect(lab.host()).toMatchObject({ id, status, cluster: "gluster" });
  });

  test("a move to another data center takes that center's networks", async () => {
    const lab = await startLab(setup, {
      dataCenters: { west: { networks: { migration: { vlan: 130 } } }, north: {} },
      clusters: { far: { dataCenter: "west" } },
    });
    await lab.converge(node1({ cluster: "far", networks: migration }));
    expect(lab.host().running.networks.migration).toMatchObject({ vlan: 130, inSync: true });
  });

  test("maintenance and back, with no hazard since it is declared", async () => {
    const lab = await startLab(setup);
    for (const state of ["maintenance", "up"]) {
      expect((await lab.converge(node1({ state }))).summary).toMatchObject({ steps: 1, hazards: [] });
      expect(lab.host().status).toBe(state);
    }
  });

  test.each(["up", "maintenance", "non_responsive", "install_failed"] as const)(
    "a host that is %s is removed",
    async (status) => {
      const lab = await startLab(setup, { hosts: { node1: { status } } });
      expect((await lab.converge(node1({ state: "absent" }))).summary).toMatchObject({
        remove: 1,
        hazards: ["remove-host"],
      });
      expect(lab.simulator.hosts().map(({ name }) => name)).toEqual(["node2", "node3"]);
    },
  );

  test("a new host takes the address of one that is removed first", async () => {
    const lab = await startLab(setup);
    await lab.converge({ hosts: { a: { ...newHost("a"), address: "node1.example.com" }, node1: { state: "absent" } } });
    expect(lab.host("a").status).toBe("up");
  });

  test.each(["up", "maintenance"] as const)(
    "--reinstall of a host that is %s, and its saved plan works once",
    async (status) => {
      const lab = await startLab(setup, { hosts: { node1: { status } } });
      const installs = lab.host().history.installs;
      const plan = await lab.converge(node1({ rootPassword: ROOT }), { reinstall: ["node1"] });
      await expect(lab.applySaved(plan)).rejects.toThrow(/stale for node1: the last installation/);
      expect(lab.host()).toMatchObject({ status, history: { installs: installs + 1 } });
    },
  );

  test("--replace changes an address", async () => {
    const lab = await startLab(setup);
    const { id } = lab.host();
    const declared = node1({ address: "moved.example.com", rootPassword: ROOT, networks: migration });
    const plan = await lab.converge(declared, { replace: ["node1"] });
    expect(plan.summary).toMatchObject({ add: 1, remove: 1, hazards: ["remove-host"] });
    expect(lab.host()).toMatchObject({ address: "moved.example.com", cluster: "Default", status: "up" });
    expect(lab.host().id).not.toBe(id);
  });

  test("a slow reboot is waited out, and the status is shown meanwhile", async () => {
    const lab = await startLab(setup);
    lab.simulator.setBehaviour("hv4", { slowRebootMs: 3_600_000 });
    const onEvent = (event: ApplyEvent) => {
      if (event.type === "progress" && /non_responsive/.test(event.message)) void lab.simulator.settle();
    };
    await lab.converge({ hosts: { hv4: newHost("hv4") } }, { onEvent, settleMs: 1 });
    expect(lab.host("hv4").status).toBe("up");
  });

  test("when the time runs out, the error has the last status and the time waited", async () => {
    const lab = await startLab(setup);
    lab.simulator.setBehaviour("hv4", { slowRebootMs: 3_600_000 });
    const { hosts } = await lab.apply({ hosts: { hv4: newHost("hv4") } }, { timeoutMs: 400 });
    expect(hosts[0]?.reason).toMatch(
      /Gave up waiting for the installation after [\d.]+ s; its last status was non_responsive/,
    );
  });
});

describe.each(ENGINES)("the example of three Gluster hosts on engine $name", (setup) => {
  test("converges", async () => {
    const lab = await startLab(setup, { hostCount: 1 });
    await lab.converge(readFileSync(new URL("../../examples/gluster-hosts.yaml", import.meta.url), "utf8"));
    expect(
      lab.simulator
        .hosts()
        .map(({ name, cluster, status }) => `${name} ${cluster} ${status}`)
        .sort(),
    ).toEqual(["gs1 gluster up", "gs2 gluster up", "gs3 gluster up", "node1 Default up"]);
    expect(wiringOf(lab.host("gs2"))).toEqual({
      ovirtmgmt: "eth0 dhcp",
      bond0: "eth2 eth3 miimon=100 mode=4",
      storage: "bond0 192.0.2.22/255.255.255.0",
    });
  });
});

describe("engine 4.5", () => {
  test("kernel parameters are set, and a host is installed with or without a reboot", async () => {
    const lab = await startLab(NEWEST);
    const hosts = {
      node1: { kernelParameters: ["iommu=pt", "quiet"] },
      hv4: { ...newHost("hv4"), rebootAfterInstall: false },
      hv5: { ...newHost("hv5"), rebootAfterInstall: true },
    };
    expect(fieldsOf(await lab.converge({ hosts }))).toContain("kernelParameters");
    expect(lab.host().kernelParameters).toBe("iommu=pt quiet");
    expect([lab.host("hv4").history.reboots, lab.host("hv5").history.reboots]).toEqual([0, 1]);
  });

  test("of two hosts with one name, the cluster decides, and the other is never removed", async () => {
    const lab = await startLab(NEWEST, { hostCount: 1, hosts: { twin: { cluster: "gluster" } } });
    lab.simulator.editHost("twin", { name: "node1" });
    expect(await lab.refusal(node1({ comment: "x" }))).toMatch(/Default and gluster each have a host named node1/);
    await lab.converge({ prune: ["Default"], ...node1({ state: "absent", cluster: "gluster" }) });
    expect(lab.simulator.hosts().map(({ name, cluster }) => [name, cluster])).toEqual([["node1", "Default"]]);
  });

  test("a host whose VMs have nowhere to go is not deactivated", async () => {
    const lab = await startLab(NEWEST, { hostCount: 2, hostDefaults: { vms: [{ name: "web" }] } });
    const parked = { state: "maintenance" };
    expect(await lab.refusalCodes({ hosts: { node1: parked, node2: parked } })).toEqual(["no-host-for-vms"]);
  });
});
