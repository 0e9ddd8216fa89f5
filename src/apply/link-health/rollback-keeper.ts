/** Joins the checks of the wire to the lock, whose tag carries each fallback over the death of a run. */

import { named } from "../../model/compare.js";
import { HAZARD_NAMES, type Hazard } from "../../model/hazard.js";
import type { HostOutcome } from "../../model/outcome.js";
import type { Plan } from "../../model/plan.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import { BARE_HOSTS } from "../../operations/defined-fleet.js";
import { clusterFinder } from "../../plan/fleet/match.js";
import { isMarked } from "../../plan/host/markers.js";
import { changesNetworks } from "../../plan/operations.js";
import { isWiredAsBefore } from "../../plan/wiring/rollback-point.js";
import { LiveHost } from "../live-host.js";
import type { Lease } from "../lock/lease.js";
import { type RollbackKeeper, type RunBasis, warn } from "../run.js";
import { checkLinks, isPolled, LinkFaultError } from "./check-links.js";
import { goBack } from "./link-guard.js";
import { rollBack } from "./roll-back.js";

interface PlanKeeper extends RollbackKeeper {
  /** The plan changes this host's networks, and checks the wire afterwards. */
  rewires(host: string): boolean;
}

export function rollbackKeeper(plan: Plan, basis: RunBasis, lease: Lease | undefined): PlanKeeper {
  const inherited = new Map(lease?.rollbackPoints);
  // What another run has left was read from the engine, so it changes no management network unless that is accepted.
  const allowedFor = ({ previous }: RollbackPoint): Hazard[] =>
    HAZARD_NAMES.filter(
      (hazard) =>
        hazard !== "management-network" || !inherited.has(previous.name) || basis.settings.allow.includes(hazard),
    );
  return {
    checks: plan.checks,
    rewires: (host) =>
      plan.checks !== undefined &&
      (named(plan.hosts, host)?.steps ?? []).some(({ operation }) => changesNetworks(operation)),
    inherited: (host) => lease?.rollbackPoints.get(host),
    keep: async (host, fallback) => {
      if (lease && !(await lease.keep(host, fallback)))
        warn(
          basis,
          host,
          "The lock does not hold its previous layout, so if this run dies the next cannot put it back.",
        );
    },
    rollBack: (fallback) => rollBack(fallback, basis, allowedFor(fallback)),
  };
}

/** Its links show only once it is back in service, and a call that failed but landed only after its turn's refresh. */
function isYetToShow(host: LiveHost, fallback: RollbackPoint, wire: PlanKeeper): boolean {
  if (!isPolled(host)) return host.current?.status !== "maintenance" || isMarked(host.current, "activate");
  return wire.rewires(host.name) && host.layout !== undefined && isWiredAsBefore(fallback, host.layout);
}

async function checkOne(host: LiveHost, fallback: RollbackPoint, wire: PlanKeeper): Promise<HostOutcome[]> {
  host.progress("checking its wire, which a run that died had changed");
  try {
    await checkLinks(host, fallback);
    if (!isYetToShow(host, fallback, wire)) await wire.keep(host.name, undefined);
    return [];
  } catch (error) {
    if (!(error instanceof LinkFaultError)) throw error;
    const { said: leftAs } = await goBack(host, fallback);
    await wire.keep(host.name, undefined);
    return [
      {
        name: host.name,
        outcome: "failed",
        reason: `A run that died had changed its networks. ${error.message}`,
        leftAs,
      },
    ];
  }
}

/** Makes the checks that a dead run still owed. It gives the hosts that failed them. */
export async function checkInherited(
  basis: RunBasis & { readonly rollbacks: PlanKeeper },
  lease: Lease | undefined,
): Promise<HostOutcome[]> {
  const { engine, rollbacks: wire } = basis;
  const fallbacks = [...(lease?.rollbackPoints.values() ?? [])];
  if (fallbacks.length === 0) return [];
  const fleet = await engine.readFleet(BARE_HOSTS);
  const clusterOf = clusterFinder(fleet);
  const outcomes = fallbacks.map(async (fallback) => {
    const current = fleet.hosts.find(({ name }) => name === fallback.previous.name);
    const cluster = current && clusterOf(current);
    if (cluster) return checkOne(new LiveHost({ ...basis, fleet }, current.name, cluster, [], current), fallback, wire);
    await wire.keep(fallback.previous.name, undefined);
    return [];
  });
  return (await Promise.all(outcomes)).flat();
}
