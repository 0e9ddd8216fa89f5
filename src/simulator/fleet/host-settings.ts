import { HEALTHY_AGENT } from "../core/hosted-engine.js";
import { settingsToInstall } from "../core/install.js";
import { merged } from "../core/inventory.js";
import type { Cluster, FenceAgent, Host } from "../core/model.js";
import { blankAgent } from "../core/power.js";
import { lookUp, type World } from "../core/world.js";
import type { FenceAgentDescription, HostEdit } from "./description.js";
import { required } from "./error.js";
import { vmOf } from "./guests.js";
import { ensureTag, permissionOf, settingsOf } from "./values.js";

export const clusterNamed = (world: World, name: string, host: string): Cluster =>
  required(lookUp(world.clusters, { name }), `Host ${host}: there is no cluster ${name}.`);

function agentOf(world: World, description: FenceAgentDescription, index: number): FenceAgent {
  const { type, address, username = "admin", password = "fence", order = index + 1, options = {} } = description;
  return { ...blankAgent(world), type, address, username, password, order, options: settingsOf(options) };
}

function editHostedEngine(world: World, host: Host, { hostedEngine, runsEngine }: HostEdit): void {
  const state = typeof hostedEngine === "object" ? hostedEngine : {};
  if (hostedEngine || runsEngine) host.haAgent = merged(host.haAgent ?? HEALTHY_AGENT, state);
  else if (hostedEngine === false) host.haAgent = undefined;
  if (runsEngine) {
    world.engineVm = { id: world.engineVm?.id ?? world.newSideId(), name: "HostedEngine", cluster: host.cluster, host };
  } else if (world.engineVm?.host === host && (runsEngine === false || !host.haAgent)) {
    world.engineVm = undefined;
  }
}

export function editInstalled(world: World, host: Host, { installed }: HostEdit): void {
  if (installed) host.installed = merged(host.installed ?? settingsToInstall(world, host), installed);
}

/** Everything in an edit but name, cluster, status and networks. */
export function editSettings(world: World, host: Host, edit: HostEdit): void {
  host.address = edit.address ?? host.address;
  host.comment = edit.comment ?? host.comment;
  host.port = edit.port ?? host.port;
  host.spmPriority = edit.spmPriority ?? host.spmPriority;
  host.kernelParameters = edit.kernelParameters ?? host.kernelParameters;
  host.displayAddress = (edit.consoleAddress ?? host.displayAddress) || undefined;
  host.reinstallationRequired = edit.reinstallationRequired ?? host.reinstallationRequired;
  host.cpuType = edit.cpuType ?? host.cpuType;
  host.agentVersion = edit.agentVersion ?? host.agentVersion;
  host.updateAvailable = edit.updateAvailable ?? host.updateAvailable;
  host.updatesPending = edit.updatesPending ?? edit.updateAvailable ?? host.updatesPending;
  host.ssh = merged(host.ssh, edit.ssh ?? {});
  host.statistics = { ...host.statistics, ...edit.statistics };
  host.vms = edit.vms?.map((vm) => vmOf(world, host.cluster, vm)) ?? host.vms;
  host.permissions = edit.permissions?.map((permission) => permissionOf(world, permission, host)) ?? host.permissions;
  const agents = edit.powerManagement?.agents?.map((agent, index) => agentOf(world, agent, index));
  host.power = merged(host.power, { ...edit.powerManagement, agents });
  editHostedEngine(world, host, edit);
  if (edit.tags) host.tags.clear();
  for (const name of edit.tags ?? []) host.tags.add(ensureTag(world, name));
}
