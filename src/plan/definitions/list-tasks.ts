/** Compares the declared definitions with the engine's, and lists what must be done, definition by definition. */

import { dataCenter as dataCenterKind } from "../../kinds/data-center.js";
import { isEmpty } from "../../kinds/field.js";
import { ENGINE_WIDE } from "../../kinds/index.js";
import { compareVersions } from "../../model/boundaries.js";
import { named } from "../../model/compare.js";
import type { Cluster } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { DesiredCluster, DesiredDataCenter } from "../../model/definitions/desired.js";
import { dataCenterNamed, dataCenterOf } from "../../model/definitions/find.js";
import type { DesiredHost, KeyPath } from "../../model/desired.js";
import type { DefinitionFindings, Task } from "./draft.js";
import { planCluster } from "./plan-cluster.js";
import { planEngineWide } from "./plan-engine-wide.js";
import { fieldsToSend, type Planning } from "./plan-fields.js";
import { planNetwork } from "./plan-network.js";
import { Schedule } from "./schedule.js";
import type { SelectedDefinitions } from "./selection.js";

/** No cluster may have a lower level than its data center, so a new one gets the lowest of theirs. */
function levelOfNew(name: string, { clusters }: SelectedDefinitions, fleet: DefinedFleet): string {
  // The level is always sent, since the one that an engine picks by itself is not known here.
  const [level = fleet.definitions.newestLevel] = clusters
    .flatMap((cluster) => (cluster.dataCenter === name && cluster.level ? [cluster.level] : []))
    .sort(compareVersions);
  return level;
}

function planDataCenter(desired: DesiredDataCenter, selected: SelectedDefinitions, planning: Planning): void {
  const { name } = desired;
  const { schedule } = planning;
  const live = dataCenterNamed(schedule.fleet, name);
  const task = { definition: { kind: "dataCenter", name }, stage: "dataCenters", path: ["dataCenters", name] } as const;
  const fields = fieldsToSend(dataCenterKind, desired, live, task.path, planning);
  if (!live) {
    const operation = {
      kind: "add-data-center",
      dataCenter: name,
      level: levelOfNew(name, selected, schedule.fleet),
    } as const;
    schedule.add({ ...task, operation: isEmpty(fields) ? operation : { ...operation, fields } });
  } else if (!isEmpty(fields)) {
    schedule.add({ ...task, operation: { kind: "update-definition", of: "dataCenter", name, fields } });
  }
}

/** A network that is renamed has not gone, although its old name may be declared absent. */
const isRenamed = ({ networks = [] }: DesiredDataCenter, name: string): boolean =>
  networks.some(({ renamedFrom }) => renamedFrom === name);

function leavingOf(
  desired: DesiredCluster,
  live: Cluster | undefined,
  { dataCenters }: SelectedDefinitions,
  fleet: DefinedFleet,
): Map<string, KeyPath> {
  const home = named(dataCenters, dataCenterOf(fleet, live)?.name);
  const removed = (home?.networks ?? []).filter(({ absent }) => absent);
  const unassigned = (desired.networks ?? []).filter(({ absent }) => absent);
  const leaving = [
    ...removed.map(({ name }): [string, KeyPath] => [name, ["dataCenters", home?.name ?? "", "networks", name]]),
    ...unassigned.map(({ name }): [string, KeyPath] => [name, ["clusters", desired.name, "networks", name]]),
  ];
  return new Map(leaving.filter(([name]) => named(live?.networks, name)));
}

function droppedIn(cluster: Cluster | undefined, hosts: readonly DesiredHost[], fleet: DefinedFleet): Set<string> {
  const members = new Map(
    fleet.hosts.filter(({ clusterId }) => clusterId === cluster?.id).map((host) => [host.name, host]),
  );
  const dropped = hosts.flatMap(({ name, renamedFrom = name, networks, unlisted }) => {
    const carried = (members.get(name) ?? members.get(renamedFrom))?.networking?.layout.attachments ?? [];
    const drops = (network: string): boolean =>
      named(networks, network)?.absent ?? (!named(networks, network) && unlisted !== "keep");
    return networks ? carried.map(({ network }) => network).filter(drops) : [];
  });
  return new Set(dropped);
}

export function listTasks(
  selected: SelectedDefinitions,
  hosts: readonly DesiredHost[],
  fleet: DefinedFleet,
  findings: DefinitionFindings,
): Task[] {
  const schedule = new Schedule(fleet);
  const planning = { schedule, findings };
  for (const kind of ENGINE_WIDE) planEngineWide(kind, selected.engineWide[kind.name] ?? [], planning);
  for (const dataCenter of selected.dataCenters) {
    planDataCenter(dataCenter, selected, planning);
    const home = dataCenterNamed(schedule.fleet, dataCenter.name);
    const networks = (dataCenter.networks ?? []).filter(({ name, absent }) => !(absent && isRenamed(dataCenter, name)));
    if (home) for (const network of networks) planNetwork(network, home, planning);
  }
  // A network that is removed leaves every cluster first, also those that the files do not list.
  const unlisted = fleet.clusters.filter(({ name }) => selected.includes(name) && !named(selected.clusters, name));
  for (const desired of [...selected.clusters, ...unlisted.map(({ name }) => ({ name }))]) {
    const live = named(schedule.fleet.clusters, desired.name);
    const leaving = leavingOf(desired, live, selected, schedule.fleet);
    if (leaving.size === 0 && !named(selected.clusters, desired.name)) continue;
    planCluster({ desired, leaving, dropped: droppedIn(live, hosts, fleet), ...planning });
  }
  return schedule.tasks;
}
