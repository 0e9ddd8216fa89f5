/** The operations that create, change or remove one cluster. */
import { named, sorted } from "../../model/compare.js";
import type { Cluster } from "../../model/current.js";
import type { DataCenter, DefinedFleet } from "../../model/definitions/current.js";
import { type DesiredCluster, SERVICES } from "../../model/definitions/desired.js";
import {
  dataCenterNamed,
  dataCenterOf,
  holderOf,
  idToCome,
  levelRank,
  servicesOf,
} from "../../model/definitions/find.js";
import type { ClusterFields } from "../../model/definitions/operation.js";
import { didYouMean } from "../../model/suggest.js";
import type { DefinitionFindings } from "./draft.js";
import { type ClusterCase, planAssignments } from "./plan-assignments.js";
import { usualManagement } from "./project.js";
import type { Schedule } from "./schedule.js";
import { isEmpty, unmet } from "./unmet.js";

const fieldsOf = ({ comment, services }: DesiredCluster): ClusterFields => ({
  comment,
  services: services && SERVICES.filter((service) => services.includes(service)),
});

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
    findings.refuse(path, `Cluster ${name} belongs to no data center.`, "Give it one in the engine.");
  } else if (dataCenter === undefined) {
    const message = `Cluster ${name} does not exist, and could belong to any of the data centers ${names.join(", ")}.`;
    findings.refuse(
      path,
      message,
      didYouMean(
        name,
        fleet.clusters.map((one) => one.name),
      ) ?? "Write its dataCenter.",
    );
  } else {
    findings.refuse(
      path,
      `The engine has no data center named ${dataCenter}.`,
      didYouMean(dataCenter, names) ?? "List it under dataCenters.",
    );
  }
}

function create(desired: DesiredCluster, home: DataCenter, schedule: Schedule, findings: DefinitionFindings): void {
  const { name, cpuType, level = home.level, roles: { management } = {} } = desired;
  const { capabilities: can } = schedule.fleet.definitions;
  const path = ["clusters", name];
  const isOwnChoice = management !== undefined && management !== usualManagement(schedule.fleet);
  const network = named(home.networks, management ?? usualManagement(schedule.fleet));
  findings.need(
    isOwnChoice || undefined,
    can.managementRole,
    [...path, "roles", "management"],
    `the management network of ${name}`,
    "engine 3.6",
  );
  if (!network || network.external) {
    const message = `Data center ${home.name} has no network ${management ?? usualManagement(schedule.fleet)} that could manage ${name}.`;
    findings.refuse([...path, "roles", "management"], message, "Name one of its own networks as roles.management.");
  }
  const runsVms = desired.services?.includes("virt") ?? true;
  if (can.needsCpuType && cpuType === undefined && runsVms) {
    findings.refuse(
      path,
      `This engine needs a CPU type for the virtualization cluster ${name}.`,
      'Write cpuType, or "services: [gluster]".',
    );
  }
  if (levelRank(level) < levelRank(home.level) && (runsVms || !can.lowGlusterLevels)) {
    findings.refuse(
      [...path, "level"],
      `Cluster ${name} cannot have a level below ${home.level}, that of data center ${home.name}.`,
      "Write a higher one.",
    );
  }
  const fields = unmet(fieldsOf(desired), { comment: "" });
  const operation = {
    kind: "add-cluster",
    dataCenter: home.name,
    cluster: name,
    fields,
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
      ["clusters", name, "dataCenter"],
      message,
      "A cluster does not move. Correct the key, or choose another name.",
    );
  }
  const fixed = [
    ["CPU type", live.cpuType, desired.cpuType],
    ["level", live.level, desired.level],
    ["management network", holderOf(live, "management")?.name, desired.roles?.management],
  ];
  for (const [what, has, wanted] of fixed) {
    if (wanted === undefined || wanted === has) continue;
    findings.note(
      `Cluster ${name} has the ${what} ${has ?? "none"}, not ${wanted}. That is set only when a cluster is created.`,
    );
  }
}

export function planCluster(subject: Omit<ClusterCase, "home">): void {
  const { desired, schedule, findings } = subject;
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
    checkFixed(desired, live, home, findings);
    const fields = unmet(fieldsOf(desired), { comment: live.comment, services: servicesOf(live) });
    if (!isEmpty(fields))
      schedule.add({ ...task, operation: { kind: "update-cluster", cluster: name, fields }, stage: "clusters" });
  } else {
    create(desired, home, schedule, findings);
  }
  planAssignments({ ...subject, home });
}
