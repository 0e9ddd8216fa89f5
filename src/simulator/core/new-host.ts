import { createHash } from "node:crypto";
import { attachmentOf, bareSettings, build, definitionOf, EMPTY_LAYOUT, inCluster, masterOf } from "./layout.js";
import type { Cluster, Host, Machine } from "./model.js";
import { withoutDisplaced } from "./outside.js";
import { setRecord } from "./record.js";
import type { World } from "./world.js";

export const DEFAULT_AGENT_PORT = 54321;

export function newMachine(world: World): Machine {
  const serial = world.newSerial();
  return {
    serial,
    nics: world.stockNics(serial),
    layout: EMPTY_LAYOUT,
    savedLayout: EMPTY_LAYOUT,
    updatesPending: false,
    leases: new Map(),
  };
}

const hostKeyOf = (serial: number): Buffer => Buffer.from(`host key ${serial}`);

export const publicKeyOf = ({ serial }: Machine): string => `ssh-ed25519 ${hostKeyOf(serial).toString("base64")}`;

function fingerprintOf(world: World, serial: number): string {
  const key = hostKeyOf(serial);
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
  const { serial, nics, savedLayout, layout, leases, installed, haAgent, updatesPending } = machine;
  const host: Host = {
    serial,
    nics,
    layout,
    savedLayout,
    leases,
    installed,
    haAgent,
    updatesPending,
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
    updateAvailable: false,
    power: { enabled: false, kdumpDetection: true, automatic: true, proxies: [], agents: [] },
    status: "installing",
    statusEpoch: 0,
    reported: false,
    reachable: true,
    agentSilent: false,
    abandoned: false,
    record: EMPTY_LAYOUT,
    recordedNics: nics,
    links: new Map(),
    labels: new Map(),
    networkLocked: false,
    losesAnswer: false,
    deviceIds: new Map(),
    attachmentIds: new Map(),
    tags: new Set(),
    permissions: [],
    vms: [],
    statistics: {},
    bricksUp: false,
    bricksSeemUp: false,
    brickEpoch: 0,
    history: {
      installs: 0,
      upgrades: 0,
      enrollments: 0,
      reboots: 0,
      rollbacks: 0,
      rebuiltNetworks: [],
      rebuiltBonds: [],
      iscsiLogins: [],
    },
  };
  setRecord(world, host, layout);
  return host;
}

const addressHolder = ({ address, layout }: Host): string | undefined =>
  [...layout.outside].find(([, { ipv4 }]) => ipv4?.address === address)?.[0];

/** The engine builds the management network only on the VLAN that it came in by. */
export function isOnAnotherVlan(host: Host): boolean {
  const holder = addressHolder(host);
  const network = definitionOf(host, host.cluster.managementNetwork);
  if (holder === undefined || !network || attachmentOf(host.layout, network.name)) return false;
  return host.layout.vlans.find(({ name }) => name === holder)?.tag !== network.vlan;
}

/** The NIC or bond that has the host's address, or else the first NIC or its bond. */
function reachedThrough(host: Host): string | undefined {
  const { layout, nics } = host;
  const device = addressHolder(host) ?? nics[0]?.name;
  return layout.vlans.find(({ name }) => name === device)?.base ?? masterOf(layout, device ?? "")?.name ?? device;
}

/** Installation puts the management network on the device that the engine reaches the host through, and saves it. */
export function installManagementNetwork(host: Host): void {
  const { layout } = host;
  const network = definitionOf(host, host.cluster.managementNetwork);
  const base = reachedThrough(host);
  if (!network || base === undefined || attachmentOf(layout, network.name)) return;
  const own = layout.outside.get(network.vlan === undefined ? base : `${base}.${network.vlan}`);
  const management = build({ ...bareSettings(network.name, base), ipv4: { method: "dhcp" }, ...own }, network);
  const others = layout.attachments.filter((each) => each.base !== base || each.running.vlan !== network.vlan);
  host.layout = withoutDisplaced(host.nics, { ...layout, attachments: [inCluster(host, management), ...others] });
  host.savedLayout = host.layout;
}
