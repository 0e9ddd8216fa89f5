/** A few hosts that match their files need nothing of the others, so the others are listed only when it matters. */
import type { Engine, FleetScope } from "../engine/engine.js";
import type { CurrentFleet } from "../model/current.js";
import type { FleetDraft } from "../plan/index.js";

export const isSettled = ({ compared, refusals }: FleetDraft): boolean =>
  refusals.length === 0 && compared.every(({ draft }) => draft?.changes.length === 0 && draft.steps.length === 0);

/** Completes a partial fleet, and reads none of its hosts' parts again. */
export async function withOtherHosts(engine: Engine, fleet: CurrentFleet, scope: FleetScope): Promise<CurrentFleet> {
  const known = new Map(fleet.hosts.map((host) => [host.id, host]));
  const { hosts } = await engine.readFleet({
    ...scope,
    aspectsOf: (host, cluster) => (known.has(host.id) ? [] : scope.aspectsOf(host, cluster)),
  });
  return { ...fleet, hosts: hosts.map((host) => known.get(host.id) ?? host), isPartial: false };
}

/** Only the whole list can say that a host is not there. */
export async function readCoveredFirst(
  engine: Engine,
  scope: FleetScope,
  names: readonly string[] = [],
): Promise<CurrentFleet> {
  const fleet = await engine.readFleet({ ...scope, names });
  const found = new Set(fleet.hosts.map(({ name }) => name));
  return fleet.isPartial && !names.every((name) => found.has(name)) ? withOtherHosts(engine, fleet, scope) : fleet;
}
