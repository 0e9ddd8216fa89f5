/** The scenes of the transcripts of engine 3.6. */
import type { FleetDescription, HostDescription, HostEdit, Simulator } from "../../../src/simulator/index.js";
import { Wire } from "../wire.js";
import type { Scene } from "./replay.js";

const scene = (name: string, fleet: FleetDescription, rest: Partial<Scene> = {}): Scene => ({
  transcript: `live-0.2.0/v3/${name}`,
  engine: "3.6",
  fleet: {
    hostCount: 0,
    tags: ["hostform-unsaved", "hostform-activate"],
    networks: {
      vmnet: { vm: true },
      own: { vlan: 45 },
      lab40: { vlan: 40, label: "prod" },
      lab41: { vlan: 41, label: "prod" },
    },
    clusters: { second: {} },
    ...fleet,
  },
  ...rest,
});

const host = (number: number, rest: HostDescription = {}): HostDescription => ({
  address: `127.0.1.${number}`,
  ...rest,
});

const on = (base: string, ipv4 = "none") => ({ interface: base, ipv4 });
const lacp = (...slaves: string[]) => ({ bond0: { slaves, options: { mode: 4, miimon: 100 } } });
const onMachine = (name: string, edit: HostEdit) => (simulator: Simulator) => simulator.editMachine(name, edit);

/** The refresh that found the change was not recorded. */
const foundOnMachine = (name: string, edit: HostEdit) => (simulator: Simulator) => {
  simulator.editMachine(name, edit);
  return new Wire(simulator).act("refresh", "", name);
};
const readdress = (address: string) => foundOnMachine("node9", { networks: { b: { ipv4: `${address}/24` } } });

const STATIC_MANAGEMENT = { ovirtmgmt: { ipv4: { address: "127.0.1.52/255.255.255.0", gateway: "127.0.1.254" } } };

const att = (node9: HostDescription, mtus: readonly number[] = [0, 0]): FleetDescription => ({
  dataCenters: { att: { networks: { a: { mtu: mtus[0] }, b: { mtu: mtus[1] }, c: {} } } },
  clusters: { attc: { dataCenter: "att" } },
  hosts: { node9: host(74, { cluster: "attc", ...node9 }) },
});

const ipmi = (address: string) => ({ type: "ipmilan", address, username: "fence", options: { lanplus: 1 } });

export const V3_SCENES: readonly Scene[] = [
  scene(
    "3.6-attachments",
    {},
    {
      skipped: [36],
      before: {
        42: readdress("198.51.100.99"),
        55: readdress("198.51.100.98"),
        61: readdress("198.51.100.97"),
        73: readdress("198.51.100.96"),
      },
    },
  ),
  scene("3.6-native-api", att({}), {
    prefixes: { "6133": ["cluster", "attc"], b242: ["network", "c"], "76de": ["network", "ovirtmgmt"] },
  }),
  scene(
    "3.6-qos",
    att(
      {
        networks: {
          a: on("eth1", "192.0.2.11/255.255.255.0"),
          b: { ...on("eth2", "198.51.100.97/255.255.255.0"), running: { ipv4: "198.51.100.96/24" } },
          c: on("eth3", "dhcp"),
        },
      },
      [9000, 4000],
    ),
    // The rest restates the QoS that a NIC shows for its network, which the simulator takes for the host's own.
    { range: [0, 33], skipped: [4, 8] },
  ),
  scene("3.6-setup-networks", {}),
  scene(
    "3.6-labels",
    {
      clusters: { Default: { networks: { lab40: null, lab41: null } }, second: {} },
      hosts: { node5: host(55, { cluster: "second" }) },
    },
    { skipped: [100] },
  ),
  scene("3.6-pernic", { tags: ["hostform-unsaved"], hosts: { node2: host(52) } }),
  scene("3.6-pernic-no-addresses", {
    hosts: {
      node1: host(51, {
        bonds: lacp("eth1", "eth2"),
        networks: { vm100: on("bond0"), storage: on("bond0", "10.20.0.11/255.255.0.0") },
      }),
      node2: host(52, { bonds: lacp("eth2", "eth3"), networks: { ...STATIC_MANAGEMENT, backup: on("bond0") } }),
    },
  }),
  scene(
    "3.6-drift",
    { hosts: { node5: host(55, { bonds: lacp("eth2", "eth3"), labels: { bond0: ["prod"] } }) } },
    {
      range: [0, 60],
      before: {
        16: onMachine("node5", {
          bonds: { bond0: { options: { mode: 1, miimon: 100 } } },
          networks: { backup: { ipv4: "192.0.2.99/24" } },
        }),
        36: onMachine("node5", { networks: { backup: { ipv4: "192.0.2.98/24" } } }),
        49: foundOnMachine("node5", { networks: { storage: { running: { mtu: 1500 } } } }),
      },
    },
  ),
  scene(
    "3.6-definitions-edits",
    {
      dataCenters: {
        defs: {
          networks: {
            san: { vlan: 20, mtu: 9000, description: "d & <é>", comment: "c" },
            mig: { vlan: 30 },
            guest: { vlan: 100, vm: true, stp: true },
          },
        },
      },
      clusters: { dc1: { dataCenter: "defs" } },
      hosts: { d1: host(65, { cluster: "dc1" }), d2: host(66, { cluster: "dc1" }) },
    },
    // Most of these read a host while the engine was still pushing to it.
    { skipped: [20, 54, 63, 64, 76, 77, 90, 91, 105, 106, 119, 120, 121, 140, 141, 145, 146] },
  ),
  scene("3.6-empty-to-gluster", { empty: true, networks: {}, clusters: {}, tags: [] }),
  scene("3.6-fence-agents", {
    hosts: { node3: host(53, { powerManagement: { enabled: true, agents: [ipmi("192.0.2.53")] } }) },
  }),
  scene(
    "F1b-3.6-lost-answer-out-of-sync",
    {
      hosts: {
        node5: host(55, {
          nics: { eth4: { ipv4: "10.9.0.5/255.255.255.0" } },
          bonds: lacp("eth2", "eth3"),
          networks: {
            own: on("eth5", "10.45.0.5/255.255.255.0"),
            storage: on("bond0", "10.20.0.16/255.255.0.0"),
            backup: on("eth1", "192.0.2.21/255.255.255.0"),
          },
        }),
      },
    },
    { before: { 4: (simulator) => simulator.inject({ effect: "fail-after", match: { write: true } }) } },
  ),
  scene("F3-3.6-fence-status-404", { hosts: { node3: host(53) } }),
  scene("F5-3.6-gluster-role-wiped", {}, { range: [8, 17] }),
  scene("F9-3.6-last-property-stays-alone", {
    hosts: { node2: host(52, { networks: { ...STATIC_MANAGEMENT, vmnet: on("eth1") } }) },
  }),
];
