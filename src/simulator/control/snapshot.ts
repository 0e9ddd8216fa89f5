import { permissionsOf } from "../core/access.js";
import { observedIpv4 } from "../core/addresses.js";
import { linkMonitorOf } from "../core/bond-setup.js";
import { labelsOn } from "../core/devices.js";
import { runsEngine, scoreOf } from "../core/hosted-engine.js";
import { attachmentOf, definitionOf, isSaved } from "../core/layout.js";
import { hasLink } from "../core/links.js";
import type {
  Addresses,
  HaAgent,
  Host,
  HostHistory,
  HostStatus,
  InstalledSettings,
  IpConfig,
  Layout,
  PowerManagement,
  Settings,
  Ssh,
} from "../core/model.js";
import { asReported } from "../core/record.js";
import { isSpm } from "../core/storage.js";
import { isInSync } from "../core/sync.js";
import type { World } from "../core/world.js";
import { plainCopy } from "./definitions.js";

/** A network as the machine runs it. */
export interface NetworkSnapshot {
  /** The NIC or bond, also for a tagged network. */
  readonly interface: string;
  readonly vlan?: number;
  readonly mtu: number;
  readonly bridged: boolean;
  /** The netmask is dotted. Under DHCP there is no address here; see `lease`. */
  readonly ipv4: IpConfig;
  readonly ipv6: IpConfig;
  readonly lease?: string;
  readonly secondaryAddresses?: readonly string[];
  readonly dns: readonly string[];
  readonly properties: Settings;
  readonly qos?: Settings;
  readonly managed: boolean;
  readonly inSync: boolean;
}

export interface LayoutSnapshot {
  /** Slaves are sorted, and options are those that the kernel runs, spelled as they were sent. */
  readonly bonds: Readonly<Record<string, { readonly slaves: readonly string[]; readonly options: Settings }>>;
  readonly networks: Readonly<Record<string, NetworkSnapshot>>;
  /** VLAN devices that carry no network. Absent when there are none. */
  readonly vlans?: readonly string[];
  /** Addresses that were set outside the engine, by device. Absent when there are none. */
  readonly outside?: Readonly<Record<string, Addresses>>;
}

/** A copy of one host as plain data. It includes what the API never shows, such as fence passwords. */
export interface HostSnapshot {
  readonly id: string;
  readonly name: string;
  readonly address: string;
  readonly cluster: string;
  readonly status: HostStatus;
  readonly statusDetail?: string;
  readonly comment: string;
  readonly port: number;
  readonly ssh: Ssh;
  readonly spmPriority: number;
  readonly spm: boolean;
  readonly overrideIptables: boolean;
  readonly kernelParameters: string;
  readonly consoleAddress?: string;
  readonly reinstallationRequired: boolean;
  /** What the engine believes, and what is so. */
  readonly updateAvailable: boolean;
  readonly updatesPending: boolean;
  readonly nics: readonly string[];
  readonly running: LayoutSnapshot;
  /** The engine's copy, which the API shows. */
  readonly recorded: LayoutSnapshot;
  /** What a reboot would bring back. */
  readonly savedLayout: LayoutSnapshot;
  readonly saved: boolean;
  /** The network that has the machine's default route, if one has. Engines 3.x know no such role. */
  readonly defaultRoute?: string;
  /** The running bonds that carry no traffic, whatever the engine has seen of it. */
  readonly bondsDown: readonly string[];
  /** What watches the links of each running bond. */
  readonly linkMonitors: Readonly<Record<string, "miimon" | "arp" | "none">>;
  /** The settings that were in force at the last installation. Absent before the first. */
  readonly installed?: InstalledSettings;
  readonly hostedEngine: boolean;
  readonly runsEngine: boolean;
  readonly haAgent?: HaAgent;
  /** Only the interfaces that bear a label. */
  readonly labels: Readonly<Record<string, readonly string[]>>;
  readonly reachable: boolean;
  readonly bricksUp: boolean;
  readonly vms: readonly string[];
  readonly tags: readonly string[];
  readonly powerManagement: PowerManagement;
  readonly permissions: readonly {
    readonly role: string;
    readonly user?: string;
    readonly group?: string;
    readonly inherited: boolean;
  }[];
  readonly history: HostHistory;
}

