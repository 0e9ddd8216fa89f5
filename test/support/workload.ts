/** Three hosts with a network for guests and one for storage, and two VMs on the first. */
import type { FleetDescription } from "../../src/simulator/index.js";

export const WEB = { name: "web", networks: ["vm100"] };
export const DB = { name: "db" };

export const MOVE_GUESTS = { unlisted: "keep", networks: { vm100: { interface: "eth3" } } };

const wired = (n: number) => ({
  networks: { vm100: { interface: "eth1" }, storage: { interface: "eth2", ipv4: `192.0.2.1${n}/24` } },
});

export function workloadFleet(hosts: FleetDescription["hosts"] = {}): FleetDescription {
  return {
    hostCount: 3,
    hosts: {
      node1: { ...wired(1), vms: [WEB, DB], ...hosts.node1 },
      node2: { ...wired(2), ...hosts.node2 },
      node3: { ...wired(3), ...hosts.node3 },
    },
  };
}
