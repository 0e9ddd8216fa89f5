import type { Host } from "./model.js";
import { hostUnreachable, refused } from "./refusal.js";
import type { World } from "./world.js";

export function logInToTarget(world: World, host: Host, target: string): void {
  if (!host.reachable || !host.reported) throw hostUnreachable();
  if (world.behaviourOf(host.name).iscsiLoginFails) throw refused(400, "");
  host.history.iscsiLogins.push(target);
}

export const isSpm = (host: Host): boolean => host.cluster.dataCenter?.spm === host;

export function selectSpm(host: Host): void {
  const refuse = (why: string): Error => refused(409, `Cannot force select SPM. Host ${host.name} ${why}.`);
  if (host.status !== "up") throw refuse("is not in Up status");
  if (isSpm(host)) throw refuse("is already SPM or contending");
  if (host.spmPriority === -1) throw refuse("is set to never be selected as SPM");
  if (!host.cluster.dataCenter?.hasStorage)
    throw refused(400, "Cannot force select SPM: Storage Domain cannot be accessed.");
  host.cluster.dataCenter.spm = host;
}
