/** Compares the declared definitions with the engine's, and lists what must be done, definition by definition. */

import { dataCenter as dataCenterKind } from "../../kinds/data-center.js";
import { isEmpty } from "../../kinds/field.js";
import { ENGINE_WIDE } from "../../kinds/index.js";
import { compareVersions } from "../../model/boundaries.js";
import { named } from "../../model/compare.js";
import type { Cluster } from "../../model/current.js";
import { DEFAULT_MTU } from "../../model/defaults.js";
import type { DataCenter, DefinedFleet } from "../../model/definitions/current.js";
import type { DesiredCluster, DesiredDataCenter, DesiredLogicalNetwork } from "../../model/definitions/desired.js";
import { dataCenterNamed, dataCenterOf } from "../../model/definitions/find.js";
import type { DesiredHost, KeyPath } from "../../model/desired.js";
import { planStorageDomains } from "../storage/plan-domains.js";
import type { DefinitionFindings, Task } from "./draft.js";
import { planCluster } from "./plan-cluster.js";
import { planEngineWide } from "./plan-engine-wide.js";
import { fieldsToSend, type Planning } from "./plan-fields.js";
import { planNetwork } from "./plan-network.js";
import { isToRise, planDataCenterUpgrade } from "./plan-upgrades.js";
import { giversFirst, Schedule } from "./schedule.js";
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
  const rises = isToRise(desired, selected.upgraded, schedule.fleet);
  const declared = rises ? { ...desired, level: undefined } : desired;
  // The operation stores the level beside its fields.
  const { level: _, ...fields } = fieldsToSend(dataCenterKind, declared, live, task.path, planning);
  if (!live) {
    const operation = {
      kind: "add-data-center",
      dataCenter: name,
      level: desired.level ?? levelOfNew(name, selected, schedule.fleet),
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

function hasMoves(cluster: Cluster | undefined, hosts: readonly DesiredHost[], fleet: DefinedFleet): boolean {
  const homes = new Map(fleet.hosts.map(({ name, clusterId }) => [name, clusterId]));
  return hosts.some(({ name, renamedFrom = name, cluster: destination }) => {
    const home = homes.get(name) ?? homes.get(renamedFrom);
    return (
      home !== undefined && destination !== undefined && (home === cluster?.id) !== (destination === cluster?.name)
    );
  });
}

/**
 * Of the networks of one interface that get a new MTU, the engine applies only the one that is edited last. It takes the
 * interface's MTU for that of the untagged network, and an interface has the largest MTU of its networks. So the
 * untagged one rises last and falls first. Otherwise the engine would be wrong about whether it is in sync.
 */
function inMtuOrder(networks: readonly DesiredLogicalNetwork[], home: DataCenter): DesiredLogicalNetwork[] {
  const untagged = new Map(home.networks.filter(({ vlan }) => vlan === null).map(({ name, mtu }) => [name, mtu]));
  const direction = ({ name, mtu }: DesiredLogicalNetwork): number =>
    mtu === undefined || !untagged.has(name)
      ? 0
      : Math.sign((mtu || DEFAULT_MTU) - (untagged.get(name) || DEFAULT_MTU));
  return networks.toSorted((a, b) => direction(a) - direction(b));
}

const macPoolOf = (cluster: object | undefined): unknown => cluster && Reflect.get(cluster, "macPool");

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
    if (!home) continue;
    const tags = new Map(home.networks.map(({ name, vlan }) => [name, vlan]));
    const ordered = giversFirst(inMtuOrder(networks, home), ({ name, vlan }) => ({
      had: tags.get(name),
      wanted: vlan,
    }));
    for (const network of ordered) planNetwork(network, home, planning);
  }
  // A network that is removed leaves every cluster first, also those that the files do not list.
  const unlisted = fleet.clusters.filter(({ name }) => selected.includes(name) && !named(selected.clusters, name));
  // VMs of a cluster that leaves a MAC pool may have the addresses of one that joins it.
  const listed = giversFirst(selected.clusters, (desired) => ({
    had: macPoolOf(named(fleet.clusters, desired.name)),
    wanted: macPoolOf(desired),
  }));
  for (const desired of [...listed, ...unlisted.map(({ name }) => ({ name }))]) {
    const live = named(schedule.fleet.clusters, desired.name);
    const leaving = leavingOf(desired, live, selected, schedule.fleet);
    if (leaving.size === 0 && !named(selected.clusters, desired.name)) continue;
    planCluster(
      {
        desired,
        leaving,
        dropped: droppedIn(live, hosts, fleet),
        hasMoves: hasMoves(live, hosts, fleet),
        ...planning,
      },
      selected.upgraded.includes(desired.name),
    );
  }
  for (const dataCenter of selected.dataCenters) {
    if (isToRise(dataCenter, selected.upgraded, fleet)) planDataCenterUpgrade(dataCenter, planning);
  }
  for (const dataCenter of selected.dataCenters) planStorageDomains(dataCenter, fleet, planning);
  return schedule.tasks;
}
