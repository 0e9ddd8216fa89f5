/** Adding, editing, moving and removing hosts. */
import { isIP } from "node:net";
import { consume } from "./behaviour.js";
import { volumesOn } from "./gluster.js";
import { checkDataCenter, checkDeployable, runsEngine } from "./hosted-engine.js";
import { checkPasswordGiven, type Installation, SSH_REJECTED, sshFailure, startInstallation } from "./install.js";
import { followLabelsAfterMove } from "./labels.js";
import { runningPeers } from "./maintenance.js";
import type { Cluster, Host, HostStatus, Machine, PowerManagement, Reference, Ssh } from "./model.js";
import { DEFAULT_AGENT_PORT, newHost, newMachine } from "./new-host.js";
import { alertOfMissingAgent, checkPowerManagement } from "./power.js";
import { adopted, setRecord } from "./record.js";
import { entityNotFound, hostLocked, incomplete, refused } from "./refusal.js";
import { lookUp, type World } from "./world.js";

/** What a `<host>` body says; anything absent is undefined. */
export interface HostFields {
  readonly name?: string;
  readonly address?: string;
  readonly comment?: string;
  readonly cluster?: Reference;
  readonly port?: number;
  readonly spmPriority?: number;
  readonly ssh: Partial<Ssh>;
  readonly sshPublicKey?: string;
  readonly overrideIptables?: boolean;
  readonly kernelParameters?: string;
  readonly displayAddress?: string;
  readonly vgpuPlacement?: string;
  readonly power: Partial<PowerManagement>;
}

const STOPPED: readonly HostStatus[] = [
  "maintenance",
  "non_responsive",
  "down",
  "unassigned",
  "install_failed",
  "pending_approval",
];
const STILL_ARRIVING: readonly HostStatus[] = ["installing", "initializing", "reboot"];
const HOST_NAME = /^[0-9A-Za-z._-]{1,255}$/;
const DNS_LABEL = /^[0-9A-Za-z]([0-9A-Za-z-]*[0-9A-Za-z])?$/;
const NEEDS_MAINTENANCE =
  "Cannot edit Host. Host parameters cannot be modified while Host is operational.\nPlease switch Host to Maintenance mode first.";

/** `base` with every value that `changes` gives. */
export function merged<T extends object>(base: T, changes: NoInfer<Partial<T>>): T {
  return { ...base, ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)) };
}

const isAddress = (text: string): boolean =>
  text.length <= 255 && (isIP(text) !== 0 || text.split(".").every((label) => DNS_LABEL.test(label)));

function checkFormats({ name, address, displayAddress, port, ssh, spmPriority }: HostFields): void {
  const outside = (value: number | undefined, least: number, most: number): boolean =>
    value !== undefined && (value < least || value > most);
  if (name !== undefined && !HOST_NAME.test(name)) {
    throw refused(400, 'Host name must be formed of alphanumeric characters, numbers or "-_."');
  }
  if (address !== undefined && !isAddress(address))
    throw refused(400, "Host address must be a FQDN or a valid IP address");
  if (displayAddress && !isAddress(displayAddress))
    throw refused(400, "Console address must be a FQDN or a valid IP address");
  if (outside(port, 1, 65535) || outside(ssh.port, 1, 65535))
    throw refused(400, "The port number must be between 1 and 65535.");
  if (outside(spmPriority, -1, 10)) throw refused(400, "must be between -1 and 10");
  if (outside(ssh.fingerprint?.length, 0, 128)) throw refused(400, "size must be between 0 and 128");
}

function checkUnique(world: World, cluster: Cluster, fields: HostFields, operation: string, self?: Host): void {
  const { version } = world.release;
  const others = [...(version >= 4.4 ? cluster.hosts : world.hosts)].filter((host) => host !== self);
  if (others.some(({ name }) => name === fields.name)) {
    throw refused(
      version < 4 ? 400 : 409,
      `Cannot ${operation} Host. The Host name is already in use, please choose a unique name and try again.`,
    );
  }
  if (others.some(({ address }) => address === fields.address)) {
    throw refused(409, `Cannot ${operation} Host. Host with the same address already exists.`);
  }
}

function clusterOf(world: World, reference: Reference, operation: string): Cluster {
  const cluster = lookUp(world.clusters, reference);
  if (cluster) return cluster;
  if (reference.id === undefined) throw entityNotFound(`Cluster: name=${reference.name}`);
  throw refused(400, `Cannot ${operation} Host. The Cluster id is not valid.`);
}

function checkNotLocal({ dataCenter, hosts }: Cluster): void {
  if (dataCenter?.local && hosts.size > 0) throw refused(400, "A local Data Center can have only one Host.");
}

/** A newcomer needs a running peer to probe it. After 3.4, hosts that are still being installed do not count. */
function lacksPeerToProbe(world: World, cluster: Cluster): boolean {
  const members = [...cluster.hosts].filter(
    (host) => world.release.version < 3.5 || (host.reported && !STILL_ARRIVING.includes(host.status)),
  );
  return cluster.gluster && members.length > 0 && !members.some(({ status }) => status === "up");
}

