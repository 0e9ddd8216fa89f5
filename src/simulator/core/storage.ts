import type { Host } from "./model.js";
import { hostUnreachable, refused } from "./refusal.js";
import { statusOfDataCenter } from "./storage-domains/attach.js";
import type { IscsiLogin } from "./storage-domains/model.js";
import { logIn } from "./storage-domains/servers.js";
import type { World } from "./world.js";

/** A target that the fleet does not describe takes any login. */
export function logInToTarget(world: World, host: Host, login: IscsiLogin): void {
  if (!host.reachable || !host.reported) throw hostUnreachable();
  if (world.behaviourOf(host.name).iscsiLoginFails) throw refused(400, "");
  const isDescribed = [...world.storage.luns.values()].some(({ portal }) => portal?.target === login.target);
  const failure = isDescribed ? logIn(world, host, login) : undefined;
  if (failure) throw refused(400, failure);
  host.history.iscsiLogins.push(login.target);
}

export const isSpm = (host: Host): boolean => host.cluster.dataCenter?.spm === host;

export function selectSpm(host: Host): void {
  const refuse = (why: string): Error => refused(409, `Cannot force select SPM. Host ${host.name} ${why}.`);
  if (host.status !== "up") throw refuse("is not in Up status");
  if (isSpm(host)) throw refuse("is already SPM or contending");
  if (host.spmPriority === -1) throw refuse("is set to never be selected as SPM");
  if (!host.cluster.dataCenter || statusOfDataCenter(host.cluster.dataCenter) !== "up")
    throw refused(400, "Cannot force select SPM: Storage Domain cannot be accessed.");
  host.cluster.dataCenter.spm = host;
}
