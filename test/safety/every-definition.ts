/** Scenarios with every kind of step on definitions, for the sweeps. */
import type { FleetDescription } from "../../src/simulator/index.js";
import { defaultCluster, networks } from "../support/definitions.js";
import { type Lab, newHost, node1 } from "../support/lab.js";

const carrying = (name: string) => ({ networks: { [name]: { interface: "eth1", ipv4: "192.0.2.11/24" } } });

export const DEFINITION_PARTS: { name: string; fleet: FleetDescription; declared: Record<string, unknown> }[] = [
  {
    name: "new definitions",
    fleet: { empty: true },
    declared: {
      dataCenters: {
        east: { networks: { san: { vlan: 20, label: "san", vnicProfiles: { tap: { portMirroring: true } } } } },
      },
      clusters: {
        store: {
          dataCenter: "east",
          services: ["gluster"],
          networks: { san: { required: true } },
          roles: { display: "san" },
        },
      },
      hosts: { gs7: { ...newHost("gs7", "store"), ...carrying("san") } },
    },
  },
  {
    name: "edited definitions",
    fleet: { hostCount: 1, ...node1(carrying("storage")) },
    declared: {
      ...networks({
        storage: { mtu: 4000 },
        prod: { renamedFrom: "vm100", vnicProfiles: { extra: {} } },
        ovirtmgmt: { vnicProfiles: { ovirtmgmt: { description: "d" } } },
      }),
      ...defaultCluster({ comment: "edited" }),
    },
  },
  {
    name: "removed definitions",
    fleet: {
      hostCount: 1,
      networks: { backup: { label: "old" }, vm100: { profiles: { legacy: {} } } },
      clusters: { Default: { networks: { backup: { required: true, roles: ["display"] } } } },
      ...node1(carrying("backup")),
    },
    declared: {
      ...networks({ backup: "absent", vm100: { vnicProfiles: { legacy: "absent" } } }),
      clusters: { gluster: { state: "absent" } },
      ...node1({}),
    },
  },
];

const pool = (byte: string) => ({ ranges: [{ from: `56:6f:${byte}:00:00:00`, to: `56:6f:${byte}:00:ff:ff` }] });

/** Engine 3.4 has no MAC pools. */
export const MAC_POOL_PART: (typeof DEFINITION_PARTS)[number] = {
  name: "MAC pools",
  fleet: { hostCount: 0, macPools: { old: pool("01"), kept: pool("02") }, clusters: { Default: { macPool: "old" } } },
  declared: {
    macPools: { old: "absent", kept: { description: "edited" }, fresh: pool("03") },
    ...defaultCluster({ macPool: "fresh" }),
  },
};

/** Its upgrade is planned only with the options. */
export const SETTINGS_PART = {
  name: "cluster settings",
  fleet: { hostCount: 1, clusters: { Default: { level: 4.2, cpuType: "Intel Conroe Family" }, gluster: null } },
  declared: {
    dataCenters: { Default: { level: 4.5, quota: "audit" } },
    ...defaultCluster({
      level: 4.5,
      cpuType: "Intel Westmere Family",
      fencing: { enabled: false },
      scheduling: { policy: "power_saving" },
      switchType: "ovs",
      permissions: [{ role: "UserRole", group: "Everyone" }],
    }),
  },
  options: { upgradeClusters: ["Default"] },
};

const TARGET = "iqn.2026-01.com.example:san";

export const STORAGE_PART = {
  name: "storage domains",
  fleet: {
    hostCount: 1,
    storageDomains: { master: {}, idle: { status: "maintenance" as const } },
    storageServers: { san: { targets: { [TARGET]: { luns: { a: {} } } } } },
  },
  declared: {
    dataCenters: {
      Default: {
        storageDomains: { idle: { comment: "new" }, san: { iscsi: { address: "san", target: TARGET, luns: ["a"] } } },
      },
    },
  },
};

/** The definitions as a run leaves them, without ids. */
export const definitionsOf = ({ simulator }: Lab): unknown =>
  JSON.parse(
    JSON.stringify(
      [
        simulator.dataCenters(),
        simulator.clusters(),
        simulator.networks(),
        simulator.macPools(),
        simulator.storageDomains(),
      ],
      (key, value) => (key === "id" ? undefined : value),
    ),
  );
