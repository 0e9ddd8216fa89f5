/** Makes the link checks that a dead run still owed. */
import { named } from "../../model/compare.js";
import type { HostOutcome } from "../../model/outcome.js";
import type { Plan } from "../../model/plan.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { BARE_HOSTS } from "../../operations/defined-fleet.js";
import { changesNetworks, clusterFinder, isMarked, usesSamePorts } from "../../plan/index.js";
import { failureOf } from "../failure.js";
import { LiveHost } from "../live-host.js";
import type { RollbackKeeper, RunBasis } from "../run.js";
import { checkLinks, isPolled, LinkFaultError } from "./check-links.js";
import { tryRollBack } from "./link-guard.js";

/** A host shows its links only in service. A call that failed but landed shows only at the refresh before the host's steps. */
function isTooEarly(host: LiveHost, point: RollbackPoint, { checks, hosts }: Plan): boolean {
  if (!isPolled(host)) return host.current?.status !== "maintenance" || isMarked(host.current, "activate");
  const steps = named(hosts, host.name)?.steps ?? [];
  const checksAgain = checks !== undefined && steps.some(({ operation }) => changesNetworks(operation));
  return checksAgain && host.layout !== undefined && usesSamePorts(point, host.layout);
}

async function checkOne(
  host: LiveHost,
  point: RollbackPoint,
  plan: Plan,
  keeper: RollbackKeeper,
): Promise<HostOutcome[]> {
  host.progress("checking its links, since a run that died had changed its networks");
  try {
    await checkLinks(host, point);
    if (!isTooEarly(host, point, plan)) await keeper.keep(host.name, undefined);
    return [];
  } catch (error) {
    if (!(error instanceof LinkFaultError)) throw error;
    const rollback = await tryRollBack(host, point);
    await keeper.keep(host.name, undefined);
    const failure = failureOf(error, "A run that died had changed its networks.");
    return [{ name: host.name, outcome: "failed", ...failure, leftAs: rollback?.leftAs }];
  }
}

/** Gives the hosts that failed their check. */
export async function checkInherited(plan: Plan, basis: RunBasis): Promise<HostOutcome[]> {
  const keeper = basis.rollbacks;
  if (!keeper?.inherited.size) return [];
  const fleet = await basis.engine.readFleet(BARE_HOSTS);
  const clusterOf = clusterFinder(fleet);
  const outcomes = [...keeper.inherited].map(async ([name, point]) => {
    const current = named(fleet.hosts, name);
    const cluster = current && clusterOf(current);
    if (cluster) return checkOne(new LiveHost({ ...basis, fleet }, name, cluster, [], current), point, plan, keeper);
    await keeper.keep(name, undefined);
    return [];
  });
  return (await Promise.all(outcomes)).flat();
}
