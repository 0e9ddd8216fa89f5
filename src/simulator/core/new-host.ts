import { createHash } from "node:crypto";
import { bareSettings, build, definitionOf, setLayout } from "./layout.js";
import type { Cluster, Host, Layout, Machine } from "./model.js";
import type { World } from "./world.js";

export const DEFAULT_AGENT_PORT = 54321;
const EMPTY_LAYOUT: Layout = { bonds: [], attachments: [] };

export function newMachine(world: World): Machine {
  const serial = world.newSerial();
  return { serial, nics: world.stockNics(serial), layout: EMPTY_LAYOUT, savedLayout: EMPTY_LAYOUT, leases: new Map() };
}

function fingerprintOf(world: World, serial: number): string {
  const key = `host key ${serial}`;
  if (world.release.version >= 4)
    return `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=+$/, "")}`;
  return createHash("sha256")
    .update(key)
    .digest("hex")
    .slice(0, 32)
    .replace(/..(?!$)/g, "$&:");
}

/** A host with every setting at the engine's default, not yet registered. */
export function newHost(world: World, machine: Machine, name: string, address: string, cluster: Cluster): Host {
  const { serial, nics, savedLayout, layout, leases } = machine;
  const host: Host = {
    serial,
    nics,
    layout,
    savedLayout,
    leases,
    id: world.newId(),
    name,
    address,
    cluster,
    comment: "",
    port: DEFAULT_AGENT_PORT,
    ssh: { port: 22, fingerprint: fingerprintOf(world, serial), user: "root", authentication: "password" },
    spmPriority: 5,
    overrideIptables: world.release.version >= 4,
    kernelParameters: "",
    vgpuPlacement: "consolidated",
    reinstallationRequired: false,
    power: { enabled: false, kdumpDetection: true, automatic: true, proxies: [], agents: [] },
    status: "installing",
    statusEpoch: 0,
    reported: false,
    reachable: true,
    labels: new Map(),
    networkLocked: false,
    deviceIds: new Map(),
    attachmentIds: new Map(),
    tags: new Set(),
    permissions: [],
    vms: [],
    statistics: {},
    bricksUp: false,
    brickEpoch: 0,
    history: { installs: 0, reboots: 0, rollbacks: 0, rebuiltNetworks: [], rebuiltBonds: [], iscsiLogins: [] },
  };
  setLayout(world, host, layout);
  return host;
}

/** Installation puts the management network on the NIC that the engine reaches the host through, and saves it. */
export function installManagementNetwork(world: World, host: Host): void {
  const network = definitionOf(host, host.cluster.managementNetwork);
  const [nic] = host.nics;
  if (!network || !nic || host.layout.attachments.some((each) => each.network === network.name)) return;
  const management = build({ ...bareSettings(network.name, nic.name), ipv4: nic.ipv4 ?? { method: "dhcp" } }, network);
  const others = host.layout.attachments.filter(
    ({ base, running }) => base !== nic.name || running.vlan !== network.vlan,
  );
  host.nics = host.nics.map((each) => (each === nic ? { ...nic, ipv4: undefined } : each));
  setLayout(world, host, { ...host.layout, attachments: [management, ...others] });
  host.savedLayout = host.layout;
}
