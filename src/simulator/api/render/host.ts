import { HARDWARE, initiatorOf, serialNumberOf } from "../../core/hardware.js";
import { runsEngine, scoreOf } from "../../core/hosted-engine.js";
import type { FenceAgent, HaAgent, Host } from "../../core/model.js";
import { publicKeyOf } from "../../core/new-host.js";
import type { SoftwareVersion } from "../../core/release.js";
import { isSpm } from "../../core/storage.js";
import type { Fields } from "../../xml/write.js";
import { type Call, versionOf, wantsAllContent } from "../call.js";
import {
  hostReference,
  inV4Order,
  links,
  options,
  reference,
  resource,
  softwareVersion,
  status,
  under,
  values,
  when,
} from "./common.js";

/** Each with the first engine that has it. */
const ACTIONS = {
  approve: 0,
  forceselectspm: 0,
  iscsilogin: 0,
  iscsidiscover: 0,
  commitnetconfig: 0,
  deactivate: 0,
  fence: 0,
  install: 0,
  activate: 0,
  refresh: 3.6,
  setupnetworks: 3.6,
  upgrade: 3.6,
  enrollcertificate: 3.6,
  upgradecheck: 4.1,
  syncallnetworks: 4.2,
  discoveriscsi: 4.5,
};
const COLLECTIONS = {
  storage: 0,
  nics: 0,
  numanodes: 3.5,
  tags: 0,
  permissions: 0,
  statistics: 0,
  hooks: 0,
  fenceagents: 3.6,
  devices: 3.6,
  networkattachments: 3.6,
  unmanagednetworks: 3.6,
  storageconnectionextensions: 3.6,
  katelloerrata: 3.6,
  affinitylabels: 4.2,
};

/** The v3 layer of an engine 4.x offers what 3.6 did. */
function offered(call: Call, since: Readonly<Record<string, number>>): string[] {
  const version = call.api === 3 ? Math.min(versionOf(call), 3.6) : versionOf(call);
  return Object.keys(since).filter((name) => version >= (since[name] ?? 0));
}

export const hostActions = (call: Call): string[] => offered(call, ACTIONS);

export const hostLinks = (call: Call, host: Host): Fields => ({
  actions: { link: links(call, `hosts/${host.id}`, hostActions(call)) },
  name: undefined,
  comment: undefined,
  link: links(call, `hosts/${host.id}`, offered(call, COLLECTIONS)),
});

const agentFields = (call: Call, agent: FenceAgent): Fields => ({
  ...values(call, { type: agent.type }),
  address: agent.address,
  username: agent.username,
  options: options(call, agent.options),
});

const isConcurrent = (host: Host, agent: FenceAgent): boolean =>
  host.power.agents.some((other) => other !== agent && other.order === agent.order);

export const renderAgent = (call: Call, host: Host, agent: FenceAgent): Fields =>
  resource(call, under(host, "fenceagents"), agent.id, {
    ...agentFields(call, agent),
    encrypt_options: agent.encryptOptions,
    order: agent.order,
    port: agent.port,
    host: hostReference(call, host),
  });

/**
 * Up to 3.5 a host has a primary and a secondary agent. The primary one is repeated at the top, and is all that
 * shows while power management is off.
 */
function powerManagement(call: Call, host: Host): Fields {
  const { enabled, agents, proxies, automatic, kdumpDetection } = host.power;
  const pm_proxies = { pm_proxy: proxies.map((type) => ({ type })) };
  if (versionOf(call) >= 3.6) {
    const fields = { enabled, pm_proxies, automatic_pm_enabled: automatic, kdump_detection: kdumpDetection };
    return call.api === 4 ? inV4Order(fields) : fields;
  }
  const agent = agents.map((each, index) => ({
    ...agentFields(call, each),
    concurrent: index > 0 || (versionOf(call) >= 3.5 && agents.length > 1) ? isConcurrent(host, each) : undefined,
    order: index + 1,
  }));
  return {
    enabled,
    ...(agents[0] ? agentFields(call, agents[0]) : { options: {} }),
    ...when(proxies.length > 0, { pm_proxies }),
    ...when(enabled && agents.length > 0, { agents: { agent } }),
    automatic_pm_enabled: automatic,
    ...when(versionOf(call) >= 3.5, { kdump_detection: kdumpDetection }),
  };
}

