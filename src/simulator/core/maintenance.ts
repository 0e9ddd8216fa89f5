import { consume } from "./behaviour.js";
import { volumesEngineProtects } from "./gluster.js";
import { moveEngineVmOff, runsEngine, setLocalMaintenance, standInFor } from "./hosted-engine.js";
import { attachmentOf } from "./layout.js";
import type { Host, HostStatus, Vm } from "./model.js";
import { hostLocked, refused } from "./refusal.js";
import { comeUp, later, setStatus } from "./status.js";
import type { World } from "./world.js";

interface Deactivation {
  readonly reason?: string;
  readonly stopGlusterService: boolean;
  /** As the first part of an upgrade. */
  readonly byEngine?: boolean;
}

const HEAL_RENEWAL_MS = 600_000;
const GLUSTER_SYNC_MS = 900_000;
const DEACTIVATABLE: readonly HostStatus[] = [
  "up",
  "error",
  "non_operational",
  "non_responsive",
  "down",
  "preparing_for_maintenance",
];

function refuseMaintenance(status: 400 | 409, message: string): never {
  throw refused(status, `Cannot switch Host to Maintenance mode. ${message}`);
}

export const runningPeers = (host: Host): Host[] =>
  [...host.cluster.hosts].filter((peer) => peer !== host && peer.status === "up");

function checkVms(host: Host, movesOnRequest: boolean): void {
  if (host.vms.length === 0) return;
  const pinned = host.vms.filter((vm) => (movesOnRequest ? vm.pinned === true : vm.pinned)).map(({ name }) => name);
  if (pinned.length > 0) refuseMaintenance(409, `The following VMs cannot be migrated: ${pinned.join(", ")}.`);
  if (host.status === "non_responsive")
    refuseMaintenance(409, "Host still has running VMs on it and is in Non Responsive state.");
  if (runningPeers(host).length === 0) {
    refuseMaintenance(
      409,
      `The following Hosts have running VMs and no other running Host to take them: ${host.name}.`,
    );
  }
}

/** The rule came with 4.2.2.1 and went with 4.5.3.1. */
function checkImageTransfers(world: World, host: Host): void {
  const { version } = world.release;
  if (version < 4.2 || version >= 4.5 || !consume(world.behaviourOf(host.name), "imageTransferRefusals")) return;
  throw refused(
    409,
    `Cannot switch Host ${host.name} to Maintenance mode. Image transfer is in progress for the following (1) disks: backup. Please wait for the operations to complete and try again.`,
  );
}

export function renewHealFigures(world: World, host: Host): void {
  host.healFigures = { unsynced: world.behaviourOf(host.name).healing === true, takenAt: Date.now() };
}

/** The engine asks Gluster now and then, and judges by its last answer. */
function seemsToHeal(world: World, host: Host): boolean {
  const age = Date.now() - (host.healFigures?.takenAt ?? Number.NEGATIVE_INFINITY);
  if (age >= (world.behaviour.healRenewalMs ?? HEAL_RENEWAL_MS)) renewHealFigures(world, host);
  return host.healFigures?.unsynced === true;
}

function checkGluster(world: World, host: Host, stopGlusterService: boolean): void {
  const { version } = world.release;
  if (stopGlusterService && !host.cluster.gluster)
    refuseMaintenance(400, "The cluster does not support the Gluster service.");
  if (!host.cluster.gluster || version < 4.1 || (version >= 4.3 && !stopGlusterService)) return;
  const volumes = volumesEngineProtects(host).map(({ name }) => name);
  if (volumes.length > 0)
    refuseMaintenance(409, `Gluster quorum will be lost for the following Volumes: ${volumes.join(", ")}.`);
  if (consume(world.behaviourOf(host.name), "healingRefusals") || seemsToHeal(world, host)) {
    refuseMaintenance(409, `Unsynced entries present in the gluster bricks of: ${host.name}.`);
  }
}

function migrate(host: Host, vm: Vm): boolean {
  const target = runningPeers(host).find((peer) => vm.networks.every((network) => attachmentOf(peer.record, network)));
  if (target) target.vms = [...target.vms, vm];
  return target !== undefined;
}

