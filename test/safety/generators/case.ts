/** What the generators make, and the parts that they share. */
import fc from "fast-check";
import type { PlanOptions } from "../../../src/index.js";
import type { FleetDescription } from "../../../src/simulator/index.js";
import type { Names } from "./names.js";

export interface Case {
  readonly fleet: FleetDescription;
  readonly declared: Record<string, unknown>;
  readonly options?: PlanOptions;
}

export type Drawn<Generator> = Generator extends fc.Arbitrary<infer T> ? T : never;

export const oneOf = <const T>(...choices: T[]) => fc.noBias(fc.constantFrom(...choices));
export const rarely = <const T>(...choices: T[]) => oneOf(undefined, undefined, undefined, ...choices);

type Networks = FleetDescription["networks"];
type Cluster = NonNullable<FleetDescription["clusters"]>[string];

/** A data center with these networks and two clusters. Hosts are in the first, and the second has the Gluster service. */
export function siteOf(names: Names, networks: Networks, first?: Cluster, second?: Cluster): FleetDescription {
  const [dataCenter] = names.dataCenters;
  return {
    empty: true,
    users: ["alice@internal"],
    dataCenters: { [dataCenter]: { networks } },
    clusters: {
      [names.clusters[0]]: { dataCenter, ...first },
      [names.clusters[1]]: { dataCenter, gluster: true, ...second },
    },
    hostDefaults: { cluster: names.clusters[0] },
  };
}

/** As `siteOf`, with a network in each cluster that only the first label brings. */
export function labelledSiteOf(names: Names, networks: Networks): FleetDescription {
  const [, , , , red, blue] = names.networks;
  const [label] = names.labels;
  const labelled = { [red]: { vlan: 40, label }, [blue]: { vlan: 41, label } };
  return siteOf(names, { ...networks, ...labelled }, { networks: { [blue]: null } }, { networks: { [red]: null } });
}