function operatingSystem(call: Call, host: Host): Fields | undefined {
  const { os } = call.world.release;
  if (call.api === 3) return host.reported ? { "@type": "RHEL", version: { "@full_version": os.full } } : undefined;
  const reported = {
    reported_kernel_cmdline: "BOOT_IMAGE=/vmlinuz root=/dev/mapper/vg0-root ro",
    type: "RHEL",
    version: softwareVersion(call, os),
  };
  return { custom_kernel_cmdline: host.kernelParameters, ...when(host.reported, reported) };
}

function hostedEngine(call: Call, agent: HaAgent): Fields {
  const fields = {
    configured: true,
    active: agent.active,
    score: scoreOf(agent),
    global_maintenance: agent.globalMaintenance,
    local_maintenance: agent.localMaintenance,
  };
  return call.api === 4 ? inV4Order(fields) : fields;
}

function kdumpStatusOf({ reported, installed }: Host): string {
  if (!reported) return "unknown";
  return installed?.kdump ? "enabled" : "disabled";
}

function agentOf({ world }: Call, { agentVersion }: Host): SoftwareVersion {
  if (!agentVersion) return world.release.agent;
  const [major = 0, minor = 0, build] = agentVersion.split(".").map(Number);
  return { major, minor, build, full: `vdsm-${agentVersion}-1` };
}

export function renderHost(call: Call, host: Host): Fields {
  const version = versionOf(call);
  const v3 = call.api === 3;
  const { reported } = host;
  const { manufacturer, product, sockets, cores, threads } = HARDWARE;
  const vms = host.vms.length + Number(runsEngine(call.world, host));
  const topology = values(call, { sockets, cores, threads });
  return resource(call, "hosts", host.id, {
    ...hostLinks(call, host),
    name: host.name,
    comment: host.comment,
    address: host.address,
    certificate: { organization: "example.com", subject: `O=example.com,CN=${host.address}` },
    status: status(call, host.status, host.statusDetail),
    ...when(version >= 3.6, { external_status: status(call, "ok") }),
    cluster: reference(call, "clusters", host.cluster.id),
    port: host.port,
    type: "rhel",
    ...when(v3, { storage_manager: { "@priority": host.spmPriority, "#text": isSpm(host) } }),
    ...when(version >= 3.5, {
      spm: {
        priority: host.spmPriority,
        status: version >= 3.6 ? status(call, isSpm(host) ? "spm" : "none") : undefined,
      },
    }),
    ...when(reported, {
      version: softwareVersion(call, agentOf(call, host)),
      hardware_information: {
        manufacturer,
        serial_number: serialNumberOf(host),
        product_name: product,
        uuid: host.id.toUpperCase(),
      },
    }),
    power_management: powerManagement(call, host),
    ksm: { enabled: false },
    transparent_hugepages: { enabled: true },
    ...when(reported, { iscsi: { initiator: initiatorOf(host) } }),
    ssh: v3
      ? { port: host.ssh.port, fingerprint: host.ssh.fingerprint }
      : {
          fingerprint: host.ssh.fingerprint,
          port: host.ssh.port,
          public_key: version >= 4.5 ? (host.ssh.publicKey ?? publicKeyOf(host)) : undefined,
        },
    statistics: undefined,
    cpu: reported
      ? { topology, name: HARDWARE.cpuName, speed: HARDWARE.cpuMegahertz, type: v3 ? undefined : host.cpuType }
      : { topology: {} },
    memory: reported ? HARDWARE.memory : 0,
    max_scheduling_memory: reported ? HARDWARE.schedulingMemory : 0,
    summary: { active: vms, migrating: 0, total: vms },
    ...when(version >= 3.5, { protocol: version >= 3.6 ? "stomp" : "xml" }),
    os: operatingSystem(call, host),
    display: host.displayAddress === undefined ? undefined : { address: host.displayAddress },
    hosted_engine: host.haAgent && wantsAllContent(call) ? hostedEngine(call, host.haAgent) : undefined,
    ...when(version >= 3.5, {
      kdump_status: kdumpStatusOf(host),
      [v3 ? "selinux" : "se_linux"]: { mode: "enforcing" },
      auto_numa_status: "unknown",
      numa_supported: false,
    }),
    ...when(version >= 3.6, {
      update_available: host.updateAvailable,
      device_passthrough: { enabled: false },
    }),
    ...when(!v3, {
      status_detail: host.statusDetail,
      network_operation_in_progress: wantsAllContent(call) ? host.networkLocked : undefined,
      ...when(version >= 4.3, { vgpu_placement: host.vgpuPlacement }),
      ...when(version >= 4.4, { reinstallation_required: host.reinstallationRequired }),
    }),
  });
}
