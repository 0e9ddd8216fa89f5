import type { Engine } from "../engine/engine.js";
import { EngineError } from "../engine/engine-error.js";
import { prefixOf } from "../model/address.js";
import { named, naturalOrder } from "../model/compare.js";
import type { Cluster, CurrentHost, Device, ReportedIp, Statistic } from "../model/current.js";
import { attachmentOf, type Layout } from "../model/layout.js";
import { linkFaults, rootFaults } from "../model/link-health.js";
import type { AddressStatus, HostStatus, InterfaceStatus, StatusOptions, StatusReport } from "../model/status.js";
import { isSelected, selectLiveHosts } from "../plan/index.js";
import { NO_LLDP } from "./ask-switches.js";
import { owedChecksOf, readStoredChecks } from "./owed-checks.js";
import { refreshHosts } from "./refresh-hosts.js";

/** What is read only on request, of the host or of one of its devices. */
type ExtraReader = (device?: Device) => Promise<Pick<InterfaceStatus, "statistics" | "lldp">>;

/** Reads the selected hosts. It changes none. */
export async function readStatus(engine: Engine, options: StatusOptions = {}): Promise<StatusReport> {
  const byName = options.host === undefined ? {} : { targets: [options.host] };
  const isCovered = (host: CurrentHost, cluster: Cluster): boolean =>
    [options, byName].every((selection) => isSelected(selection, [host.name], [cluster.name]));
  const unrefreshed = options.refresh ? await refreshHosts(engine, isCovered) : [];
  const [fleet, deployments, stored] = await Promise.all([
    engine.readFleet({
      aspects: ["networks"],
      aspectsOf: (host, cluster) => (isCovered(host, cluster) ? ["networks"] : []),
    }),
    engine.readDeployments(),
    readStoredChecks(engine),
  ]);
  const owed = owedChecksOf(stored, fleet.clusters);
  const clusterNames = new Map(fleet.clusters.map((cluster) => [cluster.id, cluster.name]));
  const narrowed = selectLiveHosts(fleet, options);
  // The clusters are given again so that an error names them.
  const selected = selectLiveHosts({ ...fleet, hosts: narrowed }, { ...byName, clusters: options.clusters });
  const hasLldp = fleet.clusters.some(({ capabilities }) => capabilities.lldp);
  const notes = [...unrefreshed, ...(options.lldp && !hasLldp ? [{ host: null, message: NO_LLDP }] : [])];
  const hosts = await Promise.all(
    selected.map(async (host) => {
      const status = await hostStatus(host, clusterNames.get(host.clusterId) ?? null, async (device) => ({
        ...(options.stats && { statistics: await engine.readStatistics(host, device).catch(noneWhenGone) }),
        ...(options.lldp &&
          device?.kind === "nic" && { lldp: (hasLldp && (await engine.readSwitchPort(host, device))) || null }),
      }));
      const deployment = deployments.find(({ hostId }) => hostId === host.id);
      const check = owed.find((one) => one.host === host.name);
      return {
        ...status,
        ...(deployment && { hostedEngine: { ready: deployment.ready, runsEngine: deployment.runsEngine } }),
        ...(check && { owed: { checks: check.checks, previous: check.previous } }),
      };
    }),
  );
  return {
    formatVersion: 1,
    engine: engine.info,
    hosts: hosts.sort((a, b) => naturalOrder(a.name, b.name)),
    ...((options.refresh || notes.length > 0) && { notes }),
  };
}

/** A host or VLAN device can go between the two reads, above all while an apply is being watched. */
function noneWhenGone(error: unknown): Statistic[] {
  if (error instanceof EngineError && error.failure === "not-found") return [];
  throw error;
}

async function hostStatus(host: CurrentHost, cluster: string | null, read: ExtraReader): Promise<HostStatus> {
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
    consoleAddress: host.consoleAddress ?? null,
    updateAvailable: host.updateAvailable ?? null,
    reinstallationRequired: host.reinstallationRequired ?? null,
    outOfSync: networking?.outOfSync ?? [],
    wireFaults: networking ? rootFaults(linkFaults(networking)) : [],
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
