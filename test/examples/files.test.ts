import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { EngineVersion, Simulator } from "../../src/simulator/index.js";
import { setting } from "../cli/setting.js";
import { ENGINES } from "../support/lab.js";
import { ROOT } from "./shell.js";

const EXAMPLES = join(ROOT, "examples");
const SECRETS = { NODE_ROOT_PASSWORD: "root-secret", BMC_PASSWORD: "bmc-secret" };

interface Example {
  /** On the other engines it must be refused. */
  readonly engines?: readonly EngineVersion[];
  readonly after?: string;
  readonly flags?: string;
  check(simulator: Simulator): void;
}

function expectStorageBond(simulator: Simulator, host: string, address: string): void {
  expect(simulator.host(host).savedLayout).toMatchObject({
    bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: "4" } } },
    networks: {
      ovirtmgmt: { interface: "eth0" },
      storage: { interface: "bond0", vlan: 20, mtu: 9000, ipv4: { address, netmask: "255.255.255.0" } },
    },
  });
}

const EXPECTED: Readonly<Record<string, Example>> = {
  "bond.yaml": { check: (simulator) => expectStorageBond(simulator, "node1", "192.0.2.11") },
  "bond-removed.yaml": {
    after: "bond.yaml",
    check(simulator) {
      const { bonds, networks } = simulator.host("node1").savedLayout;
      expect([Object.keys(bonds), Object.keys(networks)]).toEqual([[], ["ovirtmgmt"]]);
    },
  },
  "demo.yaml": {
    flags: " --allow remove-host",
    check(simulator) {
      expect(simulator.hosts().map(({ name }) => name)).toEqual(["node1", "node2", "node4"]);
      expect(simulator.host("node1").comment).toBe("rack 4");
      expectStorageBond(simulator, "node1", "192.0.2.11");
      expectStorageBond(simulator, "node4", "192.0.2.14");
    },
  },
  "dual-stack.yaml": {
    engines: ["4.2", "4.5"],
    check(simulator) {
      expect(simulator.host("node1").savedLayout.networks).toMatchObject({
        ovirtmgmt: { ipv4: { method: "dhcp" }, dns: ["192.0.2.53", "2001:db8::53"] },
        storage: { ipv4: { address: "192.0.2.11" }, ipv6: { address: "2001:db8:20::11" } },
        vm100: { interface: "eth1", properties: { bridge_opts: "forward_delay=1500" } },
      });
    },
  },
  "gluster-hosts.yaml": {
    check(simulator) {
      for (const number of [1, 2, 3]) {
        expect(simulator.host(`gs${number}`).cluster).toBe("gluster");
        expectStorageBond(simulator, `gs${number}`, `192.0.2.2${number}`);
      }
    },
  },
  "mac-pools.yaml": {
    engines: ["4.2", "4.5"],
    check: (simulator) => expect(simulator.clusters()).toContainEqual(expect.objectContaining({ macPool: "prod" })),
  },
  "management-bond.yaml": {
    check(simulator) {
      for (const host of ["node1", "node2"]) {
        expect(simulator.host(host).savedLayout).toMatchObject({
          bonds: { bond1: { slaves: ["eth0", "eth1"], options: { mode: "1", primary: "eth0" } } },
          networks: { ovirtmgmt: { interface: "bond1", ipv4: { method: "dhcp" } } },
        });
      }
      expect(simulator.safety().peakDisrupted.Default).toBe(1);
    },
  },
  "per-nic.yaml": {
    engines: ["3.4"],
    check(simulator) {
      expect(simulator.host("node1").savedLayout.networks).toMatchObject({
        backup: { interface: "bond0", ipv4: { address: "198.51.100.11" } },
        migration: { interface: "eth1", vlan: 30, ipv4: { address: "203.0.113.11" } },
      });
      expect(simulator.requests({ path: /setupnetworks/ })).toEqual([]);
    },
  },
  "power-and-access.yaml": {
    check(simulator) {
      const { powerManagement, tags, permissions } = simulator.host("node1");
      expect(powerManagement).toMatchObject({
        enabled: true,
        agents: [{ type: "ipmilan", address: "198.51.100.201", password: "bmc-secret", options: { lanplus: "1" } }],
      });
      expect(tags).toEqual(["production", "rack4"]);
      expect(permissions).toContainEqual({ role: "HostAdmin", user: "admin@internal", inherited: false });
    },
  },
};

describe.each(readdirSync(EXAMPLES).filter((name) => /\.ya?ml$/.test(name)))("examples/%s", (name) => {
  test.each(ENGINES)("on engine $name", async ({ engine }) => {
    const example = EXPECTED[name];
    if (!example) throw new Error(`Add what ${name} must do to EXPECTED.`);
    const { simulator, run } = await setting(undefined, { engine });
    const hostform = (command: string) => run(command, { cwd: EXAMPLES, env: SECRETS });
    if (example.after) expect(await hostform(`apply --auto-approve -f ${example.after}`)).toMatchObject({ code: 0 });
    simulator.clearRequests();

    const applied = await hostform(`apply --auto-approve -f ${name}${example.flags ?? ""}`);

    if (example.engines && !example.engines.includes(engine)) {
      expect(applied).toMatchObject({ code: 1, stderr: expect.stringMatching(`${name}:\\d+:\\d+`) });
      expect(simulator.writes()).toEqual([]);
      return;
    }
    expect(applied.code, applied.stderr).toBe(0);
    expect(simulator.writes()).not.toEqual([]);
    example.check(simulator);
    for (const host of simulator.hosts()) expect(host).toMatchObject({ status: "up", saved: true, reachable: true });
    expect(await hostform(`plan --detailed-exitcode -f ${name}`)).toMatchObject({ code: 0 });
  });
});
