/** Joins the checks of the wire to the lock, whose tag carries each fallback over the death of a run. */
import { BARE_HOSTS } from "../../inspect/defined-fleet.js";
import type { Fallback } from "../../model/fallback.js";
import { HAZARD_NAMES, type Hazard } from "../../model/hazard.js";
import type { HostOutcome } from "../../model/outcome.js";
import type { Plan } from "../../model/plan.js";
import { clusterFinder } from "../../plan/fleet/match.js";
import { LiveHost } from "../live-host.js";
import type { Lease } from "../lock/lease.js";
import type { RunBasis, WireKeeper } from "../run.js";
import { BadWireError, checkWire, isPolled } from "./check-wire.js";
import { putBack } from "./put-back.js";
import { goBack } from "./wire-guard.js";

export function wireKeeper(plan: Plan, basis: RunBasis, lease: Lease | undefined): WireKeeper {
  const inherited = new Map(lease?.fallbacks);
  // What another run has left was read from the engine, so it changes no management network unless that is accepted.
  const allowedFor = ({ previous }: Fallback): Hazard[] =>
    HAZARD_NAMES.filter(
      (hazard) =>
        hazard !== "management-network" || !inherited.has(previous.name) || basis.settings.allow.includes(hazard),
    );
  return {
    checks: plan.checks,
    inherited: (host) => lease?.fallbacks.get(host),
    keep: async (host, fallback) => lease?.keep(host, fallback),
    putBack: (fallback) => putBack(fallback, basis, allowedFor(fallback)),
  };
}

async function checkOne(host: LiveHost, fallback: Fallback, wire: WireKeeper): Promise<HostOutcome[]> {
  host.progress("checking its wire, which a run that died had changed");
  try {
    await checkWire(host, fallback);
    if (isPolled(host)) await wire.keep(host.name, undefined);
    return [];
  } catch (error) {
    if (!(error instanceof BadWireError)) throw error;
    const { said: leftAs } = await goBack(host, fallback);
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
export async function checkInherited(basis: RunBasis, lease: Lease | undefined): Promise<HostOutcome[]> {
  const { engine, wire } = basis;
  const fallbacks = [...(lease?.fallbacks.values() ?? [])];
  if (!wire || fallbacks.length === 0) return [];
  const fleet = await engine.readFleet(BARE_HOSTS);
  const clusterOf = clusterFinder(fleet);
  const outcomes = fallbacks.map((fallback) => {
    const current = fleet.hosts.find(({ name }) => name === fallback.previous.name);
    const cluster = current && clusterOf(current);
    return cluster
      ? checkOne(new LiveHost({ ...basis, fleet }, current.name, cluster, [], current), fallback, wire)
      : [];
  });
  return (await Promise.all(outcomes)).flat();
}
