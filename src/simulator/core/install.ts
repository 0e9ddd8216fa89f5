import { consume } from "./behaviour.js";
import { checkDeployable, type Deployment, deploy, setLocalMaintenance } from "./hosted-engine.js";
import type { Host, HostStatus, InstalledSettings, Ssh } from "./model.js";
import { installManagementNetwork, isOnAnotherVlan } from "./new-host.js";
import { checkHasAgent } from "./power.js";
import { renewRecord } from "./record.js";
import { refused } from "./refusal.js";
import { initialize, later, reboot, setStatus } from "./status.js";
import type { World } from "./world.js";

export interface Login {
  readonly authentication: Ssh["authentication"];
  readonly password?: string;
}

export interface Installation {
  readonly login: Login;
  /** False leaves the host in maintenance. */
  readonly activate: boolean;
  readonly reboot: boolean;
  readonly hostedEngine?: Deployment;
}

export function checkPasswordGiven(login: Login, operation: string): void {
  if (login.authentication === "password" && !login.password) {
    throw refused(400, `Cannot ${operation} Host. Cannot install Host with empty password.`);
  }
}

export const SSH_REJECTED =
  "SSH authentication failed, verify authentication parameters are correct (Username/Password, public-key etc.) You may refer to the engine.log file for further details.";

/** Why the engine cannot log in to the machine, if it cannot. */
export function sshFailure(world: World, name: string, login: Login): string | undefined {
  const { sshFails, rootPassword } = world.behaviourOf(name);
  if (sshFails === "connect") {
    return "Connecting to host via SSH has failed, verify that the host is reachable (IP address, routable address etc.) You may refer to the engine.log file for further details.";
  }
  const wrongPassword =
    login.authentication === "password" && rootPassword !== undefined && login.password !== rootPassword;
  return sshFails === "authenticate" || wrongPassword ? SSH_REJECTED : undefined;
}

function failInstallation(world: World, host: Host, cause: string, status: HostStatus = "install_failed"): void {
  world.journal.command(host, 505, `Host ${host.name} installation failed. ${cause}`, "error");
  setStatus(world, host, status);
}

function failPlaybook(world: World, host: Host, cause: string): void {
  world.journal.command(host, 511, `An error has occurred during installation of Host ${host.name}: ${cause}`, "error");
  failInstallation(world, host, cause);
}

export const playbookMsOf = (world: World, host: Host): number =>
  world.behaviourOf(host.name).playbookMs ?? 2 * world.clock.transitionMs;

/** Says whether the engine fails to start the reboot that ends a job. */
export function failsToReboot(world: World, host: Host): boolean {
  if (!consume(world.behaviourOf(host.name), "rebootFailures")) return false;
  world.journal.command(host, 198, `A restart of host ${host.name} over SSH failed.`, "error");
  return true;
}

/** Says whether the agent stays silent after the restart that ends a job. */
export function losesAgent(world: World, host: Host): boolean {
  host.agentSilent = consume(world.behaviourOf(host.name), "agentStartFailures");
  host.reachable = !host.agentSilent;
  return host.agentSilent;
}

function setsUpManagementNetwork(world: World, host: Host): boolean {
  if (isOnAnotherVlan(host)) {
    world.journal.command(
      host,
      1119,
      `Host ${host.name} is reached on another VLAN than its management network has.`,
      "error",
    );
    return false;
  }
  if (consume(world.behaviourOf(host.name), "managementNetworkFailures")) return false;
  installManagementNetwork(host);
  return true;
}

/** Kdump is set up only for a host that can be fenced. */
export const settingsToInstall = (world: World, host: Host): InstalledSettings => ({
  kdump: world.release.version >= 3.5 && host.power.enabled && host.power.kdumpDetection,
  kernelParameters: host.kernelParameters,
  firewall: host.overrideIptables,
});

function finishInstallation(world: World, host: Host, installation: Installation, settings: InstalledSettings): void {
  host.installed = settings;
  deploy(host, installation.hostedEngine);
  setLocalMaintenance(host, !installation.activate);
  host.reported = true;
  host.reinstallationRequired = false;
  if (losesAgent(world, host)) {
    failInstallation(world, host, "Network error during communication with the host.", "non_responsive");
    return;
  }
  const hasManagementNetwork = setsUpManagementNetwork(world, host);
  renewRecord(world, host);
  if (!hasManagementNetwork) {
    failInstallation(world, host, "Failed to configure management network on the host.", "non_operational");
    return;
  }
  if (installation.reboot && failsToReboot(world, host)) {
    failInstallation(world, host, "The host could not be rebooted.");
    return;
  }
  world.journal.command(host, 504, `Host ${host.name} installed`);
  const whenBack = (): void =>
    installation.activate ? initialize(world, host) : setStatus(world, host, "maintenance");
  if (installation.reboot || world.behaviourOf(host.name).slowRebootMs !== undefined) reboot(world, host, whenBack);
  else whenBack();
}

/** Returns at once; the installation goes on in the background, with the settings of this moment. */
export function startInstallation(world: World, host: Host, installation: Installation): void {
  host.history.installs += 1;
  host.ssh = { ...host.ssh, authentication: installation.login.authentication };
  setStatus(world, host, "installing");
  world.journal.command(host, 509, `Installing Host ${host.name}. Stage: Initializing.`);
  const settings = settingsToInstall(world, host);
  const conclude = (): void => {
    const loginFailure = sshFailure(world, host.name, installation.login);
    if (loginFailure) failPlaybook(world, host, loginFailure);
    else if (consume(world.behaviourOf(host.name), "installFailures"))
      failPlaybook(world, host, "Failed to install package vdsm: no repository provides it.");
    else finishInstallation(world, host, installation, settings);
  };
  later(world, host, conclude, playbookMsOf(world, host));
}

export function reinstall(world: World, host: Host, installation: Installation, overrideIptables?: boolean): void {
  checkPasswordGiven(installation.login, "install");
  if (!["maintenance", "non_operational", "install_failed"].includes(host.status)) {
    throw refused(409, "Cannot install Host. Please move Host to Maintenance mode first.");
  }
  // A reinstall is an edit of the host, which engine 4.5 checks against the agents that it has stored.
  if (world.release.version >= 4.5) checkHasAgent(host.power, "edit Host");
  if (installation.hostedEngine === "deploy") checkDeployable(world, host.cluster, "install");
  host.overrideIptables = overrideIptables ?? host.overrideIptables;
  startInstallation(world, host, installation);
}

export function checkApprovable(host: Host): void {
  if (host.status !== "pending_approval" && host.status !== "install_failed") {
    throw refused(
      409,
      "Cannot approve Host. Host must be in Pending Approval or Install Failed status in order to be approved.",
    );
  }
}
