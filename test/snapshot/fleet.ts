import type { EngineVersion, FleetDescription } from "../../src/simulator/index.js";

/** A small fleet with something of every fact that the engine of this release has. */
export const richFleet = (engine: EngineVersion): FleetDescription => ({
  hostCount: 0,
  storageDomains: {
    data1: { nfs: { address: "nas.example.com", path: "/export/data1" } },
    san1: { iscsi: { address: "192.0.2.50", target: "iqn.2026-01.com.example:san", luns: ["36001405aaaa"] } },
    isos: { type: "iso", status: "maintenance" },
  },
  users: ["alice@internal"],
  groups: ["operators"],
  qos: { gold: { type: "hostnetwork" } },
  networks: { backup: { vlan: 40, label: "red", comment: "At night" }, vm100: { vlan: 100, vm: true } },
  iscsiBonds: { multipath: { networks: ["storage"] } },
  ...(engine >= "3.6" && { macPools: { lab: { ranges: [{ from: "02:00:00:00:00:00", to: "02:00:00:00:00:ff" }] } } }),
  clusters: {
    Default: {
      permissions: [{ role: "ClusterAdmin", group: "operators" }],
      settings: { overcommit: 150, bandwidth: 500, schedulingPolicy: "power_saving", fencing: { threshold: 25 } },
    },
  },
  vms: { archive: { networks: ["vm100"], macs: ["56:6f:1a:1a:00:07"] }, probe: { host: "node1" } },
  templates: { base: { networks: ["vm100"] } },
  hosts: {
    node1: {
      comment: "Rack 1",
      nics: { eth5: { ipv4: "192.0.2.99/24" }, eth4: { link: "down" } },
      bonds: { bond0: { slaves: ["eth1", "eth2"], options: { mode: 4, miimon: 150 } } },
      networks: {
        storage: { interface: "bond0", ipv4: "10.0.20.1/24" },
        vm100: { interface: "bond0" },
        migration: { interface: "bond0", ipv4: "dhcp", running: { mtu: 1400 } },
      },
      labels: { eth3: ["red"] },
      tags: ["rack1"],
      permissions: [{ role: "HostAdmin", user: "alice@internal" }],
      powerManagement: {
        enabled: true,
        agents: [{ type: "ipmilan", address: "192.0.2.1", password: "f3nce", options: { lanplus: 1 } }],
      },
      vms: [{ name: "web", networks: ["vm100"], pinned: true }],
      ...(engine >= "3.6" && { runsEngine: true }),
    },
    node2: { nics: ["eth0", "eth1"], status: "maintenance", networks: { legacy: { interface: "eth1" } } },
    gs1: { cluster: "gluster", nics: ["eth0"] },
    gs2: { cluster: "gluster", nics: ["eth0"] },
  },
  volumes: { data: { bricks: ["gs2", "gs1"], replica: 2 } },
});