function assign(host: Host, fields: HostFields): void {
  host.address = fields.address ?? host.address;
  host.comment = fields.comment ?? host.comment;
  host.spmPriority = fields.spmPriority ?? host.spmPriority;
  host.kernelParameters = fields.kernelParameters ?? host.kernelParameters;
  host.displayAddress = (fields.displayAddress ?? host.displayAddress) || undefined;
  host.vgpuPlacement = fields.vgpuPlacement ?? host.vgpuPlacement;
  host.ssh = merged(host.ssh, { ...fields.ssh, publicKey: fields.sshPublicKey, authentication: undefined });
  host.power = merged(host.power, fields.power);
}

/** A machine answers at each address that it runs, and not only at the one under which it was known. */
function spareMachineAt({ spareMachines }: World, address: string): string {
  if (spareMachines.has(address)) return address;
  const runsIt = ({ layout }: Machine): boolean =>
    layout.attachments.some(({ running }) => running.ipv4.address === address);
  return [...spareMachines].find(([, machine]) => runsIt(machine))?.[0] ?? address;
}

export function addHost(world: World, fields: HostFields, installation: Installation, correlationId?: string): Host {
  const { name, address } = fields;
  if (name === undefined || address === undefined) {
    const missing = Object.entries({ name, address }).flatMap(([key, value]) => (value === undefined ? key : []));
    throw incomplete("Host", missing.join(", "), "add");
  }
  const cluster = clusterOf(world, fields.cluster ?? { name: "Default" }, "add");
  checkFormats(fields);
  checkUnique(world, cluster, fields, "add");
  checkNotLocal(cluster);
  checkPasswordGiven(installation.login, "add");
  if (installation.hostedEngine === "deploy") checkDeployable(world, cluster, "add");
  if (world.release.version >= 4.5 && fields.ssh.fingerprint && !fields.sshPublicKey) {
    throw refused(400, "Cannot add Host. An SSH fingerprint cannot be verified without the host's public key.");
  }
  const { fingerprint } = world.behaviourOf(name);
  const wrongKey = fingerprint !== undefined && (fields.ssh.fingerprint ?? fingerprint) !== fingerprint;
  const failure = sshFailure(world, name, installation.login) ?? (wrongKey ? SSH_REJECTED : undefined);
  if (failure) throw refused(409, `Cannot add Host. ${failure}`);
  if (world.hosts.some((other) => other.address === address))
    throw refused(409, "Cannot add Host. Host with the same UUID already exists.");
  if (lacksPeerToProbe(world, cluster)) {
    throw refused(409, "Cannot add Host. There is no available server in the cluster to probe the new server.");
  }
  const spareAt = spareMachineAt(world, address);
  const host = newHost(world, world.spareMachines.get(spareAt) ?? newMachine(world), name, address, cluster);
  host.ssh = merged(host.ssh, { fingerprint });
  assign(host, fields);
  if (world.release.version < 4) checkPowerManagement(world, cluster, host.power, "add Host");
  host.port = fields.port ?? host.port;
  host.overrideIptables = fields.overrideIptables ?? host.overrideIptables;
  host.correlationId = correlationId;
  world.spareMachines.delete(spareAt);
  world.register(host);
  world.journal.command(host, 42, `Host ${name} was added by admin@internal.`);
  if (host.power.enabled && host.power.agents.length === 0) alertOfMissingAgent(world, host);
  startInstallation(world, host, {
    ...installation,
    reboot: installation.reboot && rebootsAfterInstall(world, cluster),
  });
  return host;
}

/** Only very old clusters and engines from 4.4.5 reboot a host that they install. */
export const rebootsAfterInstall = (world: World, cluster: Cluster): boolean =>
  world.release.version >= 4.5 || cluster.level < 3.3;

const lacksRunningPeer = (host: Host): boolean =>
  host.cluster.gluster && host.cluster.hosts.size > 1 && runningPeers(host).length === 0;

const noUpServer = (operation: string, cluster: Cluster): Error =>
  refused(409, `Cannot ${operation} Host. No up server found in ${cluster.name}.`);

const holdsBricks = (operation: string): Error =>
  refused(409, `Cannot ${operation} Host. Server having Gluster volume.`);

