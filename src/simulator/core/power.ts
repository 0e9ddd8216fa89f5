import { acceptedFenceTypes } from "./fence-types.js";
import { moveEngineVmOff } from "./hosted-engine.js";
import type { Cluster, FenceAgent, Host, PowerManagement } from "./model.js";
import { invalidValue, refused } from "./refusal.js";
import { boot, initialize, reboot, setStatus } from "./status.js";
import type { World } from "./world.js";

const MAX_CREDENTIAL_LENGTH = 50;
const FENCE_DISABLED = "Cannot fence Host. Host fence is disabled.";

export const blankAgent = (world: World): FenceAgent => ({
  id: world.newId(),
  type: "",
  address: "",
  username: "",
  password: "",
  order: 1,
  encryptOptions: false,
  options: {},
});

function checkAgent(world: World, { level }: Cluster, agent: FenceAgent, operation: string): void {
  if (Math.max(agent.username.length, agent.password.length) > MAX_CREDENTIAL_LENGTH) {
    throw refused(400, `size must be between 0 and ${MAX_CREDENTIAL_LENGTH}`);
  }
  if (!acceptedFenceTypes(world.release, level).includes(agent.type)) {
    throw refused(409, `Cannot ${operation}. Selected Power Management Agent is not supported.`);
  }
}

export function checkHasAgent(
  { enabled, agents }: Pick<PowerManagement, "enabled" | "agents">,
  operation: string,
): void {
  if (enabled && (agents.length === 0 || agents.some(({ type }) => type === ""))) {
    throw refused(400, `Cannot ${operation}. Power Management is enabled for Host but no Agent type selected.`);
  }
}

export function checkPowerManagement(
  world: World,
  cluster: Cluster,
  { enabled, agents }: PowerManagement,
  operation: string,
): void {
  if (!enabled) return;
  checkHasAgent({ enabled, agents }, operation);
  if (agents.some(({ username, password }) => username === "" || password === "")) {
    throw refused(
      400,
      `Cannot ${operation}. Power Management is enabled for Host but the Agent credentials are missing.`,
    );
  }
  for (const agent of agents) checkAgent(world, cluster, agent, operation);
}

/** The engine tests power management as it adds a host, and API v4 takes agents only afterwards. */
export function alertOfMissingAgent({ journal }: World, host: Host): void {
  journal.monitoring(host, 9001, `Power Management test failed for Host ${host.name}.`, "alert");
  journal.monitoring(host, 9010, `A health check shows that starting Host ${host.name} is expected to fail.`, "alert");
  journal.monitoring(host, 9011, `A health check shows that stopping Host ${host.name} is expected to fail.`, "alert");
}

/** Adds the agent, or replaces the one with its id. */
export function storeAgent(world: World, host: Host, agent: FenceAgent): void {
  checkAgent(world, host.cluster, agent, "edit Fence Agent");
  const others = host.power.agents.filter(({ id }) => id !== agent.id);
  host.power = { ...host.power, agents: [...others, agent].sort((a, b) => a.order - b.order) };
}

export function removeAgent(host: Host, agent: FenceAgent): void {
  if (host.power.enabled && host.power.agents.length === 1) {
    throw refused(
      400,
      "Cannot remove Fence Agent. The last agent cannot be removed while Power Management is enabled.",
    );
  }
  host.power = { ...host.power, agents: host.power.agents.filter((other) => other !== agent) };
}

/** Why the host's fence device cannot be asked, if it cannot. Its status is given with power management off too. */
export function fenceObstacle(world: World, host: Host): string | undefined {
  if (host.power.agents.length === 0) return FENCE_DISABLED;
  const isProxy = (other: Host): boolean =>
    other !== host && other.status === "up" && other.cluster.dataCenter === host.cluster.dataCenter;
  if (!world.hosts.some(isProxy))
    return "Cannot fence Host. There is no other Host in the Data Center that can be used to test the Power Management settings.";
  return undefined;
}

function confirmRebooted(host: Host): void {
  if (host.status === "up") throw refused(409, "Cannot confirm 'Host has been rebooted'. Host is in Up status.");
  host.vms = [];
}

/** Every `fence_type` but `status`. */
export function fence(world: World, host: Host, type: string, maintenanceAfterRestart: boolean): void {
  if (type === "manual") {
    confirmRebooted(host);
    return;
  }
  if (!["start", "stop", "restart"].includes(type)) throw invalidValue(type, "FenceType");
  const obstacle = host.power.enabled ? fenceObstacle(world, host) : FENCE_DISABLED;
  if (obstacle) throw refused(409, obstacle);
  if (type === "stop" && host.status !== "maintenance")
    throw refused(409, "Cannot stop Host. Please move Host to Maintenance mode first.");
  if (type === "start" && !["down", "non_responsive", "reboot", "maintenance"].includes(host.status)) {
    throw refused(409, "Cannot start Host. Host is not in a status that allows starting it.");
  }
  if (world.behaviourOf(host.name).fenceFails)
    throw refused(400, "Power Management operation failed: the fence agent did not answer.");
  world.journal.command(host, 496, `Host ${host.name} power management ${type} was initiated by admin@internal.`);
  host.vms = [];
  moveEngineVmOff(world, host);
  if (type === "stop") {
    setStatus(world, host, "down");
    boot(world, host);
    host.reachable = false;
    return;
  }
  reboot(world, host, () =>
    maintenanceAfterRestart ? setStatus(world, host, "maintenance") : initialize(world, host),
  );
}
