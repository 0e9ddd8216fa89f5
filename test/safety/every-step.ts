/** A scenario with every kind of step that an engine has, for the sweeps to cut and to disturb. */

import fc from "fast-check";
import type { FleetDescription, HostSnapshot } from "../../src/simulator/index.js";
import { type Lab, NEWEST, newHost, OLDEST, ROOT, SETUPS, type Setup, V3_5, wiringOf } from "../support/lab.js";
import { DEFINITION_PARTS, definitionsOf, MAC_POOL_PART, STORAGE_PART } from "./every-definition.js";

/** 3.5 has faults of its own. 4.3 would add nothing to 4.2 and 4.5. */
export const SWEPT = [...SETUPS, V3_5];

/** One engine of each API gets the closest sweeps. The others differ from it in a few calls, and in none of the recovery. */
export const leadsItsApi = (setup: Setup): boolean => [OLDEST, NEWEST].includes(setup);

const agent = (address: string) => ({ type: "ipmilan", address, username: "ops" });

export const fleet: FleetDescription = {
  hostCount: 0,
  users: ["alice@internal"],
  networks: { vlan40: { vlan: 40, label: "old" }, vlan50: { vlan: 50, label: "new" } },
  clusters: { gluster: { networks: { migration: { required: true } } } },
  hosts: {
    peer: { cluster: "gluster", networks: { migration: { interface: "eth1" } } },
    node1: {
      bonds: { bond1: { slaves: ["eth4", "eth5"] } },
      networks: { backup: { interface: "bond1", ipv4: "192.0.2.11/24" }, vm100: { interface: "eth1" } },
      labels: { eth1: ["old"] },
      tags: ["old"],
      powerManagement: { agents: [agent("192.0.2.201"), agent("192.0.2.202")] },
    },
    node2: {
      powerManagement: { agents: [agent("192.0.2.204")] },
      networks: { old_san: { interface: "eth4" }, storage: { interface: "eth5", running: { mtu: 1500 } } },
    },
    node3: {},
    node4: { status: "pending_approval" },
    node5: { status: "install_failed" },
    node6: { status: "maintenance" },
  },
};

export function declaredFor({ perNic }: Setup) {
  const migration = { interface: "eth3" };
  const password = { env: "FENCE" };
  return {
    hosts: {
      node1: {
        bonds: { bond0: { slaves: ["eth2", "eth3"], mode: 1 } },
        networks: { backup: { interface: "bond0", ipv4: "192.0.2.21/24" }, migration: { interface: "bond0" } },
        labels: { eth1: ["new"] },
        tags: ["rack4"],
        permissions: [{ role: "HostAdmin", user: "alice@internal" }],
        powerManagement: {
          enabled: true,
          agents: [
            { ...agent("192.0.2.201"), username: "root", password },
            { ...agent("192.0.2.203"), password },
          ],
        },
      },
      gs2: {
        renamedFrom: "node2",
        cluster: "gluster",
        networks: perNic ? { storage: {}, migration } : { old_san: "absent", storage: { sync: true }, migration },
      },
      gs7: { ...newHost("gs7", "gluster"), networks: { migration } },
      node3: { state: "absent" },
      node4: { comment: "approved" },
      node5: { rootPassword: ROOT },
      node6: { networks: { backup: { interface: "eth1" } } },
    },
  };
}

/** All that a run may leave behind, without ids and history. */
export function endStateOf(lab: Lab) {
  const essentials = (host: HostSnapshot) => ({
    ...{ name: host.name, cluster: host.cluster, status: host.status, comment: host.comment, saved: host.saved },
    ...{ wiring: wiringOf(host), labels: host.labels, tags: host.tags, installs: host.history.installs },
    enabled: host.powerManagement.enabled,
    agents: host.powerManagement.agents.map(({ address, username, password }) => [address, username, password]),
    permissions: host.permissions,
  });
  const hosts = lab.simulator.hosts().map(essentials);
  return {
    hosts: hosts.sort((a, b) => a.name.localeCompare(b.name)),
    tags: lab.simulator.tags().filter((tag) => !/^hostform-/.test(tag)),
    definitions: definitionsOf(lab),
  };
}

export const END_STATUSES: Record<string, string> = {
  gs2: "up",
  gs7: "up",
  node1: "up",
  node4: "up",
  node5: "up",
  node6: "maintenance",
  peer: "up",
};

/** The scenario, one declared host at a time: a run is then short, and its requests come in a fixed order. */
export function partsOf(setup: Setup) {
  const ofHosts = Object.entries(declaredFor(setup).hosts).map(([name, declared]) => {
    const names = ["renamedFrom" in declared ? declared.renamedFrom : name, ...("cluster" in declared ? ["peer"] : [])];
    const hosts = Object.entries(fleet.hosts ?? {}).filter(([live]) => names.includes(live));
    return { name, declared: { hosts: { [name]: declared } }, fleet: { ...fleet, hosts: Object.fromEntries(hosts) } };
  });
  // Definitions are sent in one way on each API.
  return [
    ...ofHosts,
    ...(leadsItsApi(setup) ? DEFINITION_PARTS : []),
    ...(setup === NEWEST ? [MAC_POOL_PART, STORAGE_PART] : []),
  ];
}

/** The points from 0 that a sweep visits: all with `HOSTFORM_SWEEP=full`, and otherwise a seeded sample, or a `quarter`. */
export function sweepPoints(count: number, sample: number, seed: number): number[] {
  const all = Array.from({ length: count }, (_, index) => index);
  if (process.env.HOSTFORM_SWEEP === "full" || count <= sample) return all;
  const size = process.env.HOSTFORM_SWEEP === "quarter" ? Math.max(sample, Math.ceil(count / 4)) : sample;
  return fc.sample(fc.subarray(all, { minLength: size, maxLength: size }), { seed, numRuns: 1 })[0] ?? [];
}
