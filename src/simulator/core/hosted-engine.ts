/** Hosts that can run the engine's own VM. The engine guards the VM, and nothing keeps it a second host. */
import type { Cluster, HaAgent, Host } from "./model.js";
import { refused } from "./refusal.js";
import type { World } from "./world.js";

export type Deployment = "deploy" | "undeploy";

export const HEALTHY_AGENT: HaAgent = { active: true, score: 3400, localMaintenance: false, globalMaintenance: false };

export const runsEngine = (world: World, host: Host): boolean => world.engineVm?.host === host;

export const scoreOf = ({ score, localMaintenance }: HaAgent): number => (localMaintenance ? 0 : score);

export const standInFor = (host: Host): Host | undefined =>
  [...host.cluster.hosts].find(
    (peer) => peer !== host && peer.status === "up" && peer.haAgent?.active && scoreOf(peer.haAgent) > 0,
  );

/** Says whether the host is free of the engine VM afterwards. */
export function moveEngineVmOff(world: World, host: Host): boolean {
  const { engineVm } = world;
  if (engineVm?.host !== host) return true;
  engineVm.host = standInFor(host) ?? host;
  return engineVm.host !== host;
}

export function setLocalMaintenance(host: Host, localMaintenance: boolean): void {
  host.haAgent &&= { ...host.haAgent, localMaintenance };
}

/** Engines up to 4.3 let a deployed host be anywhere. */
const isBound = ({ release }: World): boolean => release.version >= 4.4;

export const isInForeignCluster = (world: World, { haAgent, cluster }: Host): boolean =>
  isBound(world) && haAgent !== undefined && (world.engineVm?.cluster ?? cluster) !== cluster;

/** Another cluster of the engine VM's data center passes here; the host turns non-operational when it comes up. */
export function checkDataCenter(world: World, cluster: Cluster, operation: string): void {
  if (isBound(world) && world.engineVm && world.engineVm.cluster.dataCenter !== cluster.dataCenter) {
    throw refused(409, `Cannot ${operation} Host. A Hosted Engine host must be in the data center of the engine VM.`);
  }
}

export function checkDeployable(world: World, cluster: Cluster, operation: string): void {
  if (!world.engineVm) throw refused(409, `Cannot ${operation} Host. There is no managed Hosted Engine VM.`);
  checkDataCenter(world, cluster, operation);
}

/** An installation that says nothing keeps what the machine has. */
export function deploy(host: Host, deployment: Deployment | undefined): void {
  if (deployment) host.haAgent = deployment === "deploy" ? HEALTHY_AGENT : undefined;
}
