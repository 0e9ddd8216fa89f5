/** Update checks, upgrades and certificate enrolment. Each is answered at once, and only events tell how it ended. */
import { consume } from "./behaviour.js";
import { setLocalMaintenance } from "./hosted-engine.js";
import { failsToReboot, losesAgent, playbookMsOf } from "./install.js";
import { deactivate } from "./maintenance.js";
import type { EngineEvent, Host, HostStatus } from "./model.js";
import { Refusal, refused } from "./refusal.js";
import { initialize, later, reboot, setStatus } from "./status.js";
import type { World } from "./world.js";

type Log = (code: number, description: string, severity?: EngineEvent["severity"]) => void;

interface Upgrade {
  readonly log: Log;
  readonly reboots: boolean;
  readonly wasInMaintenance: boolean;
}

const UPGRADABLE: readonly HostStatus[] = ["up", "maintenance", "non_operational", "install_failed"];

/** Later writes to the host do not change the correlation id of what is under way. */
function logOf({ journal }: World, { id, name, correlationId }: Host): Log {
  return (code, description, severity = "normal") =>
    journal.add({ code, severity, description, host: { id, name }, correlationId });
}

function checkStatus(host: Host, operation: string): void {
  if (!UPGRADABLE.includes(host.status)) throw refused(409, `Cannot ${operation} Host. Its status does not allow it.`);
}

/** The engine takes up the work a moment after it has answered, and the host shows nothing until then. */
const soon = ({ clock }: World, step: () => void): void => clock.after(clock.transitionMs, step);

function install(world: World, host: Host, conclude: () => void): void {
  setStatus(world, host, "installing");
  later(world, host, conclude, playbookMsOf(world, host));
}

export function checkForUpdates(world: World, host: Host): void {
  checkStatus(host, "check for upgrade");
  const log = logOf(world, host);
  log(884, `Started to check for available updates on host ${host.name}.`);
  soon(world, () => {
    if (!["up", "maintenance", "non_operational"].includes(host.status)) {
      log(887, `The check for updates on host ${host.name} was skipped because of its status.`, "warning");
    } else if (!host.reachable || world.behaviourOf(host.name).upgradeCheckFails) {
      log(839, `Failed to check for available updates on host ${host.name}.`, "error");
    } else {
      host.updateAvailable = host.updatesPending;
      const result = host.updatesPending ? "found updates for packages vdsm" : "no updates found.";
      log(885, `Check for available updates on host ${host.name} was completed successfully with message '${result}'.`);
    }
  });
}

const failUpgrade = (host: Host, log: Log): void => log(841, `Failed to upgrade Host ${host.name}.`, "error");

function failMaintenance(host: Host, log: Log): void {
  log(17, `Failed to switch Host ${host.name} to Maintenance mode.`, "error");
  failUpgrade(host, log);
}

/** The finishing event comes, and the update goes, before the reboot. */
function finishUpgrade(world: World, host: Host, { log, reboots, wasInMaintenance }: Upgrade): void {
  host.updateAvailable = false;
  setLocalMaintenance(host, wasInMaintenance);
  const resume = (): void => (wasInMaintenance ? setStatus(world, host, "maintenance") : initialize(world, host));
  if (!reboots) {
    losesAgent(world, host);
    log(842, `Host ${host.name} upgrade was completed successfully.`);
    resume();
    return;
  }
  log(888, `Upgrade was successful and host ${host.name} will be rebooted.`);
  reboot(world, host, () => {
    if (wasInMaintenance) return resume();
    setStatus(world, host, "non_responsive");
    later(world, host, resume);
  });
}

function upgradeOnceParked(world: World, host: Host, upgrade: Upgrade): void {
  if (host.status === "preparing_for_maintenance") {
    soon(world, () => upgradeOnceParked(world, host, upgrade));
  } else if (host.status !== "maintenance") {
    failMaintenance(host, upgrade.log);
  } else {
    host.history.upgrades += 1;
    install(world, host, () => {
      if (host.reachable && !consume(world.behaviourOf(host.name), "upgradeFailures")) {
        host.updatesPending = false;
        if (!(upgrade.reboots && failsToReboot(world, host))) return finishUpgrade(world, host, upgrade);
      }
      setStatus(world, host, "install_failed");
      failUpgrade(host, upgrade.log);
    });
  }
}

/** The engine enters maintenance by itself, in the background, so what refuses that does not refuse the call. */
export function upgrade(world: World, host: Host, reboots: boolean): void {
  checkStatus(host, "upgrade");
  if (!host.updateAvailable) throw refused(409, "Cannot upgrade Host. There are no available updates for the host.");
  const log = logOf(world, host);
  const wasInMaintenance = host.status === "maintenance";
  log(840, `Host ${host.name} upgrade was started.`);
  soon(world, () => {
    try {
      if (!wasInMaintenance) deactivate(world, host, { stopGlusterService: host.cluster.gluster, byEngine: true });
    } catch (error) {
      if (error instanceof Refusal) return failMaintenance(host, log);
      throw error;
    }
    upgradeOnceParked(world, host, { log, reboots, wasInMaintenance });
  });
}

/** A failed task ends the command of engine 4.5 before it has set a status. */
function concludeEnrolment(world: World, host: Host): boolean {
  const behaviour = world.behaviourOf(host.name);
  const taskFails = consume(behaviour, "enrollTaskFailures");
  if (taskFails && world.release.version >= 4.5) {
    host.abandoned = true;
    return false;
  }
  const logsIn = (host.reachable || host.agentSilent) && !behaviour.sshFails;
  if (taskFails || !logsIn || consume(behaviour, "enrollFailures")) {
    setStatus(world, host, "install_failed");
    return false;
  }
  host.reachable = true;
  host.agentSilent = false;
  setStatus(world, host, "maintenance");
  return true;
}

/** Engine 4.5 also enrols a host that does not answer, and leaves it in maintenance with any VMs that it runs. */
export function enrollCertificate(world: World, host: Host): void {
  const isAllowed = (): boolean =>
    ["maintenance", "install_failed"].includes(host.status) ||
    (host.status === "non_responsive" && world.release.version >= 4.5);
  if (!isAllowed()) throw refused(409, "Cannot enroll certificate Host. Please switch Host to Maintenance mode first.");
  const log = logOf(world, host);
  const fail = (): void => log(882, `Failed to enroll certificate for host ${host.name}.`, "error");
  log(880, `Enrolling certificate for host ${host.name} was started.`);
  soon(world, () => {
    if (!isAllowed()) return fail();
    host.history.enrollments += 1;
    install(world, host, () => {
      if (!concludeEnrolment(world, host)) return fail();
      log(881, `Enrolling certificate for host ${host.name} was completed successfully.`);
    });
  });
}
