/** One fleet said three ways: to the simulator, to hostform and to Ansible. Each host has a bond with four networks. */
import { parse, stringify } from "yaml";
import type { FleetDescription } from "../../src/simulator/index.js";
import { hostformFile, type Inventory, PLAYBOOK_FLEET } from "../interop/playbook.js";

/** The gateway has the first address, and node1 the second. */
const storageAddressOf = (number: number): string => `198.18.${(number + 1) >> 8}.${(number + 1) & 255}`;

export const inventoryOf = (hosts: number): Inventory =>
  Object.fromEntries(
    Array.from({ length: hosts }, (_, index) => [
      `node${index + 1}`,
      // On an 802.3ad bond nmstate hides miimon=100, so Ansible would always find a change.
      { bond_mode: 1, storage_address: storageAddressOf(index + 1) },
    ]),
  );

export const simulatedFleetOf = (hosts: number): FleetDescription => ({
  ...PLAYBOOK_FLEET,
  hostCount: hosts,
  hostDefaults: {
    comment: "Storage node",
    spmPriority: 7,
    bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: 1, miimon: 100 } } },
    networks: {
      // Ansible compares a netmask by its spelling.
      storage: { interface: "bond0", ipv4: { address: "198.18.0.1+n", netmask: "255.255.0.0", gateway: "198.18.0.1" } },
      migration: { interface: "bond0", ipv4: "dhcp" },
      vm100: { interface: "bond0" },
      vm200: { interface: "bond0" },
    },
  },
});

/** The same fleet before vm200 is attached to its bonds. */
export function fleetLackingVlanOf(hosts: number): FleetDescription {
  const fleet = simulatedFleetOf(hosts);
  const { vm200: _, ...networks } = fleet.hostDefaults?.networks ?? {};
  return { ...fleet, hostDefaults: { ...fleet.hostDefaults, networks } };
}

/** Every key under every host. */
export const spelledOutFileOf = (hosts: number): string => hostformFile(inventoryOf(hosts));

interface HostEntry {
  readonly address: string;
  readonly networks: { readonly storage: { readonly interface: string; readonly ipv4: object } };
}

/** The same declarations, with what the hosts share in a profile, as the playbook has it in its tasks. */
export function profileFileOf(hosts: number, maxUnavailable?: number): string {
  const { address: _, networks, ...shared }: HostEntry = parse(spelledOutFileOf(1)).hosts.node1;
  const { ipv4, ...storage } = networks.storage;
  const entries = Object.entries(inventoryOf(hosts)).map(([name, { storage_address: address }]) => [
    name,
    { profile: "node", address: `${name}.example.com`, networks: { storage: { ipv4: { ...ipv4, address } } } },
  ]);
  const profiles = { node: { ...shared, networks: { ...networks, storage } } };
  return stringify({
    version: 1,
    rollout: maxUnavailable && { maxUnavailable },
    profiles,
    hosts: Object.fromEntries(entries),
  });
}
