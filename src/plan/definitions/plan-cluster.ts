/** The operations that create, change or remove one cluster. */

import { cluster as clusterKind } from "../../kinds/cluster.js";
import { isEmpty, rowsOf, valuesOf } from "../../kinds/field.js";
import { isAtLeast, requirementOf } from "../../model/boundaries.js";
import { named, sorted } from "../../model/compare.js";
import type { Cluster } from "../../model/current.js";
import type { DataCenter, DefinedFleet } from "../../model/definitions/current.js";
import type { DesiredCluster } from "../../model/definitions/desired.js";
import { dataCenterNamed, dataCenterOf, holderOf, idToCome } from "../../model/definitions/find.js";
import { didYouMean } from "../../model/suggest.js";
import { hostsIn } from "./carriers.js";
import { planGrants } from "./cluster-grants.js";
import type { DefinitionFindings, Task } from "./draft.js";
import { type ClusterInput, planAssignments } from "./plan-assignments.js";
import { fieldsToSend, noteCreateOnly, type Planning } from "./plan-fields.js";
import { planClusterUpgrade } from "./plan-upgrades.js";

/** A cluster's fields have always been sent in the order of the table. */
const inTableOrder = (fields: object): object => valuesOf(rowsOf(clusterKind.fields, fields));

/** The data center that a cluster is in, or is to be created in. With only one, that need not be written. */
export function homeNameOf({ name, dataCenter }: DesiredCluster, fleet: DefinedFleet): string | undefined {
  const [only, ...others] = fleet.definitions.dataCenters;
  const live = named(fleet.clusters, name);
  return live ? dataCenterOf(fleet, live)?.name : (dataCenter ?? (others.length === 0 ? only?.name : undefined));
}

function refuseHomeless({ name, dataCenter }: DesiredCluster, fleet: DefinedFleet, findings: DefinitionFindings): void {
  const names = sorted(fleet.definitions.dataCenters.map((one) => one.name));
  const path = ["clusters", name, "dataCenter"];
  if (named(fleet.clusters, name)) {
    findings.refuse("no-data-center", path, `Cluster ${name} belongs to no data center.`, "Give it one in the engine.");
  } else if (dataCenter === undefined) {
    const message = `Cluster ${name} does not exist, and could belong to any of the data centers ${names.join(", ")}.`;
    findings.refuse(
      "missing-key",
      path,
      message,
      didYouMean(
        name,
        fleet.clusters.map((one) => one.name),
      ) ?? "Write its dataCenter.",
    );
  } else {
    findings.refuse(
      "unknown-definition",
      path,
      `The engine has no data center named ${dataCenter}.`,
      didYouMean(dataCenter, names) ?? "List it under dataCenters.",
    );
  }
}

function create(desired: DesiredCluster, home: DataCenter, planning: Planning): void {
  const { schedule, findings } = planning;
  const { name, cpuType, level = home.level } = desired;
  const { capabilities: can, managementName } = schedule.fleet.definitions;
  const management = desired.roles?.management ?? managementName;
  const path = ["clusters", name];
  const isOwnChoice = management !== managementName;
  const network = named(home.networks, management);
  if (isOwnChoice && !can.managementRole) {
    findings.unsupported(
      [...path, "roles", "management"],
      `the management network of ${name}`,
      requirementOf("managementRole"),
    );
  }
  if (!network || network.external) {
    const message = `Data center ${home.name} has no network ${management} that could manage ${name}.`;
    const hint = "Name one of its own networks as roles.management.";
    findings.refuse("unknown-network", [...path, "roles", "management"], message, hint);
  }
  const runsVms = desired.services?.includes("virt") ?? true;
  if (can.needsCpuType && cpuType === undefined && runsVms) {
    findings.refuse(
      "missing-key",
      path,
      `This engine needs a CPU type for the virtualization cluster ${name}.`,
      'Write cpuType, or "services: [gluster]".',
    );
  }
  if (!isAtLeast(level, home.level) && (runsVms || !can.lowGlusterLevels)) {
    findings.refuse(
      "level-too-low",
      [...path, "level"],
      `Cluster ${name} cannot have a level below ${home.level}, that of data center ${home.name}.`,
      "Write a higher one.",
    );
  }
  // The operation stores these two beside its fields.
  const { cpuType: _, level: __, ...fields } = fieldsToSend(clusterKind, desired, undefined, path, planning);
  const operation = {
    kind: "add-cluster",
    dataCenter: home.name,
    cluster: name,
    fields: inTableOrder(fields),
    cpuType,
    level,
    management: isOwnChoice ? management : undefined,
  } as const;
  const waitsForNetwork =
    isOwnChoice &&
    (network?.id === idToCome(management) || schedule.tasks.some((task) => task.operation.kind === "rename-network"));
  schedule.add({
    definition: { kind: "cluster", name, dataCenter: home.name },
    operation,
    stage: waitsForNetwork ? "assignments" : "clusters",
    path,
  });
}

function checkFixed(desired: DesiredCluster, live: Cluster, home: DataCenter, findings: DefinitionFindings): void {
  const { name, dataCenter = home.name } = desired;
  if (dataCenter !== home.name) {
    const message = `Cluster ${name} is in data center ${home.name}, so its networks are not those of ${dataCenter}.`;
    findings.refuse(
      "unchangeable-field",
      ["clusters", name, "dataCenter"],
      message,
      "A cluster does not move. Correct the key, or choose another name.",
    );
  }
  const management = { live: holderOf(live, "management")?.name, declared: desired.roles?.management };
  noteCreateOnly(findings, clusterKind, name, { what: "management network", ...management });
}

/** A new switch type leaves the hosts unable to take a change of their networks, so it waits for their plans. */
function update(
  desired: DesiredCluster,
  live: Cluster,
  task: Pick<Task, "definition" | "path">,
  planning: Planning,
): void {
  const { schedule } = planning;
  const add = (fields: object, stage: Task["stage"]): void => {
    const operation = { kind: "update-cluster", cluster: live.name, fields: inTableOrder(fields) } as const;
    if (!isEmpty(operation.fields)) schedule.add({ ...task, operation, stage });
  };
  const fields = fieldsToSend(clusterKind, desired, live, task.path, planning);
  const { switchType, ...others } = fields;
  const hasHosts = hostsIn(schedule.fleet, [live]).length > 0;
  add(hasHosts ? others : fields, "clusters");
  if (hasHosts) add({ switchType }, "upgrades");
}

export function planCluster(input: Omit<ClusterInput, "home">, isUpgraded: boolean): void {
  const { desired, schedule, findings } = input;
  const { name } = desired;
  const live = named(schedule.fleet.clusters, name);
  const home = dataCenterNamed(schedule.fleet, homeNameOf(desired, schedule.fleet));
  const task = { definition: { kind: "cluster", name, dataCenter: home?.name }, path: ["clusters", name] } as const;
  if (desired.state === "absent") {
    if (live) schedule.add({ ...task, operation: { kind: "remove-cluster", cluster: name }, stage: "removals" });
    return;
  }
  if (!home) {
    refuseHomeless(desired, schedule.fleet, findings);
    return;
  }
  if (live) {
    update(isUpgraded ? { ...desired, level: undefined, cpuType: undefined } : desired, live, task, input);
    checkFixed(desired, live, home, findings);
    if (isUpgraded) planClusterUpgrade(desired, live, task, input);
  } else {
    create(desired, home, input);
  }
  planAssignments({ ...input, home });
  planGrants(desired, task, input);
}