const layoutSnapshot = (
  world: World,
  host: Host,
  { bonds, attachments, vlans, outside }: Layout,
  recorded = false,
): LayoutSnapshot => ({
  vlans: vlans.length > 0 ? vlans.map(({ name }) => name).sort() : undefined,
  outside: outside.size > 0 ? Object.fromEntries(outside) : undefined,
  bonds: Object.fromEntries(bonds.map(({ name, slaves, options }) => [name, { slaves: slaves.toSorted(), options }])),
  networks: Object.fromEntries(
    attachments.map((attachment) => {
      const { network, base, running, properties, qos } = attachment;
      const { vlan, mtu, bridged, ipv4, ipv6, secondaryAddresses } = running;
      const { dns } = recorded ? attachment : running;
      const lease = running.ipv4.method === "dhcp" ? observedIpv4(host, attachment).address : undefined;
      const managed = definitionOf(host, network) !== undefined;
      return [
        network,
        {
          interface: base,
          vlan,
          mtu,
          bridged,
          ipv4,
          ipv6,
          secondaryAddresses,
          lease,
          dns,
          properties,
          qos,
          managed,
          inSync: isInSync(world, host, attachment),
        },
      ];
    }),
  ),
});

/** In sync or not by the addresses that the engine was told, as a refresh would find it. */
function runningLayout(world: World, host: Host): Layout {
  const reported = asReported(world, host);
  const attachments = host.layout.attachments.map((own) => {
    const { ipv4, ipv6, dns } = attachmentOf(reported, own.network) ?? own;
    return { ...own, ipv4, ipv6, dns };
  });
  return { ...host.layout, attachments };
}

export function snapshotOf(world: World, host: Host): HostSnapshot {
  const snapshot: HostSnapshot = {
    id: host.id,
    name: host.name,
    address: host.address,
    status: host.status,
    statusDetail: host.statusDetail,
    comment: host.comment,
    port: host.port,
    ssh: host.ssh,
    spmPriority: host.spmPriority,
    overrideIptables: host.overrideIptables,
    kernelParameters: host.kernelParameters,
    consoleAddress: host.displayAddress,
    reinstallationRequired: host.reinstallationRequired,
    updateAvailable: host.updateAvailable,
    updatesPending: host.updatesPending,
    reachable: host.reachable,
    bricksUp: host.bricksUp,
    history: host.history,
    cluster: host.cluster.name,
    spm: isSpm(host),
    nics: host.nics.map((nic) => nic.name),
    running: layoutSnapshot(world, host, runningLayout(world, host)),
    recorded: layoutSnapshot(world, host, host.record, true),
    linkMonitors: Object.fromEntries(host.layout.bonds.map((bond) => [bond.name, linkMonitorOf(bond)])),
    defaultRoute: host.layout.attachments.find(({ running }) => running.defaultRoute)?.network,
    bondsDown: host.layout.bonds.map(({ name }) => name).filter((name) => !hasLink(host, host.layout, name)),
    installed: host.installed,
    hostedEngine: host.haAgent !== undefined,
    runsEngine: runsEngine(world, host),
    haAgent: host.haAgent && { ...host.haAgent, score: scoreOf(host.haAgent) },
    savedLayout: layoutSnapshot(world, host, host.savedLayout),
    saved: isSaved(host),
    labels: Object.fromEntries([...host.labels.values()].map((device) => [device, labelsOn(host, device).sort()])),
    vms: host.vms.map((vm) => vm.name),
    tags: [...host.tags].map((tag) => tag.name).sort(),
    powerManagement: host.power,
    permissions: permissionsOf(world, host).map(({ role, user, group, target }) => ({
      role: role.name,
      user: user?.name,
      group: group?.name,
      inherited: target !== host,
    })),
  };
  return plainCopy(snapshot);
}
