import { afterBoot } from "./bond-profile.js";
import { volumesOn } from "./gluster.js";
import { isInForeignCluster } from "./hosted-engine.js";
import { attachmentOf } from "./layout.js";
import { readLinks } from "./links.js";
import type { Cluster, Host, HostStatus } from "./model.js";
import { renewRecord } from "./record.js";
import type { World } from "./world.js";

export function takeBricksDown(world: World, host: Host): void {
  host.brickEpoch += 1;
  if (!host.bricksUp) return;
  host.bricksUp = false;
  world.safety.bricksWentDown(host);
}

function bringBricksUp(world: World, host: Host): void {
  host.bricksUp = true;
  host.bricksSeemUp = false;
  world.safety.endIfRecovered(host);
}

/** Bricks come back a little after their host, and only then is its disruption over. */
export function recover(world: World, host: Host): void {
  if (host.status !== "up") return;
  if (host.bricksUp || volumesOn(host).length === 0) {
    bringBricksUp(world, host);
    return;
  }
  const epoch = host.brickEpoch;
  world.clock.after(world.behaviourOf(host.name).brickReturnMs ?? world.clock.transitionMs, () => {
    if (host.brickEpoch === epoch) bringBricksUp(world, host);
  });
}

export function setStatus(world: World, host: Host, status: HostStatus, detail?: string): void {
  host.status = status;
  host.statusDetail = detail;
  host.statusEpoch += 1;
  host.abandoned = false;
  if (status === "up") {
    recover(world, host);
    return;
  }
  takeBricksDown(world, host);
  if (host.cluster.dataCenter?.spm === host) host.cluster.dataCenter.spm = undefined;
}

/** Runs the next step of a transition, unless the status changes first. */
export function later(world: World, host: Host, step: () => void, delayMs = world.clock.transitionMs): void {
  const epoch = host.statusEpoch;
  world.clock.after(delayMs, () => {
    if (host.statusEpoch === epoch) step();
  });
}

/** A required network becomes operational once every running host has it, and then stays so. */
export function updateNetworkStatus(cluster: Cluster): void {
  for (const [name, assigned] of cluster.networks) {
    assigned.operational ||= [...cluster.hosts].every(
      (host) => host.status !== "up" || attachmentOf(host.record, name),
    );
  }
}

const enforcedNetworks = ({ cluster }: Host): string[] =>
  [...cluster.networks].filter(([, { required, operational }]) => required && operational).map(([name]) => name);

/** Takes the host out of service if a required network is missing, and says whether it did. */
export function faultForRequiredNetworks(world: World, host: Host): boolean {
  const missing = enforcedNetworks(host).filter((name) => !attachmentOf(host.record, name));
  if (missing.length === 0) return false;
  setStatus(world, host, "non_operational", "network_unreachable");
  const text = `Host ${host.name} does not comply with the cluster ${host.cluster.name} networks, the following networks are missing on host: '${missing.join(",")}'`;
  world.journal.monitoring(host, 519, text, "warning");
  return true;
}

/** The same for a required network that the last poll found without link. */
export function faultForDeadLinks(world: World, host: Host): boolean {
  const names = enforcedNetworks(host);
  const down = host.record.attachments.filter(
    ({ network, base }) => names.includes(network) && host.links.get(base) === false,
  );
  if (down.length === 0) return false;
  setStatus(world, host, "non_operational", "network_interface_is_down");
  const text = `Host ${host.name} moved to Non-Operational state because interfaces which are down are needed by required networks: '${down.map(({ base }) => base).join(", ")}'`;
  world.journal.monitoring(host, 603, text, "warning");
  return true;
}

export function loseContact(world: World, host: Host): void {
  setStatus(world, host, "connecting");
  later(world, host, () => {
    setStatus(world, host, "non_responsive");
    world.journal.monitoring(host, 12, `Host ${host.name} is non responsive.`, "error");
  });
}

/** The end of every way up: the engine asks the host what it has, and decides. */
export function comeUp(world: World, host: Host): void {
  if (!host.reachable) {
    loseContact(world, host);
    return;
  }
  renewRecord(world, host);
  readLinks(host);
  if (faultForRequiredNetworks(world, host) || faultForDeadLinks(world, host)) return;
  if (isInForeignCluster(world, host)) {
    setStatus(world, host, "non_operational", "he_host_in_non_he_cluster");
    return;
  }
  setStatus(world, host, "up");
  world.journal.monitoring(host, 13, `Status of host ${host.name} was set to Up.`);
}

/** The machine starts from its saved configuration. The engine's record stays until the host comes up. */
export function boot(world: World, host: Host): void {
  host.savedLayout = { ...host.savedLayout, bonds: host.savedLayout.bonds.map(afterBoot) };
  host.layout = host.savedLayout;
  host.history.reboots += 1;
  host.agentSilent = false;
  const { bootMs } = world.behaviourOf(host.name);
  const answers = attachmentOf(host.layout, host.cluster.managementNetwork) !== undefined;
  host.reachable = answers && bootMs === undefined;
  if (!answers || bootMs === undefined || bootMs === Number.POSITIVE_INFINITY) return;
  const { reboots } = host.history;
  world.clock.after(bootMs, () => {
    if (host.history.reboots !== reboots) return;
    host.reachable = true;
    if (host.status === "connecting" || host.status === "non_responsive") initialize(world, host);
  });
}

/** `reboot`, perhaps a long silence, and then whatever the caller wants. */
export function reboot(world: World, host: Host, whenBack: () => void): void {
  setStatus(world, host, "reboot");
  boot(world, host);
  const silenceMs = world.behaviourOf(host.name).slowRebootMs;
  later(world, host, () => {
    if (silenceMs === undefined) return whenBack();
    setStatus(world, host, "non_responsive");
    later(world, host, whenBack, silenceMs);
  });
}

export function initialize(world: World, host: Host): void {
  setStatus(world, host, "initializing");
  later(world, host, () => comeUp(world, host));
}
