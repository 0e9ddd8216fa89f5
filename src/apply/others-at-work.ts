/** People and the engine's own cluster upgrade take no lock, so a run looks for their work before each host. */
import type { CurrentHost } from "../model/current.js";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { describeStatus, isTransitional } from "../model/host-status.js";
import { someOf } from "../model/some-of.js";
import { upgradeUnderWay } from "../plan/index.js";
import type { Gate } from "./gate.js";
import type { LiveHost } from "./live-host.js";
import { poll } from "./poll.js";

const describeHosts = (hosts: readonly CurrentHost[]): string =>
  someOf(hosts.map((host) => `${host.name} is ${describeStatus(host)}`));

const mayReturn = ({ status }: CurrentHost): boolean =>
  isTransitional(status) && status !== "preparing_for_maintenance";

/** Says why the host must not go down while `dropouts` are out of service, or nothing. */
export function crowding(host: LiveHost, dropouts: readonly CurrentHost[], gate: Gate): Diagnostic | undefined {
  const { cluster, current } = host;
  if (dropouts.length === 0 || current?.status !== "up" || dropouts.length < gate.roomIn(cluster)) return undefined;
  return {
    code: "max-unavailable",
    message: `Hosts have left service since the run began, which uses up the maxUnavailable of cluster ${cluster.name}: ${describeHosts(dropouts)}.`,
    hint: "Apply again once they are back.",
  };
}

/**
 * The hosts of this one's cluster that have left service during the run, and not by its doing. It waits for those that
 * stand in the way and may be back in a moment, and throws when the engine is upgrading the cluster.
 */
export async function readDropouts(host: LiveHost, gate: Gate): Promise<CurrentHost[]> {
  const { engine, settings } = host.run;
  let dropouts: CurrentHost[] = [];
  await poll(settings, { what: "other hosts to return", interruptible: true }, async () => {
    // A host that this run brings back during the read may show in it as down.
    const expected = new Set(gate.inService);
    const { upgrading, notUp } = await engine.readClusterActivity(host.cluster);
    if (upgrading) throw new HostformError(upgradeUnderWay(host.cluster));
    dropouts = notUp.filter(({ id }) => id !== host.current?.id && expected.has(id) && gate.inService.has(id));
    if (!crowding(host, dropouts, gate) || !dropouts.some(mayReturn)) return undefined;
    host.progress(`waiting for other hosts to return: ${describeHosts(dropouts)}`);
    return describeHosts(dropouts);
  });
  return dropouts;
}