function moveHost(world: World, host: Host, target: Cluster): void {
  const movable: readonly HostStatus[] = world.release.version < 4 ? STOPPED : ["maintenance", "pending_approval"];
  if (!movable.includes(host.status)) throw refused(409, NEEDS_MAINTENANCE);
  checkNotLocal(target);
  if (volumesOn(host).length > 0) throw holdsBricks("edit");
  if (lacksRunningPeer(host)) throw noUpServer("edit", host.cluster);
  if (target.gluster && target.hosts.size > 0 && ![...target.hosts].some(({ status }) => status === "up"))
    throw noUpServer("edit", target);
  if (world.release.version >= 3.6 && target.managementNetwork !== host.cluster.managementNetwork) {
    throw refused(
      409,
      "Cannot edit Host. Moving a host to a cluster with different management network is not allowed. That might cause connectivity loss.",
    );
  }
  if (host.haAgent) checkDataCenter(world, target, "edit");
  const source = host.cluster;
  const hasPeers = (source.gluster && source.hosts.size > 1) || (target.gluster && target.hosts.size > 0);
  if (hasPeers && consume(world.behaviourOf(host.name), "peerFailures"))
    throw refused(400, "The host could not join or leave its Gluster peers.");
  world.unregister(host);
  host.cluster = target;
  world.register(host);
  const attachments = host.record.attachments.map((each) =>
    source.networks.get(each.network)?.network === target.networks.get(each.network)?.network
      ? each
      : adopted(world, each),
  );
  setRecord(world, host, { ...host.record, attachments });
  if (host.status !== "pending_approval") followLabelsAfterMove(world, host, source);
}

/** From 3.6 the engine stores the agents anew with every edit. Engines 4.x fail to read them again after a move. */
function powerAfter(world: World, host: Host, fields: HostFields, moved: boolean): PowerManagement {
  const power = merged(host.power, fields.power);
  const { version } = world.release;
  if (version < 3.6) return power;
  return {
    ...power,
    agents: moved && version >= 4 ? [] : power.agents.map((agent) => ({ ...agent, id: world.newId() })),
  };
}

/** A move runs first and stays even if the rest is refused. */
export function updateHost(world: World, host: Host, fields: HostFields): void {
  const target = fields.cluster ? clusterOf(world, fields.cluster, "edit") : host.cluster;
  const moved = target !== host.cluster;
  if (moved) moveHost(world, host, target);
  checkFormats(fields);
  const readdressed = (fields.address ?? host.address) !== host.address;
  const sshPortChanged = (fields.ssh.port ?? host.ssh.port) !== host.ssh.port;
  if ((readdressed || sshPortChanged) && !STOPPED.includes(host.status)) throw refused(409, NEEDS_MAINTENANCE);
  if (readdressed && host.status !== "install_failed") {
    throw refused(
      400,
      "Host Address can not be modified due to Security restrictions. In order to change Host Address, Host has to be reinstalled",
    );
  }
  checkUnique(world, host.cluster, fields, "edit", host);
  if ((fields.port ?? DEFAULT_AGENT_PORT) !== host.port)
    throw refused(400, "Cannot edit Host. Changing the port requires reinstalling the Host.");
  const power = powerAfter(world, host, fields, moved);
  checkPowerManagement(world, host.cluster, power, "edit Host");
  host.reinstallationRequired ||=
    (fields.kernelParameters ?? host.kernelParameters) !== host.kernelParameters ||
    power.kdumpDetection !== host.power.kdumpDetection;
  assign(host, { ...fields, power });
  world.rename(host, fields.name ?? host.name);
  world.journal.command(host, 43, `Host ${host.name} configuration was updated by admin@internal.`);
}

function checkNoStoppedVms(world: World, host: Host): void {
  const placed = world.stoppedVms.filter(({ placement }) => placement?.host === host);
  const pinned = placed.filter(({ placement }) => placement?.pinned === true).map(({ name }) => name);
  if (pinned.length > 0)
    throw refused(
      409,
      `Cannot remove Host. The following VMs are set to run specifically only on this Host: ${pinned}.`,
    );
  const holders = placed.filter(({ placement }) => placement?.hostDevices.length).map(({ name }) => name);
  if (holders.length > 0)
    throw refused(409, `Cannot remove Host. The following VMs have devices of this Host assigned: ${holders}.`);
}

export function removeHost(world: World, host: Host, force: boolean): void {
  if (host.status === "installing") throw hostLocked("remove Host");
  if (!STOPPED.includes(host.status) && host.status !== "non_operational") {
    throw refused(409, "Cannot remove Host. Host is operational. Please switch Host to Maintenance mode first.");
  }
  if (host.vms.length > 0 || runsEngine(world, host))
    throw refused(409, "Cannot remove Host. One or more VMs are still running on this Host.");
  checkNoStoppedVms(world, host);
  if (host.cluster.dataCenter?.local && host.cluster.dataCenter.domains.size > 0) {
    throw refused(409, "Cannot remove Host, as it contains a local Storage Domain.");
  }
  if (volumesOn(host).length > 0 && (!force || runningPeers(host).length > 0)) throw holdsBricks("remove");
  if (!force && lacksRunningPeer(host)) throw noUpServer("remove", host.cluster);
  const { cluster } = host;
  world.unregister(host);
  world.safety.end(host);
  if (world.release.version >= 4) host.haAgent = undefined;
  world.spareMachines.set(host.address, host);
  host.statusEpoch += 1;
  cluster.volumes =
    cluster.hosts.size === 0
      ? []
      : cluster.volumes.map((volume) => ({ ...volume, bricks: volume.bricks.filter((brick) => brick.host !== host) }));
  world.journal.command(host, 44, `Host ${host.name} was removed by admin@internal.`);
}
