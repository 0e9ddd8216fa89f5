/** The engine as the way back reads it, so that the guards for a declared change do not hold a host on a bad wire. */
import type { Engine } from "../../engine/engine.js";
import type { Cluster, CurrentHost } from "../../model/current.js";
import { MARKERS } from "../../model/marker.js";

/** The host did without these networks a moment ago. Only a requirement that the engine enforces still counts. */
export function withoutDuties(engine: Engine, networks: readonly string[]): Engine {
  const relieved = (cluster: Cluster): Cluster => ({
    ...cluster,
    networks: cluster.networks.map((one) =>
      networks.includes(one.name) ? { ...one, roles: [], required: one.required && one.operational } : one,
    ),
  });
  return {
    ...engine,
    readFleet: async (scope) => {
      const fleet = await engine.readFleet(scope);
      return { ...fleet, clusters: fleet.clusters.map(relieved) };
    },
  };
}

/** A plan that parks a host would clear this marker, which has to outlast both it and the death of the run. */
export function withoutOwedActivation(engine: Engine): Engine {
  const unmarked = (host: CurrentHost): CurrentHost => ({
    ...host,
    markers: host.markers.filter(({ name }) => name !== MARKERS.activate),
  });
  return {
    ...engine,
    readFleet: async (scope) => {
      const fleet = await engine.readFleet(scope);
      return { ...fleet, hosts: fleet.hosts.map(unmarked) };
    },
    readAspects: async (...query) => unmarked(await engine.readAspects(...query)),
  };
}
