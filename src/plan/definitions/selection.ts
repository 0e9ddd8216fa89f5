/** The definitions that a run covers. `--target` leaves all alone, and `--cluster` takes a cluster with what it uses. */
import { dataCenter } from "../../kinds/data-center.js";
import { kindsLinkedFrom, linkedFrom } from "../../kinds/edits.js";
import { rowsOf, valuesOf } from "../../kinds/field.js";
import { named } from "../../model/compare.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { DesiredCluster, DesiredDataCenter, DesiredDefinition } from "../../model/definitions/desired.js";
import type { DesiredFleet } from "../../model/desired.js";
import type { PlanOptions, Selection } from "../../model/plan.js";
import { homeNameOf } from "./plan-cluster.js";

export interface SelectedDefinitions {
  readonly dataCenters: readonly DesiredDataCenter[];
  readonly clusters: readonly DesiredCluster[];
  readonly engineWide: Readonly<Record<string, readonly DesiredDefinition[]>>;
  /** The clusters whose level and CPU type are to be changed. */
  readonly upgraded: readonly string[];
  readonly includes: (cluster: string) => boolean;
}

/** An entry with nothing but a profile speaks of the cluster's hosts, not of the cluster. */
const definesSomething = ({ name: _, ...keys }: DesiredCluster): boolean =>
  Object.values(keys).some((value) => value !== undefined);

export const coversDefinitions = (
  { dataCenters = [], clusters = [], engineWide = {} }: DesiredFleet,
  { targets = [] }: Selection,
): boolean =>
  targets.length === 0 &&
  (dataCenters.length > 0 || clusters.some(definesSomething) || Object.values(engineWide).flat().length > 0);

/** The engine-wide kinds that the files list or link to. The others are never read. */
export const kindsUsedBy = ({ dataCenters = [], clusters = [], engineWide = {} }: DesiredFleet): string[] => [
  ...Object.keys(engineWide),
  ...dataCenters.flatMap((one) => kindsLinkedFrom("dataCenter", one)),
  ...dataCenters.flatMap(({ storageDomains = [] }) => (storageDomains.length > 0 ? "storageDomain" : [])),
  ...clusters.flatMap((one) => kindsLinkedFrom("cluster", one)),
];

export function selectDefinitions(
  desired: DesiredFleet,
  { clusters: wanted = [], upgradeClusters: upgraded = [] }: PlanOptions,
  fleet: DefinedFleet,
): SelectedDefinitions {
  const { dataCenters = [], clusters: declared = [], engineWide = {} } = desired;
  const includes = (cluster: string): boolean => wanted.length === 0 || wanted.includes(cluster);
  const clusters = declared.filter(({ name }) => includes(name));
  if (wanted.length === 0) return { dataCenters, clusters, engineWide, upgraded, includes };
  const selected = wanted.map((name) => named(clusters, name) ?? { name });
  const uses = ({ name, networks, roles = {} }: DesiredCluster, network: string | undefined): boolean =>
    Boolean(named(networks, network) ?? named(named(fleet.clusters, name)?.networks, network)) ||
    Object.values(roles).some((one) => one === network);
  const narrowed = dataCenters.flatMap(({ name, networks = [], ...rest }) => {
    const inside = selected.filter((cluster) => homeNameOf(cluster, fleet) === name);
    const used = networks.filter((network) =>
      inside.some((cluster) => uses(cluster, network.name) || uses(cluster, network.renamedFrom)),
    );
    return inside.length > 0 ? [{ name, ...valuesOf(rowsOf(dataCenter.fields, rest)), networks: used }] : [];
  });
  return { dataCenters: narrowed, clusters, engineWide: linkedFrom(clusters, engineWide), upgraded, includes };
}
