/** For each transcript, the fleet that it starts from and what happened between its exchanges. */
import type { FleetDescription, HostDescription, Simulator } from "../../../src/simulator/index.js";
import { BASIC } from "../wire.js";
import type { Scene } from "./replay.js";
import type { Identity } from "./transcript.js";

const nics = (...names: string[]): Identity[] => names.map((name) => ["host_nic", name]);

const host = (number: number, rest: HostDescription = {}): HostDescription => ({
  address: `127.0.1.${number}`,
  ...rest,
});

const bonded = (ipv4: string): HostDescription => ({
  bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: 4, miimon: 100 } } },
  networks: { storage: { interface: "bond0", ipv4 } },
});

const UNLABELLED = { lab40: null, lab41: null };

function v3(transcript: string, engine: "3.4" | "3.5", fleet: FleetDescription = {}, rest: Partial<Scene> = {}): Scene {
  const whole: FleetDescription = {
    hostCount: 0,
    networks: { vmnet: { vm: true }, lab40: { vlan: 40, label: "prod" }, lab41: { vlan: 41, label: "prod" } },
    ...fleet,
    clusters: {
      Default: { networks: UNLABELLED },
      gluster: { gluster: true, virt: false, networks: UNLABELLED },
      second: {},
      ...fleet.clusters,
    },
    hosts: { node1: host(1), node2: host(2), node3: host(3), ...fleet.hosts },
  };
  return { transcript: `v3/${transcript}`, engine, fleet: whole, ...rest };
}

const v4 = (transcript: string, fleet: FleetDescription = {}, rest: Partial<Scene> = {}): Scene => ({
  transcript: `v4/${transcript}`,
  engine: "4.5",
  // The recorded cluster of that name had no Gluster service.
  fleet: fleet.empty ? fleet : { clusters: { gluster: { gluster: false } }, ...fleet },
  ...rest,
});

const failsOnMachine =
  (name: string, times = 1) =>
  (simulator: Simulator) =>
    simulator.setBehaviour(name, { networkFailures: times });
const landsAndFails = (simulator: Simulator) => simulator.inject({ effect: "fail-after", match: { write: true } });
const remove = (name: string) => (simulator: Simulator) => simulator.removeHost(name);
const park = (name: string) => (simulator: Simulator) => simulator.editHost(name, { status: "maintenance" });
const putOutOfSync = (network: string, running: object) => (simulator: Simulator) =>
  simulator.editHost("node5", { networks: { [network]: { running } } });

const logIn = () => ({ ...BASIC, prefer: "persistent-auth" });
const inSession = (cookie: string) => ({ cookie, prefer: "persistent-auth" });
const loseLogin = (simulator: Simulator) => simulator.setEngineBehaviour({ lostLogins: 1 });

const MARKERS = ["hostform-unsaved", "hostform-activate"];
const FENCED: HostDescription["powerManagement"] = {
  enabled: true,
  proxies: ["dc"],
  agents: [{ type: "ipmilan", address: "192.0.2.4", username: "fence", options: { lanplus: 1 } }],
};
const PARKED = { host2: host(104, { status: "maintenance" }) };
const NODE5 = host(5, { cluster: "second" });

/** The second data center, as the transcript of data centers and clusters left it. */
const DC2: FleetDescription = { dataCenters: { dc2: {} }, clusters: { c2: { dataCenter: "dc2" } } };
const DC2_IN_USE: FleetDescription = {
  dataCenters: {
    dc2: {
      networks: {
        plain: { vm: true },
        san: { vlan: 50, mtu: 9000 },
        guests: { vlan: 60, vm: true },
        storage: { vlan: 20 },
        spare: { vlan: 70 },
      },
    },
  },
  clusters: { c2: { dataCenter: "dc2", networks: { spare: null } } },
};

const SWITCH = "02:00:5e:00:53:01";
const ports = (nics: HostDescription["nics"]) => (simulator: Simulator) => simulator.editMachine("node1", { nics });

/** A push then ends only when the replay lets it. */
const slowPushes = (simulator: Simulator) => simulator.setEngineBehaviour({ pushMs: 3_600_000 });

const peer = (number: number): HostDescription =>
  host(number, { cluster: "gluster", ...bonded(`10.20.0.${number}/16`) });

