/** The hosts of a snapshot. */
import { initiatorOf } from "../core/hardware.js";
import { HEALTHY_AGENT } from "../core/hosted-engine.js";
import { settingsToInstall } from "../core/install.js";
import { merged } from "../core/inventory.js";
import type { FenceAgent, Host, HostStatus } from "../core/model.js";
import { newHost, newMachine } from "../core/new-host.js";
import { blankAgent } from "../core/power.js";
import type { World } from "../core/world.js";
import { answersIn } from "../fleet/build-hosts.js";
import { inheritedIn, ownAmong, permissionOf } from "./access.js";
import { compareWiring } from "./compare-wiring.js";
import { indexOf, type Loading } from "./loading.js";
import type { StoredAgent, StoredHost } from "./stored.js";
import { loadWiring } from "./wiring.js";

const STATUSES: readonly HostStatus[] = [
  "up",
  "maintenance",
  "install_failed",
  "pending_approval",
  "non_responsive",
  "non_operational",
  "down",
  "error",
];

/** An engine leaves these by itself. Nothing says what it was at, so here a host stays in them. */
const PASSING: readonly HostStatus[] = [
  "preparing_for_maintenance",
  "installing",
  "initializing",
  "unassigned",
  "connecting",
  "reboot",
];

function loadStatus(loading: Loading, host: Host, stored: StoredHost): void {
  const status = [...STATUSES, ...PASSING].find((one) => one === stored.status) ?? "non_operational";
  const path = "fleet.hosts.status";
  loading.compare(path, host.name, stored.status, status, "It has no such status, and shows non_operational.");
  if (PASSING.includes(status)) loading.note(path, host.name, "The host was between two statuses, and stays there.");
  host.status = status;
  host.statusDetail = stored.statusDetail;
  host.reported = stored.hardware.agentVersion !== undefined || Boolean(stored.networking?.devices.length);
  host.reachable = answersIn(status);
  host.agentSilent = status === "non_responsive";
  host.bricksUp = status === "up";
}

function agentOf(world: World, { flags = [], options, ...plain }: StoredAgent): FenceAgent {
  const withFlags = { ...options, ...Object.fromEntries(flags.map((flag) => [flag, ""])) };
  return merged(blankAgent(world), { ...plain, password: "fence", options: withFlags });
}

/** Each machine has an initiator of its own, so that alone tells whether the snapshot is of a simulated one. */
function loadHardware(loading: Loading, host: Host, { hardware }: StoredHost): void {
  const { agentVersion, cpuType, iscsiInitiator } = hardware;
  host.cpuType = cpuType;
  if (agentVersion !== loading.world.release.agent.full) host.agentVersion = agentVersion?.match(/\d+(\.\d+)+/)?.[0];
  if (!host.reported) return;
  const instead = "Its machines are all of one make, with the operating system of their release.";
  loading.compare("fleet.hosts.hardware", host.name, iscsiInitiator, initiatorOf(host), instead);
}

function loadSettings(world: World, host: Host, stored: StoredHost): void {
  const { comment, port, spmPriority, kernelParameters, updateAvailable, reinstallationRequired } = stored;
  const { enabled, kdump, proxies } = stored.powerManagement;
  const agents = stored.fenceAgents?.map((agent) => agentOf(world, agent));
  const ssh = { port: stored.sshPort, fingerprint: stored.sshFingerprint, publicKey: stored.sshPublicKey };
  const settings = merged(host, {
    comment,
    port,
    spmPriority,
    kernelParameters,
    updateAvailable,
    reinstallationRequired,
    updatesPending: updateAvailable,
    displayAddress: stored.consoleAddress,
    ssh: merged(host.ssh, ssh),
    power: merged(host.power, { enabled, kdumpDetection: kdump, proxies, agents }),
  });
  Object.assign(host, settings);
}

function loadPermissions(loading: Loading, host: Host, { permissions = [] }: StoredHost): void {
  const own = ownAmong(permissions, inheritedIn(loading, host.cluster));
  if (!own) loading.note("fleet.hosts.permissions", host.name, "A host inherits every permission of its cluster.");
  host.permissions = (own ?? permissions).map((permission) => permissionOf(loading, permission, host));
}

export function loadHosts(loading: Loading): void {
  const { world, facts } = loading;
  const clusterOf = indexOf(world.clusters, "cluster");
  const tagOf = indexOf(world.tags, "tag");
  const deployments = new Map(facts.deployments?.map((deployment) => [deployment.hostId, deployment]));
  for (const stored of facts.fleet.hosts) {
    const fresh = newHost(world, newMachine(world), stored.name, stored.address, clusterOf(stored.clusterId));
    const host: Host = { ...fresh, id: stored.id };
    loadStatus(loading, host, stored);
    loadSettings(world, host, stored);
    loadHardware(loading, host, stored);
    loadPermissions(loading, host, stored);
    for (const { id } of [...(stored.tags ?? []), ...stored.markers]) host.tags.add(tagOf(id));
    if (host.reported) host.installed = settingsToInstall(world, host);
    if (stored.spm && host.cluster.dataCenter) host.cluster.dataCenter.spm = host;
    const deployment = deployments.get(host.id);
    // A host that is not up is not ready, whatever its agent says.
    if (deployment)
      host.haAgent = deployment.ready || host.status !== "up" ? HEALTHY_AGENT : { ...HEALTHY_AGENT, score: 0 };
    if (stored.networking && host.reported) {
      loadWiring(world, host, stored.networking);
      compareWiring(loading, host, stored.networking);
    } else if (host.reported) {
      loading.note("fleet.hosts.networking", host.name, "The snapshot lacks it, so the host has no network.");
    }
    world.register(host);
  }
}
