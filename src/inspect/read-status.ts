import type { Engine } from "../engine/engine.js";
import { EngineError } from "../engine/engine-error.js";
import { prefixOf } from "../model/address.js";
import { named, naturalOrder } from "../model/compare.js";
import type { Cluster, CurrentHost, Device, ReportedIp, Statistic } from "../model/current.js";
import { attachmentOf, type Layout } from "../model/layout.js";
import type { AddressStatus, HostStatus, InterfaceStatus, StatusOptions, StatusReport } from "../model/status.js";
import { isSelected, selectLiveHosts } from "../plan/selection.js";
import { refreshHosts } from "./refresh-hosts.js";

type StatisticsReader = (device?: Device) => Promise<{ statistics?: readonly Statistic[] }>;

/** Reads the selected hosts. It changes none. */
export async function readStatus(engine: Engine, options: StatusOptions = {}): Promise<StatusReport> {
  const byName = options.host === undefined ? {} : { targets: [options.host] };
  const isCovered = (host: CurrentHost, cluster: Cluster): boolean =>
    [options, byName].every((selection) => isSelected(selection, [host.name], [cluster.name]));
  const refreshed = options.refresh && { notes: await refreshHosts(engine, isCovered) };
  const [fleet, deployments] = await Promise.all([
    engine.readFleet({
      aspects: ["networks"],
      aspectsOf: (host, cluster) => (isCovered(host, cluster) ? ["networks"] : []),
      ...(options.host !== undefined && { detailedHosts: 1 }),
    }),
    engine.readDeployments(),
  ]);
  const clusterNames = new Map(fleet.clusters.map((cluster) => [cluster.id, cluster.name]));
  const narrowed = selectLiveHosts(fleet, options);
  // The clusters are given again so that an error names them.
  const selected = selectLiveHosts({ ...fleet, hosts: narrowed }, { ...byName, clusters: options.clusters });
  const hosts = await Promise.all(
    selected.map(async (host) => {
      const status = await hostStatus(host, clusterNames.get(host.clusterId) ?? null, async (device) =>
        options.stats ? { statistics: await engine.readStatistics(host, device).catch(noneWhenGone) } : {},
      );
      const deployment = deployments.find(({ hostId }) => hostId === host.id);
      return deployment
        ? { ...status, hostedEngine: { ready: deployment.ready, runsEngine: deployment.runsEngine } }
        : status;
    }),
  );
  return {
    formatVersion: 1,
    engine: engine.info,
    hosts: hosts.sort((a, b) => naturalOrder(a.name, b.name)),
    ...refreshed,
  };
}

/** A host or VLAN device can go between the two reads, above all while an apply is being watched. */
function noneWhenGone(error: unknown): Statistic[] {
  if (error instanceof EngineError && error.failure === "not-found") return [];
  throw error;
}

async function hostStatus(host: CurrentHost, cluster: string | null, read: StatisticsReader): Promise<HostStatus> {
  const { networking } = host;
  const [statistics, ...interfaces] = await Promise.all([
    read(),
    ...(networking?.devices.map(async (device) => ({
      ...interfaceStatus(device, networking.layout),
      ...(await read(device)),
    })) ?? []),
  ]);
  return {
    name: host.name,
    id: host.id,
    cluster,
    address: host.address,
    status: host.status,
    statusDetail: host.statusDetail ?? null,
    comment: host.comment,
    port: host.port,
    sshPort: host.sshPort ?? null,
    sshFingerprint: host.sshFingerprint ?? null,
    spm: host.spm,
    spmPriority: host.spmPriority ?? null,
    runningVms: host.runningVms,
    powerManagement: host.powerManagement.enabled,
    markers: host.markers.map((marker) => marker.name),
    hardware: host.hardware,
    outOfSync: networking?.outOfSync ?? [],
    interfaces: interfaces.sort((a, b) => naturalOrder(a.name, b.name)),
    ...statistics,
  };
}

function interfaceStatus(device: Device, layout: Layout): InterfaceStatus {
  return {
    name: device.name,
    kind: device.kind,
    parent: device.master ?? device.base ?? null,
    vlan: device.vlan ?? null,
    network: device.network ?? null,
    unmanaged: device.network !== undefined && attachmentOf(layout, device.network)?.unmanaged === true,
    mac: device.mac ?? null,
    link: device.link ?? null,
    speed: device.speed ?? null,
    mtu: device.mtu ?? null,
    bondOptions: named(layout.bonds, device.name)?.options ?? null,
    ipv4: addressStatus(device.ipv4, 4),
    ipv6: addressStatus(device.ipv6, 6),
  };
}

function addressStatus(ip: ReportedIp | undefined, family: 4 | 6): AddressStatus | null {
  const method = ip?.protocol?.toLowerCase() || null;
  if (!ip || (!ip.address && (method === null || method === "none"))) return null;
  return {
    method,
    address: ip.address || null,
    prefix: prefixOf(ip.netmask ?? "", family) ?? null,
    gateway: ip.gateway && !["0.0.0.0", "::"].includes(ip.gateway) ? ip.gateway : null,
  };
}