export const SCENES: readonly Scene[] = [
  { transcript: "v3/01", engine: "3.5", fleet: { empty: true } },
  v3(
    "02",
    "3.5",
    {
      tags: [...MARKERS, "rack4", "a.b-c_d", "new", "Rack4"],
      clusters: { c2: { dataCenter: null } },
      hosts: {
        node3: host(3, { comment: "x", powerManagement: { proxies: ["dc", "cluster"], kdumpDetection: false } }),
      },
    },
    { headers: { 27: () => ({}) } },
  ),
  v3("03", "3.5"),
  v3("04", "3.5"),
  v3("05", "3.5"),
  v3("06", "3.5", {}, { unnamed: { 30: nics("eth1.100"), 37: nics("eth3.30"), 43: nics("eth4.20") } }),
  v3("07", "3.5"),
  v3("08", "3.4", {}, { unnamed: { 27: nics("bond0.100"), 40: nics("bond0.100"), 60: nics("bond1") } }),
  v3("09", "3.5", { networks: { vmnet: { vm: true } }, clusters: { Default: {}, gluster: { gluster: true } } }),
  v3("10", "3.5"),
  v3("11", "3.5"),
  v3(
    "12",
    "3.5",
    { hosts: { node4: host(4, { powerManagement: FENCED, installed: { kdump: false } }) } },
    { before: { 4: (simulator) => simulator.setBehaviour("node4", { iscsiLoginFails: true }) } },
  ),
  v3("13", "3.5", {
    tags: ["rack4"],
    permissions: [{ role: "PowerUserRole", user: "admin@internal" }],
    hosts: { node4: host(4) },
  }),
  v3(
    "14",
    "3.5",
    { hosts: { node5: NODE5 } },
    {
      before: {
        3: (simulator) => simulator.editMachine("node5", { networks: { backup: { ipv4: "192.0.2.99/24" } } }),
        10: putOutOfSync("storage", { mtu: 1500 }),
        12: putOutOfSync("storage", { mtu: 1500 }),
        14: putOutOfSync("backup", { bridged: true }),
      },
    },
  ),
  v3(
    "15",
    "3.5",
    { hosts: { node5: NODE5 } },
    {
      before: {
        0: failsOnMachine("node5"),
        3: failsOnMachine("node5"),
        7: (simulator) => simulator.setBehaviour("node5", { commitFails: true }),
        8: (simulator) => simulator.setBehaviour("node5", { commitFails: false }),
        10: failsOnMachine("node5", 3),
        18: landsAndFails,
      },
    },
  ),
  v3("16", "3.5", {}, { before: { 8: remove("node6"), 12: remove("node6") } }),
  v3("17", "3.4", {}, { range: [0, 9] }),
  v3(
    "17",
    "3.4",
    {
      hosts: { gs1: peer(107), gs2: peer(108), gs3: peer(111) },
      volumes: { data: { replica: 3, bricks: ["gs1:/b/data", "gs2:/b/data", "gs3:/b/data"] } },
    },
    { range: [10, 36] },
  ),
  v3("18", "3.4", {}, { before: { 30: remove("n9") }, unnamed: { 12: nics("eth1"), 18: nics("eth2", "eth3") } }),
  v3("19", "3.4", {}, { unnamed: { 10: nics("eth2", "eth3"), 13: nics("eth5") } }),
  v3(
    "20",
    "3.4",
    { hosts: PARKED },
    { unnamed: { 3: nics("eth2"), 8: nics("eth5"), 13: nics("eth3"), 20: nics("bond1.20") } },
  ),
  v3(
    "21",
    "3.4",
    { hosts: PARKED },
    {
      before: {
        // The transcript knows the host by the name it had before an earlier one renamed it.
        8: (simulator) => simulator.editHost("host2", { name: "host3" }),
        58: park("host3"),
      },
      unnamed: { 51: nics("eth2") },
      headers: { 8: () => ({ authorization: `Basic ${btoa("admin@internal:wrong")}` }), 16: () => BASIC },
    },
  ),
  v3(
    "22",
    "3.5",
    { hosts: PARKED },
    {
      unnamed: {
        0: [["host", "host2"], ...nics("eth1")],
        2: nics("eth2"),
        7: nics("eth5"),
        12: nics("eth3"),
        15: nics("eth0"),
        19: nics("bond1.20"),
      },
    },
  ),
  v3("23", "3.5", {}, { before: { 15: (simulator) => simulator.addHost("n9", { cluster: "c2" }) } }),
  v3("24", "3.5", DC2),
  v3("25", "3.4", DC2, { unnamed: { 0: [["data_center", "dc2"]], 17: [["cluster", "c2"]] } }),
  v3("26", "3.5", DC2_IN_USE, { before: { 7: slowPushes }, unsettled: [7, 13] }),
  v3(
    "27",
    "3.5",
    { hosts: { node5: { ...NODE5, labels: { eth1: ["prod"] } } } },
    {
      before: { 0: slowPushes, 13: (simulator) => simulator.editHost("node5", { status: "up" }) },
      unsettled: [3],
    },
  ),
  v3(
    "28",
    "3.5",
    {},
    {
      before: { 0: (simulator) => simulator.setEngineBehaviour({ tagCreationMs: 250 }) },
      rounds: [[0, 1], [2, 3], [4, 5], [7], [6], [8, 9], [10], [11], [12]],
    },
  ),
  v3(
    "29",
    "3.4",
    {},
    {
      before: { 1: loseLogin, 5: loseLogin },
      headers: { 0: logIn, 1: inSession, 2: inSession, 3: inSession, 4: logIn, 5: inSession },
    },
  ),
  v3("30", "3.5"),
  v3(
    "31",
    "3.5",
    {
      tags: MARKERS,
      hosts: {
        node6: host(6, {
          comment: "c",
          powerManagement: { agents: [{ type: "ipmilan", address: "192.0.2.6", username: "fence" }] },
        }),
      },
    },
    { before: { 6: landsAndFails, 17: landsAndFails } },
  ),
  v3("32", "3.5", { hosts: { node6: host(6) } }),
  v4("00", { empty: true }),
  v4("01"),
  v4(
    "02",
    {},
    {
      before: {
        2: (simulator) => simulator.editMachine("node1", { networks: { storage: { ipv4: "192.0.2.99/24" } } }),
        11: (simulator) =>
          simulator.editMachine("node1", {
            networks: { stray: { interface: "eth5", running: { bridged: true } } },
            nics: { eth4: { ipv4: "198.51.100.7/24" } },
          }),
      },
    },
  ),
  v4(
    "03",
    { tags: ["hostform-activate"] },
    {
      before: {
        0: (simulator) => {
          simulator.setEngineBehaviour({ statisticsPollMs: 3_600_000 });
          const lldp = { switch: "sw1.example.com", port: "xe-0/0/1", mtu: 9216, nativeVlan: 1, vlans: [20, 30] };
          simulator.setPort("node1", "eth2", { switchMac: SWITCH, lldp });
          simulator.setPort("node1", "eth3", { switchMac: SWITCH });
        },
        3: ports({ eth2: { lacp: false }, eth3: { lacp: false } }),
        6: ports({ eth2: { lacp: true }, eth3: { lacp: true, portGroup: 2 } }),
        9: ports({ eth3: { link: "down", portGroup: null }, eth4: { link: "down" } }),
      },
      unsettled: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
      alsoCompared: /^status$/,
      unnamed: {
        27: [
          ["network_attachment", "storage"],
          ["network_attachment", "vm100"],
        ],
      },
    },
  ),
  v4("04", {}, { before: { 21: failsOnMachine("node2") } }),
  v4("05", { tags: ["rack-a", "hostform-activate"] }),
  v4("06", {}, { before: { 12: (simulator) => simulator.editMachine("node3", { hostedEngine: true }) } }),
  v4("07"),
  v4(
    "08",
    {},
    {
      before: {
        39: (simulator) => {
          slowPushes(simulator);
          simulator.setBehaviour("node3", { pushFailures: 1 });
        },
      },
      unsettled: [39, 40, 41],
      unnamed: { 47: nics("eth0", "eth1") },
    },
  ),
  v4("09"),
  v4("10"),
  v4("11", { tags: ["hostform-activate", "rack-a"] }),
];