/** An upgrade waits for the stop before it goes on. */
const glusterStopMsOf = (
  world: World,
  host: Host,
  { stopGlusterService, byEngine }: Deactivation,
): number | undefined => (stopGlusterService && !byEngine ? world.behaviourOf(host.name).glusterStopMs : undefined);

/** The engine does this from a poll of its own. If that finds another status, the bricks stay on record as up. */
function stopGluster(world: World, host: Host, delayMs: number | undefined): void {
  const markDown = (): void => {
    host.bricksSeemUp = false;
  };
  const stop = (): void => {
    if (host.status === "maintenance" && consume(world.behaviourOf(host.name), "glusterStopFailures"))
      activate(world, host);
    if (host.status === "maintenance") markDown();
    else world.clock.after(GLUSTER_SYNC_MS, markDown);
  };
  if (delayMs === undefined) stop();
  else world.clock.after(delayMs, stop);
}

/** Tries again every cycle, without limit, until no VM is left. */
function evacuate(world: World, host: Host, deactivation: Deactivation, firstTry: boolean): void {
  const stuck = world.behaviourOf(host.name).stuckPreparing === true;
  if (!stuck) host.vms = host.vms.filter((vm) => !migrate(host, vm));
  if (!stuck && moveEngineVmOff(world, host) && host.vms.length === 0) {
    setStatus(world, host, "maintenance", deactivation.reason);
    if (deactivation.stopGlusterService) stopGluster(world, host, glusterStopMsOf(world, host, deactivation));
    return;
  }
  if (firstTry)
    world.journal.command(
      host,
      602,
      `Host ${host.name} cannot change into maintenance mode - not all Vms have been migrated successfully.`,
      "error",
    );
  later(world, host, () => evacuate(world, host, deactivation, false));
}

export function deactivate(world: World, host: Host, deactivation: Deactivation): void {
  const { reason, stopGlusterService, byEngine } = deactivation;
  if (host.status === "maintenance") refuseMaintenance(409, "Host is already in Maintenance mode.");
  if (!DEACTIVATABLE.includes(host.status) && !(host.status === "install_failed" && world.release.version >= 3.5)) {
    refuseMaintenance(409, "Host is not operational.");
  }
  if (runsEngine(world, host) && !standInFor(host))
    refuseMaintenance(409, "There are no available hosts capable of running the engine VM.");
  // From 4.3.0 the engine takes a user's request for maintenance as a request to migrate.
  checkVms(host, world.release.version >= 4.3 && !byEngine);
  checkImageTransfers(world, host);
  checkGluster(world, host, stopGlusterService);
  setLocalMaintenance(host, true);
  if (host.status === "up") world.safety.begin(host);
  world.journal.command(
    host,
    reason ? 600 : 620,
    `Host ${host.name} was switched to Maintenance mode by admin@internal.`,
  );
  if (host.status === "non_responsive" || host.status === "down") {
    moveEngineVmOff(world, host);
    setStatus(world, host, "maintenance", reason);
    return;
  }
  host.bricksSeemUp ||= host.bricksUp && glusterStopMsOf(world, host, deactivation) !== undefined;
  setStatus(world, host, "preparing_for_maintenance");
  later(world, host, () => evacuate(world, host, deactivation, true));
}

export function activate(world: World, host: Host): void {
  if (host.status === "installing" && !host.abandoned) throw hostLocked("activate Host");
  if (host.status === "up") throw refused(409, "Cannot activate Host. Host in Up status.");
  if (host.status === "non_responsive") throw refused(409, "Cannot activate Host. Host is Non Responsive.");
  if (!host.reported) throw refused(409, "Cannot activate Host. Host has no unique id. Please reinstall it.");
  world.journal.command(host, 16, `Activation of host ${host.name} initiated by admin@internal.`);
  setLocalMaintenance(host, false);
  setStatus(world, host, "unassigned");
  later(world, host, () => comeUp(world, host));
}
