import { permissionsOf } from "../core/access.js";
import { observedIpv4 } from "../core/addresses.js";
import { labelsOn } from "../core/devices.js";
import { definitionOf, isSaved } from "../core/layout.js";
import type { Host, HostHistory, HostStatus, IpConfig, Layout, PowerManagement, Settings, Ssh } from "../core/model.js";
import { isSpm } from "../core/storage.js";
import { isInSync } from "../core/sync.js";
import type { World } from "../core/world.js";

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
  readonly dns: readonly string[];
  readonly properties: Settings;
  readonly managed: boolean;
  readonly inSync: boolean;
}

export interface LayoutSnapshot {
  /** Slaves are sorted, and options are as they were sent. */
  readonly bonds: Readonly<Record<string, { readonly slaves: readonly string[]; readonly options: Settings }>>;
  readonly networks: Readonly<Record<string, NetworkSnapshot>>;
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
  readonly nics: readonly string[];
  readonly running: LayoutSnapshot;
  /** What a reboot would bring back. */
  readonly savedLayout: LayoutSnapshot;
  readonly saved: boolean;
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

const layoutSnapshot = (world: World, host: Host, { bonds, attachments }: Layout): LayoutSnapshot => ({
  bonds: Object.fromEntries(bonds.map(({ name, slaves, options }) => [name, { slaves: slaves.toSorted(), options }])),
  networks: Object.fromEntries(
    attachments.map((attachment) => {
      const { network, base, running, dns, properties } = attachment;
      const lease = running.ipv4.method === "dhcp" ? observedIpv4(host, attachment).address : undefined;
      const managed = definitionOf(host, network) !== undefined;
      return [
        network,
        { interface: base, ...running, lease, dns, properties, managed, inSync: isInSync(world, host, attachment) },
      ];
    }),
  ),
});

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
    reachable: host.reachable,
    bricksUp: host.bricksUp,
    history: host.history,
    cluster: host.cluster.name,
    spm: isSpm(host),
    nics: host.nics.map((nic) => nic.name),
    running: layoutSnapshot(world, host, host.layout),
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
  // Through JSON, so that the copy has no key whose value is undefined.
  return JSON.parse(JSON.stringify(snapshot));
}
